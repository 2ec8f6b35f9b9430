"""Deals a wave's zones into queues, so that every core has about as much to do."""

from typing import NamedTuple

_EVEN_ENOUGH = 1.25


class ZoneQueue(NamedTuple):
    """Zones solved one after another, smallest first. Queues run side by side, each for the whole limit."""

    zones: list[int]
    threads: int


def schedule(sizes: list[int], cores: int) -> list[ZoneQueue]:
    """As many queues as leave every core about the same number of units."""
    for count in range(min(len(sizes), cores), 0, -1):
        zones, loads = _deal(sizes, count)
        threads = [1] * count
        for _ in range(cores - count):
            threads[max(range(count), key=lambda queue: loads[queue] / threads[queue])] += 1
        busiest = max(load / number for load, number in zip(loads, threads, strict=True))
        if busiest <= _EVEN_ENOUGH * sum(sizes) / cores:
            return [ZoneQueue(dealt[::-1], number) for dealt, number in zip(zones, threads, strict=True)]
    return []


def _deal(sizes: list[int], count: int) -> tuple[list[list[int]], list[int]]:
    """Give each zone, largest first, to the lightest of `count` queues. This is Graham's LPT rule."""
    zones: list[list[int]] = [[] for _ in range(count)]
    loads = [0] * count
    for zone in sorted(range(len(sizes)), key=lambda zone: -sizes[zone]):
        queue = loads.index(min(loads))
        zones[queue].append(zone)
        loads[queue] += sizes[zone]
    return zones, loads
