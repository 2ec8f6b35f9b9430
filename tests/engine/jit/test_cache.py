"""The cache of compiled kernels, on small kernels of the tests' own."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import numpy as np
import pytest

from pickwave.engine.jit import cache, load_kernels
from pickwave.engine.jit.contents import Contents

SOURCE = """
from pickwave.engine.arrays import Ints
from pickwave.engine.jit.contents import Contents
from pickwave.engine.jit import inline, kernel

FACTOR = 2
UNRELATED = 5

@inline
def scaled(number):
    return FACTOR * number

@kernel
def total(numbers: Ints) -> int:
    result = 0
    for number in numbers:
        result += scaled(number)
    return result

@kernel
def first(numbers: Ints) -> int:
    return numbers[0]
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PICKWAVE_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def install(tmp_path_factory, monkeypatch, folder):
    """Imports the source as a new install would have it: in another folder, with another time of change."""

    def install(source=SOURCE):
        home = tmp_path_factory.mktemp("install")
        (home / "toy_kernels.py").write_text(source)
        monkeypatch.syspath_prepend(home)
        sys.modules.pop("toy_kernels", None)
        return import_module("toy_kernels")

    yield install
    sys.modules.pop("toy_kernels", None)


def test_a_first_install_compiles_with_progress_and_a_second_compiles_nothing(install, caplog, monkeypatch):
    monkeypatch.setattr("pickwave.engine.jit.Kernel.compile", lambda _: pytest.fail("not in this process"))
    one = install()
    load_kernels([one.total, one.first])
    assert "2 to do" in caplog.messages[0]
    assert "Compiled 2 of 2" in caplog.messages[-1]
    caplog.clear()
    two = install("# A comment that moves every line.\n" + SOURCE.replace("UNRELATED = 5", "UNRELATED = 6"))
    load_kernels([two.total, two.first])
    assert caplog.messages == []
    assert one.total(np.arange(4)) == two.total(np.arange(4)) == 12


@pytest.mark.parametrize(("old", "new", "result"), [("= 2", "= 3", 18), ("FACTOR * n", "FACTOR + n", 14)])
def test_a_change_recompiles_only_the_kernels_that_reach_it(install, old, new, result):
    before = install()
    assert (before.total(np.arange(4)), before.first(np.arange(4))) == (12, 0)
    after = install(SOURCE.replace(old, new))
    assert after.total.entry.read() is None
    assert after.first.entry.read() is not None
    assert after.total(np.arange(4)) == result


def test_a_process_waits_for_another_that_is_compiling_and_then_compiles_nothing(install, caplog):
    kernel = install().first
    with ThreadPoolExecutor(1) as other:
        with cache.Entry("compiling").lock():
            loading = other.submit(load_kernels, [kernel])
            while not (caplog.messages or loading.done()):
                time.sleep(0.01)
            kernel.compile()
        loading.result()
    assert caplog.messages == ["Waiting for another process, which is compiling kernels."]
    assert kernel.loaded


def test_other_types_are_refused_rather_than_compiled(install):
    with pytest.raises(TypeError, match="No matching definition"):
        install().first(np.zeros(1))


def test_a_damaged_entry_is_compiled_again(install, folder):
    install().first.load()
    (entry,) = folder.glob("*.kernel")
    entry.write_bytes(entry.read_bytes()[:-100])
    again = install().first
    assert again(np.array([7])) == 7
    assert again.entry.read() is not None


def test_kernels_are_compiled_here_if_no_process_can_be_started(install, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    kernel = install().first
    load_kernels([kernel])
    assert kernel.loaded


def test_a_read_only_cache_is_read_and_new_entries_go_to_a_private_folder(folder, tmp_path, monkeypatch):
    cache.Entry("old").write(b"compiled")
    monkeypatch.setattr(cache, "_writable", lambda _: False)
    monkeypatch.setattr(cache.tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(cache, "_private_folder", cache._private_folder.__wrapped__)
    cache.Entry("new").write(b"also compiled")
    assert (cache.Entry("old").read(), cache.Entry("new").read()) == (b"compiled", b"also compiled")
    assert [path.name for path in folder.iterdir()] == ["old.kernel"]
    assert cache.writable_folder().stat().st_mode & 0o077 == 0


def test_pruning_removes_what_is_old_or_surplus_and_nothing_of_the_users(folder):
    def make(name, days):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        for made in (path, *path.parents[: name.count("/")]):
            os.utime(made, (time.time() - days * 86_400,) * 2)
        return path

    versions = [make(f"a-{age:024x}.kernel", age) for age in range(cache.MOST_VERSIONS + 2)]
    old = [make(f"b-{0:024x}.kernel", 31), make("0123456789abcdef/search_1f/anneal.nbi", 31)]
    theirs = [make("notes.txt", 400), make("fedcba9876543210/notes.txt", 400), make("my-own.kernel", 400)]
    cache.Entry("new").write(b"compiled")
    assert [path.exists() for path in versions] == [True] * cache.MOST_VERSIONS + [False] * 2
    assert not any(path.exists() for path in old)
    assert all(path.exists() for path in theirs)


def test_what_a_function_closes_over_is_part_of_the_key():
    def times(factor):
        return lambda number: factor * number

    assert Contents(times(2)).digest == Contents(times(2)).digest != Contents(times(3)).digest


def test_help_loads_no_numba():
    command = [sys.executable, "-X", "importtime", "-m", "pickwave.cli", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "solve" in ran.stdout
    assert "typer" in ran.stderr
    assert "numba" not in ran.stderr
