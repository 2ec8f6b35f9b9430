"""Looks for the slowest combinations on 10,000 items, on waves made to be hard."""

from msgspec.structs import replace

from pickwave.engine import Objective, Policy
from pickwave.engine.generate.presets import LONG_FLOOR
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.methods.thesis.tuning_space import combinations, in_words

from .lab import UNHURRIED, Lab, print_table

_WAVES = {
    "field": ("field", {}),
    "uniform": ("uniform", {}),
    "long": ("long", {}),
    "up to 1,000 places a SKU": ("scatter", {}),
    "2,000 items a cart, 200,000 bays": (
        "long",
        {"median_l": 0.07, "layout": replace(LONG_FLOOR, aisles=500, block_rows=(40,) * 5)},
    ),
    "3 items a cart, 1,500,000 stock rows": ("uniform", {"max_repeat": 1, "places": 300, "side_cm": 42}),
}
_FINALISTS = 2


def slowest(lab: Lab) -> None:
    """The slowest of a draw on a tenth of the items are timed on them all."""
    items, rows = 300 if lab.quick else 10_000, []
    entrants = combinations(list(Policy), max(_FINALISTS, lab.entrants // 50))
    for name, (family, changes) in _WAVES.items():
        small, whole = (preset_wave(family, count, **changes) for count in (items // 10, items))
        finals = []
        for objective in Objective:
            options = replace(UNHURRIED, objective=objective)
            heat = sorted(lab.run_all(small, entrants, options), key=lambda trial: -trial.cpu_seconds)
            slow = [trial.combination for trial in heat[:_FINALISTS]]
            finals += [(trial, objective) for trial in lab.run_all(whole, slow, options)]
        worst, objective = max(finals, key=lambda final: final[0].cpu_seconds)
        words = ", ".join(word for word in in_words(worst.combination).values() if word != "-")
        rows.append([name, f"{worst.cpu_seconds:.1f}", f"{objective}, {words}"])
    title = f"The slowest of {len(entrants):,} combinations, on {items:,} items"
    print_table(title, ["wave", "seconds", "objective and combination"], rows)
