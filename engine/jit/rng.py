"""Random numbers for kernels: a 64-bit linear congruential generator whose state the caller owns."""

import numpy as np

from ..arrays import Ints
from .decorators import inline


@inline
def bits(dice: Ints) -> int:
    """31 random bits."""
    dice[0] = np.uint64(dice[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(np.uint64(dice[0]) >> np.uint64(33))  # type: ignore[return-value]


@inline
def below(dice: Ints, bound: int) -> int:
    return (bits(dice) * bound) >> 31


@inline
def uniform(dice: Ints) -> float:
    """Above 0 and below 1."""
    return (bits(dice) + 0.5) / 2**31
