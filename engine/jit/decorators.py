"""The decorators that compile kernels with Numba, and cache them on disk."""

import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from .cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It runs without the GIL and is cached with all that it calls.

    Call it with the same types every time: other types compile it again, inside a wave's time limit.
    """
    # Numba reads its cache folder as it decorates; the host program keeps its own.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, cache_folder(Path(function.__code__.co_filename))
    try:
        compiled = numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=True)
        return cast(F, compiled(function))
    finally:
        numba.config.CACHE_DIR = theirs


def step(function: F) -> F:
    """Compile a function that only kernels call and that makes no arrays (slices of others are fine).

    It counts no references, which would otherwise cost more than the work when arrays come in tuples.
    """
    return cast(F, numba.njit(**_INNER, _nrt=False)(function))


def inline(function: F) -> F:
    """A small `step` that is always inlined."""
    return cast(F, numba.njit(**_INNER, _nrt=False, forceinline=True)(function))


def pasted(function: F) -> F:
    """A `step` with one caller and many callees. Compiling it apart would optimise them all once more."""
    return cast(F, numba.njit(**_INNER, _nrt=False, inline="always")(function))


@cache
def _announce() -> None:
    logging.getLogger("pickwave.engine").warning(
        "Compiling kernels. This happens once and takes under a minute."
    )


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("pickwave.engine"):
            _announce()

    def on_end(self, ended: Any) -> None:
        """Only the start is news."""


event.register("numba:compile", _Announcer())
