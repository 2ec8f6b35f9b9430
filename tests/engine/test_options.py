import math
import pickle

import numpy as np
import pytest
from msgspec.structs import replace

from pickwave.engine import InputError, Method, Options, Pace, Policy
from pickwave.engine.options import AreaOptions, Criteria, Refiner


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        *((Options, "time_limit", value) for value in (-1, math.nan, math.inf, "5", True, None)),
        *((Options, "iterations", value) for value in (-1, 1.5, 2**64)),
        *((Options, "processes", value) for value in (0, 10**6)),
        (Options, "seed", 1.5),
        (Options, "method", "best"),
        (Options, "method", None),
        (Options, "policy", "zigzag"),
        (Options, "pace", {"speed_m_s": 1}),
        (Options, "areas", {"A": {"policy": "combined"}}),
        (AreaOptions, "objective", "cost"),
        (Pace, "speed_m_s", 0),
        (Pace, "aisle_seconds", math.nan),
        (Criteria, "scorer", "nearest"),
        (Criteria, "refiners", "merger"),
        (Criteria, "refiners", ["2-opt"]),
    ],
)
def test_a_bad_value_is_refused_by_name(kind, name, value):
    with pytest.raises(InputError, match=f"^{name}"):
        kind(**{name: value})
    with pytest.raises(InputError, match=f"^{name}"):
        replace(kind(), **{name: value})


@pytest.mark.parametrize("seed", [0, -1, 2**31, -(2**200), np.int64(7)])
def test_any_integer_is_a_seed(seed):
    assert 0 <= Options(seed=seed).seed < 2**31


def test_names_become_members_in_either_spelling():
    assert Options(policy="S_SHAPE").policy is Policy.S_SHAPE
    assert Criteria(refiners=["BIG_ROUTE", "merger"]).refiners == (Refiner.BIG_ROUTE, Refiner.MERGER)


def test_an_area_overrides_only_what_it_sets():
    options = Options(seed=4, iterations=9, areas={"cold": AreaOptions(method="thesis", iterations=0)})
    assert options.for_area("cold") == Options(seed=4, iterations=0, method="thesis")
    assert (options.for_area("cold").routing, options.for_area("dry").routing) == ("largest-gap", "shortest")
    assert options.methods == {Method.SEARCH, Method.THESIS}
    assert pickle.loads(pickle.dumps(options)) == options
