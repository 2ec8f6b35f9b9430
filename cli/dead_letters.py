"""`pickwave dead-letters`."""

import json
import re
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ..engine.model import InputError
from ..schemas.text import printable, quoted
from . import kafka_flags as flags
from .logs import set_up_logs

if TYPE_CHECKING:
    from ..streams import Cluster
    from ..streams.replay import Letter


def command(
    action: Annotated[
        Literal["list", "show", "replay"],
        typer.Argument(help="List them, print one's wave, or send them back to their topic."),
    ] = "list",
    ids: Annotated[list[str] | None, typer.Argument(metavar="ID", help="As listed, such as 0:12.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Replay all not yet replayed.")] = False,
    again: Annotated[bool, typer.Option("--again", help="Replay these IDs even if that was done.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="List as one JSON object a line.")] = False,
    bootstrap_servers: flags.BootstrapServers = None,
    topic_prefix: flags.TopicPrefix = flags.DEFAULT_PREFIX,
    properties: flags.KafkaProperties = None,
    kafka_config: flags.KafkaConfig = None,
    schema_registry_url: flags.SchemaRegistryUrl = None,
) -> None:
    """List, show or replay the messages that the workers or the dispatcher refused."""
    set_up_logs()
    ids = ids or []
    _check_usage(action, ids, everything)
    settings = flags.kafka_settings(
        bootstrap_servers, topic_prefix, properties, kafka_config, schema_registry_url
    )
    with flags.one_off(settings) as cluster:
        cluster.probe()
        if action == "list":
            _list(cluster, ids, as_json)
        elif action == "show":
            _show(cluster, ids)
        else:
            _replay(cluster, ids, again)


def _check_usage(action: str, ids: list[str], everything: bool) -> None:
    for text in ids:
        if not re.fullmatch(r"\d+:\d+", text):
            raise InputError(f"{quoted(text)} is not a dead letter's ID: they are listed as 0:12 and so on")
    if action == "show" and len(ids) != 1:
        raise InputError("show takes one ID")
    if action == "replay" and bool(ids) == everything:
        raise InputError("replay takes either IDs or --all")


def _chosen(cluster: "Cluster", ids: list[str]) -> Iterator["Letter"]:
    """All the letters, or those named once each is known to exist."""
    from ..streams.replay import letters

    if not ids:
        return letters(cluster)
    found = {letter.id: letter for letter in letters(cluster) if letter.id in ids}
    if missing := [text for text in ids if text not in found]:
        raise InputError(f"{cluster.topics.dead_letters} has no dead letter {', '.join(missing)}")
    return iter(found.values())


def _list(cluster: "Cluster", ids: list[str], as_json: bool) -> None:
    count = 0
    for letter in _chosen(cluster, ids):
        count += 1
        facts = _facts(letter)
        print(json.dumps(facts) if as_json else _paragraph(facts), flush=True)
    print(f"{count} dead letter{'s' * (count != 1)} in {cluster.topics.dead_letters}", file=sys.stderr)


def _facts(letter: "Letter") -> dict[str, Any]:
    from ..streams import dead_letters as headers

    message = letter.message
    key = message.key()
    return {
        "id": letter.id,
        "time": datetime.fromtimestamp(message.timestamp()[1] // 1000, UTC).isoformat()[:-6] + "Z",
        "key": None if key is None else key[:1000].decode(errors="backslashreplace"),
        "bytes": len(message.value() or b""),
        "origin": ":".join(map(letter.header, (headers.TOPIC, headers.PARTITION, headers.OFFSET))),
        "cause": letter.header(headers.CAUSE),
        "replayed": letter.replayed,
    }


def _paragraph(facts: dict[str, Any]) -> str:
    key = "no key" if facts["key"] is None else f"key {quoted(facts['key'])}"
    head = f"{facts['id']}  {facts['time']}  {key}, {facts['bytes']:,} bytes, from {facts['origin']}"
    return f"{printable(head)}{' (replayed)' * facts['replayed']}\n    {printable(facts['cause'])}"


def _show(cluster: "Cluster", ids: list[str]) -> None:
    """Avro as JSON if it can be read, so that it can be mended and submitted; anything else as received."""
    from ..schemas import write_wave
    from ..schemas.events import WAVE

    letter = next(_chosen(cluster, ids))
    if not letter.complete:
        raise InputError(_too_large(letter))
    value = letter.message.value() or b""
    try:
        write_wave(WAVE.decode(value, cluster.registry))
    except InputError:
        if sys.stdout.isatty():
            print("\n".join(map(printable, value.decode(errors="backslashreplace").splitlines())))
        else:
            sys.stdout.buffer.write(value)


def _replay(cluster: "Cluster", ids: list[str], again: bool) -> None:
    from ..streams.replay import Replayer

    replayer = Replayer(cluster)
    count = 0
    for letter in _chosen(cluster, ids):
        if not letter.complete:
            print(f"skipped: {_too_large(letter)}", file=sys.stderr)
        elif not letter.replayed or (ids and again):
            replayer.replay(letter)
            count += 1
            print(letter.id, flush=True)
        elif ids:
            print(f"skipped: {letter.id} was replayed before; --again sends it all the same", file=sys.stderr)
    print(f"{count} replayed", file=sys.stderr)


def _too_large(letter: "Letter") -> str:
    return printable(f"{letter.id} was too large to copy; the message is at {_facts(letter)['origin']}")
