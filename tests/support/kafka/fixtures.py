import os
from contextlib import ExitStack

import pytest

from .broker import Broker
from .cluster import ThreeBrokers
from .container import new_broker
from .maven import Unavailable
from .site import Site


def pytest_collection_modifyitems(items):
    for item in items:
        if {"kafka", "own_broker", "three_brokers"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.kafka)


def unavailable(reason):
    """Skip loudly, or fail under CI=true."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(f"{reason}; under CI=true that is a failure", pytrace=False)
    pytest.skip(f"NOT TESTED: {reason}")


@pytest.fixture(scope="session")
def kafka():
    """The address of the session's broker: PICKWAVE_TEST_KAFKA, else a container, else Kafka's jars."""
    if address := os.environ.get("PICKWAVE_TEST_KAFKA"):
        yield address
        return
    try:
        broker = new_broker()
    except Unavailable as error:
        unavailable(f"no real Kafka: PICKWAVE_TEST_KAFKA is not set, Docker does not run, and {error}")
    with broker:
        yield broker.address


@pytest.fixture
def site(kafka):
    """A topic prefix of the test's own on the session's broker."""
    return Site(kafka)


@pytest.fixture
def own_broker():
    """A function that takes `Broker`'s arguments and returns one, started, for this test to mistreat."""
    with ExitStack() as brokers:

        def start(**arguments):
            try:
                return brokers.enter_context(Broker(**arguments))
            except Unavailable as error:
                unavailable(f"no Kafka that can be restarted: {error}")

        yield start


@pytest.fixture
def three_brokers():
    """A function that takes `ThreeBrokers`' arguments and returns such a cluster, started."""
    with ExitStack() as clusters:

        def start(**arguments):
            try:
                return clusters.enter_context(ThreeBrokers(**arguments))
            except Unavailable as error:
                unavailable(f"no Kafka that can be restarted: {error}")

        yield start
