"""Sorts without allocating: short runs by counting ranks, which needs no branches, and then by merging."""

from ..arrays import Ints
from ..jit import step

RUN_BITS = 7
RUN = 1 << RUN_BITS


@step
def sort_keys(key: Ints, count: int, ranked: Ints, spare: Ints) -> None:
    """Write the indices of `key[:count]` to `ranked`, by rising key.

    Within each run of `RUN` keys no two may be equal.
    """
    for start in range(0, count, RUN):
        run = key[start : min(start + RUN, count)]
        for one in range(len(run)):
            own, rank = run[one], start
            for other in range(len(run)):
                rank += run[other] < own
            ranked[rank] = start + one
    width = RUN
    while width < count:
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right = start, middle
            for position in range(start, end):
                if right == end or (left < middle and key[ranked[left]] <= key[ranked[right]]):
                    spare[position] = ranked[left]
                    left += 1
                else:
                    spare[position] = ranked[right]
                    right += 1
        for position in range(count):
            ranked[position] = spare[position]
        width *= 2
