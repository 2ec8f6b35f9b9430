"""Batches that fit a cart, kept for set partitioning. A batch is a set of orders, held as bits."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Ints2, starts_of
from ...jit import inline, step


class Batches(NamedTuple):
    keys: Ints
    metres: Floats
    load: Floats
    """The share that each takes of the tightest limit."""
    members: Ints2

    def take(self, index: Ints) -> "Batches":
        return Batches(self.keys[index], self.metres[index], self.load[index], self.members[index])

    def lists(self) -> tuple[Ints, Ints]:
        """`starts` and `orders`, such that batch `b` holds `orders[starts[b]:starts[b + 1]]`."""
        bits = np.unpackbits(self.members.view(np.uint8), axis=1, bitorder="little").view(np.bool_)
        batch, order = np.divmod(np.flatnonzero(bits), bits.shape[1])
        return starts_of(np.bincount(batch, minlength=len(bits))), order

    def worth(self, prices: Floats) -> Floats:
        """The sum of the prices of each batch's orders, looked up for eight orders at a time."""
        eights = np.pad(prices, (0, -len(prices) % 8)).reshape(-1, 8)
        sums = eights @ (np.arange(256) >> np.arange(8)[:, None] & 1)
        worth = np.zeros(len(self.keys))
        for table, byte in zip(sums, self.members.view(np.uint8).T, strict=False):
            worth += table[byte]
        return worth


def united(*parts: Batches) -> Batches:
    """Each of the parts' batches once, in the order of their keys."""
    whole = Batches(*map(np.concatenate, zip(*parts, strict=True)))
    return whole.take(np.unique(whole.keys, return_index=True)[1])


class Pool(NamedTuple):
    """Where a kernel puts batches. Once it is full, it takes no more."""

    batches: Batches
    table: Ints
    """The keys held, by open addressing."""
    size: Ints

    def contents(self) -> Batches:
        return self.batches.take(np.arange(self.size[0]))


def make_pool(orders: int, room: int) -> Pool:
    members = np.zeros((room, -(-orders // 64)), np.int64)
    batches = Batches(np.zeros(room, np.int64), np.zeros(room), np.zeros(room), members)
    return Pool(batches, np.zeros(1 << (2 * room).bit_length(), np.int64), np.zeros(1, np.int64))


@inline
def flip(members: Ints, order: int) -> None:
    members[order >> 6] ^= 1 << (order & 63)


@inline
def holds(members: Ints, order: int) -> bool:
    return bool(members[order >> 6] >> (order & 63) & 1)


@step
def keep(pool: Pool, key: int, metres: float, load: float, members: Ints) -> None:
    """Add a batch, unless it is empty or held already."""
    table, size = pool.table, pool.size[0]
    at = key & (len(table) - 1)
    while table[at] != 0 and table[at] != key:
        at = (at + 1) & (len(table) - 1)
    if table[at] != key and size < len(pool.batches.keys):
        table[at] = pool.batches.keys[size] = key
        pool.batches.metres[size], pool.batches.load[size] = metres, load
        for word in range(len(members)):
            pool.batches.members[size, word] = members[word]
        pool.size[0] += 1
