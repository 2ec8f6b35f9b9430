"""Marks the functions that kernels may call.

A step stays a plain Python function, so NumPy code and tests can call it too. In a kernel it may slice
arrays but not make them: it counts no references, which would cost more than its work.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

F = TypeVar("F", bound=Callable[..., Any])
N = TypeVar("N")


class Step(NamedTuple):
    body: Callable[..., Any]
    """What is compiled in the function's place."""
    inlined: bool


STEPS: dict[Callable[..., Any], Step] = {}


def step(function: F) -> F:
    STEPS[function] = Step(function, inlined=False)
    return function


def inline(function: F) -> F:
    """A step that is always inlined. Use it where a call would cost more than the work."""
    STEPS[function] = Step(function, inlined=True)
    return function


@inline
def halted(halt: Any) -> bool:
    """Whether the flag of `Budget.halt` is raised. In a kernel, this is an atomic load."""
    return bool(halt[0])


def lesser(a: N, b: Any) -> N:
    """`min` in a kernel, and element by element on arrays, so that one rule can serve both."""
    return cast(N, np.minimum(cast(Any, a), b))


def greater(a: N, b: Any) -> N:
    """`max` in a kernel, and element by element on arrays."""
    return cast(N, np.maximum(cast(Any, a), b))


def where(condition: Any, a: Any, b: Any) -> Any:
    """`a if condition else b` in a kernel, and element by element on arrays."""
    return np.where(condition, a, b)


STEPS[lesser] = Step(lambda a, b: a if a < b else b, inlined=True)
STEPS[greater] = Step(lambda a, b: a if a > b else b, inlined=True)
STEPS[where] = Step(lambda condition, a, b: a if condition else b, inlined=True)
