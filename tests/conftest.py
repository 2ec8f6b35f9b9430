from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.support.kafka", "tests.support.browser", "tests.support.scheduling"]

settings.register_profile(
    "pickwave", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("pickwave")
