"""Dead letters: the key and value as received, with the cause and the origin in headers."""

from typing import Any

from confluent_kafka import Message

CAUSE = "pickwave.cause"
TOPIC = "pickwave.origin.topic"
PARTITION = "pickwave.origin.partition"
OFFSET = "pickwave.origin.offset"
TIMESTAMP = "pickwave.origin.timestamp"
OMITTED = "pickwave.omitted.bytes"
OWN_HEADERS = (CAUSE, TOPIC, PARTITION, OFFSET, TIMESTAMP, OMITTED)
_LONGEST_CAUSE = 2_000

Headers = list[tuple[str, str | bytes | None]]


def dead_letter(message: Message, cause: str, *, omit_value: bool = False) -> dict[str, Any]:
    """The `key`, `value` and `headers` arguments of `Producer.produce`.

    `omit_value` is for a message too large for the dead-letter topic: the letter then only points to it.
    """
    own = {
        CAUSE: shortened(cause, _LONGEST_CAUSE),
        TOPIC: message.topic(),
        PARTITION: message.partition(),
        OFFSET: message.offset(),
        TIMESTAMP: message.timestamp()[1],
    }
    if omit_value:
        own[OMITTED] = len(message.value() or b"")
    headers: Headers = [(name, str(value).encode(errors="backslashreplace")) for name, value in own.items()]
    if omit_value:
        return {"key": (message.key() or b"")[:1000] or None, "value": None, "headers": headers}
    return {"key": message.key(), "value": message.value(), "headers": senders_headers(message) + headers}


def senders_headers(message: Message) -> Headers:
    return [(name, value) for name, value in headers_of(message) if name not in OWN_HEADERS]


def headers_of(message: Message) -> Headers:
    try:
        headers = message.headers() or []
    except (UnicodeDecodeError, SystemError):  # a header's name is not UTF-8
        return []
    return list(headers.items() if isinstance(headers, dict) else headers)


def shortened(text: str, most: int) -> str:
    """Keeps both ends, since a cause may quote something long and then say what is wrong with it."""
    return text if len(text) <= most else f"{text[: most // 2]}...{text[-most // 2 :]}"
