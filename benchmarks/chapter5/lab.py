"""What the experiments share: running, tables and plots."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from pickwave.engine import Options, Wave
from pickwave.engine.methods.thesis.tuning_space import WINNER, Combination
from pickwave.engine.methods.thesis.tuning_trials import Trial, Trials, run_trial
from pickwave.engine.zones.split import split_wave

UNHURRIED = Options(time_limit=3600)
BLUE, ORANGE, GREEN, GREY = "#0072b2", "#e69f00", "#009e73", "#666666"


@dataclass
class Lab:
    folder: Path
    trials: Trials
    entrants: int
    quick: bool

    def some(self, cases: Sequence[Any]) -> Sequence[Any]:
        """All the cases, or the first two in a quick run."""
        return cases[:2] if self.quick else cases

    def run_all(
        self, wave: Wave, entrants: Sequence[Combination], options: Options = UNHURRIED
    ) -> list[Trial]:
        return list(self.trials.run(split_wave(wave).problems, options, entrants))

    @contextmanager
    def plot(self, name: str, panels: int = 1, **settings: Any) -> Iterator[Any]:
        """Axes to draw on, saved on leaving."""
        from matplotlib.figure import Figure

        figure = Figure((9 if panels > 1 else 6.5, 3.4), layout="constrained")
        yield figure.subplots(1, panels, **settings)
        for axes in figure.axes:
            axes.spines[["top", "right"]].set_visible(False)
        figure.savefig(self.folder / f"chapter5-{name}.png", dpi=90)


def run(wave: Wave, *entrants: Combination) -> list[Trial]:
    """Trials in this process. As in the thesis, their time leaves out reading and preparing the wave."""
    problems = split_wave(wave).problems
    return [run_trial(problems, UNHURRIED, entrant) for entrant in entrants]


def winner_with(policy: Any = WINNER.policy, **criteria: Any) -> Combination:
    return Combination(policy, replace(WINNER.criteria, **criteria))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)
