"""Layout files for floors that are no plain grid, and the tables beside them."""

import re
import shutil

import openpyxl
import pytest

from pickwave.engine import Bin, Cart, Closure, Depot, Direction, InputError, Point, Walkway
from pickwave.schemas import read_layouts
from tests.cli.running import run
from tests.schemas.exports import EXAMPLES

BOTH, BACK, FRONT = Direction


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(EXAMPLES / "floor", tmp_path, dirs_exist_ok=True)
    shutil.copy(EXAMPLES / "one-way.toml", tmp_path)
    return tmp_path


def edited(folder, name, old, new):
    """The layout after an edit to one of its files."""
    text = (folder / name).read_text()
    assert old in text
    (folder / name).write_text(text.replace(old, new))
    return read_layouts(folder / (name if name.endswith(".toml") else "layout.toml"))[0]


def example():
    return read_layouts(EXAMPLES / "floor/layout.toml")[0]


def test_nearly_a_grid():
    (layout,) = read_layouts(EXAMPLES / "one-way.toml")
    assert (layout.aisle_directions, layout.aisle_gaps_m) == ((BACK, FRONT), (3, 3, 4.5, 3, 3))
    assert layout.closed == (Closure(cross_aisle=1, from_aisle=3, to_aisle=4),)
    assert (layout.finish_depot, layout.cart) == (Depot(6), Cart(max_weight_kg=15, max_orders=6))


@pytest.mark.parametrize(
    ("said", "directions"),
    [
        ('"alternating-from-back"', (FRONT, BACK)),
        ("{ to_back = [2, 5], to_front = [3] }", (BOTH, BACK, FRONT, BOTH, BACK, BOTH)),
        ("{ to_back = [] }", ()),
    ],
)
def test_one_way_aisles(folder, said, directions):
    assert edited(folder, "one-way.toml", '"alternating"', said).aisle_directions == directions


def test_tables_beside_the_file_give_metres_and_a_named_finish_is_no_bin():
    layout = example()
    assert layout.walkways[0] == Walkway(0, 0, 12.8016, 0)
    assert layout.walkways[4] == Walkway(3.6576, 18.288, 3.6576, 0, one_way=True, aisle=2)
    assert (len(layout.bins), layout.bins[0]) == (12, Bin("A-01", -0.9144, 2.286))
    assert (layout.start, layout.finish) == (Point(0, 0), Point(10.668, 0))


def test_rows_may_stand_in_the_file_itself_with_a_scale(tmp_path):
    (tmp_path / "floor.toml").write_text(
        'area = "a"\nfloor = 0\ncart.max_units = 3\nscale = 0.5\nstart = { x = 2, y = 0 }\n'
        "walkways = [{ x1 = 0, y1 = 0, x2 = 10, y2 = 0, aisle = 1 }]\n"
        'bins = [{ location = "b", x = 8, y = 1 }]'
    )
    (layout,) = read_layouts(tmp_path / "floor.toml")
    assert layout.walkways == (Walkway(0, 0, 5, 0, aisle=1),)
    assert (layout.bins, layout.start) == ((Bin("b", 4, 0.5),), Point(1, 0))


def test_one_workbook_with_numbers_and_truth_values_serves_both(folder):
    def typed(cell):
        return True if cell == "yes" else float(cell) if re.fullmatch(r"[-\d.]+", cell) else cell or None

    book = openpyxl.Workbook()
    for name in ("bins", "walkways"):
        sheet = book.create_sheet(f"Our {name}")
        for line in (folder / f"{name}.csv").read_text().splitlines():
            sheet.append([typed(cell) for cell in line.split(",")])
    book.save(folder / "floor.xlsx")
    edited(folder, "layout.toml", '= "bins.csv"', '= "floor.xlsx#Our bins"')
    assert edited(folder, "layout.toml", "walkways.csv", "floor.xlsx") == example()


def test_a_line_of_totals_is_no_bin(folder):
    assert edited(folder, "bins.csv", "PACK,35,0", "PACK,35,0\nTotal,223,315") == example()


def test_other_headers_delimiters_and_decimal_commas(folder):
    text = (folder / "bins.csv").read_text().replace(",", ";").replace(".", ",")
    (folder / "bins.csv").write_text(text.replace("location;x;y", "Plano\nHueco;X (ft);Norte"), "utf-16")
    keys = 'columns = { location = "Hueco", y = "Norte" }\nunit ='
    assert edited(folder, "layout.toml", "unit =", keys) == example()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("one-way.toml", '"alternating"', "true", """one_way is 'True': it must be "alternating\""""),
        ("one-way.toml", '"alternating"', "{ to_back = [7] }", "names aisle 7: the aisles run from 1 to 6"),
        ("one-way.toml", '"alternating"', "{ to_back = [2], to_front = [2] }", "has aisle 2 in both"),
        ("one-way.toml", "to_aisle", "to_aisel", "closed[0] has an unknown key 'to_aisel': did you mean"),
        ("one-way.toml", "floor = 0", 'floor = 0\nunit = "ft"', "unit is for walkways and bins"),
        ("layout.toml", '"ft"', '"feat"', "unit is 'feat': it must be one of m, cm"),
        ("layout.toml", '"ft"', '"ft"\nscale = 2', "has both unit and scale"),
        ("layout.toml", 'unit = "ft"', "scale = 0", "scale is 0.0: it must be a finite number above 0"),
        ("layout.toml", '"ft"', '"ft"\ncolumns.aisle = "Lane"', "walkways.csv has no header 'Lane'"),
        ("layout.toml", '"PACK"', '"DOCK"', "finish is 'DOCK', which no bins have"),
        ("layout.toml", '"bins.csv"', '"nowhere.csv"', "nowhere.csv: cannot be read"),
        ("bins.csv", "A-03,-3", "A-03,west", "bins.csv, row 4: x is 'west': it must be a number"),
        ("bins.csv", "A-03,-3", 'A-03,"1,200"', 'or 1.2 (decimal = "comma")'),
        ("bins.csv", "A-03,-3", "A-03,1e12", "bins.csv, row 4: x is"),
        ("bins.csv", "A-03", "A-01", "bins.csv, row 4: location"),
        ("bins.csv", ",x,", ",East,", 'name it with columns.x = "HEADER"'),
        ("bins.csv", ",x,", ",X (mm),", """'X (mm)' is in mm: say unit = "mm\""""),
        (
            "walkways.csv",
            "2,yes",
            "2,up",
            "walkways.csv, row 6: one_way is 'up': it must be yes, no or empty",
        ),
        ("walkways.csv", "one_way", "Direction", 'name it with columns.one_way = "Direction"'),
    ],
    ids=range(19),
)
def test_a_fault_is_named_by_its_file_and_row(folder, name, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        edited(folder, name, old, new)


def test_no_output_replaces_a_table_that_the_layout_names(folder):
    tables = [f"--{name}={folder / name}.csv" for name in ("orders", "stock")]
    done = run("solve", *tables, "--layout", folder / "layout.toml", "-o", folder / "bins.csv")
    assert (done.code, "it is also an input" in done.err) == (2, True)
