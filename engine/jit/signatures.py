"""Reads a kernel's argument types from its annotations, so that it can be compiled with no data at hand.

An array is contiguous and has one dimension, unless `Annotated` gives it a number of them. `Annotated`
also gives `Records` their type, as in `Annotated[Records, ROUTE, 2]`.
"""

from collections.abc import Callable
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
import numpy as np

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}


def signature_of(function: Callable[..., Any]) -> tuple[Any, ...]:
    hints = get_type_hints(function, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def described(kind: Any) -> object:
    """A type with the names of its fields, which Numba's own text for a named tuple leaves out."""
    if isinstance(kind, numba.types.BaseNamedTuple):
        members = [described(member) for member in kind]
        return kind.instance_class.__module__, kind.instance_class.__name__, kind.fields, members
    return str(kind)


def _numba_type(hint: Any) -> Any:
    hint, *notes = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    if hint in _SCALARS:
        return _SCALARS[hint]
    if hasattr(hint, "_fields"):
        return numba.types.BaseTuple.from_types(signature_of(hint), hint)
    dimensions = next((note for note in notes if isinstance(note, int)), 1)
    element = next((note for note in notes if isinstance(note, np.dtype)), None)
    if element is None:
        if not get_args(hint):
            raise TypeError(f"a kernel cannot take {hint}: name its element type")
        element = get_args(hint)[-1]
        element = np.dtype(get_args(element)[0] if get_args(element) else element)
    return numba.types.Array(numba.from_dtype(element), dimensions, "C")
