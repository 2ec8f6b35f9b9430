"""Stored events are still read, and an event that uses no later field is still written byte for byte."""

import io
import json
from pathlib import Path
from types import SimpleNamespace

import fastavro
import msgspec
import pytest

import pickwave.schemas
from pickwave.dispatch.snapshots import Head
from pickwave.dispatch.state import Snapshot
from pickwave.schemas.avro_fields import NO_DEFAULT
from pickwave.schemas.avro_versions import read_versions, single_object_header
from pickwave.schemas.events import RESULT, ROUTE, WAVE, parse_wave, route_key
from pickwave.schemas.identity import derived_wave_id, wave_digest
from pickwave.schemas.progress import PROGRESS
from tests.released.stored import FOLDERS, RELEASES, every_site, load, losses, records, registered_schemas

SCHEMAS = Path(pickwave.schemas.__file__).parent
BY_TOPIC = {"waves": WAVE, "assignments": ROUTE, "results": RESULT, "progress": PROGRESS}
BY_NAME = {codec.name: codec for codec in BY_TOPIC.values()}
SAMPLES = [sample for folder in FOLDERS for sample in sorted(folder.glob("samples/*.avro"))]

every_sample = pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: f"{path.parts[-3]}-{path.stem}")


def registry_of(stored):
    """It knows only the release's schemas, so it fails on any other."""
    texts = registered_schemas(stored)
    if texts is None:
        return None
    ids = {single_object_header(json.loads(text)): number for number, text in enumerate(texts, 1)}
    return SimpleNamespace(
        schema=lambda number: texts[number - 1],
        register=lambda _, text: ids[single_object_header(json.loads(text))],
    )


def avro_records(stored, topic):
    found = [record for record in records(stored, topic) if record.value.startswith((b"\xc3\x01", b"\0"))]
    assert found
    return found


@every_site
@pytest.mark.parametrize("topic", BY_TOPIC)
def test_events_are_written_again_byte_for_byte(stored, topic):
    codec, registry = BY_TOPIC[topic], registry_of(stored)
    for record in avro_records(stored, topic):
        assert codec.encode(codec.decode(record.value, registry), registry, topic) == record.value


@every_site
def test_routes_keep_their_keys(stored):
    for record in avro_records(stored, "assignments"):
        assert route_key(ROUTE.decode(record.value, registry_of(stored))).decode() == record.key


@every_site
def test_waves_keep_their_digests_and_derived_ids(stored):
    waves = [parse_wave(record.value, registry_of(stored)) for record in avro_records(stored, "waves")]
    digests = {record.key: json.loads(record.value)["digest"] for record in records(stored, "seen")}
    assert {wave.wave_id: wave_digest(wave) for wave in waves} == digests
    derived = {
        wave_id for name, wave_id in load(stored / "wave-ids.json").items() if name.startswith("tables")
    }
    assert {wave.wave_id for wave in waves if wave.wave_id == derived_wave_id(wave)} == derived


@every_site
def test_the_dispatchers_snapshot_and_head_lose_nothing(stored):
    state = {record.key: record.value for record in records(stored, "dispatch-state")}
    for key, kind in (("head", Head), ("part-0", Snapshot)):
        again = msgspec.json.encode(msgspec.json.decode(state[key], type=kind))
        assert losses(json.loads(state[key]), json.loads(again)) == []


@every_sample
def test_samples_still_say_the_same(sample):
    event = BY_NAME[sample.stem].decode(sample.read_bytes())
    assert event == msgspec.json.decode(sample.with_suffix(".json").read_bytes(), type=type(event))
    assert BY_NAME[sample.stem].encode(event) == sample.read_bytes()


@every_sample
def test_later_versions_read_a_sample_by_avros_own_rules(sample):
    data, versions = sample.read_bytes(), read_versions(SCHEMAS, sample.stem)
    first = [version.header for version in versions].index(data[:10])
    for reader in versions[first:]:
        record = fastavro.schemaless_reader(io.BytesIO(data[10:]), versions[first].parsed, reader.parsed)
        assert set(record) == {field["name"] for field in reader.parsed["fields"]}


@pytest.mark.parametrize("name", BY_NAME)
def test_every_version_has_a_sample_and_every_sample_its_version(name):
    sampled = {sample.read_bytes()[:10] for sample in SAMPLES if sample.stem == name}
    assert sampled == {version.header for version in read_versions(SCHEMAS, name)}, (
        "see docs/compatibility.md"
    )


@pytest.mark.parametrize("name", BY_NAME)
def test_the_newest_version_keeps_every_released_field_and_default(name):
    """A fingerprint leaves defaults out, so only this notices a change to one."""
    newest = read_versions(SCHEMAS, name)[-1]
    for folder in (path for release in RELEASES for path in release.glob("schemas")):
        for path, field in read_versions(folder, name)[-1].fields.items():
            assert field.default is NO_DEFAULT or newest.fields[path].default == field.default, path
            assert field.types.keys() <= newest.fields[path].types.keys(), path
