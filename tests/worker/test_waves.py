"""What a healthy worker makes of good, repeated and bad waves."""

import msgspec
import tomli_w
from msgspec.structs import replace

from pickwave.cli.wave_flags import WaveSource
from pickwave.engine import OrderLine
from pickwave.engine.generate.waves import field_wave, preset_wave
from pickwave.schemas import write_wave
from pickwave.schemas.documents import layout_document
from pickwave.schemas.events import WAVE
from pickwave.streams import TopicSpec, dead_letters
from tests.cli.running import run
from tests.schemas.exports import EXAMPLES
from tests.support.waves import example_wave, make_wave
from tests.support.workers import assert_exactly_once, submit


def causes(site):
    letters = site.read(site.topics.dead_letters)
    return [dict(letter.headers())[dead_letters.CAUSE].decode() for letter in letters]


def test_waves_become_routes_metrics_and_logs(site, start_worker):
    worker = start_worker(site, "--processes=2").await_ready()
    zones, nothing = preset_wave("areas", 400), make_wave({}, [], wave_id="empty")
    forged = replace(example_wave(), wave_id='a\n{"message": "forged"}\x1b[2J')
    submit(site, zones)
    submit(site, nothing)
    site.send(site.topics.waves, msgspec.json.encode(forged))
    plans = assert_exactly_once(site, [zones, nothing, forged])

    layouts = {layout.zone: layout for layout in zones.layouts}
    assert all(route.layout == layouts[route.area, route.floor] for route in plans[zones.wave_id].routes)
    worker.await_log("Published", 3)
    assert worker.logged("Published", wave_id=forged.wave_id)
    assert not worker.logged("forged")
    assert (
        worker.metric("waves_total", outcome="published") == worker.metric("wave_latency_seconds_count") == 3
    )
    assert worker.metric("solve_seconds_count") == sum(len(plan.zones) for plan in plans.values())
    assert worker.metric("routes_total") == sum(len(plan.routes) for plan in plans.values())
    assert worker.get("/healthz") == (200, "ok\n")
    assert worker.terminate() == 0


def test_a_resend_is_skipped_wherever_it_lands_and_other_content_is_refused(site, start_worker):
    wave = field_wave(200)
    first = start_worker(site).await_ready()
    for partition in (0, 0, 1):
        submit(site, wave, partition=partition)
    assert_exactly_once(site, [wave])
    assert first.terminate() == 0

    site.send(site.topics.waves, msgspec.json.encode(wave), partition=2)
    submit(site, replace(wave, orders=wave.orders[1:]), key="another key", partition=3)
    second = start_worker(site)
    assert_exactly_once(site, [wave], letters=1)
    assert "already published with other content" in causes(site)[0]
    second.await_log("Skipped", wave_id=wave.wave_id)
    assert not second.logged("Solving")


def test_bad_messages_are_dead_lettered_in_order_and_a_corrected_wave_goes_on(site, start_worker):
    worker = start_worker(site).await_ready()
    wave = example_wave()
    avro = WAVE.encode(wave)
    bad = {
        "truncated": avro[:-9],
        "unknown schema": avro[:2] + bytes(8) + avro[10:],
        "tombstone": None,
        "": avro[:10] + b"\xfe" * 8 + b"\x7f",
        "nested": b'{"more":' + b"[" * 200_000,
        "limit of 250,000 units": WAVE.encode(replace(wave, orders=[OrderLine("o", "s", 250_001)])),
        "no layout": WAVE.encode(replace(wave, layouts=[])),
        "wave_id has 1,001 characters": WAVE.encode(replace(wave, wave_id="w" * 1001)),
    }
    for value in bad.values():
        site.send(site.topics.waves, value, key="as sent", partition=0)
    submit(site, wave, partition=0)
    assert_exactly_once(site, [wave], letters=len(bad))

    letters = site.read(site.topics.dead_letters)
    assert [(letter.key(), letter.value()) for letter in letters] == [(b"as sent", v) for v in bad.values()]
    for expected, cause in zip(bad, causes(site), strict=True):
        assert expected in cause
    assert worker.metric("dead_letters_total", reason="invalid") == len(bad)


def test_what_a_topic_will_not_take_does_not_block_the_next_wave(site, start_worker):
    small = {"max.message.bytes": "3000"}
    site.cluster.ensure_topics(
        [TopicSpec(name, 1, small) for name in (site.topics.results, site.topics.dead_letters)]
    )
    start_worker(site).await_ready()
    all_unfilled, wave = replace(field_wave(3000), stock=[]), example_wave()
    submit(site, all_unfilled, partition=0)
    submit(site, wave, partition=0)
    assert_exactly_once(site, [wave], letters=1)
    assert f"too large for {site.topics.results}" in causes(site)[0]
    assert dead_letters.OMITTED in dict(site.read(site.topics.dead_letters)[0].headers())


def test_a_batch_that_cannot_be_unpacked_is_stepped_over(site, start_worker):
    limits = ["-X", "fetch.max.bytes=1000000", "-X", "receive.message.max.bytes=2000000"]
    start_worker(site, *limits).await_ready()
    producer = site.cluster.producer({"batch.size": 10**8, "linger.ms": 60_000})
    for _ in range(2):
        producer.produce(site.topics.waves, bytes(5_000_000), partition=0)
    assert producer.flush(60) == 0
    submit(site, wave := example_wave(), partition=0)
    assert_exactly_once(site, [wave], letters=2)
    for offset, cause in enumerate(causes(site)):
        assert cause.startswith(f"offset {offset} is in a batch that")


def test_layouts_and_options_come_from_files_and_a_method_may_refuse(site, start_worker, tmp_path):
    wave = preset_wave("areas", 400)
    special = wave.layouts[0].area
    exact = replace(large := field_wave(5000), layouts=[replace(large.layouts[0], area="exact")])
    exact = replace(exact, stock=[replace(row, area="exact") for row in exact.stock])
    documents = msgspec.to_builtins([layout_document(layout) for layout in wave.layouts])
    layouts = [{key: value for key, value in one.items() if value is not None} for one in documents]
    areas = {special: {"method": "thesis"}, "exact": {"method": "ilp"}}
    (tmp_path / "layouts.toml").write_text(tomli_w.dumps({"layouts": layouts}))
    (tmp_path / "options.toml").write_text(tomli_w.dumps({"areas": areas}))
    files = ["--layout", tmp_path / "layouts.toml", "--config", tmp_path / "options.toml"]
    worker = start_worker(site, *files, "--policy=s-shape").await_ready()
    submit(site, exact, partition=0)
    submit(site, replace(wave, layouts=[]), partition=0)

    zones = assert_exactly_once(site, [wave], letters=1)[wave.wave_id].zones
    assert {(zone.area == special, zone.method, zone.policy) for zone in zones} == {
        (True, "thesis", "s-shape"),
        (False, "search", "s-shape"),
    }
    assert worker.logged("Dead letter", wave_id=exact.wave_id, reason="unsolvable")
    assert worker.metric("pool_restarts_total") == 0


def test_whole_orders_and_walkways_pass_from_submit_to_routes(site, start_worker, tmp_path):
    grid = field_wave(300)
    lines = [replace(line, order_id=f"order-{row // 3}") for row, line in enumerate(grid.orders)]
    write_wave(grid := replace(grid, orders=lines), tmp_path / "grid.json")
    floor = {name: str(EXAMPLES / f"floor/{name}.csv") for name in ("orders", "stock")}
    floor |= {"layout": str(EXAMPLES / "floor/layout.toml"), "wave_id": "floor"}
    start_worker(site).await_ready()
    assert run("submit", tmp_path / "grid.json", "--whole-orders", *site.flags).code == 0
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in floor.items()]
    assert run("submit", *flags, *site.flags).code == 0

    plans = assert_exactly_once(site, [grid.with_rules(True, False), WaveSource(**floor).load(None)])
    assert all(route.picks[0].orders[0].tote for route in plans[grid.wave_id].routes)
    assert all(route.path and route.picks[0].location for route in plans["floor"].routes)
