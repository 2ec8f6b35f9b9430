"""A seeded floor on solution quality, for each kind of wave.

Each limit lies a little above the worst of four seeds, so it allows for another stream of random numbers
but not for a weaker search. Lower a limit when the search gets better.
"""

import pytest

from benchmarks.search.sources import family, with_fixed_places
from pickwave.engine import Options, solve, verify


@pytest.mark.parametrize(
    ("source", "iterations", "most_metres"),
    [
        (family("field", 1000), 100_000, 8_200),
        (family("uniform", 1000), 100_000, 6_080),
        (family("long", 2000), 150_000, 11_600),
        (family("small", 400), 100_000, 2_300),
        (family("scatter", 600), 100_000, 1_210),
        (with_fixed_places(family("long", seed=1)), 400_000, 36_100),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_the_search_is_no_weaker_than_it_was(monkeypatch, source, iterations, most_metres):
    monkeypatch.setattr("pickwave.engine.bounds.lower_bound", lambda *_: 0.0)  # It would only take time.
    wave = source.load()
    plan = solve(wave, Options(time_limit=200, iterations=iterations))
    assert verify(wave, plan) == []
    assert plan.zones[0].status == "iteration limit"
    assert plan.distance_m <= most_metres
