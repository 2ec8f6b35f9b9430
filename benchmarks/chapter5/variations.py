"""Section 5.4.2, and what each choice of the winning combination is worth."""

import numpy as np

from pickwave.engine import Policy
from pickwave.engine.generate.waves import preset_wave, thesis_wave
from pickwave.engine.methods.thesis.tuning_space import WINNER

from .lab import BLUE, GREY, Lab, print_table, run, winner_with

_SEEDS = range(5)
_CHANGES = {
    **{f"`--policy {policy}`": winner_with(policy) for policy in Policy if policy != WINNER.policy},
    **{
        " ".join(f"`--{name.replace('_', '-')} {value}`" for name, value in criteria.items()): winner_with(
            **criteria
        )
        for criteria in (
            {"partition": "sequential-insertion"},
            {"partition": "parallel-insertion"},
            {"selector": "first-best"},
            {"selector": "random"},
            {"scorer": "average-distance"},
            {"scorer": "shortest-distance"},
            {"order_by": "random"},
        )
    },
    "`--refiners merger`": winner_with(refiners=["merger"]),
    "`--refiners big-route`": winner_with(refiners=["big-route"]),
}


def a_against_b(lab: Lab) -> None:
    """Figure 5.5. Criterion A scores by the average distance; B, the winner, by the largest."""
    sizes, rivals = lab.some(range(500, 10_001, 500)), (winner_with(scorer="average-distance"), WINNER)
    costs = np.array(
        [
            [[trial.cost for trial in run(thesis_wave(orders, orders + seed), *rivals)] for seed in _SEEDS]
            for orders in sizes
        ]
    )
    excess = 100 * (costs[..., 0] / costs[..., 1] - 1)
    figures = [excess.size, (excess > 0).sum(), *(f"{f(excess):+.1f}%" for f in (np.mean, np.min, np.max))]
    print_table(
        "Criterion A against B", ["waves", "B is shorter on", "A over B, mean", "least", "most"], [figures]
    )
    with lab.plot("a-against-b") as axes:
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.plot(sizes, excess, ".", color=BLUE, alpha=0.35)
        axes.plot(sizes, excess.mean(axis=1), color=BLUE, label=f"mean of {len(_SEEDS)} waves")
        axes.set(title="Above 0, criterion B is shorter", xlabel="orders", ylabel="A's metres over B's, %")
        axes.legend(frameon=False)


def single_changes(lab: Lab) -> None:
    families, items = ("uniform", "field", "long"), 300 if lab.quick else 10_000
    ratios = []
    for family in families:
        waves = (preset_wave(family, items, seed) for seed in range(3))
        costs = np.array(
            [[t.cost for t in lab.run_all(wave, [WINNER, *_CHANGES.values()])] for wave in waves]
        )
        ratios.append((costs[:, 1:] / costs[:, :1]).mean(axis=0) - 1)
    rows = ([name, *(f"{ratio:+.1%}" for ratio in row)] for name, *row in zip(_CHANGES, *ratios, strict=True))
    print_table(f"Metres after one change to the winner, on {items:,} items", ["change", *families], rows)
