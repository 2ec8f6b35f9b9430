"""Cores, lanes and the kernel cache."""

import os
import subprocess
import sys

import pytest

from pickwave.engine.cores import available_cores
from pickwave.engine.jit import cache as kernel_cache
from pickwave.engine.zones.schedule import Lane, lanes_for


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
    ("sizes", "cores", "lanes"),
    [
        ([], 2, []),
        ([100], 4, [Lane([0], 4)]),
        ([500, 300, 150, 50], 2, [Lane([0], 1), Lane([3, 2, 1], 1)]),
        ([9000, 100], 2, [Lane([1, 0], 2)]),
        ([300, 100], 4, [Lane([0], 3), Lane([1], 1)]),
    ],
)
def test_lanes_keep_every_core_about_as_busy(sizes, cores, lanes):
    assert lanes_for(sizes, cores) == lanes


@pytest.fixture
def folder_for(tmp_path, monkeypatch):
    monkeypatch.setenv("PICKWAVE_CACHE_DIR", str(tmp_path / "cache"))

    def forget():
        for remembered in (kernel_cache.cache_folder, kernel_cache._imports, kernel_cache._root):
            remembered.cache_clear()

    def folder(source):
        forget()
        return kernel_cache.cache_folder(source)

    yield folder
    forget()


def test_the_cache_follows_a_change_in_a_module_that_a_kernel_calls(tmp_path, folder_for):
    for name, text in {"top": "from .middle import a", "middle": "from .leaf import b", "leaf": ""}.items():
        (tmp_path / f"{name}.py").write_text(text)
    before = folder_for(tmp_path / "top.py")
    (tmp_path / "other.py").write_text("unrelated = 1")
    assert folder_for(tmp_path / "top.py") == before
    (tmp_path / "leaf.py").write_text("b = 1")
    assert folder_for(tmp_path / "top.py") != before


def test_a_read_only_cache_is_used_through_a_private_copy(tmp_path, monkeypatch, folder_for):
    (tmp_path / "cache/key").mkdir(parents=True)
    (tmp_path / "cache/key/kernel.nbi").write_text("compiled")
    (tmp_path / "top.py").touch()
    monkeypatch.setattr(kernel_cache, "_writable", lambda _: False)
    monkeypatch.setattr(kernel_cache.tempfile, "tempdir", str(tmp_path))
    root = tmp_path / os.path.dirname(folder_for(tmp_path / "top.py"))
    assert root != tmp_path / "cache"
    assert (root / "key/kernel.nbi").read_text() == "compiled"
    assert root.stat().st_mode & 0o077 == 0


def test_help_loads_no_numba():
    command = [sys.executable, "-X", "importtime", "-m", "pickwave.cli", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "solve" in ran.stdout
    assert "typer" in ran.stderr
    assert "numba" not in ran.stderr
