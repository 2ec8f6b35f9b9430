"""Section 4.2.1: the initial partitions. Each is a step that places one unit."""

from ...jit import inline, kernel
from ...options import Partition
from .carts import add, first_listed, fits, next_seed, open_cart
from .insertion import Walker, insert_best, offer
from .selectors import select
from .work import Work

_SEQUENTIAL, _PARALLEL, _GLOBAL = range(3)
PARTITIONS = {
    Partition.SEQUENTIAL_INSERTION: _SEQUENTIAL,
    Partition.PARALLEL_INSERTION: _PARALLEL,
    Partition.GLOBAL_ROUTE: _GLOBAL,
}


@inline
def _offer_every_order(work: Work) -> None:
    """Algorithm 3: any order may join the newest cart."""
    run, sku = work.run[0], first_listed(work)
    while run.carts and sku != len(work.skus) - 1:
        if fits(work.skus[sku], work.carts[run.carts - 1]) and offer(work, sku, run.carts - 1):
            return
        sku = work.skus[sku].later
        run.effort += 6


@inline
def _offer_every_cart(work: Work) -> None:
    """Algorithm 4: the first order may join any cart."""
    run, sku = work.run[0], first_listed(work)
    run.effort += run.carts
    for cart in range(run.carts):
        if fits(work.skus[sku], work.carts[cart]) and offer(work, sku, cart):
            return


@inline
def _extend_global_route(work: Work) -> None:
    """Algorithm 5, up to its cut: every order joins one cart without limits."""
    sku = first_listed(work)
    add(work, sku, select(work, sku, work.run[0].carts), work.run[0].carts)


@kernel
def advance(partition: int, work: Work, walker: Walker, effort: int) -> None:
    """Place units until none is left, or about `effort` measures have been taken."""
    run = work.run[0]
    run.effort = 0
    while run.placed < len(work.units) and run.effort < effort:
        if partition == _GLOBAL:
            _extend_global_route(work)
            continue
        if partition == _SEQUENTIAL:
            _offer_every_order(work)
        else:
            _offer_every_cart(work)
        if run.listed:
            insert_best(work, walker)
        else:
            open_cart(work, next_seed(work))
