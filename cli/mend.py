"""`pickwave mend`."""

import math
import sys
from contextlib import closing
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ..engine.model import InputError
from ..schemas.text import printable
from . import kafka_flags as kafka

if TYPE_CHECKING:
    from ..streams import Cluster

_ROUNDS = 4
"""One hanging transaction can hide another behind it, so the search is repeated."""


class Outcome(StrEnum):
    COMMIT = "commit"
    ABORT = "abort"


def command(
    bootstrap_servers: kafka.BootstrapServers = None,
    topic_prefix: kafka.TopicPrefix = kafka.DEFAULT_PREFIX,
    hours: Annotated[float, typer.Option(metavar="H", help="Check the waves of the last H hours.")] = 24,
    others: Annotated[
        Outcome | None,
        typer.Option(help="End other producers' hanging transactions so. Needs ALTER on the cluster."),
    ] = None,
    properties: kafka.KafkaProperties = None,
    kafka_config: kafka.KafkaConfig = None,
    schema_registry_url: kafka.SchemaRegistryUrl = None,
) -> None:
    """Finish a site's hanging transactions, and publish the routes that its waves lack. Safe to repeat."""
    if not 0 < hours < math.inf:
        raise InputError(f"--hours is {hours}: it must be a finite number above 0")
    settings = kafka.kafka_settings(
        bootstrap_servers, topic_prefix, properties, kafka_config, schema_registry_url
    )
    with kafka.one_off(settings) as cluster:
        if not cluster.probe().topics[cluster.topics.waves].partitions:
            raise InputError(f"there is no topic {cluster.topics.waves} for this user: check --topic-prefix")
        problems = _finish_transactions(cluster, others) or _mend_waves(cluster, hours)
    for problem in problems:
        print(f"error: {printable(problem)}", file=sys.stderr)
    if problems:
        raise typer.Exit(1)
    print(f"No transaction hangs, and no wave of the last {hours:g} hours lacks a route or its result.")


def _finish_transactions(cluster: "Cluster", others: Outcome | None) -> list[str]:
    """Return what still hangs afterwards."""
    from ..streams.hanging import find_hanging, finish, force

    found = find_hanging(cluster)
    for _ in range(_ROUNDS):
        if not (endable := [one for one in found if one.automatic or (others and one.write)]):
            break
        for hanging in endable:
            if hanging.automatic:
                print(printable(f"Found that {hanging}: sent its {finish(cluster, hanging)} marker again."))
            else:
                force(cluster, hanging, commit=others is Outcome.COMMIT)
                print(printable(f"Found that {hanging}: wrote the {others} marker."))
        found = find_hanging(cluster)
    return [f"{hanging}; {hanging.remedy}" for hanging in found]


def _mend_waves(cluster: "Cluster", hours: float) -> list[str]:
    """Return the waves that still lack something afterwards."""
    from ..streams.audit import Audit, BrokenWave
    from ..streams.mending import Unmendable, mend_wave

    problems = []
    with closing(Audit(cluster, hours * 3600)) as audit:
        if (waves := audit.check()) is None:
            return ["a running transaction keeps the waves from being checked: try again in a minute"]
        for wave_id, parts in waves.items():
            found = BrokenWave(wave_id, parts)
            described = str(found)
            try:
                if not parts.whole and (records := mend_wave(cluster, audit, wave_id)):
                    print(printable(f"Found that {described}: published {records} of its records again."))
                elif found.doubled:
                    print(printable(f"Found that {described}: {found.remedy}."))
            except Unmendable as error:
                problems.append(f"{described}, and {error}: send its unrouted orders under a new wave_id")
    return problems
