"""How the worker and the demo hear that they should stop, and how they exit."""

import logging
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import typer

from ..engine.model import InputError


def stop_on_signals() -> Callable[[], bool]:
    """A function that tells whether SIGTERM or Ctrl-C has come."""
    heard: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: heard.append(number))
    return lambda: bool(heard)


@contextmanager
def exit_at_once() -> Iterator[None]:
    """End the process with the block. A usual exit destroys Kafka clients, which can wait on a broker."""
    status = 1
    try:
        yield
        status = 0
    except typer.Exit as exit:
        status = exit.exit_code
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        status = 2
    except Exception:
        logging.getLogger("pickwave").exception("Unexpected failure")
    finally:
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
