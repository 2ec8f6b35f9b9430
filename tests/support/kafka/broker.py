"""One node of Apache Kafka, run from its own jars in KRaft mode on loopback."""

import logging
import os
import random
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from confluent_kafka import KafkaException, Producer

from .lifetime import Startable
from .maven import classpath

SASL_USER = "pickwave"
SASL_PASSWORD = "only-for-tests"
CLUSTER_ID = "cGlja3dhdmUtdGVzdHMtMQ"

SINGLE_NODE = {
    "node.id": 1,
    "process.roles": "broker,controller",
    "controller.listener.names": "CONTROLLER",
    "auto.create.topics.enable": "false",
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    "transaction.state.log.num.partitions": 1,
    "transaction.abort.timed.out.transaction.cleanup.interval.ms": 1000,
    "share.coordinator.state.topic.replication.factor": 1,
    "share.coordinator.state.topic.min.isr": 1,
    "share.coordinator.state.topic.num.partitions": 1,
    "group.initial.rebalance.delay.ms": 0,
    "group.min.session.timeout.ms": 1000,
    "group.share.min.heartbeat.interval.ms": 500,
    "group.share.heartbeat.interval.ms": 500,
    "broker.heartbeat.interval.ms": 500,
    "broker.session.timeout.ms": 6000,
    "log.cleaner.dedupe.buffer.size": 4 << 20,
    "log.index.size.max.bytes": 1 << 20,
    "num.network.threads": 2,
    "num.io.threads": 4,
    "background.threads": 2,
}

_JAVA = [
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Djava.net.preferIPv4Stack=true",
    "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
    "-Dorg.slf4j.simpleLogger.showDateTime=true",
    "-Dorg.slf4j.simpleLogger.dateTimeFormat=HH:mm:ss.SSS",
]
QUIET = logging.Logger("quiet", logging.CRITICAL + 1)


def free_port():
    """A port below the ephemeral range, so that no outgoing connection takes it during a restart."""
    while True:
        port = random.SystemRandom().randrange(20_000, 32_000)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


def wait_until_ready(address, alive, seconds=180):
    """Whether the broker answered before it died or the time ran out."""
    client = Producer({"bootstrap.servers": address, "reconnect.backoff.max.ms": 200, "logger": QUIET})
    deadline = time.monotonic() + seconds
    while alive() and time.monotonic() < deadline:
        with suppress(KafkaException):
            if client.list_topics(timeout=1).brokers:
                return True
            time.sleep(0.1)
    return False


class Broker(Startable):
    """A broker that can be stopped, killed and started again, with the same address and data.

    `sasl` adds `sasl_address` (SASL_PLAINTEXT, PLAIN) and `tls` adds `tls_address` (SASL_SSL, PLAIN, with
    the certificate in `ca_file`). `config` adds to the broker's properties. `verbose` names the Java classes
    or packages that log at the info level, and `extra_classpath` folders of plugins.
    """

    def __init__(
        self,
        port=None,
        *,
        sasl=False,
        tls=False,
        config=None,
        defaults=SINGLE_NODE,
        heap_mb=512,
        verbose=(),
        extra_classpath=(),
        controller_port=None,
    ):
        pom = Path(__file__).with_name("pom.xml")
        path = os.pathsep.join([classpath(pom), *map(str, extra_classpath)])
        levels = [f"-Dorg.slf4j.simpleLogger.log.{name}=info" for name in verbose]
        self._java = ["java", *_JAVA, *levels, f"-Xmx{heap_mb}m", "-cp", path]
        self._process = None
        self.folder = Path(tempfile.mkdtemp(prefix="pickwave-kafka-"))
        self.address = f"127.0.0.1:{port or free_port()}"
        self.sasl_address = f"127.0.0.1:{free_port()}" if sasl else None
        self.tls_address = f"127.0.0.1:{free_port()}" if tls else None
        self.ca_file = self.folder / "certificate.pem"
        self._properties = self.folder / "server.properties"
        settings = (
            defaults
            | self._listeners(controller_port)
            | (self._certificate() if tls else {})
            | (config or {})
        )
        settings["log.dirs"] = (self.folder / "data").as_posix()
        self._properties.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))

    @property
    def running(self):
        return self._process is not None and self._process.poll() is None

    @property
    def pid(self):
        return self._process.pid

    @property
    def log(self):
        """All that the broker has logged, over all its starts."""
        return (self.folder / "broker.log").read_text(errors="replace")

    def launch(self):
        """Start the process, unless it is running, and do not wait for it to answer."""
        if not (self.folder / "data").exists():
            arguments = ["format", "-t", CLUSTER_ID, "-c", self._properties]
            self._launch("kafka.tools.StorageTool", *arguments).wait()
        if not self.running:
            self._launch("kafka.Kafka", self._properties)

    def start(self):
        """Return once the broker answers. Does nothing more if it is running."""
        self.launch()
        if not wait_until_ready(self.address, lambda: self.running) or not self.running:
            raise RuntimeError(f"Kafka did not start on {self.address}:\n{self.log[-3000:]}")
        return self

    def stop(self):
        """Shut down in good order."""
        if self.running:
            self._process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(60)
        self.kill()

    def kill(self):
        if self.running:
            self._process.kill()
            self._process.wait()

    def restart(self, *, kill=False):
        self.kill() if kill else self.stop()
        return self.start()

    def wait(self):
        self._process.wait()

    def close(self):
        """Kill the broker and drop its data."""
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _launch(self, *arguments):
        with open(self.folder / "broker.log", "ab") as log:
            self._process = subprocess.Popen(
                [*self._java, *arguments], stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        return self._process

    def _listeners(self, controller_port):
        controller = f"127.0.0.1:{controller_port or free_port()}"
        public = {
            "PLAINTEXT": self.address,
            "SASL_PLAINTEXT": self.sasl_address,
            "SASL_SSL": self.tls_address,
        }
        public = {name: address for name, address in public.items() if address}
        advertised = ",".join(f"{name}://{address}" for name, address in public.items())
        module = "org.apache.kafka.common.security.plain.PlainLoginModule"
        login = f'{module} required user_{SASL_USER}="{SASL_PASSWORD}";'
        return {
            "listeners": f"{advertised},CONTROLLER://{controller}",
            "advertised.listeners": advertised,
            "listener.security.protocol.map": "CONTROLLER:PLAINTEXT," + ",".join(f"{n}:{n}" for n in public),
            "controller.quorum.voters": f"1@{controller}",
            "sasl.enabled.mechanisms": "PLAIN",
            "listener.name.sasl_plaintext.plain.sasl.jaas.config": login,
            "listener.name.sasl_ssl.plain.sasl.jaas.config": login,
        }

    def _certificate(self):
        key, store = self.folder / "key.pem", self.folder / "keystore.pem"
        request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=broker -addext subjectAltName=IP:127.0.0.1"
        command = ["openssl", *request.split(), "-keyout", key, "-out", self.ca_file]
        subprocess.run(command, check=True, capture_output=True)
        store.write_bytes(key.read_bytes() + self.ca_file.read_bytes())
        return {"ssl.keystore.type": "PEM", "ssl.keystore.location": store.as_posix()}
