"""A pytest plugin: keeps the markers that `make check` goes by true, and shares tests out among processes."""

import pytest

from tests.support.kafka import Broker


@pytest.hookimpl(tryfirst=True)  # before pytest-xdist reads the groups and `-m` reads the markers
def pytest_collection_modifyitems(items):
    """Under `--dist loadgroup`, the tests of one group run one after another in one process.

    A file's tests form a group, so that they share its broker or browser. All tests on three brokers form
    one, because two such clusters at once would starve a small machine and trip Kafka's timeouts. That
    group takes longest, so it starts first.
    """
    items.sort(key=lambda item: not _on_three_brokers(item))
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
        group = "three-brokers" if _on_three_brokers(item) else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """A test that makes a broker, in a fixture of any scope or by itself, fails unless it is marked."""

    def refuse(*_, **__):
        pytest.fail("this test starts a broker, so it needs @pytest.mark.kafka", pytrace=False)

    with pytest.MonkeyPatch.context() as patch:
        if not item.get_closest_marker("kafka"):
            patch.setattr(Broker, "__init__", refuse)
        return (yield)


def _on_three_brokers(item):
    return not {"three_brokers", "module_brokers"}.isdisjoint(item.fixturenames)
