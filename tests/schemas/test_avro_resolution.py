"""The rules under "Schema Resolution" in Avro's specification, for a sender's own version of a schema."""

import io
import json
from types import SimpleNamespace

import fastavro
import msgspec
import pytest

from pickwave.engine import InputError, Reason
from pickwave.schemas.avro import Codec
from pickwave.schemas.avro_fields import NO_DEFAULT, fields_by_path
from pickwave.schemas.events import RESULT, ROUTE, WAVE
from pickwave.schemas.progress import PROGRESS, Kind
from tests.released.stored import RELEASES, load
from tests.schemas.later import records_in

SAMPLES = RELEASES[0] / "samples"
FRAMED = b"\0\0\0\0\x01"


def decoded(codec, schema, data):
    body = io.BytesIO()
    fastavro.schemaless_writer(body, schema, data)
    return codec.decode(FRAMED + body.getvalue(), SimpleNamespace(schema=lambda _: json.dumps(schema)))


def sent(codec, path, kind, value):
    """The sample, from a sender who gives the field at `path` this type and value, or lacks it if None."""
    parent, _, name = path.rpartition(".")
    schema, data = load(RELEASES[0] / f"schemas/{codec.name}.avsc"), load(SAMPLES / f"{codec.name}.json")
    record = schema
    for step in filter(None, parent.split(".")):
        record = next(field["type"] for field in record["fields"] if field["name"] == step)
        record = record[-1] if isinstance(record, list) else record.get("items", record)
    record["fields"] = [field for field in record["fields"] if field["name"] != name]
    record["fields"] += [{"name": name, "type": kind}] if kind else []
    for row in records_in(data, parent):
        row[name] = value
    return decoded(codec, schema, data)


def enum(*symbols, **more):
    return {"type": "enum", "name": "Theirs", "symbols": symbols, **more}


def test_an_unknown_symbol_becomes_the_readers_default_and_not_the_writers():
    kind = enum("cancellation", "pick", default="pick")
    assert sent(PROGRESS, "kind", kind, "cancellation").kind is Kind.UNKNOWN
    assert sent(PROGRESS, "kind", kind, "pick").kind is Kind.PICK


@pytest.mark.parametrize("in_union", [False, True])
@pytest.mark.parametrize(
    ("symbol", "reason"), [("b", Reason.OUT_OF_STOCK), ("exceeds_cart", Reason.EXCEEDS_CART)]
)
def test_symbols_are_matched_by_name_inside_arrays_and_unions(in_union, symbol, reason):
    kind = enum("a", "exceeds_cart", "b")
    result = sent(RESULT, "unfilled.reason", ["null", kind] if in_union else kind, symbol)
    assert [line.reason for line in result.unfilled] == [reason] * 3


def test_an_unknown_symbol_is_an_error_if_the_reader_has_no_default(tmp_path):
    def note(kind):
        return {"type": "record", "name": "Note", "fields": [{"name": "kind", "type": kind}]}

    (tmp_path / "note.avsc").write_text(json.dumps(note(enum(*Kind))))
    codec = Codec("note", msgspec.defstruct("Note", [("kind", Kind)]), folder=tmp_path)
    with pytest.raises(InputError, match="kind"):
        decoded(codec, note(enum("later", default="later")), {"kind": "later"})


@pytest.mark.parametrize("index", [b"\x04", b"\x01"], ids=["past the end", "negative"])
def test_an_index_outside_the_writers_enum_is_no_unknown_symbol(index):
    schema = {"type": "record", "name": "p", "fields": [{"name": "kind", "type": enum("a", "b")}]}
    with pytest.raises(InputError, match="corrupt in kind"):
        PROGRESS.decode(FRAMED + index + b"\0", SimpleNamespace(schema=lambda _: json.dumps(schema)))


@pytest.mark.parametrize(
    "kind", ["bytes", {"type": "bytes"}, ["null", "bytes"], ["string", "bytes"]], ids=str
)
def test_bytes_are_read_as_a_string(kind):
    assert sent(WAVE, "wave_id", kind, "año".encode()).wave_id == "año"
    assert sent(WAVE, "stock.sku", kind, "piña".encode()).stock[0].sku == "piña"
    assert sent(ROUTE, "layout.area", kind, b"cold").layout.area == "cold"


def test_bytes_are_read_as_strings_in_full_batches_of_rows():
    schema = json.loads(WAVE.schema_text.replace('"string"', '"bytes"'))
    orders = [{"order_id": b"%d" % number, "sku": b"s"} for number in range(130)]
    wave = decoded(WAVE, schema, {"wave_id": b"w", "orders": orders, "products": [], "stock": []})
    assert [line.order_id for line in wave.orders] == [str(number) for number in range(130)]


def test_bytes_that_are_not_utf8_are_refused_as_text_and_ignored_in_an_unknown_field():
    with pytest.raises(InputError, match="corrupt in orders"):
        sent(WAVE, "orders.sku", "bytes", b"\xff")
    assert sent(WAVE, "orders.photo", "bytes", b"\xff") == WAVE.decode((SAMPLES / "wave.avro").read_bytes())


def test_a_string_is_read_as_bytes(tmp_path):
    def note(kind):
        return {"type": "record", "name": "Note", "fields": [{"name": "body", "type": kind}]}

    (tmp_path / "note.avsc").write_text(json.dumps(note("bytes")))
    codec = Codec("note", msgspec.defstruct("Note", [("body", bytes)]), folder=tmp_path)
    assert decoded(codec, note("string"), {"body": "text"}).body == b"text"


@pytest.mark.parametrize("kind", ["int", "long", "float", ["null", "int"]], ids=str)
def test_numbers_are_promoted_to_double_also_in_the_readers_union(kind):
    weight = sent(WAVE, "products.weight_kg", kind, 2).products[0].weight_kg
    volume = sent(WAVE, "products.volume_l", kind, 2).products[0].volume_l
    assert (repr(weight), repr(volume)) == ("2.0", "2.0")


def test_an_int_is_promoted_to_long():
    assert sent(PROGRESS, "sequence", "int", 9).sequence == 9


@pytest.mark.parametrize(
    ("path", "kind", "value"),
    [
        ("orders.quantity", "double", 1.5),
        ("orders.quantity", "boolean", True),
        ("orders.quantity", "string", "1"),
        ("orders.quantity", ["null", "int"], None),
        ("orders.sku", "int", 1),
        ("orders.sku", {"type": "fixed", "name": "code", "size": 2}, b"ab"),
        ("orders.sku", {"type": "bytes", "logicalType": "decimal", "precision": 4}, b"ab"),
        ("orders.sku", None, None),
        ("products.weight_kg", "bytes", b"1"),
    ],
    ids=str,
)
def test_types_that_do_not_match_are_refused_by_name(path, kind, value):
    table, name = path.split(".")
    with pytest.raises(InputError, match=rf"{table}\[0\]: {name} is"):
        sent(WAVE, path, kind, value)


@pytest.mark.parametrize("codec", [WAVE, ROUTE, RESULT, PROGRESS], ids=lambda codec: codec.name)
def test_a_field_that_the_writer_lacks_takes_the_default_in_the_readers_schema(codec):
    fields = fields_by_path(json.loads(codec.schema_text))
    defaults = {path: field.default for path, field in fields.items() if field.default is not NO_DEFAULT}
    released = fields_by_path(load(RELEASES[0] / f"schemas/{codec.name}.avsc"))
    for path in (path for path, field in released.items() if field.default is not NO_DEFAULT):
        value = sent(codec, path, None, None)
        for name in path.split("."):
            value = getattr(value[0] if isinstance(value, list) else value, name)
        assert value == defaults[path], path


@pytest.mark.parametrize(
    "path", ["stock.aisle", "stock.quantity", "layouts.aisles", "layouts.cross_aisle_width_m", "layouts.cart"]
)
def test_a_field_that_a_grid_needs_cannot_be_lacking(path):
    table, name = path.split(".")
    with pytest.raises(InputError, match=rf"^{table}\[0\]\.{name} is missing$"):
        sent(WAVE, path, None, None)


def test_a_location_of_another_type_is_ignored_with_one_warning(caplog):
    assert sent(WAVE, "stock.location", "long", 7) == sent(WAVE, "stock.location", None, None)
    assert ["not text" in message for message in caplog.messages] == [True]
