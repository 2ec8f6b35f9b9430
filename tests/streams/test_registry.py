import io
import json
from pathlib import Path

import fastavro
import pytest
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.serialization import MessageField, SerializationContext

from pickwave.engine import InputError
from pickwave.schemas import read_wave
from pickwave.schemas.avro import RegistryUnavailable
from pickwave.schemas.events import WAVE, decode_wave
from pickwave.streams import Cluster, KafkaSettings
from tests.support.kafka import MockRegistry

EXAMPLE = Path(__file__).parents[2] / "examples/example.json"
EXPECTED = read_wave(EXAMPLE)
TOPIC = "site.waves"
CONTEXT = SerializationContext(TOPIC, MessageField.VALUE)


@pytest.fixture
def server():
    with MockRegistry() as server:
        yield server


def client(url, **more):
    properties = {
        f"schema.registry.{key}": value for key, value in {"url": url, "timeout": "60", **more}.items()
    }
    return Cluster(KafkaSettings("unused", "site", properties)).registry


def test_confluents_deserializer_reads_our_framing(server):
    data = WAVE.encode(EXPECTED, client(server.url), TOPIC)
    assert list(server.subjects) == ["site.waves-value"]
    assert AvroDeserializer(SchemaRegistryClient({"url": server.url}))(data, CONTEXT)["wave_id"] == "example"


def test_both_framings_are_read(server):
    serializer = AvroSerializer(SchemaRegistryClient({"url": server.url}), WAVE.schema_text)
    for data in serializer(json.loads(EXAMPLE.read_text()), CONTEXT), WAVE.encode(EXPECTED):
        assert decode_wave(data, client(server.url)) == EXPECTED


def test_a_senders_own_version_of_the_schema_is_read_by_field_name(server):
    schema = json.loads(WAVE.schema_text)
    schema["fields"][1]["type"]["items"]["fields"].pop()  # every quantity is the default
    schema["fields"].reverse()
    schema["fields"] += [
        {"name": "released", "type": {"type": "long", "logicalType": "timestamp-millis"}, "default": 2**62},
        {"name": "tags", "type": ["null", {"type": "map", "values": {"type": "array", "items": "string"}}]},
    ]
    body = io.BytesIO()
    fastavro.schemaless_writer(body, schema, json.loads(EXAMPLE.read_text()) | {"tags": {"a": ["b"]}})
    number = server.add("theirs", json.dumps(schema))
    assert decode_wave(b"\0" + number.to_bytes(4) + body.getvalue(), client(server.url)) == EXPECTED


@pytest.mark.parametrize("status", [200, 401, 404, 429, 500, 503])
def test_an_outage_never_condemns_a_wave(server, status):
    data = WAVE.encode(EXPECTED, client(server.url), TOPIC)
    registry, server.failure = client(server.url), status
    with pytest.raises(RegistryUnavailable, match="did not give schema 1"):
        decode_wave(data, registry)
    with pytest.raises(RegistryUnavailable, match="did not register"):
        WAVE.encode(EXPECTED, registry, TOPIC)
    server.failure = None
    assert decode_wave(data, registry) == EXPECTED
    assert WAVE.encode(EXPECTED, registry, TOPIC) == data


def test_known_schemas_outlast_the_registry_and_unknown_ones_wait_for_it():
    with MockRegistry() as server:
        registry = client(server.url)
        data = WAVE.encode(EXPECTED, registry, TOPIC)
        decode_wave(data, registry)
    assert decode_wave(WAVE.encode(EXPECTED, registry, TOPIC), registry) == EXPECTED
    with pytest.raises(RegistryUnavailable):
        decode_wave(data, client(server.url))


@pytest.mark.parametrize("number", [0, 7, 2**32 - 1])
def test_an_id_that_the_registry_lacks_is_bad_input(server, number):
    with pytest.raises(InputError, match=f"unknown schema.* {number}"):
        decode_wave(b"\0" + number.to_bytes(4) + b"\0", client(server.url))


def test_a_user_who_may_only_read_uses_the_registered_schema(server):
    data = WAVE.encode(EXPECTED, client(server.url), TOPIC)
    server.read_only = True
    assert WAVE.encode(EXPECTED, client(server.url), TOPIC) == data


def test_credentials_are_sent_and_never_shown():
    with MockRegistry("me:hunter2") as server:
        assert client(server.url, **{"basic.auth.user.info": "me:hunter2"}).register(TOPIC, '"int"') == 1
        with pytest.raises(RegistryUnavailable, match="Unauthorized") as caught:
            client(server.url.replace("//", "//me:hunter3@")).schema(1)
    assert "hunter3" not in str(caught.value)
