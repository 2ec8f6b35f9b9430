"""Gathers the subcommands. Each module has a function `command`, and imports heavy things inside it."""

import atexit
import gc
import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated

import typer

from ..engine.model import InputError

_COMMANDS = (
    "solve",
    "verify",
    "report",
    "layout",
    "generate",
    "tune",
    "demo",
    "worker",
    "submit",
    "dispatch",
    "dead_letters",
    "mend",
    "doctor",
    "compile",
)

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pickwave {version('pickwave')}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Picker routing for mixed-shelves warehouses: waves of orders in, short routes out."""


for _name in _COMMANDS:
    _command = import_module(f".{_name}", __package__).command
    if isinstance(_command, typer.Typer):
        app.add_typer(_command, name=_name.replace("_", "-"))
    else:
        app.command(_name.replace("_", "-"))(_command)


def main() -> None:
    atexit.register(gc.freeze)  # or the collections at exit would walk all of Numba's objects
    try:
        app(prog_name="pickwave")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
