"""Files that a release read or wrote still mean the same, and what it wrote is still written."""

import csv
import io
import tomllib

import msgspec
import pytest

from pickwave.schemas import (
    read_layouts,
    read_options,
    read_plan,
    read_wave,
    write_options,
    write_plan,
    write_wave,
)
from tests.cli.running import run
from tests.released.stored import every_release, load, losses

pytestmark = every_release


@pytest.mark.parametrize("folder", ["inputs", "files"])
def test_waves(release, folder, tmp_path):
    write_wave(read_wave(release / folder / "wave.json"), tmp_path / "wave.json")
    assert losses(load(release / "files/wave.json"), load(tmp_path / "wave.json")) == []


def test_plans(release, tmp_path):
    write_plan(read_plan(release / "files/plan.json"), tmp_path / "plan.json")
    assert losses(load(release / "files/plan.json"), load(tmp_path / "plan.json")) == []


def test_a_released_plan_is_still_valid(release):
    assert run("verify", release / "inputs/wave.json", release / "files/plan.json").code == 0


def test_pick_lists_keep_their_columns_in_place(release, tmp_path):
    write_plan(read_plan(release / "files/plan.json"), tmp_path / "picks.csv")
    then, now = (
        list(csv.reader(io.StringIO((folder / "picks.csv").read_bytes().decode(), newline="")))
        for folder in (release / "files", tmp_path)
    )
    assert [row[: len(then[0])] for row in now] == then


def test_layouts(release):
    layouts = msgspec.to_builtins(read_layouts(release / "inputs/layout.toml"))
    assert losses(load(release / "files/layouts.json"), layouts) == []


@pytest.mark.parametrize("folder", ["inputs", "files"])
def test_config_files_are_read(release, folder):
    options = msgspec.to_builtins(read_options(release / folder / "config.toml"))
    assert losses(load(release / "files/options.json"), options) == []


def test_config_files_are_written(release, tmp_path):
    write_options(read_options(release / "inputs/config.toml"), tmp_path / "config.toml")
    then, now = (
        tomllib.loads((folder / "config.toml").read_text()) for folder in (release / "files", tmp_path)
    )
    assert losses(then, now) == []


def test_solve_gives_the_same_route_ids_and_unfilled_lines(release, tmp_path):
    inputs, plan = release / "inputs", tmp_path / "plan.json"
    assert run("solve", inputs / "wave.json", "--config", inputs / "config.toml", "-o", plan).code == 0
    then, now = load(release / "files/plan.json"), load(plan)
    assert losses(then["unfilled"], now["unfilled"]) == []
    assert [route["route_id"] for route in now["routes"]] == [route["route_id"] for route in then["routes"]]
