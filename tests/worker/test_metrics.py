import time

from pickwave.engine import Plan, ZoneSummary
from pickwave.worker.metrics import MAX_AREAS, OTHER_AREA, Metrics


def test_area_labels_are_few_short_and_printable_and_configured_areas_keep_theirs():
    metrics = Metrics(300, ["configured"])
    areas = [*(f"{number}\n\x1b" + "x" * 1000 for number in range(500)), "configured"]
    zones = [ZoneSummary(area, 0, 1, 1, 1.0, 1.0, 1.0, "search", "shortest", "") for area in areas]
    metrics.published(Plan("w", 1.0, 1.0, 1.0, [], [], zones), 1.0)
    samples = [sample for family in metrics.registry.collect() for sample in family.samples]
    labels = {sample.labels["area"] for sample in samples if "area" in sample.labels}
    assert len(labels) == MAX_AREAS + 1
    assert {"configured", OTHER_AREA} <= labels
    assert all(label.isprintable() and len(label) <= 40 for label in labels)
    assert sum(sample.value for sample in samples if sample.name == "pickwave_routes_total") == len(areas)


def test_the_first_scrape_tells_when_a_deadline_was_missed_and_a_wave_refused():
    metrics, plan, started = Metrics(300), Plan("w", 1.0, 1.0, 1.0, [], [], []), time.time()

    def scraped():
        value = metrics.registry.get_sample_value
        missed = value("pickwave_last_deadline_missed_timestamp_seconds")
        return missed, value("pickwave_last_dead_letter_timestamp_seconds", {"reason": "conflict"})

    metrics.published(plan, 299)
    metrics.dead_lettered("invalid")
    assert scraped() == (0, 0)
    metrics.published(plan, 301)
    metrics.dead_lettered("conflict")
    assert all(started <= moment <= time.time() for moment in scraped())
