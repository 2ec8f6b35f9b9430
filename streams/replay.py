"""Lists dead letters and sends them back to their topics."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from confluent_kafka import KafkaException, Message

from . import dead_letters
from .cluster import Cluster
from .errors import StreamError
from .reading import read_to_end

_PATIENCE = 60


@dataclass(frozen=True)
class Letter:
    message: Message
    replayed: bool

    @property
    def id(self) -> str:
        return f"{self.message.partition()}:{self.message.offset()}"

    @property
    def complete(self) -> bool:
        """False if the value was too large to copy."""
        return not self.header(dead_letters.OMITTED)

    def header(self, name: str) -> str:
        value = dict(dead_letters.headers_of(self.message)).get(name) or ""
        return value if isinstance(value, str) else value.decode(errors="backslashreplace")


def letters(cluster: Cluster) -> Iterator[Letter]:
    """Oldest first within a partition, one at a time, since each may be large."""
    replayed = {receipt.key() for receipt in read_to_end(cluster, cluster.topics.replays)}
    for message in read_to_end(cluster, cluster.topics.dead_letters):
        yield Letter(message, _receipt_key(message) in replayed)


class Replayer:
    """Each replay commits with a receipt in `P.replays`.

    Letters outlive the workers' memory of wave ids, so without receipts an old one could be routed twice.
    Make the replayer before listing the letters: that fences any other, and settles its transaction.
    """

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        cluster.ensure_topics(cluster.topics.specs(cluster.topics.waves, cluster.topics.replays))
        self._producer = cluster.producer({"transactional.id": cluster.topics.named("replay")})
        try:
            self._producer.init_transactions(_PATIENCE)
        except KafkaException as error:
            raise StreamError(f"cannot start a transaction: {error.args[0].str()}") from None

    def replay(self, letter: Letter) -> None:
        """It gets a new timestamp, and so a new deadline. No header can send it outside the site's topics."""
        cluster, producer, message = self._cluster, self._producer, letter.message
        is_route = letter.header(dead_letters.TOPIC) == cluster.topics.assignments
        topic = cluster.topics.assignments if is_route else cluster.topics.waves
        try:
            producer.begin_transaction()
            headers = dead_letters.senders_headers(message)
            cluster.send(producer, topic, message.key(), message.value(), headers=headers)
            cluster.send(producer, cluster.topics.replays, _receipt_key(message), b"")
            producer.commit_transaction(_PATIENCE)
        except (KafkaException, StreamError) as error:
            with suppress(KafkaException):
                producer.abort_transaction(10)
            cause = error.args[0].str() if isinstance(error, KafkaException) else error
            raise StreamError(f"replaying dead letter {letter.id} failed: {cause}") from None


def _receipt_key(letter: Message) -> bytes:
    """With the time, since offsets start again if the topic is made anew."""
    return f"{letter.partition()}:{letter.offset()}@{letter.timestamp()[1]}".encode()
