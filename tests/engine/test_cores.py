"""Counting the cores, and keeping them busy."""

import os

import pytest

from pickwave.engine.cores import available_cores
from pickwave.engine.zones.schedule import ZoneQueue, schedule


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "1600000 100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_a_containers_quota_caps_the_cores(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text + "\n")
    assert available_cores(tmp_path) == cores


@pytest.mark.parametrize(
    ("sizes", "cores", "queues"),
    [
        ([], 2, []),
        ([100], 4, [ZoneQueue([0], 4)]),
        ([500, 300, 150, 50], 2, [ZoneQueue([0], 1), ZoneQueue([3, 2, 1], 1)]),
        ([9000, 100], 2, [ZoneQueue([1, 0], 2)]),
        ([300, 100], 4, [ZoneQueue([0], 3), ZoneQueue([1], 1)]),
    ],
)
def test_queues_keep_every_core_about_as_busy(sizes, cores, queues):
    assert schedule(sizes, cores) == queues
