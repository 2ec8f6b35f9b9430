import gzip
import json
import re
import tracemalloc

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwave.engine import InputError
from pickwave.schemas import text, wave_json
from pickwave.schemas.wave_json import decode_wave_json
from tests.schemas.exports import ENCODINGS, EXAMPLES, assert_clean_plan, clean_wave

EXAMPLE = (EXAMPLES / "example.json").read_bytes()
CLEAN = msgspec.json.encode(clean_wave()).decode()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_json_in_any_encoding_gives_the_clean_plan(encoding, pack):
    assert_clean_plan(decode_wave_json(pack(CLEAN.encode(encoding))))


def test_whole_numbers_with_a_point_and_unknown_fields_are_read():
    assert_clean_plan(decode_wave_json(re.sub(r'("quantity":\d+)', r'\1.0,"note":{"a":[1]}', CLEAN).encode()))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"0.4", b"NaN", "products[3].weight_kg is NaN: it must be a finite number"),
        (b"0.4", b"-Infinity", "products[3].weight_kg is -Infinity"),
        (b"0.4", b"1e999", "products[3].weight_kg is too large"),
        (b"0.4", b'"nan"', "products[3].weight_kg is nan"),
        (b"0.4", b"null", "products[3].weight_kg is missing"),
        (b"0.4", b"0.4,", "line 31, column 50 in products[3]: trailing comma"),
        (b"[10, 10, 10]", b"[10, NaN]", "layouts[0].block_rows[1] is NaN"),
        (b'"bay": 5,', b'"bay": 5.5,', "stock[2].bay is a fraction or too large: it must be a whole number"),
        (b'"bay": 5,', b'"bay": ' + b"9" * 5000 + b",", "stock[2].bay is too large"),
        (b'"bay": 5,', b'"bay": 61,', "stock[2].bay is 61"),
        (b'"bay": 5,', b"", "stock[2].bay is missing"),
        (b'"quantity": 1}', b'"quantity": ' + b"9" * 4299 + b"}", "orders[0].quantity is too large"),
        (b'"B3"', b"3", "orders[3].order_id is a whole number: it must be text"),
        (b'"B3"', b'"B3", "x": ' + b"[" * 100_000, "nested too deeply in orders[3].x"),
        (b'"wave_id"', b'"id"', "wave_id is missing"),
        (EXAMPLE[300:], b"", "truncated: it ends in orders[5]"),
        (EXAMPLE, b"[]", "the wave is a list: it must be an object"),
        (EXAMPLE, b" \n", "it is empty"),
        (EXAMPLE, gzip.compress(EXAMPLE)[:-20], "the gzip data is truncated"),
        (EXAMPLE, gzip.compress(EXAMPLE)[:-8] + bytes(8), "the gzip data is damaged"),
    ],
    ids=range(20),
)
def test_a_refusal_names_the_field_and_the_row(old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        decode_wave_json(EXAMPLE.replace(old, new))


def peak_of_refusal(data, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            decode_wave_json(data)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_inflating_stops_at_the_size_limit(monkeypatch):
    monkeypatch.setattr(text, "MAX_DECODED_BYTES", 4 << 20)
    assert peak_of_refusal(gzip.compress(bytes(1 << 20)) * 500, "passes the limit of 4 MB") < 10 << 20


@pytest.mark.parametrize(
    ("head", "row", "tail", "message"),
    [
        (b'{"orders":[', b'{"order_id":"a","sku":"b","quantity":100},', b"{}]}", "250,000 units"),
        (b'{"stock":[', b'{"sku":"b","area":"c","floor":0},', b"{}]}", "5,000 stock rows"),
        (b'{"layouts":[', b'{"block_rows":[1]},', b"{}]}", "1,000 zones"),
        (b'{"layouts":[{"block_rows":[', b"1,", b"1]}]}", "1,000 blocks"),
        (b'{"layouts":[{"walkways":[', b'{"x1":1,"y1":1},', b"{}]}]}", "20,000 walkways"),
        (b'{"layouts":[{"bins":[', b'{"x":1},', b"{}]}]}", "5,000 bins"),
    ],
)
def test_a_large_wave_past_a_limit_is_refused_before_its_rows_are_built(
    monkeypatch, head, row, tail, message
):
    monkeypatch.setattr(wave_json, "_SMALL_BYTES", 0)
    monkeypatch.setattr(wave_json, "MAX_STOCK_ROWS", 5_000)
    monkeypatch.setattr(wave_json, "MAX_BINS", 5_000)
    assert peak_of_refusal(head + row * 300_000 + tail, f"limit of {message}") < 1 << 20


def test_a_large_wave_at_the_limit_is_read(monkeypatch):
    monkeypatch.setattr(wave_json, "_SMALL_BYTES", 0)
    wave = json.loads(EXAMPLE) | {"orders": [{"order_id": "a", "sku": "A", "quantity": 250_000}]}
    assert decode_wave_json(json.dumps(wave).encode()).orders[0].quantity == 250_000


@given(st.integers(0, len(EXAMPLE)), st.integers(0, 40), st.binary(max_size=6))
def test_any_damage_is_read_or_refused_on_one_printable_line(start, length, junk):
    message = ""
    try:
        decode_wave_json(EXAMPLE[:start] + junk + EXAMPLE[start + length :])
    except InputError as error:
        message = str(error)
    assert message.isprintable()
