"""Stored events, as released versions wrote them. They must be read for ever, so never edit or drop one.

`event_samples/<schema>.v<n>.avro` is an event, and the `.json` beside it is what it says.
"""

import io
import json
from pathlib import Path

import fastavro
import msgspec
import pytest

from pickwave.schemas import avro
from pickwave.schemas.avro import Codec, single_object_header
from pickwave.schemas.events import RESULT, ROUTE, WAVE
from pickwave.schemas.progress import PROGRESS

SCHEMAS = Path(avro.__file__).parent
SAMPLES = sorted(Path(__file__).with_name("event_samples").glob("*.avro"))
CODECS = {codec.name: codec for codec in (WAVE, ROUTE, RESULT, PROGRESS)}


def versions(name):
    """The schema's versions, by the header of their events."""
    schemas = [json.loads(path.read_text()) for path in SCHEMAS.glob(f"{name}.*avsc")]
    return {single_object_header(schema): schema for schema in schemas}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_stored_events_still_say_the_same(sample):
    event = CODECS[sample.name.partition(".")[0]].decode(sample.read_bytes())
    assert event == msgspec.json.decode(sample.with_suffix(".json").read_bytes(), type=type(event))


@pytest.mark.parametrize("name", CODECS)
def test_every_version_has_a_sample_and_every_sample_its_schema(name):
    stored = {sample.read_bytes()[:10] for sample in SAMPLES if sample.name.startswith(f"{name}.")}
    assert stored == set(versions(name)), "see 'Changing a schema' in docs/kafka.md"


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_every_version_reads_every_other_by_avros_own_rules(sample):
    data, schemas = sample.read_bytes(), versions(sample.name.partition(".")[0])
    for reader in schemas.values():
        record = fastavro.schemaless_reader(io.BytesIO(data[10:]), schemas[data[:10]], reader)
        assert set(record) == {field["name"] for field in reader["fields"]}


def test_a_later_version_reads_the_events_of_an_earlier_one(tmp_path):
    class Old(msgspec.Struct):
        kept: str
        dropped: int

    class New(msgspec.Struct):
        kept: str
        added: float = 1.5

    def write(*fields):
        schema = {"type": "record", "name": "Note", "fields": [{"name": "kept", "type": "string"}, *fields]}
        (tmp_path / "note.avsc").write_text(json.dumps(schema))

    write({"name": "dropped", "type": "int", "default": 0})
    event = Codec("note", Old, folder=tmp_path).encode(Old("text", 7))
    (tmp_path / "note.avsc").rename(tmp_path / "note.v1.avsc")
    write({"name": "added", "type": "double", "default": 1.5})
    assert Codec("note", New, folder=tmp_path).decode(event) == New("text", 1.5)
