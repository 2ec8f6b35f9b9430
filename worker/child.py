"""What runs in a solver process. It knows nothing of Kafka: tasks come in and solutions go out on a pipe."""

import ctypes
import logging
import multiprocessing
import os
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from threading import Thread
from typing import NamedTuple

from ..engine.jit import load_kernels
from ..engine.model import InputError
from ..engine.options import Options
from ..engine.tasks import Task, kernels_for_any_wave, run_task

_PR_SET_PDEATHSIG = 1


class Note(NamedTuple):
    """A log line, for the parent to write in its own format."""

    level: int
    text: str


class Failure(NamedTuple):
    """An exception, which may not survive pickling itself. `refused` means that no retry can help."""

    text: str
    refused: bool


def serve(pipe: Connection, stop: ctypes.c_bool, options: Options) -> None:
    """Answer once when the kernels are loaded, then once for each task."""
    _leave_signals_to_parent()
    _die_with_parent()
    logging.getLogger("pickwave").addHandler(_Forwarder(pipe))
    with suppress(EOFError, ConnectionError):
        try:
            load_kernels(kernels_for_any_wave(options))
            pipe.send([])
            while True:
                pipe.send(_answer(pipe.recv(), stop))
        except Exception as error:
            pipe.send(Failure(f"{type(error).__name__}: {error}", refused=False))


def _answer(task: Task, stop: ctypes.c_bool) -> object:
    try:
        return run_task(task, lambda: stop.value)
    except InputError as error:
        return Failure(str(error), refused=True)


def _leave_signals_to_parent() -> None:
    """A terminal or systemd signals the whole group, and the parent still wants the best plan so far."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)


def _die_with_parent() -> None:
    """Linux ends even a stopped or stuck child. The thread serves elsewhere, and if the parent died first."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    Thread(target=watch, daemon=True).start()


class _Forwarder(logging.Handler):
    def __init__(self, pipe: Connection) -> None:
        super().__init__()
        self._pipe = pipe

    def emit(self, record: logging.LogRecord) -> None:
        self._pipe.send(Note(record.levelno, record.getMessage()))
