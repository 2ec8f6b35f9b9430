"""Keeps Numba from compiling a step once more for each constant that a variable starts from."""

from collections.abc import Callable
from typing import cast

import numpy as np

whole = cast(Callable[[int], int], np.int64)
"""`whole(0)` is typed as any integer, where `0` is typed as that very literal."""
