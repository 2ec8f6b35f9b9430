"""Command lines for Kafka's own tools, to be quoted in a remedy."""

import shlex
from collections.abc import Mapping

from .settings import KafkaSettings
from .topics import BROKER_DEFAULT, TopicSpec


def create_command(settings: KafkaSettings, spec: TopicSpec) -> str:
    arguments = ["--create", "--topic", spec.name, "--partitions", str(spec.partitions)]
    for key, value in spec.config.items():
        arguments += ["--config", f"{key}={value}"]
    if spec.replicas not in (None, BROKER_DEFAULT):
        arguments += ["--replication-factor", str(spec.replicas)]
    return command(settings, "kafka-topics.sh", *arguments)


def alter_command(settings: KafkaSettings, topic: str, config: Mapping[str, object]) -> str:
    pairs = ",".join(f"{key}={value}" for key, value in config.items())
    return command(settings, "kafka-configs.sh", "--alter", "--topic", topic, "--add-config", pairs)


def command(settings: KafkaSettings, tool: str, *arguments: str) -> str:
    """Between backticks. The tools are Java clients, so they sign in with a properties file of their own."""
    words = [tool, *arguments, "--bootstrap-server", settings.bootstrap_servers]
    if settings.for_client("admin").get("security.protocol", "plaintext").lower() != "plaintext":
        words += ["--command-config", "client.properties"]
    return f"`{shlex.join(words)}`"
