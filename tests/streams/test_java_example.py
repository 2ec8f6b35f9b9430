import json
import os
import subprocess
from pathlib import Path

import msgspec

from pickwave.engine import Route
from pickwave.schemas.events import ROUTE, route_key
from tests.support.kafka import Unavailable, unavailable
from tests.support.kafka.maven import classpath

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples/java-share-consumer"


def without_nulls(record):
    return {name: value for name, value in record.items() if value is not None}


def test_javas_share_consumer_reads_the_committed_routes_and_no_others(site):
    try:
        jars = os.pathsep.join([classpath(EXAMPLE / "pom.xml"), str(EXAMPLE / "src/main/resources")])
    except Unavailable as error:
        unavailable(f"the Java example cannot be built: {error}")
    samples = [ROUTE.decode(path.read_bytes()) for path in ROOT.glob("tests/released/v*/samples/route.avro")]
    routes = [
        msgspec.structs.replace(samples[n % len(samples)], route_id=f"r-{n}", floor=n % 2) for n in range(8)
    ]
    topic = site.topics.assignments
    site.cluster.ensure_topics(site.topics.specs(topic))
    site.send(topic, b"not Avro", route_key(routes[0]))
    producer = site.cluster.producer({"transactional.id": site.prefix})
    producer.init_transactions(60)
    for batch, end in (routes[:3], producer.abort_transaction), (routes[3:], producer.commit_transaction):
        producer.begin_transaction()
        for route in batch:
            site.cluster.send(producer, topic, route_key(route), ROUTE.encode(route))
        end(60)

    java = [
        "java",
        "-XX:TieredStopAtLevel=1",
        "-Dfile.encoding=UTF-8",
        "-Dstdout.encoding=UTF-8",
        "-cp",
        jars,
    ]
    arguments = [site.address, site.prefix, ROOT / "schemas/route.avsc", "5"]
    command = [*java, EXAMPLE / "src/main/java/RouteReader.java", *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=240)

    assert done.returncode == 0, done.stderr
    read = [
        msgspec.convert(json.loads(line, object_hook=without_nulls), Route)
        for line in done.stdout.splitlines()
    ]
    assert sorted(read, key=lambda route: route.route_id) == routes[3:]
    assert "rejected" in done.stderr
