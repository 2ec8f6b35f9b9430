"""Real Apache Kafka for tests, as a pytest plugin: the fixtures `kafka`, `site` and `own_broker`."""

from .broker import SASL_PASSWORD, SASL_USER, Broker, free_port
from .fixtures import kafka, own_broker, pytest_collection_modifyitems, site, unavailable
from .maven import Unavailable
from .registry import MockRegistry
from .site import Site

__all__ = [
    "SASL_PASSWORD",
    "SASL_USER",
    "Broker",
    "MockRegistry",
    "Site",
    "Unavailable",
    "free_port",
    "kafka",
    "own_broker",
    "pytest_collection_modifyitems",
    "site",
    "unavailable",
]
