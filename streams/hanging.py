"""Finds hanging transactions, and finishes them the way their coordinator decided.

A transaction hangs when its coordinator has ended it but a partition never got the marker that says so.
Kafka 4.3 and 4.4 skip the marker of any partition that has no leader at that moment (KAFKA-20734).

A marker decides all that its producer has open in a partition. So the lost one can be sent again by
running an empty transaction under the same producer id, over the same partition, to the same outcome.
"""

import time
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .cluster import Cluster
from .errors import StreamError
from .group_offsets import GroupOffsets
from .stalls import GROUP_OFFSETS, UNKNOWN, Stall, find_stalls
from .topics import Topics

if TYPE_CHECKING:
    from .transaction_admin import OpenWrite, Transaction, TransactionAdmin

REUSE_SECONDS = 3.0
"""A worker uses a transactional id again only if it saw all markers land within this time of its commit."""
_IDLE_SECONDS = REUSE_SECONDS + 1
"""So an id that hangs, and has done nothing for this long, is one that no worker will use again."""
_LOOK_PAUSE = 2.0
_PATIENCE = 35.0
"""A stall that nobody can explain counts as hanging after this long. By then Kafka has ended the
transaction of a worker that died."""


@dataclass(frozen=True)
class Hanging:
    topic: str
    partition: int
    offset: int
    obstacle: str | None = None
    """Why Pickwave cannot finish it by itself."""
    write: "OpenWrite | None" = field(default=None, repr=False)
    transactions: "tuple[Transaction, ...]" = field(default=(), repr=False)
    """The one that hangs; or all that may, where the group's offsets are hidden from this user."""
    owner_at_work: bool = False
    """Whether its producer is running other transactions meanwhile."""

    @property
    def owner(self) -> str | None:
        return self.transactions[0].transactional_id if self.write and self.transactions else None

    @property
    def automatic(self) -> bool:
        """Whether a running worker or dispatcher will finish it."""
        return self.obstacle is None

    @property
    def remedy(self) -> str:
        if self.automatic:
            return "a running worker or dispatcher finishes it within a minute, and so does `pickwave mend`"
        if self.write:
            return f"{self.obstacle}: run `pickwave mend --others commit`, or `abort` to discard its records"
        return f"{self.obstacle}: run `pickwave mend` as a user who can"

    def __str__(self) -> str:
        place = self.topic if self.partition == UNKNOWN else f"{self.topic} partition {self.partition}"
        detail = "the workers' offsets" if self.topic == GROUP_OFFSETS else f"from offset {self.offset}"
        return f"a transaction{f' of {self.owner}' if self.owner else ''} hangs on {place} ({detail})"


def find_hanging(cluster: Cluster, offsets: GroupOffsets | None = None) -> list[Hanging]:
    """The hanging transactions on a site's topics and on its group's offsets. It changes nothing.

    It takes a few seconds if anything is open, and over half a minute if the coordinators cannot be asked.
    A caller that looks again and again can pass its own `offsets`. Raises `BrokerUnavailable`.
    """
    stalls, started = find_stalls(cluster, offsets), time.monotonic()
    while stalls:
        time.sleep(_LOOK_PAUSE)
        if not (stalls := stalls & find_stalls(cluster, offsets)):
            break
        try:
            found = _ask_coordinators(cluster, stalls)
        except StreamError as error:
            obstacle = f"the transaction coordinators cannot be asked ({error})"
            found = [Hanging(*stall, obstacle) for stall in sorted(stalls)]
        if time.monotonic() - started > _PATIENCE or not found:
            return found
        if certain := [one for one in found if one.transactions]:
            return certain
    return []


def finish(cluster: Cluster, hanging: Hanging) -> str:
    """Send the lost marker of an `automatic` one, and return "commit" or "abort". Raises `StreamError`.

    Several processes may do this at once, since all send the same outcome. For that reason the producer is
    not fenced: fencing would make the coordinator forget the outcome.
    """
    from .transaction_admin import transaction_admin

    outcome = "abort"
    with transaction_admin(cluster.settings) as admin:
        for seen in hanging.transactions:
            owner = admin.transactions([seen.producer_id]).get(seen.producer_id)
            if owner is None or not (
                hanging.owner_at_work or _is_unchanged(seen, owner, bool(hanging.write))
            ):
                if hanging.write:
                    raise StreamError("its producer has begun another transaction")
                continue
            if hanging.topic == GROUP_OFFSETS:
                admin.add_group(owner, cluster.workers_group)
            else:
                admin.add_partition(owner, (hanging.topic, hanging.partition))
            if not hanging.owner_at_work:  # or else the dispatcher's next commit carries the marker
                admin.end(owner, commit=owner.committed)
            if hanging.owner_at_work or owner.committed:
                outcome = "commit"
    return outcome


def force(cluster: Cluster, hanging: Hanging, *, commit: bool) -> None:
    """End one that is not `automatic` with an outcome that an operator has chosen."""
    from .transaction_admin import transaction_admin

    if hanging.write is None:
        raise StreamError(hanging.obstacle)
    partition = hanging.topic, hanging.partition
    with transaction_admin(cluster.settings) as admin:
        if hanging.write in admin.open_writes(partition):
            admin.write_marker(partition, hanging.write, commit=commit)


def _is_unchanged(seen: "Transaction", now: "Transaction", known_to_hang: bool) -> bool:
    """An id that is known to hang is out of use, so only someone who finishes it can have touched it."""
    return now == seen or (known_to_hang and now._replace(started_ms=seen.started_ms) == seen)


def _ask_coordinators(cluster: Cluster, stalls: Collection[Stall]) -> list[Hanging]:
    """Compare what the partitions' leaders hold open with what the coordinators think is open."""
    from .transaction_admin import transaction_admin

    with transaction_admin(cluster.settings) as admin:
        writes = {stall: _open_writes(admin, stall) for stall in sorted(stalls)}
        producers = {write.producer_id for found in writes.values() for write in found or ()}
        hidden = None in writes.values()

        def look() -> "dict[int, Transaction]":
            workers = admin.transactions(prefix=cluster.topics.named("worker-")) if hidden else {}
            return workers | (admin.transactions(producers) if producers else {})

        before = look()
        time.sleep(_IDLE_SECONDS)
        after, found = look(), []
        idle = {producer for producer, one in after.items() if one.ended and one == before.get(producer)}
        for stall, earlier in writes.items():
            if earlier is None:
                workers = [after[one] for one in sorted(idle) if _is_workers(cluster.topics, after[one])]
                suspects = [one for one in workers if one.state != "Empty"]
                obstacle = None if suspects else f"this user may not read {GROUP_OFFSETS}"
                found.append(Hanging(*stall, obstacle, transactions=tuple(suspects)))
                continue
            for write in set(earlier) & set(_open_writes(admin, stall) or ()):
                owner = after.get(write.producer_id)
                if hanging := _judge(cluster.topics, stall, write, owner, write.producer_id in idle):
                    found.append(hanging)
        return found


def _open_writes(admin: "TransactionAdmin", stall: Stall) -> "list[OpenWrite] | None":
    """None where the group's offsets are hidden from this user, as they are on most managed clusters."""
    from .transaction_admin import Denied

    try:
        return None if stall.partition == UNKNOWN else admin.open_writes((stall.topic, stall.partition))
    except Denied:
        if stall.topic == GROUP_OFFSETS:
            return None
        raise


def _judge(
    topics: Topics, stall: Stall, write: "OpenWrite", owner: "Transaction | None", idle: bool
) -> Hanging | None:
    """None for a transaction that is simply still running."""
    place = stall.topic, stall.partition, write.offset
    if owner is None:
        return Hanging(*place, f"no coordinator tells this user of producer {write.producer_id}", write)
    if not owner.ended and (stall.topic, stall.partition) in owner.partitions:
        return None
    if owner.transactional_id == topics.named("dispatch"):
        # A dispatcher that has only just fenced its predecessor is recovering, and is about to commit.
        return Hanging(*place, None, write, (owner,), owner_at_work=not idle or owner.state == "Empty")
    if _is_workers(topics, owner) or owner.transactional_id in map(topics.named, ("mend", "replay")):
        return Hanging(*place, None, write, (owner,)) if idle else None
    if stall.topic == GROUP_OFFSETS:  # other groups share the partition
        return None
    return Hanging(*place, "its producer is not Pickwave's, so its outcome is unknown", write, (owner,))


def _is_workers(topics: Topics, transaction: "Transaction") -> bool:
    return transaction.transactional_id.startswith(topics.named("worker-"))
