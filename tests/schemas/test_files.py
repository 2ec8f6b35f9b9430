import errno
import json
import os
import stat

import msgspec
import pytest

from pickwave.engine import InputError, OrderShare, Pick, Plan, Route
from pickwave.schemas import read_plan, read_wave, write_plan, write_wave
from pickwave.schemas.output import OutputError, check_outputs
from tests.schemas.exports import clean_wave

ROUTE = Route("w-1", "w", "a", 0, 8.0, 1.0, 1.0, [Pick("ñ", 1, 2, 1, [OrderShare("o", 1)])])
PLAN = Plan("w", 8.0, 8.0, 0.1, [ROUTE], [])


@pytest.mark.parametrize("name", ["file.json", "file.json.gz"])
def test_what_is_written_reads_back(tmp_path, name):
    write_wave(clean_wave(), tmp_path / name)
    assert read_wave(tmp_path / name) == clean_wave()
    write_plan(PLAN, tmp_path / name)
    assert read_plan(tmp_path / name) == PLAN
    assert (tmp_path / name).read_bytes().startswith(b"\x1f\x8b" if name.endswith(".gz") else b"{")


@pytest.mark.parametrize(
    ("of_plan", "of_route"),
    [({}, {}), ({"unfilled": None}, {}), ({"zones": 3, "by": "x"}, {}), ({}, {"layout": "north"})],
)
def test_another_programs_plan_opens(tmp_path, of_plan, of_route):
    plan = msgspec.to_builtins(PLAN)
    del plan["zones"]
    plan["routes"][0] |= of_route
    (tmp_path / "plan.json").write_text(json.dumps(plan | of_plan, ensure_ascii=False), "utf-16")
    assert read_plan(tmp_path / "plan.json") == PLAN


def test_a_malformed_plan_is_refused_by_name(tmp_path):
    (tmp_path / "plan.json").write_bytes(msgspec.json.encode(PLAN).replace(b'"bay":2', b'"bay":"two"'))
    with pytest.raises(InputError, match=r"plan.json: routes\[0\].picks\[0\].bay is text"):
        read_plan(tmp_path / "plan.json")


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OutputError, match="No space left"):
        write_plan(PLAN, tmp_path / "plan.json")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("plan.json", "old")]


def test_a_link_and_a_files_mode_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_plan(PLAN, link)
    assert link.is_symlink()
    assert (read_plan(target), stat.S_IMODE(target.stat().st_mode)) == (PLAN, 0o600)


def test_a_pipe_is_written_in_place(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        write_plan(PLAN, tmp_path / "pipe")
        assert json.load(pipe)["wave_id"] == "w"


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        (["missing/plan.json"], "its folder does not exist"),
        (["."], "it is a folder"),
        (["wave.json/plan.json"], "Not a directory"),
        (["./wave.json"], "it is also an input"),
        (["book.xlsx"], "it is also an input"),
        (["plan.json", "plan.json"], "it is also another output"),
        (["-", "-"], "only one result"),
    ],
)
def test_an_output_that_cannot_be_used_is_noticed_beforehand(tmp_path, monkeypatch, outputs, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wave.json").touch()
    with pytest.raises(OutputError, match=message):
        check_outputs(outputs, ["wave.json", "book.xlsx#Stock"])
    assert os.listdir() == ["wave.json"]
