"""Apache Kafka's own image through testcontainers, where Docker runs."""

from .broker import CLUSTER_ID, SINGLE_NODE, Broker, free_port, wait_until_ready

IMAGE = "apache/kafka:4.4.0"


def new_broker(port=None, heap_mb=512):
    """A container if there can be one, else a broker run from jars. Use it in a `with`."""
    return Container(port, heap_mb) if docker_runs() else Broker(port, heap_mb=heap_mb)


def docker_runs():
    import docker

    try:
        return docker.from_env(timeout=5).ping()
    except (docker.errors.DockerException, OSError):
        return False


class Container:
    """testcontainers' own Kafka module runs Confluent's image, so this uses its generic container."""

    def __init__(self, port, heap_mb):
        from testcontainers.core.container import DockerContainer

        port = port or free_port()
        self.address = f"127.0.0.1:{port}"
        settings = SINGLE_NODE | {
            "listeners": "OUTSIDE://:9092,INSIDE://localhost:9093,CONTROLLER://localhost:9094",
            "advertised.listeners": f"OUTSIDE://{self.address},INSIDE://localhost:9093",
            "listener.security.protocol.map": "OUTSIDE:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT",
            "inter.broker.listener.name": "INSIDE",
            "controller.quorum.voters": "1@localhost:9094",
            "heap.opts": f"-Xmx{heap_mb}m",
        }
        self._container = DockerContainer(IMAGE).with_env("CLUSTER_ID", CLUSTER_ID)
        self._container.with_bind_ports(9092, ("127.0.0.1", port))
        for key, value in settings.items():
            self._container.with_env("KAFKA_" + key.upper().replace(".", "_"), str(value))

    def __enter__(self):
        self._container.start()
        if not wait_until_ready(self.address, lambda: True):
            logs = b"".join(self._container.get_logs()).decode(errors="replace")
            self._container.stop()
            raise RuntimeError(f"Kafka did not start in {IMAGE}:\n{logs[-3000:]}")
        return self

    def __exit__(self, *_):
        self._container.stop()

    def wait(self):
        self._container.get_wrapped_container().wait()
