"""A site's topics and the settings that they need."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..engine.model import InputError

MAX_MESSAGE_BYTES = 64 << 20
"""What a topic takes in one message, after compression."""
DEAD_LETTER_RETENTION_MS = 30 * 86_400_000


@dataclass(frozen=True)
class TopicSpec:
    """How to create a topic. One that exists must match `cleanup.policy` in whether it compacts."""

    name: str
    partitions: int = 1
    config: Mapping[str, str] = field(default_factory=dict)
    exact_partitions: bool = False
    """Whether any other partition count is an error."""
    replicas: int = -1
    """-1 is the broker's default."""

    def overridden(self, given: Mapping[str, str]) -> "TopicSpec":
        """With the user's `create.*` settings. Topics that need one partition, or an exact count, keep it."""
        config = dict(given)
        try:
            partitions = int(config.pop("partitions", self.partitions))
            replicas = int(config.pop("replication.factor", self.replicas))
            int(config.get("max.message.bytes", 0))
        except ValueError:
            raise InputError(
                "create.partitions, create.replication.factor and create.max.message.bytes are whole numbers"
            ) from None
        if self.exact_partitions or self.partitions == 1:
            partitions = self.partitions
        size = {key: value for key, value in config.items() if key == "max.message.bytes"}
        return replace(
            self, partitions=partitions, replicas=replicas, config={**config, **self.config, **size}
        )

    def __str__(self) -> str:
        settings = "".join(f" --config {key}={value}" for key, value in self.config.items())
        return f"--topic {self.name} --partitions {self.partitions}{settings}"


class Topics:
    """The names under one prefix."""

    def __init__(self, prefix: str) -> None:
        self.prefix = prefix
        self.waves = self.named("waves")
        self.assignments = self.named("assignments")
        self.results = self.named("results")
        self.dead_letters = self.named("dead-letters")
        self.progress = self.named("progress")

    def named(self, suffix: str) -> str:
        return f"{self.prefix}.{suffix}"

    def specs(self, *names: str) -> list[TopicSpec]:
        """Of the named topics; with no names, of waves, assignments, results and dead letters."""
        large = {"cleanup.policy": "delete", "max.message.bytes": str(MAX_MESSAGE_BYTES)}
        roomier = {
            "max.message.bytes": str(MAX_MESSAGE_BYTES * 3 // 2),
            "retention.ms": str(DEAD_LETTER_RETENTION_MS),
        }
        specs = [
            TopicSpec(self.waves, 6, large),
            TopicSpec(self.assignments, 6, large),
            TopicSpec(self.results, 1, large),
            TopicSpec(self.dead_letters, 1, large | roomier),
        ]
        return [spec for spec in specs if not names or spec.name in names]
