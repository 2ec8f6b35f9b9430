"""Which method gets a zone, and which kernels that takes."""

import pytest

from pickwave.engine import InputError, Method, Options, Policy, solve
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.jit import Kernel
from pickwave.engine.methods import units
from pickwave.engine.methods.registry import method_for
from pickwave.engine.methods.units import one_cart
from pickwave.engine.tasks import kernels_for, kernels_for_any_wave
from tests.support.waves import example_wave, make_wave, only_problem

ONE_CART = make_wave({"a": 2, "b": 1}, [("a", 2, 3, 1), ("a", 4, 12, 5), ("b", 5, 7, 1), ("b", 1, 19, 1)])


def needed(wave, **options):
    return {kernel.function.__name__ for kernel in kernels_for([only_problem(wave)], Options(**options))}


def test_the_default_picks_the_search_that_fits_the_zone():
    assert method_for(only_problem(ONE_CART), Options()) is one_cart
    assert method_for(only_problem(ONE_CART), Options(time_limit=0)) is units
    assert method_for(only_problem(example_wave()), Options()) is units


def test_a_zone_that_no_method_supports_is_refused_by_name():
    with pytest.raises(InputError, match="area 'regular', floor 0 is too large for the ilp method"):
        method_for(only_problem(preset_wave("field", 2000)), Options(method="ilp"))


def test_a_wave_needs_only_its_own_kernels():
    assert not needed(example_wave()) & {"advance", "anneal_under_policy", "price_branch"}
    assert not needed(example_wave(), policy="s-shape") & {"anneal", "sweep_routes"}
    assert needed(example_wave(), time_limit=0) == {"load_carts", "number_carts"}


@pytest.mark.parametrize("wave", [ONE_CART, example_wave()], ids=["one cart", "two carts"])
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iterations": 0}, {"iterations": 500}], ids=str)
@pytest.mark.parametrize("policy", [Policy.SHORTEST, Policy.COMBINED])
@pytest.mark.parametrize("method", Method)
def test_no_kernel_runs_that_was_not_loaded_beforehand(monkeypatch, wave, limit, policy, method):
    """Such a kernel would be compiled inside the time limit."""
    options, called, call = Options(method=method, policy=policy, **limit), set(), Kernel.__call__
    monkeypatch.setattr(Kernel, "__call__", lambda kernel, *args: called.add(kernel) or call(kernel, *args))
    solve(wave, options)
    assert called <= set(kernels_for([only_problem(wave)], options)) <= set(kernels_for_any_wave(options))
