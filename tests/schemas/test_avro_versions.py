"""After a schema gains a version, an event is written in the oldest one that holds its data."""

import io
import json
from types import SimpleNamespace

import fastavro
import msgspec
import pytest

from pickwave.engine import Route, Wave
from pickwave.schemas.avro import Codec
from pickwave.schemas.events import Result
from pickwave.schemas.progress import Progress
from tests.released.stored import RELEASES, load
from tests.schemas.later import add_version, records_in, with_field

STRUCTS = {"wave": Wave, "route": Route, "result": Result, "progress": Progress}
SAMPLES = RELEASES[0] / "samples"


def sample(name):
    return load(SAMPLES / f"{name}.json"), (SAMPLES / f"{name}.avro").read_bytes()


def adding(name, kind="int", default=0):
    return lambda record: record["fields"].append({"name": name, "type": kind, "default": default})


def written(codec, struct, data):
    """The event's bytes, once they are known to give the event back."""
    event = msgspec.convert(data, struct)
    assert codec.decode(codec.encode(event)) == event
    return codec.encode(event)


@pytest.mark.parametrize(
    ("name", "owner", "path"),
    [
        ("wave", "Wave", ""),
        ("wave", "Product", "products"),
        ("wave", "Depot", "layouts.depot"),
        ("route", "Route", ""),
        ("route", "OrderShare", "picks.orders"),
        ("route", "Cart", "layout.cart"),
        ("result", "ZoneSummary", "zones"),
        ("progress", "ConfirmedPick", "pick"),
    ],
)
@pytest.mark.parametrize(
    ("avro", "default", "field", "value"),
    [
        ("int", 0, (int, 0), 3),
        (["null", "string"], None, (str | None, None), ""),
        ({"type": "array", "items": "string"}, [], (tuple[str, ...], ()), ["a"]),
    ],
    ids=["number", "optional", "array"],
)
def test_a_new_field_needs_the_new_version_only_where_it_is_used(
    tmp_path, name, owner, path, avro, default, field, value
):
    add_version(tmp_path, name, owner, adding("added", avro, default))
    struct = with_field(STRUCTS[name], owner, ("added", *field))
    codec, (data, released) = Codec(name, struct, folder=tmp_path), sample(name)
    assert written(codec, struct, data) == released
    records_in(data, path)[-1]["added"] = value
    assert written(codec, struct, data)[:10] != released[:10]


def test_a_reader_with_only_the_released_schema_reads_a_later_writer(tmp_path):
    add_version(tmp_path, "route", "Route", adding("added"))
    struct, (data, _) = with_field(Route, "Route", ("added", int, 0)), sample("route")
    event = written(Codec("route", struct, folder=tmp_path), struct, data)
    assert (
        fastavro.schemaless_reader(io.BytesIO(event[10:]), load(RELEASES[0] / "schemas/route.avsc")) == data
    )


def test_of_many_versions_the_oldest_that_will_do_is_taken(tmp_path):
    struct, (data, _), headers = Route, sample("route"), []
    for number in range(11):
        add_version(tmp_path, "route", "Route", adding(f"f{number}"))
        struct = with_field(struct, "Route", (f"f{number}", int, 0))
        headers.append(
            written(Codec("route", struct, folder=tmp_path), struct, data | {f"f{number}": 1})[:10]
        )
    codec = Codec("route", struct, folder=tmp_path)
    assert [written(codec, struct, data | {f"f{number}": 1})[:10] for number in range(11)] == headers
    assert len(set(headers)) == 11


def test_a_new_enum_symbol_needs_the_new_version(tmp_path):
    add_version(tmp_path, "result", "Reason", lambda enum: enum["symbols"].append("recalled"))
    struct = with_field(Result, "Unfilled", ("reason", str))
    codec, (data, released) = Codec("result", struct, folder=tmp_path), sample("result")
    assert written(codec, struct, data) == released
    data["unfilled"][1]["reason"] = "recalled"
    assert written(codec, struct, data)[:10] != released[:10]


def test_a_null_in_a_field_that_was_required_needs_the_new_version(tmp_path):
    optional = {"type": ["null", "double"], "default": None}
    add_version(tmp_path, "wave", "Product", lambda product: product["fields"][1].update(optional))
    struct = with_field(Wave, "Product", ("weight_kg", float | None, None))
    codec, (data, released) = Codec("wave", struct, folder=tmp_path), sample("wave")
    assert written(codec, struct, data) == released
    del data["products"][0]["weight_kg"]
    assert written(codec, struct, data)[:10] != released[:10]


def test_a_registry_gets_the_versions_oldest_first_and_only_when_needed(tmp_path):
    add_version(tmp_path, "route", "Route", adding("added"))
    struct, (data, released), ids = with_field(Route, "Route", ("added", int, 0)), sample("route"), {}
    registry = SimpleNamespace(register=lambda _, text: ids.setdefault(text, len(ids) + 1))
    codec = Codec("route", struct, folder=tmp_path)
    assert codec.encode(msgspec.convert(data, struct), registry, "t") == b"\0\0\0\0\x01" + released[10:]
    assert len(ids) == 1
    ids.clear()
    event = codec.encode(msgspec.convert(data | {"added": 1}, struct), registry, "t")
    assert int.from_bytes(event[:5]) == len(ids) > 1
    assert json.loads([*ids][-1])["fields"][-1]["name"] == "added"
    registered = dict(ids)
    ids.clear()
    codec.register(registry, "t")
    assert ids == registered
