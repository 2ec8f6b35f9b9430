"""Three nodes of Apache Kafka on loopback, each both a broker and a controller."""

import os
import re
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from confluent_kafka import KafkaException
from confluent_kafka.admin import AdminClient

from .broker import QUIET, SINGLE_NODE, Broker, free_port
from .lifetime import Startable

NODES = (1, 2, 3)

_REPLICATED = SINGLE_NODE | {
    "offsets.topic.replication.factor": 3,
    "transaction.state.log.replication.factor": 3,
    "transaction.state.log.min.isr": 2,
    "broker.session.timeout.ms": 9000,
}
"""As on a stock cluster, Kafka's own topics have three replicas, and a topic that names no number has one."""
_MARKER_LOGGER = "kafka.coordinator.transaction.TransactionMarkerChannelManager"
_SKIPPED = re.compile(r"partitions (.*) while trying to send transaction markers .* can be skipped")


class ThreeBrokers(Startable):
    """A cluster whose `brokers`, by node id, can each be stopped, killed and started. Use it in a `with`.

    `address` lists all three. `config` adds to every broker's properties, and `sasl` gives each a
    `sasl_address`.
    """

    def __init__(self, config=None, heap_mb=320, sasl=False):
        ports = {node: (free_port(), free_port()) for node in NODES}
        voters = ",".join(f"{node}@127.0.0.1:{controller}" for node, (_, controller) in ports.items())
        self.brokers = {}
        for node, (port, controller) in ports.items():
            own = {"node.id": node, "controller.quorum.voters": voters}
            self.brokers[node] = Broker(
                port,
                config=own | (config or {}),
                sasl=sasl,
                controller_port=controller,
                defaults=_REPLICATED,
                heap_mb=heap_mb,
                verbose=[_MARKER_LOGGER],
            )
        self.address = ",".join(broker.address for broker in self.brokers.values())

    def start(self):
        """Start the brokers that are down, and return once all three serve and all replicas are in sync."""
        with ThreadPoolExecutor(len(NODES)) as threads:
            list(threads.map(Broker.start, self.brokers.values()))
        deadline = time.monotonic() + 180
        while not self._is_whole():
            assert time.monotonic() < deadline, "the cluster did not become whole again"
            time.sleep(0.3)
        return self

    def kill(self):
        """Cut the power: every broker dies at the same moment."""
        for broker in self.brokers.values():
            if broker.running:
                os.kill(broker.pid, signal.SIGKILL)
        for broker in self.brokers.values():
            broker.kill()

    def close(self):
        for broker in self.brokers.values():
            broker.close()

    def leader(self, topic, partition=0):
        """The node id of a partition's leader, or -1 if it has none."""
        return self._metadata().topics[topic].partitions[partition].leader

    def skipped_markers(self):
        """The partition, as `topic-number`, of each transaction marker that a broker says it skipped."""
        lists = [found for broker in self.brokers.values() for found in _SKIPPED.findall(broker.log)]
        return [name for found in lists for name in re.findall(r"[\w.-]+-\d+", found)]

    def _metadata(self):
        running = ",".join(broker.address for broker in self.brokers.values() if broker.running)
        return AdminClient({"bootstrap.servers": running, "logger": QUIET}).list_topics(timeout=10)

    def _is_whole(self):
        with suppress(KafkaException):
            metadata = self._metadata()
            partitions = [one for topic in metadata.topics.values() for one in topic.partitions.values()]
            return len(metadata.brokers) == len(NODES) and all(
                one.leader > 0 and len(one.isrs) == len(one.replicas) for one in partitions
            )
        return False
