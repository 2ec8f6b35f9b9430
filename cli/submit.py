"""`pickwave submit`."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..engine.model import InputError
from ..schemas.text import name_of, printable, quoted
from . import kafka_flags as flags
from .logs import Level, set_up_logs
from .wave_flags import WaveSource, with_wave_flags

if TYPE_CHECKING:
    from ..streams import Cluster


@with_wave_flags
def command(
    waves: Annotated[
        list[str] | None,
        typer.Argument(metavar="WAVE", help="JSON, gzipped or not; - is standard input."),
    ] = None,
    bootstrap_servers: flags.BootstrapServers = None,
    topic_prefix: flags.TopicPrefix = flags.DEFAULT_PREFIX,
    properties: flags.KafkaProperties = None,
    kafka_config: flags.KafkaConfig = None,
    schema_registry_url: flags.SchemaRegistryUrl = None,
    *,
    source: WaveSource,
) -> None:
    """Publish waves for the workers. All are checked before the first is sent; sending one again is safe."""
    set_up_logs(level=Level.INFO)
    settings = flags.kafka_settings(
        bootstrap_servers, topic_prefix, properties, kafka_config, schema_registry_url
    )
    with flags.one_off(settings) as cluster:
        events = _events(cluster, source, waves or [])
        topic = cluster.topics.waves
        cluster.probe()
        cluster.ensure_topics(cluster.topics.specs(topic))
        producer = cluster.producer()
        for wave_id, value in events.items():
            sent = cluster.send(producer, topic, wave_id, value)
            place = f"{topic}, partition {sent.partition()}, offset {sent.offset()}"
            print(f"{printable(wave_id)}: {len(value):,} bytes to {place}", flush=True)


def _events(cluster: "Cluster", source: WaveSource, paths: list[str]) -> dict[str, bytes]:
    """Each wave's encoding, by its id."""
    from ..schemas.events import WAVE

    events: dict[str, bytes] = {}
    for path in paths or [None]:  # type: ignore[list-item]
        wave = source.load(path, need_layouts=False)
        value = WAVE.encode(wave, cluster.registry, cluster.topics.waves)
        if events.setdefault(wave.wave_id, value) != value:
            raise InputError(f"{name_of(path)}: an earlier, different wave has the id {quoted(wave.wave_id)}")
    return events
