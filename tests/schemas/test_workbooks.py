import datetime
import io
import re

import pytest
from openpyxl import Workbook

from pickwave.engine import InputError
from pickwave.schemas import text
from tests.schemas.exports import TABLES, assert_clean_plan, clean_rows, load


def typed(rows):
    """Numbers as a spreadsheet stores them; 00123 stays text."""
    return [[float(cell) if re.fullmatch(r"(?!00)[\d.]+", cell) else cell for cell in row] for row in rows]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("cells", [typed, list], ids=["numbers", "numbers as text"])
def test_a_workbook_with_a_cover_and_a_title_gives_the_clean_plan(tmp_path, cells):
    def export(name):
        rows = [[None, *row] for row in cells(clean_rows(name))]
        return saved(workbook(Cover=[["North site"]], Data=[["Export"], [], *rows[:3], [], *rows[3:]]))

    wave = load(tmp_path, **{name: export(name) for name in TABLES})
    assert_clean_plan(wave)
    assert wave.wave_id == load(tmp_path).wave_id


def test_one_workbook_may_hold_all_three_tables(tmp_path):
    path = tmp_path / "book.xlsx"
    workbook(**{f"Hoja{n}": typed(clean_rows(name)) for n, name in enumerate(TABLES)}).save(path)
    assert_clean_plan(load(tmp_path, **dict.fromkeys(TABLES, str(path))))


def test_two_sheets_that_fit_need_a_name(tmp_path):
    path = tmp_path / "book.xlsx"
    workbook(Monday=clean_rows("orders")[:3], Tuesday=clean_rows("orders")).save(path)
    with pytest.raises(InputError, match="sheet 'Monday' and sheet 'Tuesday' could both be the orders"):
        load(tmp_path, orders=str(path))
    with pytest.raises(InputError, match="no sheet 'Friday', only 'Monday', 'Tuesday'"):
        load(tmp_path, orders=f"{path}#Friday")
    assert_clean_plan(load(tmp_path, orders=f"{path}#tuesday"))


def test_a_number_shown_with_leading_zeros_keeps_them(tmp_path):
    book = workbook(Data=typed(clean_rows("orders")))
    book["Data"]["B2"] = 123
    book["Data"]["B2"].number_format = "00000"
    assert_clean_plan(load(tmp_path, orders=saved(book)))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["1", datetime.date(2026, 3, 12), 1], "sku is a date"),
        (["1", 77912345678901234567, 1], "sku is the number 7.79123e+19, which has lost digits"),
        (["1", "D", True], "qty is a date or a truth value"),
        (["1", "D", "=1+1"], "qty is empty"),
        (["1", "#REF!", 1], "sku is the spreadsheet error"),
    ],
)
def test_a_cell_that_the_spreadsheet_changed_is_refused(tmp_path, row, message):
    with pytest.raises(InputError, match=re.escape(f"sheet 'Data', row 3: {message}")):
        load(tmp_path, orders=saved(workbook(Data=[["order", "sku", "qty"], [], row])))


def test_a_cut_or_old_workbook_is_refused(tmp_path):
    with pytest.raises(InputError, match="damaged, or not an xlsx workbook"):
        load(tmp_path, orders=saved(workbook(Data=[["order"]]))[:900])
    with pytest.raises(InputError, match=r"old \.xls workbook"):
        load(tmp_path, orders=b"\xd0\xcf\x11\xe0" + bytes(500))


def test_the_size_limit_counts_a_workbook_unzipped(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_DECODED_BYTES", 1 << 20)
    data = saved(workbook(Data=[[f"{row}" + "x" * 30_000] for row in range(40)]))
    assert len(data) < 100_000
    with pytest.raises(InputError, match="passes the limit of 1 MB"):
        load(tmp_path, orders=data)
