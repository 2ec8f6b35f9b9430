"""Structured arrays, which give kernels named fields that they can change in place."""

from typing import Any, get_type_hints

import numpy as np

Records = Any
"""A structured array, or one of its records. Kernels read the fields as attributes."""


def record(*, int32: str = "", int64: str = "", float64: str = "", **vectors: int) -> np.dtype[np.void]:
    """A record type, from the names of its fields of each type. Other keywords name float arrays."""
    kinds = ((float64, np.float64), (int64, np.int64), (int32, np.int32))
    fields: list[Any] = [(name, np.float64, (length,)) for name, length in vectors.items()]
    return np.dtype(fields + [(name, kind) for names, kind in kinds for name in names.split()], align=True)


def record_like(kind: type[Any]) -> np.dtype[np.void]:
    """A record type with the fields of a named tuple of numbers, in their order."""
    return np.dtype(list(get_type_hints(kind).items()))
