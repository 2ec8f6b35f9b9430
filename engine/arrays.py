"""Array types, and the few array idioms that several modules share."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Int32s = NDArray[np.int32]
Bools = NDArray[np.bool_]

# Kernels are compiled from their annotations, so an array of several dimensions says how many.
Ints2 = Annotated[Ints, 2]
Ints3 = Annotated[Ints, 3]
Int32s2 = Annotated[Int32s, 2]
Floats2 = Annotated[Floats, 2]
Floats3 = Annotated[Floats, 3]
Floats4 = Annotated[Floats, 4]


def starts_of(counts: Ints) -> Ints:
    """Offsets of consecutive groups with these sizes: group `g` is `starts[g]:starts[g + 1]`."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def groups_of(starts: Ints) -> Ints:
    """The group of each element, given the groups' offsets."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def take_first(wanted: Ints, starts: Ints, held: Ints) -> Ints:
    """How much each element gives when each group's `wanted` is taken from its first elements."""
    before = starts_of(held)
    group = groups_of(starts)
    taken: Ints = np.clip(wanted[group] - (before[:-1] - before[starts[group]]), 0, held)
    return taken


def sums_by(group: Ints, counts: Ints, groups: int = 0) -> Ints:
    """The sum of the counts in each group. There are at least `groups` of them."""
    return np.bincount(group, counts, groups).astype(np.int64)


def run_starts(*columns: Ints) -> Ints:
    """The offsets of the runs of rows that are equal in every column."""
    changes = np.ones(len(columns[0]) + 1, np.bool_)
    changes[1:-1] = np.any([column[1:] != column[:-1] for column in columns], axis=0)
    return np.flatnonzero(changes)


def first_seen(keys: Ints) -> tuple[Ints, Ints]:
    """The row in which each distinct key first appears, in rising order, and each row's rank among those."""
    _, first, distinct = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(first)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return first[order], rank[distinct]


def pair_off(given: Ints, wanted: Ints) -> tuple[Ints, Ints, Ints]:
    """Hand amounts to those who want them, both in turn. The two add up to the same.

    For each handover, it returns who gives, who takes, and how much.
    """
    gives, takes = np.cumsum(given), np.cumsum(wanted)
    ends = np.sort(np.concatenate((gives, takes)), kind="stable")
    amounts = np.diff(ends, prepend=0)
    ends = ends[amounts > 0]
    return np.searchsorted(gives, ends), np.searchsorted(takes, ends), amounts[amounts > 0]
