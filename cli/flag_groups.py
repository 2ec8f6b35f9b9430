"""Lets several commands share a group of flags."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

Command = Callable[..., None]


def flag_group(name: str, make: Callable[..., Any]) -> Callable[[Command], Command]:
    """A decorator that gives a command the flags of `make`, and passes it `make`'s result as `name`."""
    flags = inspect.signature(make).parameters

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gather(**given: Any) -> None:
            made = make(**{flag: given.pop(flag) for flag in flags})
            command(**given, **{name: made})

        own = inspect.signature(command, eval_str=True).parameters
        parameters = [*(own[other] for other in own if other != name), *flags.values()]
        gather.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        gather.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return gather

    return decorate
