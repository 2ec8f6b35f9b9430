import numpy as np
import pytest

from pickwave.engine import Options
from pickwave.engine.budget import UNLIMITED
from pickwave.engine.floors.grid import sub_aisles
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.methods.units.bundles import bundles_of
from pickwave.engine.methods.units.construct import construct
from pickwave.engine.methods.units.context import context_of
from pickwave.engine.zones.problem import Picks
from tests.support.waves import only_problem


def constructed(family, items):
    context = context_of(only_problem(preset_wave(family, items)), Options())
    return context, construct(context, UNLIMITED)


def test_bundles_keep_each_routes_load_and_reach_and_stay_in_one_sub_aisle():
    context, picks = constructed("long", 3000)
    bundles, problem = bundles_of(context, picks, 1000), context.problem
    coarse = context_of(bundles.problem, Options())
    assert 2 * len(bundles.routes.slot) < len(picks.slot)
    assert np.allclose(bundles.problem.loads(bundles.routes), problem.loads(picks))
    reaches = [
        np.maximum.reduceat(of.instance.places["radius"][routes.slot], routes.starts[:-1])
        for of, routes in ((context, picks), (coarse, bundles.routes))
    ]
    assert np.array_equal(*reaches)
    own = sub_aisles(problem.grid, problem.slots.aisle[picks.slot], problem.slots.bay[picks.slot])
    assert np.array_equal(own, np.repeat(own[bundles.starts[:-1]], np.diff(bundles.starts)))


def test_opening_gives_back_every_pick_in_the_route_that_its_bundle_moved_to():
    context, picks = constructed("long", 3000)
    bundles = bundles_of(context, picks, 1000)
    assert all(map(np.array_equal, bundles.opened(bundles.routes), picks))
    starts, slot, ones = bundles.routes
    moved = Picks(starts, np.random.default_rng(0).permutation(slot), ones)
    opened = bundles.opened(moved)
    assert np.allclose(context.problem.loads(opened), bundles.problem.loads(moved))
    assert np.array_equal(*(np.bincount(routes.slot, routes.quantity) for routes in (opened, picks)))


@pytest.mark.parametrize(
    ("family", "items", "iterations"),
    [("long", 300, 1000), ("long", 3000, 10**8), ("uniform", 1000, 1000)],
    ids=["a small zone", "a long run", "picks far apart"],
)
def test_there_are_no_bundles_where_they_would_not_help(family, items, iterations):
    assert bundles_of(*constructed(family, items), iterations) is None
