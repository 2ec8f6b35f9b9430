"""Races combinations of the thesis's criteria on a site's own waves (the thesis's section 5.4.1).

Everyone runs on a small sample of each wave. The best go on to a larger one, and so on to the whole waves.
"""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from ...cores import available_cores
from ...model import InputError, Wave
from ...options import AreaOptions, Method, Options, Partition
from ...validate import check_wave
from ...zones.problem import Problem
from ...zones.split import split_wave
from ..registry import method_for
from .runner import refusal
from .tuning_space import WINNER, Combination
from .tuning_trials import Trial, Trials

_FIRST_SAMPLE = 125
"""Order lines of each wave in the first round, at least."""
_GROWTH = 4
"""From round to round, samples grow and the field shrinks by this factor."""
_FINALISTS = 4
"""Of each partition, at least."""


class Round(NamedTuple):
    number: int
    rounds: int
    units: int
    entrants: int


def tune(
    waves: Sequence[Wave],
    entrants: Sequence[Combination],
    options: Options,
    area: str | None = None,
    progress: Callable[[Round, int], None] = lambda stage, done: None,
) -> list[Trial]:
    """The finalists' trials on the whole waves, or on one area of them, the best first.

    The thesis's winner, if it is an entrant, always reaches the final. Raises `InputError` for a zone
    that the thesis method refuses.
    """
    for wave in waves:
        check_wave(wave)
    whole = _zones(waves, area)
    if not whole:
        where = "" if area is None else f" in area {area!r}"
        raise InputError(f"the waves have nothing to pick{where}, so there is nothing to tune")
    for zone in whole:
        method_for(zone, Options(method=Method.THESIS))
    drawn = (_zones([_sample(wave, lines) for wave in waves], area) for lines in _sample_sizes(waves))
    samples = [[zone for zone in zones if not refusal(zone, options)] for zones in drawn]
    courses = [*filter(None, samples), whole]
    with Trials(options.processes or available_cores()) as trials:
        for number, zones in enumerate(courses, 1):
            stage = Round(number, len(courses), sum(zone.units for zone in zones), len(entrants))
            progress(stage, 0)
            ranking = []
            for trial in trials.run(zones, options, entrants):
                ranking.append(trial)
                progress(stage, len(ranking))
            ranking.sort(key=_rank)
            entrants = _survivors(ranking)
    return ranking


def with_winner(options: Options, winner: Combination, area: str | None = None) -> Options:
    """The options with the combination in force: in one area, or else in all."""
    chosen = {"method": Method.THESIS, "policy": winner.policy, "thesis": winner.criteria}
    if area is not None:
        local = replace(options.areas.get(area, AreaOptions()), **chosen)
        return replace(options, areas={**options.areas, area: local})
    areas = {name: replace(local, **dict.fromkeys(chosen)) for name, local in options.areas.items()}
    return replace(options, **chosen, areas=areas)


def _zones(waves: Sequence[Wave], area: str | None) -> list[Problem]:
    return [zone for wave in waves for zone in split_wave(wave).problems if area in (None, zone.layout.area)]


def _sample_sizes(waves: Sequence[Wave]) -> list[int]:
    sizes, lines = [], max(len(wave.orders) for wave in waves) // _GROWTH
    while lines >= _FIRST_SAMPLE:
        sizes.append(lines)
        lines //= _GROWTH
    return sizes[::-1]


def _sample(wave: Wave, lines: int) -> Wave:
    """About that many order lines, by whole SKUs, so that stock stays as scarce as it is."""
    skus = list(dict.fromkeys(line.sku for line in wave.orders))
    Random(0).shuffle(skus)
    kept = set(skus[: max(1, len(skus) * lines // max(1, len(wave.orders)))])
    return replace(wave, orders=[line for line in wave.orders if line.sku in kept])


def _rank(trial: Trial) -> tuple[float, int, int]:
    return trial.cost, trial.carts, len(trial.combination.criteria.refiners)


def _survivors(ranking: list[Trial]) -> list[Combination]:
    """The best of each partition. They race apart, since size favours some partitions over others."""
    survivors = [trial.combination for trial in ranking if trial.combination == WINNER]
    for partition in Partition:
        rivals = [trial.combination for trial in ranking if trial.combination.criteria.partition == partition]
        survivors += rivals[: max(_FINALISTS, len(rivals) // _GROWTH)]
    return list(dict.fromkeys(survivors))
