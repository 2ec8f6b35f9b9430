import re

import pytest
from msgspec.structs import replace
from playwright.sync_api import expect
from typer.testing import CliRunner

from pickwave.cli.app import app
from pickwave.engine import Bin, Cart, Closure, Depot, Direction, InputError, Layout, Point, StockRow, Walkway
from pickwave.report.layout_page import complaints, inspect, render_layouts
from pickwave.schemas import read_layouts, write_wave
from tests.report.shop import SHOP, shop_wave, stock_at

GRID = Layout("regular", 0, 6, 3.0, (10, 10), 1.0, 3.0, Cart(200, 40))
MARKUP = "</script><img src=x>"
ISLAND = replace(
    SHOP, walkways=(*SHOP.walkways, Walkway(12, 0, 12, 9, aisle=3)), bins=(*SHOP.bins, Bin(MARKUP, 13, 4))
)


def said(layout, stock=()):
    return list(complaints(inspect([layout], stock)))


def grid_stock(aisles, bays):
    return [StockRow("S", "regular", 0, aisle, bay, 1) for aisle in aisles for bay in bays]


def scaled(layout, walkways=1, bins=1):
    return replace(
        layout,
        walkways=tuple(
            Walkway(*(walkways * n for n in (w.x1, w.y1, w.x2, w.y2)), w.one_way, w.aisle)
            for w in layout.walkways
        ),
        bins=tuple(Bin(each.location, each.x * bins, each.y * bins) for each in layout.bins),
    )


def run(*arguments):
    return CliRunner().invoke(app, ["layout", *map(str, arguments)], catch_exceptions=False)


def test_a_sound_floor_draws_no_complaint():
    assert said(SHOP, stock_at("A-1", "B-1")) == []
    assert said(GRID, grid_stock(range(1, 7), (1, 40))) == []
    assert said(replace(GRID, closed=(Closure(2, 3, 4),))) == []


def test_each_fault_is_named():
    assert said(ISLAND, [*stock_at("A-1", "Z-9", "Z-9", None), StockRow("S", "cold", 0, 1, 1, 1)]) == [
        "error: stock[4] lies in area 'cold', floor 0, which has no layout",
        f"error: bin {MARKUP!r} in aisle 3 cannot be reached from the start",
        "error: stock location 'Z-9' is no bin",
        "error: stock of SKU 'S3' has no location",
        "warning: walkways[4] of aisle 3, from (12, 0) to (12, 9), is joined to nothing",
    ]


@pytest.mark.parametrize(
    ("layout", "stock", "words"),
    [
        (replace(GRID, bay_length_m=120), [], "warning: bay_length_m gives a bay 120 m long"),
        (replace(GRID, aisle_gaps_m=(3, 300)), [], "aisle_gaps_m gives aisles 300 m apart"),
        (replace(GRID, cart=Cart(max_weight_kg=40_000)), [], "is it in kilograms?"),
        (GRID, grid_stock(range(1, 7), (1, 20)), "front half of every aisle, up to bay 20 of 40"),
        (GRID, grid_stock((1, 3), range(31, 41)), "only in the first 3 aisles of 6"),
        (GRID, grid_stock([7], [1]), "error: stock in aisle 7, bay 1 lies outside"),
        (replace(GRID, closed=(Closure(2),)), grid_stock([2], [5]), "warning: aisle 2, bay 5 is closed"),
        (
            replace(GRID, closed=(Closure(1, 2, 2),), aisle_directions=(Direction.TO_BACK, Direction.BOTH)),
            [],
            "error: aisle 1, bay 1 can be reached, but no way leads on to the finish",
        ),
        (
            replace(GRID, aisle_directions=(Direction.TO_BACK,), finish_depot=Depot(1, 2)),
            [],
            "there and back",
        ),
        (scaled(SHOP, 1000, 1000), [], "the walkways span 9,000 m"),
        (scaled(SHOP, bins=100), [], "are both in the same unit?"),
        (replace(SHOP, bins=(Bin("far", 10, 5),)), [], "bin 'far' is 6 m from the nearest aisle, 2"),
        (replace(SHOP, start=Point(0, -30)), [], "the start is 30 m from the nearest walkway"),
        (replace(ISLAND, finish=Point(12, 0)), [], "error: no way leads from the start to the finish"),
        (
            replace(ISLAND, walkways=(*ISLAND.walkways, Walkway(12, 9, 14, 9))),
            [],
            "is cut off from the start",
        ),
        (
            replace(SHOP, walkways=(*SHOP.walkways, Walkway(2, 9, 2, 0.02))),
            [],
            "ends 20 mm short of walkways[0]",
        ),
    ],
)
def test_a_probable_slip_is_pointed_out(layout, stock, words):
    assert words in "\n".join(said(layout, stock))


def test_a_walkway_that_overshoots_its_join_is_no_slip():
    assert said(replace(SHOP, walkways=(*SHOP.walkways, Walkway(2, 9, 2, -0.02)))) == []


@pytest.mark.parametrize("kind", ["grid", "walkways"])
def test_a_starting_file_is_sound_with_or_without_its_optional_lines_and_replaces_nothing(kind, tmp_path):
    file, page = tmp_path / "floor.toml", tmp_path / "floor.html"
    assert run("--new", kind, file).exit_code == 0
    with pytest.raises(InputError, match="exists already"):
        run("--new", kind, file)
    assert "nothing wrong" in run(file, "-o", page).stdout
    file.write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", file.read_text()))
    assert "nothing wrong" in run(file, "-o", page).stdout
    assert not read_layouts(file)[0].is_plain_grid


def test_a_floor_with_faults_still_gets_its_page(tmp_path):
    wave, stock, page = tmp_path / "wave.json", tmp_path / "stock.csv", tmp_path / "floor.html"
    write_wave(replace(shop_wave({}), stock=stock_at("Y", "Z")), wave)
    result = run(wave, "-o", page)
    assert (result.exit_code, result.stderr.count("is no bin")) == (2, 2)
    assert "2 errors" in page.read_text()
    stock.write_text("sku,location,quantity\nS,A-1,1\nS,Q-7,1\n")
    assert run(wave, "--stock", stock, "-o", page).stderr == "error: stock location 'Q-7' is no bin\n"


@pytest.fixture
def show(page, tmp_path):
    def open_layouts(*layouts):
        (tmp_path / "page.html").write_text(render_layouts(MARKUP, inspect(layouts, [])), "utf-8")
        page.goto((tmp_path / "page.html").as_uri())

    return open_layouts


def test_the_page_draws_each_zone_and_leads_to_its_faults(page, show):
    show(ISLAND, replace(GRID, floor=1, bay_numbering="u_shape"))
    expect(page.locator("#verdict")).to_have_text("1 error, 1 warning")
    expect(page.locator("#map .code")).to_have_text(["A-1", "A-2", "B-1", MARKUP])
    expect(page.locator("#map .aisle")).to_have_text(["1", "2", "3"])
    expect(page.locator("#map .depot-name")).to_have_text(["Start", "Finish"])
    assert page.locator("#map .one-way").get_attribute("d").count("z") >= 2
    page.get_by_role("button", name="cannot be reached").click()
    expect(page.locator("#map .mark")).to_be_in_viewport()
    assert page.locator("img").count() == 0

    page.select_option("#zone", index=1)
    expect(page.locator("#map .depot-name")).to_have_text(["Depot"])
    codes = page.locator("#map .code").all_text_contents()
    assert list(dict.fromkeys(codes))[:4] == ["1", "40", "2", "39"]


def test_a_floor_of_many_bins_is_drawn_in_few_shapes_and_a_bin_can_be_found(page, show):
    walkways = (Walkway(0, 0, 300, 0), *(Walkway(3 * n, 0, 3 * n, 200, aisle=n + 1) for n in range(100)))
    bins = tuple(Bin(f"{n + 1}-{y}", 3 * n + 1, y) for n in range(100) for y in range(1, 200))
    show(replace(SHOP, walkways=walkways, bins=bins))
    expect(page.locator("#facts")).to_contain_text("19,900 bins")
    assert len(page.locator("#map").inner_html()) < 50_000
    page.fill("#search", "57-123")
    expect(page.locator("#found")).to_have_text("57-123: aisle 57, bay 123")
    expect(page.locator("#map .code", has_text="57-123")).to_be_in_viewport()
