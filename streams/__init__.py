"""What the worker, the dispatcher and the commands all need of Kafka."""

from .cluster import Cluster
from .errors import BrokerUnavailable, StreamError
from .settings import KafkaSettings
from .topics import Topics, TopicSpec

__all__ = ["BrokerUnavailable", "Cluster", "KafkaSettings", "StreamError", "TopicSpec", "Topics"]
