"""The requests about transactions that librdkafka does not offer, made through kafka-python.

They are those of KIP-664, which `kafka-transactions.sh` uses, and those by which any producer ends a
transaction.
"""

import logging
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from kafka import KafkaAdminClient, TopicPartition, errors
from kafka.protocol.producer.transaction import (
    AddOffsetsToTxnRequest,
    AddPartitionsToTxnRequest,
    EndTxnRequest,
    WriteTxnMarkersRequest,
)

from .admin_settings import admin_settings
from .errors import StreamError
from .settings import KafkaSettings
from .stalls import Partition

logging.getLogger("kafka").setLevel(logging.CRITICAL)  # its failures reach the caller, who words them once

_TIMEOUT_MS = 5_000
_RETRY_SECONDS, _RETRY_PAUSE = 10.0, 0.02
_PLAIN_VERSION = 3
"""Later versions of the producer's requests are for brokers, or raise the epoch at every end (KIP-890)."""
_DENIED = (
    errors.TopicAuthorizationFailedError,
    errors.ClusterAuthorizationFailedError,
    errors.GroupAuthorizationFailedError,
    errors.TransactionalIdAuthorizationFailedError,
)


class Denied(StreamError):
    """This user lacks the right to make a request."""


class OpenWrite(NamedTuple):
    """A transaction that a partition's leader holds open."""

    producer_id: int
    producer_epoch: int
    coordinator_epoch: int
    offset: int


class Transaction(NamedTuple):
    """The latest transaction of a transactional id, as its coordinator knows it."""

    transactional_id: str
    producer_id: int
    producer_epoch: int
    coordinator: int
    state: str
    started_ms: int
    partitions: frozenset[Partition]

    @property
    def ended(self) -> bool:
        return self.state in ("CompleteCommit", "CompleteAbort", "Empty")

    @property
    def committed(self) -> bool:
        return self.state == "CompleteCommit"


class _Client(KafkaAdminClient):  # type: ignore[misc]
    def __init__(self, **settings: Any) -> None:
        """kafka-python leaves its network thread running when it fails to connect, so close it here."""
        try:
            super().__init__(request_timeout_ms=_TIMEOUT_MS, bootstrap_timeout_ms=_TIMEOUT_MS, **settings)
        except BaseException:
            self._closed = not hasattr(self, "_net")
            self.close()
            raise


@contextmanager
def transaction_admin(settings: KafkaSettings) -> Iterator["TransactionAdmin"]:
    """A connection for the length of the block. Whatever fails in it is raised as a `StreamError`."""
    try:
        with _Client(**admin_settings(settings)) as client:
            yield TransactionAdmin(client)
    except (errors.KafkaError, OSError) as error:
        kind = Denied if isinstance(error, _DENIED) else StreamError
        raise kind(settings.redact(str(error)[:300])) from None


class TransactionAdmin:
    def __init__(self, client: KafkaAdminClient) -> None:
        self._client = client

    def open_writes(self, partition: Partition) -> list[OpenWrite]:
        """The partition's open transactions. Raises `Denied` if this user may not read it."""
        try:
            (found,) = self._client.describe_producers([TopicPartition(*partition)]).values()
        except _DENIED:
            raise Denied(f"this user may not read {partition[0]}") from None
        return [
            OpenWrite(one.producer_id, one.producer_epoch, one.coordinator_epoch, offset)
            for one in found.active_producers
            if (offset := one.current_transaction_start_offset) >= 0
        ]

    def transactions(self, producer_ids: Collection[int] = (), prefix: str = "") -> dict[int, Transaction]:
        """The transactions of these producers, or of all, whose transactional id starts with the prefix.

        Those that this user may not describe are left out.
        """
        listed = self._client.list_transactions(producer_id_filters=list(producer_ids)).values()
        names = {one.transactional_id for of_broker in listed for one in of_broker}
        described = self._client.describe_transactions(name for name in names if name.startswith(prefix))
        return {
            one.producer_id: Transaction(
                name,
                one.producer_id,
                one.producer_epoch,
                one.coordinator_id,
                one.state.value,
                one.transaction_start_time_ms,
                frozenset((topic, number) for topic, number in one.topic_partitions),
            )
            for name, one in described.items()
        }

    def add_partition(self, owner: Transaction, partition: Partition) -> None:
        """Have the owner's next marker sent to this partition too."""
        topic, number = partition
        request = AddPartitionsToTxnRequest(
            v3_and_below_transactional_id=owner.transactional_id,
            v3_and_below_producer_id=owner.producer_id,
            v3_and_below_producer_epoch=owner.producer_epoch,
            v3_and_below_topics=[
                AddPartitionsToTxnRequest.AddPartitionsToTxnTopic(name=topic, partitions=[number])
            ],
            max_version=_PLAIN_VERSION,
        )
        self._send(
            request,
            owner.coordinator,
            lambda answer: (
                answer.results_by_topic_v3_and_below[0].results_by_partition[0].partition_error_code
            ),
        )

    def add_group(self, owner: Transaction, group: str) -> None:
        """Have the owner's next marker sent to the partition that holds this group's offsets too."""
        self._send(AddOffsetsToTxnRequest(**_as_producer(owner), group_id=group), owner.coordinator)

    def end(self, owner: Transaction, *, commit: bool) -> None:
        """Have the coordinator send markers to the partitions that were added."""
        self._send(EndTxnRequest(**_as_producer(owner), committed=commit), owner.coordinator)

    def write_marker(self, partition: Partition, write: OpenWrite, *, commit: bool) -> None:
        """Write a marker past the coordinator, which needs the right to alter the cluster."""
        (topic, number), marker = partition, WriteTxnMarkersRequest.WritableTxnMarker
        entry = marker(
            producer_id=write.producer_id,
            producer_epoch=write.producer_epoch,
            transaction_result=commit,
            topics=[marker.WritableTxnMarkerTopic(name=topic, partition_indexes=[number])],
            coordinator_epoch=max(0, write.coordinator_epoch),
        )
        (described,) = self._client.describe_topics([topic])
        leaders = {one["partition_index"]: one["leader_id"] for one in described["partitions"]}
        self._send(
            WriteTxnMarkersRequest(markers=[entry], max_version=1),
            leaders[number],
            lambda answer: answer.markers[0].topics[0].partitions[0].error_code,
        )

    def _send(
        self, request: object, node: int, code_of: Callable[[Any], int] = lambda answer: answer.error_code
    ) -> None:
        """Send a request, and again for as long as the coordinator is busy with the same producer."""
        manager, deadline = self._client._manager, time.monotonic() + _RETRY_SECONDS

        async def ask() -> Any:
            return await manager.send(request, node_id=node)

        while (error := errors.for_code(code_of(manager.run(ask)))) is not errors.NoError:
            if error is not errors.ConcurrentTransactionsError or time.monotonic() > deadline:
                raise error
            time.sleep(_RETRY_PAUSE)


def _as_producer(owner: Transaction) -> dict[str, Any]:
    return {
        "transactional_id": owner.transactional_id,
        "producer_id": owner.producer_id,
        "producer_epoch": owner.producer_epoch,
        "max_version": _PLAIN_VERSION,
    }
