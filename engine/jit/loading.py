"""Loads kernels before a clock starts, and compiles the missing ones on all cores."""

import logging
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from time import monotonic, sleep
from typing import Any

from ..cores import available_cores
from .cache import Entry, writable_folder
from .kernels import Kernel

log = logging.getLogger("pickwave.engine")

_POLL_SECONDS = 0.1
_NEWS_SECONDS = 4.0


def load_kernels(kernels: Iterable[Kernel[..., Any]]) -> None:
    waiting = [kernel for kernel in dict.fromkeys(kernels) if not kernel.loaded]
    if _missing(waiting):
        with _turn_to_compile():
            if missing := _missing(waiting):
                _compile_in_processes(sorted(missing, key=lambda kernel: -kernel.contents.size))
    for kernel in waiting:
        kernel.load()  # This compiles whatever the processes left, so a fault in a kernel is raised here.


@contextmanager
def _turn_to_compile() -> Iterator[None]:
    """A worker's processes all start at once, and each would otherwise start a compiler for every core."""
    turn = Entry("compiling")
    with turn.lock(wait=False) as free:
        if free:
            yield
            return
    log.warning("Waiting for another process, which is compiling kernels.")
    with turn.lock():
        yield


def _missing(kernels: list[Kernel[..., Any]]) -> list[Kernel[..., Any]]:
    return [kernel for kernel in kernels if kernel.entry.read() is None]


def _compile_in_processes(kernels: list[Kernel[..., Any]]) -> None:
    """Numba compiles one function at a time in a process, so each core gets a process of its own."""
    count = min(available_cores(), len(kernels))
    log.warning(
        "Compiling kernels: %d to do, %d at a time. They are kept for later runs.", len(kernels), count
    )
    command = [sys.executable, "-P", "-m", f"{__package__}.compiler", *(kernel.name for kernel in kernels)]
    paths = os.pathsep.join(map(os.path.abspath, sys.path))
    environment = {**os.environ, "PYTHONPATH": paths, "PICKWAVE_CACHE_DIR": str(writable_folder())}
    with ExitStack() as running:
        processes = []
        with suppress(OSError):
            for _ in range(count):
                quiet = subprocess.DEVNULL
                process = subprocess.Popen(command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet)
                processes.append(running.enter_context(process))
                running.callback(process.kill)
        _show_progress(kernels, processes)


def _show_progress(kernels: list[Kernel[..., Any]], processes: list[subprocess.Popen[bytes]]) -> None:
    """Return once every kernel is in the cache, or no process is left."""
    started = told = monotonic()
    left = kernels
    while left and any(process.poll() is None for process in processes):
        sleep(_POLL_SECONDS)
        left = _missing(left)
        if not left or monotonic() - told > _NEWS_SECONDS:
            told = monotonic()
            done = len(kernels) - len(left)
            log.warning("Compiled %d of %d kernels in %.0f s.", done, len(kernels), told - started)
