"""Whole orders, complete orders and carts that count, from the command line."""

import csv
import json

import pytest

from pickwave.engine import solve
from pickwave.schemas import read_options, read_wave
from tests.cli.running import QUICK, WAVE, run
from tests.schemas.exports import EXAMPLES

FLOOR = [
    *(f"--{name}={EXAMPLES / 'floor' / name}.csv" for name in ("orders", "stock")),
    f"--layout={EXAMPLES / 'floor/layout.toml'}",
]


def shop(folder, cart, orders, products=None):
    """Pens lie 2.5 m from the depot, and ink 6.5 m."""
    files = {
        "orders": f"order,sku,qty\n{orders}",
        "stock": "sku,aisle,bay,qty\npen,1,4,9\nink,2,6,9\n",
        "products": products,
        "layout": 'area = "a"\nfloor = 0\naisles = 3\naisle_spacing_m = 3\nblock_rows = [8]\n'
        f"bay_length_m = 1\ncross_aisle_width_m = 2\ncart = {{ {cart} }}",
    }
    for name, text in files.items():
        (folder / name).write_text(text or "")
    return [f"--{name}={folder / name}" for name, text in files.items() if text]


def solved(*flags):
    done = run("solve", *flags, *QUICK)
    assert done.code == 0, done.err
    return json.loads(done.out)


def test_a_limit_on_lines_parts_two_orders(tmp_path):
    plan = solved(*shop(tmp_path, "max_lines = 1", "1,pen,3\n2,ink,1"))
    assert sorted(route["distance_m"] for route in plan["routes"]) == [5, 13]


@pytest.mark.parametrize(
    ("cart", "products"), [("max_weight_kg = 1", "sku,weight (g)\npen,20\n"), ("max_units = 5", None)]
)
def test_one_limit_is_enough(tmp_path, cart, products):
    (route,) = solved(*shop(tmp_path, cart, "1,pen,2", products))["routes"]
    assert (route["distance_m"], route["picks"][0]["quantity"], route["volume_l"]) == (5, 2, 0)


def test_complete_orders_leaves_out_an_order_that_is_short(tmp_path):
    plan = solved(*shop(tmp_path, "max_units = 50", "1,pen,1\n1,ink,10\n2,pen,1"), "--complete-orders")
    reasons = {(line["order_id"], line["sku"]): line["reason"] for line in plan["unfilled"]}
    assert (reasons["1", "pen"], plan["distance_m"]) == ("incomplete_order", 5)


def test_verify_and_report_take_the_rule_from_the_flag_or_its_twin(tmp_path, monkeypatch):
    flags = shop(tmp_path, "max_units = 2", "1,pen,1\n1,ink,1\n2,pen,1\n2,ink,1")
    (tmp_path / "torn.json").write_text(json.dumps(solved(*flags)))
    assert run("verify", *flags, tmp_path / "torn.json").code == 0
    assert run("verify", *flags, tmp_path / "torn.json", "--whole-orders").code == 1
    monkeypatch.setenv("PICKWAVE_WHOLE_ORDERS", "1")
    assert run("report", *flags, tmp_path / "torn.json", "-o", tmp_path / "page.html").code == 1


def test_a_config_file_turns_the_rule_on_for_the_command_and_the_library(tmp_path):
    (tmp_path / "config.toml").write_text("whole_orders = true\niterations = 20")
    assert solved(WAVE, "--config", tmp_path / "config.toml")["routes"][0]["picks"][0]["orders"][0]["tote"]
    assert solve(read_wave(WAVE), read_options(tmp_path / "config.toml")).routes[0].picks[0].orders[0].tote
    (tmp_path / "config.toml").write_text('whole_orders = "no"')
    assert "it must be true or false" in run("solve", WAVE, "--config", tmp_path / "config.toml").err


def test_the_example_floor_gives_a_pick_list_with_totes_and_locations(tmp_path):
    outputs = ["-o", tmp_path / "plan.json", "--pick-list", tmp_path / "picks.csv"]
    assert run("solve", *FLOOR, "--whole-orders", *outputs, *QUICK).code == 0
    assert run("verify", *FLOOR, "--whole-orders", tmp_path / "plan.json").code == 0
    rows = list(csv.DictReader((tmp_path / "picks.csv").read_text("utf-8-sig").splitlines()))
    assert (
        len({(row["route_id"], row["tote"]) for row in rows}) == len({row["order_id"] for row in rows}) == 6
    )
    assert {row["location"] for row in rows if row["sku"] == "TENT"} == {"D-01"}


def test_tune_refuses_whole_orders_by_name(tmp_path):
    (tmp_path / "wave.json").write_text(WAVE.read_text().replace('"B2"', '"B1"'))
    done = run(
        "tune", tmp_path / "wave.json", "--whole-orders", "--entrants=2", "-o", tmp_path / "tuned.toml"
    )
    assert (done.code, "whole" in done.err) == (2, True), done.err
