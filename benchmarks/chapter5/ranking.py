"""Section 5.4.1."""

from collections import Counter

from pickwave.engine import Policy
from pickwave.engine.generate.waves import thesis_wave
from pickwave.engine.methods.thesis.tuning_space import WINNER, combinations, in_words
from pickwave.engine.methods.thesis.tuning_trials import Trial
from pickwave.engine.options import Partition, Refiner, Selector

from .lab import BLUE, GREEN, GREY, ORANGE, Lab, print_table, run

_POLICIES = (Policy.S_SHAPE, Policy.LARGEST_GAP, Policy.AISLE_BY_AISLE)
"""Those that the thesis kept."""
_ELITE = 5_000 / 360_000
"""The share of the ranking that the thesis studied."""
_ORDERS = (100, 250, 500)
_SEEDS = (1, 2, 3)


def ranking(lab: Lab) -> None:
    entrants = combinations(_POLICIES, lab.entrants or None)
    rankings, winners = {}, {}
    for orders in _ORDERS:
        for seed in _SEEDS:
            wave = thesis_wave(orders, 10 * orders + seed)
            rankings[orders, seed] = sorted(lab.run_all(wave, entrants), key=lambda trial: trial.cost)
            (winners[orders, seed],) = run(wave, WINNER)
    print_table(
        f"The best of {len(entrants):,} combinations on each wave",
        ["orders", "wave", "metres", "combination", "thesis's winner", "combinations that beat it"],
        (_best_row(*key, trials, winners[key]) for key, trials in rankings.items()),
    )
    _print_shares(rankings)
    with lab.plot("ranking", 3, sharey=True) as panels:
        for axes, orders in zip(panels, _ORDERS, strict=True):
            _draw(axes, orders, rankings, winners)
        panels[0].set_ylabel("% of the partition's combinations")
        legend = panels[0].get_legend_handles_labels()
        panels[0].figure.legend(*legend, frameon=False, ncols=4, loc="outside lower center")


def _best_row(orders: int, seed: int, trials: list[Trial], winner: Trial) -> list[object]:
    best = trials[0]
    words = ", ".join(word for word in in_words(best.combination).values() if word != "-")
    beaten = sum(trial.cost < winner.cost for trial in trials) / len(trials)
    return [orders, seed, f"{best.cost:,.0f}", words, f"{winner.cost / best.cost - 1:+.0%}", f"{beaten:.0%}"]


def _print_shares(rankings: dict[tuple[int, int], list[Trial]]) -> None:
    """Tables 5.3, 5.5 and 5.7, one criterion at a time."""
    shares = {orders: Counter[tuple[str, str]]() for orders in _ORDERS}
    for (orders, _), trials in rankings.items():
        elite = trials[: max(1, round(len(trials) * _ELITE))]
        for policy, criteria in (trial.combination for trial in elite):
            traits = [("policy", policy), ("partition", criteria.partition), ("selector", criteria.selector)]
            traits += [("refiner", refiner) for refiner in criteria.refiners]
            shares[orders].update(dict.fromkeys(traits, 1 / len(elite) / len(_SEEDS)))
    kinds = {"policy": _POLICIES, "partition": Partition, "selector": Selector, "refiner": Refiner}
    rows = (
        [f"{name} {value}", *(f"{shares[orders][name, value]:.0%}" for orders in _ORDERS)]
        for name, values in kinds.items()
        for value in values
    )
    print_table(f"Shares of the best {_ELITE:.1%}", ["criterion", *(f"{n} orders" for n in _ORDERS)], rows)


def _draw(axes, orders: int, rankings: dict, winners: dict) -> None:
    """For each partition, the share of its combinations that come within so much of their wave's best."""
    keys = [(orders, seed) for seed in _SEEDS]
    for partition, colour in zip(Partition, (ORANGE, GREEN, BLUE), strict=True):
        excess = sorted(
            100 * (trial.cost / rankings[key][0].cost - 1)
            for key in keys
            for trial in rankings[key]
            if trial.combination.criteria.partition == partition
        )
        axes.plot(excess, [100 * n / len(excess) for n in range(len(excess))], color=colour, label=partition)
    winner = sum(100 * (winners[key].cost / rankings[key][0].cost - 1) for key in keys) / len(keys)
    axes.axvline(winner, color=GREY, linestyle=":", label="the thesis's winner")
    axes.set(title=f"{orders} orders", xlabel="within this % of the best", xlim=(0, 100))
