"""Section 5.3."""

from time import monotonic, process_time

import numpy as np

from pickwave.engine import Method, Options
from pickwave.engine.budget import Budget
from pickwave.engine.generate.waves import thesis_wave
from pickwave.engine.jit import load_kernels
from pickwave.engine.methods import ilp
from pickwave.engine.verifier import verify
from pickwave.engine.zones.assemble import assemble
from pickwave.engine.zones.problem import Solution
from pickwave.engine.zones.split import split_wave

from .lab import Lab, print_table

_OPTIONS = Options(method=Method.ILP)
_SECONDS = 60


def table_5_1(lab: Lab) -> None:
    load_kernels(ilp.kernels(None, _OPTIONS))
    orders, places = lab.some(range(5, 11)), lab.some(range(1, 16))
    cells = [[_cell(count, exact) for count in orders] for exact in places]
    rows = [
        [exact, *(f"{ms:,.0f}" + ("" if status == "optimal" else f" ({status})") for ms, status in row)]
        for exact, row in zip(places, cells, strict=True)
    ]
    proven = sum(status == "optimal" for row in cells for _, status in row)
    title = f"Table 5.1: milliseconds; {proven} of {len(orders) * len(places)} proven optimal"
    print_table(title, ["places a SKU", *(f"{count} orders" for count in orders)], rows)

    times = np.array([[ms for ms, _ in row] for row in cells])
    with lab.plot("ilp") as axes:
        axes.imshow(times.T, cmap="Blues", norm="log", aspect="auto", origin="lower", alpha=0.6)
        for (x, y), ms in np.ndenumerate(times):
            axes.text(x, y, f"{ms:.0f}", ha="center", va="center", fontsize=8)
        axes.set_xticks(range(len(places)), places)
        axes.set_yticks(range(len(orders)), orders)
        axes.set(title="The integer program, in CPU milliseconds", xlabel="places a SKU", ylabel="orders")


def _cell(orders: int, places: int) -> tuple[float, str]:
    wave = thesis_wave(orders, 100 * orders + places, places=places, exact_places=True, max_repeat=1)
    split = split_wave(wave)
    started = process_time()
    picks, status, *_ = ilp.solve_zone(split.problems[0], _OPTIONS, Budget(monotonic() + _SECONDS), 0.0)
    milliseconds = 1000 * (process_time() - started)
    plan = assemble(split, [Solution(picks, status, 0.0, 0.0)], _OPTIONS, monotonic())
    if faults := verify(wave, plan):
        raise SystemExit(f"{wave.wave_id}: {faults[0]}")
    return milliseconds, status
