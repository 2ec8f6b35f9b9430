"""A kernel: a compiled function that Python calls, and that runs without the GIL."""

import hashlib
from collections.abc import Callable
from functools import cached_property
from threading import Lock
from typing import Any, Generic, ParamSpec, TypeVar

from . import cache
from .contents import Contents

P = ParamSpec("P")
R = TypeVar("R")


class Kernel(Generic[P, R]):
    """It takes only the types that its annotations name, so nothing is compiled inside a time limit."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.function = function
        self.name = f"{function.__module__}:{function.__name__}"
        self._compiled: Callable[..., R] | None = None
        self._loading = Lock()

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return (self._compiled or self.load())(*args, **kwargs)

    @property
    def loaded(self) -> bool:
        return self._compiled is not None

    @cached_property
    def contents(self) -> Contents:
        return Contents(self.function)

    @cached_property
    def entry(self) -> cache.Entry:
        from .backend import target_of

        key = hashlib.sha256((self.contents.digest + target_of(self._signature)).encode()).hexdigest()
        return cache.Entry(f"{self.name.replace(':', '.')}-{key[:24]}")

    def compile(self) -> bytes:
        """Compile the kernel in this process and store it in the cache. The caller holds its entry's lock."""
        from .backend import compile_kernel

        code = compile_kernel(self.function, self._signature, self.contents.steps)
        self.entry.write(code)
        return code

    def load(self) -> Callable[..., R]:
        """Load the kernel from the cache, compiling it first if no other process has."""
        from .backend import load_kernel

        with self._loading:
            if self._compiled is None:
                if (code := self.entry.read()) is None:
                    with self.entry.lock():
                        code = self.entry.read() or self.compile()
                self._compiled = load_kernel(self.function, code)
            return self._compiled

    @property
    def _signature(self) -> tuple[Any, ...]:
        from .signatures import signature_of

        return signature_of(self.function)


def kernel(function: Callable[P, R]) -> Kernel[P, R]:
    return Kernel(function)
