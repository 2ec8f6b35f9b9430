import json
import subprocess
import sys
from pathlib import Path

import pytest

from pickwave.schemas import read_wave
from pickwave.schemas.events import WAVE, decode_wave
from pickwave.streams import TopicSpec
from pickwave.streams.dead_letters import dead_letter

EXAMPLE = read_wave(Path(__file__).parents[2] / "examples/example.json")
REFUSED = [(b"example", WAVE.encode(EXAMPLE)), (b"\x1b[2J\xff", b"\x00\xff"), (None, None)]


@pytest.fixture
def refused(site):
    """Dead letters 0:0 to 0:2, and 0:3 without its value."""
    topics = site.topics
    site.cluster.ensure_topics([TopicSpec(topics.waves), *topics.specs(topics.dead_letters)])
    producer = site.cluster.producer()
    for key, value in REFUSED:
        site.cluster.send(producer, topics.waves, key, value, headers=[("trace", b"t")])
    messages = site.read(topics.waves, 3)
    letters = [dead_letter(message, "bad\n0:9 forged \x1b[31m") for message in messages]
    for letter in *letters, dead_letter(messages[0], "x" * 10**6, omit_value=True):
        site.cluster.send(producer, topics.dead_letters, **letter)
    return site


def run(site, *arguments):
    command = [sys.executable, "-m", "pickwave.cli", "dead-letters", *arguments, *site.flags]
    return subprocess.run(command, capture_output=True)


def listed(site):
    return [json.loads(line) for line in run(site, "list", "--json").stdout.splitlines()]


def test_the_list_gives_cause_and_origin_as_plain_text(refused):
    lines = run(refused).stdout.decode().splitlines()
    assert len(lines) == 8
    assert all(line.isprintable() and len(line) < 2100 for line in lines)
    assert lines[2].endswith(f"2 bytes, from {refused.topics.waves}:0:1")
    assert lines[3] == r"    bad\n0:9 forged \x1b[31m"


def test_show_gives_avro_as_json_and_anything_else_as_received(refused):
    shown = run(refused, "show", "0:0").stdout
    assert shown.startswith(b"{")
    assert decode_wave(shown) == EXAMPLE
    assert run(refused, "show", "0:1").stdout == b"\x00\xff"


def test_each_letter_is_replayed_once_as_it_was_received(refused):
    assert run(refused, "replay", "0:0").stdout == b"0:0\n"
    assert b"was replayed before" in run(refused, "replay", "0:0").stderr
    rest = run(refused, "replay", "--all")
    assert rest.stdout == b"0:1\n0:2\n"
    assert b"0:3 was too large to copy" in rest.stderr
    assert run(refused, "replay", "0:1", "--again").stdout == b"0:1\n"
    assert [letter["replayed"] for letter in listed(refused)] == [True, True, True, False]
    replays = refused.read(refused.topics.waves, 7)[3:]
    assert [(message.key(), message.value()) for message in replays] == [*REFUSED, REFUSED[1]]
    assert all(message.headers() == [("trace", b"t")] for message in replays)


def test_a_route_goes_back_to_the_assignments(site):
    topics = site.topics
    site.cluster.ensure_topics(topics.specs(topics.assignments, topics.dead_letters))
    site.send(topics.dead_letters, **dead_letter(site.send(topics.assignments, b"route"), "unreadable"))
    assert run(site, "replay", "--all").returncode == 0
    assert [message.value() for message in site.read(topics.assignments, 2)] == [b"route"] * 2
    assert site.read(topics.waves) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["replay"], b"either IDs or --all"),
        (["show", "7"], b"not a dead"),
        (["show", "0:7"], b"no dead letter 0:7"),
    ],
)
def test_mistakes_exit_2(site, arguments, cause):
    done = run(site, *arguments)
    assert done.returncode == 2
    assert cause in done.stderr
