"""Runs a call on a thread that the process does not wait for when it exits."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def in_background(call: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> Future[T]:
    """Unlike an executor's threads, this one cannot hold up a shutdown while it waits on a dead broker."""
    future: Future[T] = Future()

    def run(future: Future[T]) -> None:
        try:
            future.set_result(call(*args, **kwargs))
        except BaseException as error:
            future.set_exception(error)
            del future  # or a cycle through the traceback would keep a failed Kafka client alive

    Thread(target=run, args=(future,), daemon=True).start()
    return future
