"""The winning combination's running time: sections 5.4.3 and 5.5."""

from statistics import mean

import numpy as np

from pickwave.engine import Method, Options, solve
from pickwave.engine.generate.waves import field_wave, thesis_wave
from pickwave.engine.methods.thesis.tuning_space import WINNER
from pickwave.engine.verifier import verify

from .lab import BLUE, Lab, print_table, run


def growth(lab: Lab) -> None:
    """Figures 5.6 and 5.7."""
    orders, places = lab.some(range(500, 10_001, 500)), lab.some(range(5, 1001, 5))
    series = {
        "orders, with up to 10 places a SKU": (orders, [_seconds(count, 10) for count in orders]),
        "most places a SKU, with 1,000 orders": (places, [_seconds(1000, most) for most in places]),
    }
    rows = [
        [name, f"{sizes[-1]:,}", f"{times[-1]:.3f}", f"{np.polyfit(np.log(sizes), np.log(times), 1)[0]:.2f}"]
        for name, (sizes, times) in series.items()
    ]
    print_table(
        "Growth of the winner's time", ["in", "up to", "seconds there", "exponent of a power law"], rows
    )
    with lab.plot("growth", 2, sharey=True) as panels:
        for axes, (name, (sizes, times)) in zip(panels, series.items(), strict=True):
            axes.plot(sizes, 1000 * np.array(times), ".", color=BLUE)
            axes.set_xlabel(name)
        panels[0].set(ylabel="CPU milliseconds", ylim=(0, None))
        panels[0].figure.suptitle("Time of the winning combination")


def _seconds(orders: int, places: int) -> float:
    wave = thesis_wave(orders, orders + places, places=places)
    return min(trial.cpu_seconds for trial in run(wave, *[WINNER] * 3))


def field_waves(lab: Lab) -> None:
    """Table 5.9 and figure 5.8, on generated waves in place of the 18 real ones."""
    figures = []
    for seed in lab.some(range(18)):
        wave = field_wave(seed=seed)
        plan = solve(wave, Options(method=Method.THESIS))
        if faults := verify(wave, plan):
            raise SystemExit(f"{wave.wave_id}: {faults[0]}")
        bays = mean(len({(pick.aisle, pick.bay) for pick in route.picks}) for route in plan.routes)
        figures.append((len(plan.routes), bays, plan.zones[0].fill, run(wave, WINNER)[0].cpu_seconds))
    rows = [
        [name, *(format(value, shape) for value in (min(values), mean(values), max(values)))]
        for name, shape, *values in zip(
            ("routes", "bays a route", "cart fill", "seconds"),
            (".0f", ".2f", ".0%", ".3f"),
            *figures,
            strict=True,
        )
    ]
    print_table(f"The winner on {len(figures)} field waves", ["", "least", "mean", "most"], rows)
