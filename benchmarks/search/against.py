"""This checkout beside another install of Pickwave, such as the last release. Both run as commands."""

import os
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from statistics import median
from time import monotonic

import numpy as np

from pickwave.schemas import read_plan, write_wave

from .output import publish
from .runs import verified
from .sources import Source, family, files, with_fixed_places

_OURS = [sys.executable, "-m", "pickwave.cli"]


def first_run(args: Namespace) -> None:
    """The whole command `solve --time-limit 1`, on an empty cache of kernels and then on the filled one."""
    (source,) = files([args.wave]) if args.wave else [family("field")]
    runs = [
        [_first_and_second(command, source) for command in (_OURS, [args.other])] for _ in range(args.repeats)
    ]
    print(source.name, np.round(runs, 1).tolist(), file=sys.stderr)
    ours, theirs = np.transpose(runs, (1, 2, 0))
    rows = [
        [name, f"{median(one):.1f}", f"{median(other):.1f}", f"{median(one / other):.3f}"]
        for name, one, other in zip(("empty", "filled"), ours, theirs, strict=True)
    ]
    publish(args.out / "first-run.md", ("cache", "this checkout, s", "the other, s", "ratio"), rows)


def _first_and_second(command: list[str], source: Source) -> list[float]:
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"PICKWAVE_CACHE_DIR": cache}
        return [_solve(command, source, 1, 0, environment)[1] for _ in range(2)]


def against(args: Namespace) -> None:
    """Distances, with the two installs taking turns so that both meet the same machine."""
    sources = files(args.waves) if args.waves else [family(name) for name in args.families]
    rows = []
    for source in map(with_fixed_places, sources) if args.fixed_places else sources:
        runs = [
            (
                _solve(_OURS, source, args.limit, seed)[0],
                _solve([args.other], source, args.other_limit, seed)[0],
            )
            for seed in args.seeds
        ]
        print(source.name, runs, file=sys.stderr)
        ours, theirs = map(median, zip(*runs, strict=True))
        rows.append([source.name, f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.4f}"])
    header = "wave", f"this checkout, {args.limit:g} s", f"the other, {args.other_limit:g} s", "ratio"
    publish(args.out / "against.md", header, rows)


def _solve(
    command: list[str], source: Source, limit: float, seed: int, environment: dict[str, str] | None = None
) -> tuple[float, float]:
    """The plan's metres, and the command's seconds."""
    with tempfile.TemporaryDirectory() as folder:
        wave, wave_file, plan_file = source.load(), Path(folder, "wave.json"), Path(folder, "plan.json")
        write_wave(wave, wave_file)
        flags = ["solve", str(wave_file), "-o", str(plan_file), f"--time-limit={limit}", f"--seed={seed}"]
        started = monotonic()
        subprocess.run([*command, *flags], env=environment, check=True, capture_output=True)
        seconds = monotonic() - started
        return verified(wave, read_plan(plan_file)).distance_m, seconds
