import csv
import io

import pytest

from pickwave.engine import OrderShare, Pick, Plan, Reason, Route, Unfilled
from pickwave.schemas.pick_list import pick_list


def rows_of(text, delimiter=","):
    pick = Pick(text, 3, 12, 3, [OrderShare(text, 1), OrderShare("o2", 2)])
    route = Route(text, "w", text, -1, 8, 1, 1, [pick])
    data = pick_list(Plan("w", 8, 8, 0, [route], [Unfilled(text, text, 4, Reason.OUT_OF_STOCK)]))
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter))


@pytest.mark.parametrize("text", ["00123", 'Piñón, 5"', "A-03"])
def test_a_row_for_each_orders_share_and_none_for_what_is_unfilled(text):
    assert rows_of(text) == [
        ["route_id", "step", "area", "floor", "aisle", "bay", "sku", "quantity", "order_id"],
        [text, "1", text, "-1", "3", "12", text, "1", text],
        [text, "1", text, "-1", "3", "12", text, "2", "o2"],
    ]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "-A1", "@SUM(A1)", " =1", "\t=1", "\r=1", "a;=1", 'a;"=1', "a\n=1"]
)
def test_text_never_becomes_a_formula(text, delimiter):
    cells = [cell for row in rows_of(text, delimiter) for cell in row if cell != "-1"]
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]
    assert rows_of(text)[1][6].replace("'", "") == text


@pytest.mark.parametrize(("tote", "location", "cells"), [(2, None, ["2", ""]), (None, "=A-1", ["", "'=A-1"])])
def test_totes_and_locations_follow_the_released_columns(tote, location, cells):
    route = Route("r", "w", "main", 0, 8, 1, 1, [Pick("mug", 3, 12, 1, [OrderShare("o", 1, tote)], location)])
    header, row = csv.reader(io.StringIO(pick_list(Plan("w", 8, 8, 0, [route], [])).decode("utf-8-sig")))
    assert (header[8:], row[8:]) == (["order_id", "tote", "location"], ["o", *cells])
