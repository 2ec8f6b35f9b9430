"""Finds all that goes into a kernel, so that the cache can be keyed on it.

Paths, line numbers, comments and the rest of a module have no part in the key. So a second install
finds the first one's kernels, and an edit recompiles only the kernels that can reach it.
"""

import hashlib
import inspect
from collections.abc import Callable
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from .steps import STEPS


class Contents:
    """The code and constants that a function can reach through the global names that it uses."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.steps: list[Callable[..., Any]] = []
        self.size = 0
        """Bytes of bytecode. Compile time grows about in proportion."""
        self._package = function.__module__.partition(".")[0]
        self._hash = hashlib.sha256()
        self._visited: set[object] = set()
        self._add(function)
        self.digest = self._hash.hexdigest()

    def _note(self, *parts: object) -> None:
        self._hash.update(repr(parts).encode())

    def _add(self, value: Any) -> None:
        value = getattr(value, "_defn", value)  # This is the function behind a Numba intrinsic.
        if isinstance(value, FunctionType | type):
            self._note(value.__module__, value.__qualname__)
            if value not in self._visited:
                self._visited.add(value)
                self._add_definition(value)
        elif isinstance(value, np.ndarray):
            self._note(value.dtype, value.shape, value.tobytes())
        elif isinstance(value, frozenset):
            self._note(sorted(map(repr, value)))
        elif isinstance(value, ModuleType):
            if value.__name__.partition(".")[0] == self._package:
                raise TypeError(f"kernels must import names from {value.__name__}, not the module itself")
            self._note(value.__name__)
        elif isinstance(value, int | float | str | tuple | slice | None):
            self._note(value)
        else:
            self._note(type(value).__name__, getattr(value, "__name__", ""))

    def _add_definition(self, value: Any) -> None:
        if value in STEPS:
            self.steps.append(value)
            self._note(STEPS[value].inlined)
            value = STEPS[value].body
        elif value.__module__.partition(".")[0] not in (self._package, "pickwave"):
            return
        if isinstance(value, FunctionType):
            self._note(value.__defaults__)
            self._add_code(value.__code__, value)
            for cell in value.__closure__ or ():
                self._add(cell.cell_contents)
        elif hasattr(value, "_fields"):
            self._note(value._fields)
        else:
            for member in filter(inspect.isfunction, vars(value).values()):
                self._add(member)

    def _add_code(self, code: CodeType, function: FunctionType) -> None:
        self.size += len(code.co_code)
        self._note(code.co_code, code.co_names, code.co_argcount)
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                self._add_code(constant, function)
            else:
                self._add(None if constant is function.__doc__ else constant)
        for name in code.co_names:
            if name in function.__globals__:
                self._add(function.__globals__[name])
