"""Section 4.2.1: the initial partitions. Each places one unit at a time."""

from ...budget import Halt
from ...jit import halted, inline, kernel
from ...options import Partition
from .insertion import Walker, insert_best, offer
from .loading import add, first_listed, has_room, next_seed, open_cart
from .selectors import select
from .state import State

_SEQUENTIAL, _PARALLEL, _GLOBAL = range(3)
PARTITIONS = {
    Partition.SEQUENTIAL_INSERTION: _SEQUENTIAL,
    Partition.PARALLEL_INSERTION: _PARALLEL,
    Partition.GLOBAL_ROUTE: _GLOBAL,
}


@inline
def _offer_every_order(state: State, halt: Halt) -> None:
    """Algorithm 3: any order may join the newest cart."""
    run, sku = state.run[0], first_listed(state)
    while run.carts and sku != len(state.skus) - 1 and not halted(halt):
        if has_room(state.skus[sku], state.carts[run.carts - 1]) and offer(state, sku, run.carts - 1):
            return
        sku = state.skus[sku].later
        run.effort += 6


@inline
def _offer_every_cart(state: State) -> None:
    """Algorithm 4: the first order may join any cart."""
    run, sku = state.run[0], first_listed(state)
    run.effort += run.carts
    for cart in range(run.carts):
        if has_room(state.skus[sku], state.carts[cart]) and offer(state, sku, cart):
            return


@inline
def _extend_global_route(state: State) -> None:
    """Algorithm 5, up to its cut: every order joins one cart without limits."""
    sku = first_listed(state)
    add(state, sku, select(state, sku, state.run[0].carts), state.run[0].carts)


@kernel
def advance(partition: int, state: State, walker: Walker, effort: int, halt: Halt) -> None:
    """Place units until none is left, about `effort` measures have been taken, or the flag is raised."""
    run = state.run[0]
    run.effort = 0
    while run.placed < len(state.units) and run.effort < effort and not halted(halt):
        if partition == _GLOBAL:
            _extend_global_route(state)
            continue
        if partition == _SEQUENTIAL:
            _offer_every_order(state, halt)
        else:
            _offer_every_cart(state)
        if run.listed:
            insert_best(state, walker)
        else:
            open_cart(state, next_seed(state))
