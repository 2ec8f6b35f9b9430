"""The flags of every command that talks to Kafka."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..schemas.text import printable

if TYPE_CHECKING:
    from ..streams import Cluster, KafkaSettings

DEFAULT_PREFIX = "pickwave"


def _flag(name: str, metavar: str, text: str) -> Any:
    twin = "PICKWAVE_" + name.upper().replace("-", "_")
    return typer.Option(f"--{name}", envvar=twin, metavar=metavar, help=text, rich_help_panel="Kafka")


BootstrapServers = Annotated[str | None, _flag("bootstrap-servers", "HOST:PORT", "Brokers, comma-separated.")]
TopicPrefix = Annotated[str, _flag("topic-prefix", "PREFIX", "Starts every topic's name: one for each site.")]
KafkaConfig = Annotated[Path | None, _flag("kafka-config", "FILE", "A file of key=value lines, as for -X.")]
SchemaRegistryUrl = Annotated[
    str | None, _flag("schema-registry-url", "URL", "Use this Schema Registry, and Confluent's framing.")
]
KafkaProperties = Annotated[
    list[str] | None,
    typer.Option(
        "-X",
        metavar="KEY=VALUE",
        help="Any librdkafka setting; repeatable. PICKWAVE_X_SASL_PASSWORD sets sasl.password, and so on.",
        rich_help_panel="Kafka",
    ),
]


def kafka_settings(
    bootstrap_servers: str | None,
    topic_prefix: str = DEFAULT_PREFIX,
    properties: list[str] | None = None,
    kafka_config: Path | None = None,
    schema_registry_url: str | None = None,
) -> "KafkaSettings":
    from ..streams.settings import load_settings

    return load_settings(
        bootstrap_servers, topic_prefix, properties or (), kafka_config, schema_registry_url, os.environ
    )


@contextmanager
def kafka_errors() -> Iterator[None]:
    """Ends the command with one line and exit status 1 if Kafka or the registry fails it."""
    from ..schemas.avro import RegistryUnavailable
    from ..streams import StreamError

    try:
        yield
    except (StreamError, RegistryUnavailable) as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        raise typer.Exit(1) from None


@contextmanager
def one_off(settings: "KafkaSettings") -> Iterator["Cluster"]:
    """The cluster for a command that gives up, where a service would wait."""
    from ..streams import Cluster

    cluster = Cluster(settings)
    cluster.health.announce = False
    with kafka_errors():
        yield cluster
