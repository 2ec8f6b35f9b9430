"""Shares the cores out among a wave's zones."""

from typing import NamedTuple

_EVEN_ENOUGH = 1.25


class Lane(NamedTuple):
    """Zones solved one after another, smallest first. Lanes run side by side, each for the whole limit."""

    zones: list[int]
    threads: int


def lanes_for(sizes: list[int], cores: int) -> list[Lane]:
    """As many lanes as leave every core about the same number of units."""
    for count in range(min(len(sizes), cores), 0, -1):
        zones, loads = _deal(sizes, count)
        threads = [1] * count
        for _ in range(cores - count):
            threads[max(range(count), key=lambda lane: loads[lane] / threads[lane])] += 1
        busiest = max(load / number for load, number in zip(loads, threads, strict=True))
        if busiest <= _EVEN_ENOUGH * sum(sizes) / cores:
            return [Lane(dealt[::-1], number) for dealt, number in zip(zones, threads, strict=True)]
    return []


def _deal(sizes: list[int], count: int) -> tuple[list[list[int]], list[int]]:
    """Each zone, largest first, to the lightest of `count` lanes."""
    zones: list[list[int]] = [[] for _ in range(count)]
    loads = [0] * count
    for zone in sorted(range(len(sizes)), key=lambda zone: -sizes[zone]):
        lane = loads.index(min(loads))
        zones[lane].append(zone)
        loads[lane] += sizes[zone]
    return zones, loads
