"""A field added to any struct of a wave changes its digest and its derived id only where it is used."""

import json
from datetime import date

import msgspec
import pytest

from pickwave.engine import Depot, Wave
from pickwave.schemas.identity import derived_wave_id, wave_digest
from tests.released.stored import RELEASES, load
from tests.schemas.later import records_in, with_field

WAVE = RELEASES[0] / "inputs/wave.json"
PLACES = {
    "Wave": "",
    "OrderLine": "orders",
    "Product": "products",
    "StockRow": "stock",
    "Layout": "layouts",
    "Cart": "layouts.cart",
    "Depot": "layouts.depot",
}


class Point(msgspec.Struct, frozen=True):
    x: float
    y: float = 0.0


FIELDS = {
    "flag": (bool, False, [True]),
    "number": (float, 2.5, [0.0, 1.0]),
    "null that is not the default": (int | None, 1, [None, 0]),
    "text": (str | None, None, ["", "a"]),
    "date": (date | None, None, ["2027-03-31"]),
    "list": (list[str], msgspec.field(default_factory=list), [["a"], ["a", "b"]]),
    "struct": (Point | None, None, [{"x": 0}, {"x": 0, "y": 1}]),
    "structs": (tuple[Point, ...], (), [[{"x": 1}], [{"x": 1}, {"x": 1}]]),
}


def identity(data, struct):
    wave = msgspec.json.decode(json.dumps(data), type=struct)
    return wave_digest(wave), derived_wave_id(wave)


@pytest.mark.parametrize("kind", FIELDS)
@pytest.mark.parametrize("owner", PLACES)
def test_a_new_field_counts_only_where_it_is_used(owner, kind):
    annotation, default, values = FIELDS[kind]
    later, data = with_field(Wave, owner, ("added", annotation, default)), load(WAVE)
    identities = [identity(data, Wave)]
    assert identity(data, later) == identities[0]
    rows = records_in(data, PLACES[owner])
    rows[0]["added"] = [] if kind == "list" else default
    assert identity(data, later) == identities[0]
    for row in rows[:2]:
        for row["added"] in values:
            identities.append(identity(data, later))
        del row["added"]
    digests, ids = zip(*identities, strict=True)
    assert len(set(digests)) == len(set(ids)) == len(identities)


@pytest.mark.parametrize("owner", PLACES)
def test_a_second_new_field_leaves_alone_the_waves_that_use_the_first(owner):
    second, data = with_field(Wave, owner, ("lot", str, "")), load(WAVE)
    records_in(data, PLACES[owner])[0]["lot"] = "L7"
    assert identity(data, with_field(second, owner, ("added", int, 0))) == identity(data, second)


def test_a_required_field_may_become_optional():
    later = with_field(Wave, "Cart", ("volume_l", float | None, None))
    assert identity(load(WAVE), later) == identity(load(WAVE), Wave)


def test_a_default_depot_is_no_depot_to_the_digest():
    data = load(WAVE)
    data["layouts"][1]["depot"] = msgspec.to_builtins(Depot())
    assert identity(data, Wave)[0] == identity(load(WAVE), Wave)[0]
