"""Real Apache Kafka for tests, as a pytest plugin.

Its fixtures are `kafka`, `site`, `own_broker` and `three_brokers`.
"""

from .broker import SASL_PASSWORD, SASL_USER, Broker, free_port
from .cluster import ThreeBrokers
from .fixtures import kafka, own_broker, pytest_collection_modifyitems, site, three_brokers, unavailable
from .maven import Unavailable
from .registry import MockRegistry
from .site import Site

__all__ = [
    "SASL_PASSWORD",
    "SASL_USER",
    "Broker",
    "MockRegistry",
    "Site",
    "ThreeBrokers",
    "Unavailable",
    "free_port",
    "kafka",
    "own_broker",
    "pytest_collection_modifyitems",
    "site",
    "three_brokers",
    "unavailable",
]
