"""Undoes a disguise that confluent-kafka puts on a producer's fatal errors."""

from collections.abc import Iterator
from contextlib import contextmanager

from confluent_kafka import KafkaException


@contextmanager
def fatal_errors_unwrapped() -> Iterator[None]:
    """Raise a fatal error, such as being fenced, as the `KafkaException` that it is.

    The client sets that exception and goes on to run delivery callbacks, which Python answers with a
    `SystemError`.
    """
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while cause is not None and not isinstance(cause, KafkaException):
            cause = cause.__cause__
        raise cause or error from None
