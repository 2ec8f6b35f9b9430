"""Finds batches for the pool: all that fit a cart, those of a plan, or cheap ones near known ones."""

from math import inf
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Floats2, Ints
from ...budget import Halt
from ...jit import halted, inline, kernel, step
from .instance import Instance, overload_of
from .pool import Batches, Pool, flip, holds, keep, make_pool
from .tours import Marks2, tour_metres


class Stack(NamedTuple):
    """A batch that is built order by order. Row `depth` describes its first so many orders."""

    order: Ints
    marks: Marks2
    loads: Floats2
    keys: Ints
    members: Ints
    """The bits of the whole batch."""


def all_batches(instance: Instance, most: int, halt: Halt) -> Batches | None:
    """None if there are more than `most`, or if the flag is raised."""
    pool = make_pool(instance.orders, min(most, 2**instance.orders))
    return pool.contents() if list_batches(instance, _stack(instance), pool, halt) else None


def batches_of(instance: Instance, cart: Ints) -> Batches:
    pool = make_pool(instance.orders, instance.orders)
    list_carts(instance, _stack(instance), cart, np.argsort(cart), pool)
    return pool.contents()


def neighbours(
    instance: Instance, sources: Batches, prices: Floats, below: float, most: int, halt: Halt
) -> Batches:
    """Batches one swap away from a source, whose metres pass their orders' prices by less than `below`."""
    pool = make_pool(instance.orders, most)
    list_neighbours(instance, _stack(instance), *sources.lists(), prices, below, pool, halt)
    return pool.contents()


def _stack(instance: Instance) -> Stack:
    keys, members = instance.keys, np.zeros(-(-instance.orders // 64), np.int64)
    marks, loads = np.zeros_like(instance.marks), np.zeros_like(instance.loads)
    return Stack(np.zeros_like(keys), marks, loads, np.zeros_like(keys), members)


@step
def _push(instance: Instance, stack: Stack, depth: int, order: int) -> None:
    for word in range(stack.marks.shape[1]):
        stack.marks[depth + 1, word] = stack.marks[depth, word] | instance.marks[order, word]
    for limit in range(stack.loads.shape[1]):
        stack.loads[depth + 1, limit] = stack.loads[depth, limit] + instance.loads[order, limit]
    stack.order[depth], stack.keys[depth + 1] = order, stack.keys[depth] ^ instance.keys[order]
    flip(stack.members, order)


@inline
def _clear(stack: Stack) -> None:
    for word in range(len(stack.members)):
        stack.members[word] = 0


@step
def _offer(instance: Instance, stack: Stack, depth: int, below: float, pool: Pool) -> float:
    """Measure the batch on the stack, and keep it if it is shorter than `below`."""
    metres = tour_metres(instance.block, stack.marks[depth], stack.marks[depth])
    if metres < below:
        keep(pool, stack.keys[depth], metres, stack.loads[depth, 0], stack.members)
    return metres


@kernel
def list_batches(instance: Instance, stack: Stack, pool: Pool, halt: Halt) -> bool:
    orders, depth, order = len(instance.keys) - 1, 0, 0
    while depth or order < orders:
        if order == orders:
            depth -= 1
            order = stack.order[depth]
            flip(stack.members, order)
        elif not overload_of(stack.loads[depth], instance.loads[order]):
            if pool.size[0] == len(pool.batches.keys) or halted(halt):
                return False
            _push(instance, stack, depth, order)
            depth += 1
            _offer(instance, stack, depth, inf, pool)
        order += 1
    return True


@kernel
def list_carts(instance: Instance, stack: Stack, cart: Ints, by_cart: Ints, pool: Pool) -> None:
    depth = 0
    for at in range(len(by_cart)):
        _push(instance, stack, depth, by_cart[at])
        depth += 1
        if at + 1 == len(by_cart) or cart[by_cart[at + 1]] != cart[by_cart[at]]:
            _offer(instance, stack, depth, inf, pool)
            _clear(stack)
            depth = 0


@kernel
def list_neighbours(
    instance: Instance,
    stack: Stack,
    starts: Ints,
    members: Ints,
    prices: Floats,
    below: float,
    pool: Pool,
    halt: Halt,
) -> None:
    for source in range(len(starts) - 1):
        for left_out in range(starts[source], starts[source + 1] + 1):
            if halted(halt):
                return
            _clear(stack)
            depth, allowed = 0, below
            for at in range(starts[source], starts[source + 1]):
                if at != left_out:
                    _push(instance, stack, depth, members[at])
                    depth, allowed = depth + 1, allowed + prices[members[at]]
            least = _offer(instance, stack, depth, allowed, pool) - allowed
            for order in range(len(instance.keys) - 1):
                fits = not overload_of(stack.loads[depth], instance.loads[order])
                if fits & (prices[order] > least) and not holds(stack.members, order):
                    _push(instance, stack, depth, order)
                    _offer(instance, stack, depth + 1, allowed + prices[order], pool)
                    flip(stack.members, order)
