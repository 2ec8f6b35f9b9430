from importlib.util import find_spec

from hypothesis import HealthCheck, settings

pytest_plugins = [name for name in ("tests.support.kafka", "tests.support.browser") if find_spec(name)]

settings.register_profile(
    "pickwave", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("pickwave")
