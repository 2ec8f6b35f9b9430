import gzip
import json
import subprocess
import sys
from pathlib import Path

from pickwave.engine.generate.waves import field_wave
from pickwave.schemas import read_layouts, read_wave, write_wave
from pickwave.schemas.events import decode_wave, parse_wave
from pickwave.streams import Cluster, KafkaSettings
from pickwave.streams.reading import read_to_end
from tests.support.kafka import MockRegistry, free_port

EXAMPLES = Path(__file__).parents[2] / "examples"
EXAMPLE = EXAMPLES / "example.json"


def submit(*arguments, stdin=b""):
    command = [sys.executable, "-m", "pickwave.cli", "submit", *arguments]
    done = subprocess.run(command, input=stdin, capture_output=True)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def test_waves_from_files_and_standard_input_are_published_under_their_ids(site, tmp_path):
    large = field_wave(15_000, 1)
    write_wave(large, tmp_path / "large.json.gz")
    status, out, _ = submit(
        tmp_path / "large.json.gz", "-", *site.flags, stdin=gzip.compress(EXAMPLE.read_bytes())
    )
    assert (status, len(out.splitlines())) == (0, 2)
    sent = {
        message.key().decode(): decode_wave(message.value()) for message in site.read(site.topics.waves, 2)
    }
    assert sent == {large.wave_id: large, "example": read_wave(EXAMPLE)}


def test_tables_need_no_layout_when_the_worker_holds_it(site):
    tables = [f"--{name}={EXAMPLES / name}.csv" for name in ("orders", "stock", "products")]
    assert submit(*tables, "--wave-id", "monday", *site.flags)[0] == 0
    (message,) = site.read(site.topics.waves, 1)
    assert parse_wave(message.value()).layouts == []
    assert decode_wave(message.value(), layouts=read_layouts(EXAMPLES / "layout.toml")).wave_id == "monday"


def test_one_bad_wave_stops_them_all(site, tmp_path):
    wave, other = json.loads(EXAMPLE.read_text()), tmp_path / "other.json"
    for quantity, cause in (-1, "orders[3].quantity is -1"), (2, "different wave has the id 'example'"):
        wave["orders"][3]["quantity"] = quantity
        other.write_text(json.dumps(wave))
        status, _, error = submit(EXAMPLE, other, *site.flags)
        assert status == 2
        assert cause in error
    assert list(read_to_end(site.cluster, site.topics.waves)) == []


def test_a_schema_registry_changes_the_framing(site):
    with MockRegistry() as server:
        flags = [*site.flags, "--schema-registry-url", server.url]
        server.failure = 503
        status, _, error = submit(EXAMPLE, *flags)
        assert (status, error.count("\n")) == (1, 1)
        server.failure = None
        assert submit(EXAMPLE, *flags)[0] == 0
        (message,) = site.read(site.topics.waves, 1)
        registry = Cluster(KafkaSettings("unused", "p", {"schema.registry.url": server.url})).registry
        assert message.value().startswith(b"\0\0\0\0\x01")
        assert decode_wave(message.value(), registry) == read_wave(EXAMPLE)


def test_an_unreachable_broker_gives_one_message():
    address = f"127.0.0.1:{free_port()}"
    status, out, error = submit(EXAMPLE, "--bootstrap-servers", address)
    (line,) = error.splitlines()
    assert (status, out) == (1, "")
    assert line.startswith(f"error: cannot reach Kafka at {address}")
    assert "Connection refused" in line
