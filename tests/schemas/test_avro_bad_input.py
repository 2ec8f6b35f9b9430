"""Whatever the bytes, decoding gives a wave or an `InputError` with the cause, in bounded memory."""

import io
import json
import math
import tracemalloc
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import fastavro
import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pickwave.engine import InputError, OrderLine, Product
from pickwave.schemas import read_wave
from pickwave.schemas.events import ROUTE, WAVE, decode_wave

EXAMPLE = read_wave(Path(__file__).parents[2] / "examples/example.json")
GOOD = WAVE.encode(EXAMPLE)
START = GOOD[:10] + b"\x02w"
FRAMED = b"\0\0\0\0\x01"


def long(number):
    stream = io.BytesIO()
    fastavro.schemaless_writer(stream, "long", number)
    return stream.getvalue()


def registry_of(schema):
    return SimpleNamespace(schema=lambda _: schema if isinstance(schema, str) else json.dumps(schema))


def record(name, **fields):
    return {"type": "record", "name": name, "fields": [{"name": k, "type": v} for k, v in fields.items()]}


def refusal(data, registry=None):
    """The cause. Saying it may take 5 MB, whatever the message's size."""
    tracemalloc.start()
    try:
        with pytest.raises(InputError) as caught:
            decode_wave(data, registry)
        assert tracemalloc.get_traced_memory()[1] < 5 << 20
    finally:
        tracemalloc.stop()
    return str(caught.value)


BAD = {
    "tombstone": (None, "tombstone"),
    "empty": (b"", "empty"),
    "text": (b"hello", "not valid JSON"),
    "container file": (b"Obj\x01\x04\x14avro.codec", "container file"),
    "cut header": (GOOD[:6], "truncated in its header"),
    "cut stock": (GOOD[:500], "truncated, or declares a length past its end, in stock"),
    "stray bytes": (GOOD + b"xyz", "3 stray bytes"),
    "unknown fingerprint": (
        b"\xc3\x01" + bytes(8) + GOOD[10:],
        "unknown schema: fingerprint 0000000000000000",
    ),
    "no registry": (FRAMED + GOOD[10:], "id 1 needs a Schema Registry"),
    "absurd text": (GOOD[:10] + long(2**62) + b"w", "length past its end, in wave_id"),
    "negative text": (GOOD[:10] + long(-5) + GOOD[11:], "in wave_id"),
    "not utf-8": (GOOD[:10] + b"\x02\xff\0\0\0\0", "corrupt in wave_id"),
    "absurd orders": (START + long(2**62), "order lines pass the limit"),
    "absurd sized block": (START + long(-(2**62)) + long(1), "order lines pass the limit"),
    "endless count": (START + b"\xff" * 1000, "corrupt in orders"),
    "stock rows": (START + b"\0\0" + long(2_000_001) + bytes(12_000_010), "limit of 2,000,000 stock rows"),
    "zones": (START + b"\0\0\0" + long(1001), "1,001 zones pass the limit of 1,000"),
    "blocks": (START + b"\0\0\0\x02\x02a\0\x02" + bytes(8) + long(10**6), "limit of 1,000 blocks"),
    "units": (START + long(10**6) + (b"\x02o\x02s" + long(1000)) * 10**6, "limit of 250,000 units"),
    "deep json": (b'{"wave_id": "w", "x": ' + b"[" * 200_000, "nested too deeply"),
}


@pytest.mark.parametrize("name", BAD)
def test_bad_messages_are_refused_with_the_cause(name):
    data, cause = BAD[name]
    assert cause in refusal(data)


def test_a_message_past_the_size_limit_is_refused_unread():
    assert "limit of 256 MB" in refusal(bytes((256 << 20) + 1))


def test_another_kind_of_event_is_not_a_wave():
    with pytest.raises(InputError, match=r"no known version of route\.avsc"):
        ROUTE.decode(GOOD)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"orders": [OrderLine("o", "A", -1)]}, "orders[0].quantity is -1"),
        ({"products": [Product("A", math.nan, 1)]}, "products[0].weight_kg is nan"),
    ],
)
def test_avro_waves_are_checked_like_any_other(change, cause):
    assert cause in refusal(WAVE.encode(msgspec.structs.replace(EXAMPLE, **change)))


def test_every_truncation_is_called_one():
    for length in range(2, len(GOOD)):
        with pytest.raises(InputError, match="truncated"):
            decode_wave(GOOD[:length])


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, len(GOOD)), st.integers(0, 3), st.binary(max_size=12)), max_size=4))
def test_damage_never_raises_anything_else(edits):
    data = bytearray(GOOD)
    for start, length, replacement in edits:
        data[start : start + length] = replacement
    with suppress(InputError):
        assert decode_wave(bytes(data)).wave_id


def nested(depth):
    return '{"type": "array", "items": ' * depth + '"int"' + "}" * depth


def doubling(depth):
    """A few lines that spell 2**depth fields."""
    return record(f"r{depth}", a=doubling(depth - 1), b=f"r{depth - 1}") if depth else record("r0", a="null")


FOREIGN = {
    "recursive": (record("w", next=["null", "w"]), b"\x02" * 100_000, "recursive"),
    "deep": (nested(40), b"", "nested too deeply"),
    "deeper than the stack": (nested(5000), b"", "cannot be used"),
    "exponential": (doubling(28), b"", "too large"),
    "rows of no bytes": (record("w", x={"type": "array", "items": "null"}), long(2**40), "pass the limit"),
    "absurd map": (record("w", x={"type": "map", "values": "null"}), long(2**40), "pass the limit"),
    "absurd fixed": (record("w", x={"type": "fixed", "name": "f", "size": 2**40}), b"x", "truncated"),
    "bad branch": (record("w", x=["null", {"type": "array", "items": "int"}]), b"\x08\0", "corrupt in x"),
    "not json": ("syntax = 'proto3';", b"", "cannot be used"),
    "not a schema": ({"type": "record", "name": "w", "fields": [3]}, b"", "cannot be used"),
    "another record": (record("w", wave_id="string"), b"\x02w", "not a wave: orders is missing"),
    "wrong row": (
        record("w", orders={"type": "array", "items": record("o", order_id="int")}),
        b"\x02\x02\0",
        "orders[0]: order_id is a whole number",
    ),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_registered_schema_cannot_lift_the_bounds(name):
    schema, body, cause = FOREIGN[name]
    assert cause in refusal(FRAMED + body, registry_of(schema))
