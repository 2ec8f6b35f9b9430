"""SASL, TLS, access rules and an outage, against a real broker."""

import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest

from pickwave.schemas.events import decode_wave
from pickwave.streams import BrokerUnavailable, Cluster, KafkaSettings
from pickwave.streams.dead_letters import dead_letter
from tests.support.access import ACCESS_RULES, allow
from tests.support.kafka import SASL_PASSWORD, SASL_USER, Broker, Site, Unavailable, unavailable

pytestmark = pytest.mark.kafka

EXAMPLE = Path(__file__).parents[2] / "examples/example.json"
LOGIN = ["-X", "sasl.mechanism=PLAIN", "-X", f"sasl.username={SASL_USER}"]
SASL = [*LOGIN, "-X", "security.protocol=SASL_PLAINTEXT"]
PASSWORD = {"PICKWAVE_X_SASL_PASSWORD": SASL_PASSWORD}


@pytest.fixture(scope="module")
def broker():
    try:
        broker = Broker(sasl=True, tls=True, config=ACCESS_RULES)
    except Unavailable as error:
        unavailable(f"no Kafka with SASL: {error}")
    with broker:
        yield broker


@pytest.fixture
def site(broker):
    return Site(broker.address)


def run(site, address, *arguments, **environment):
    where = ["--bootstrap-servers", address, "--topic-prefix", site.prefix]
    command = [sys.executable, "-m", "pickwave.cli", *arguments, *where]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def test_sasl_by_flags_and_environment_logs_no_secret_even_when_debugging(broker, site):
    allow(site, "CREATE", "WRITE")
    done = run(site, broker.sasl_address, "submit", EXAMPLE, *SASL, "-X", "debug=all", **PASSWORD)
    assert done.returncode == 0, done.stderr
    assert "SASL" in done.stderr
    assert SASL_PASSWORD not in done.stderr + done.stdout
    assert decode_wave(site.read(site.topics.waves, 1)[0].value()).wave_id == "example"


def test_sasl_over_tls_by_a_properties_file_with_no_right_but_to_write(broker, site, tmp_path):
    site.cluster.ensure_topics(site.topics.specs(site.topics.waves))
    allow(site, "WRITE")
    file = tmp_path / "kafka.properties"
    file.write_text(
        f"security.protocol=SASL_SSL\nssl.ca.location={broker.ca_file}\n"
        f"sasl.mechanism=PLAIN\nsasl.username={SASL_USER}\nsasl.password={SASL_PASSWORD}\n"
    )
    done = run(site, broker.tls_address, "submit", EXAMPLE, "--kafka-config", file)
    assert (done.returncode, done.stderr) == (0, "")
    assert len(site.read(site.topics.waves, 1)) == 1


def test_a_wrong_password_gives_one_message(broker, site):
    done = run(site, broker.sasl_address, "submit", EXAMPLE, *SASL, "-X", "sasl.password=hunter2")
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert f"Kafka at {broker.sasl_address} refused the credentials" in line
    assert "hunter2" not in line


def test_an_untrusted_certificate_gives_one_message(broker, site):
    tls = [*LOGIN, "-X", "security.protocol=SASL_SSL"]
    done = run(site, broker.tls_address, "submit", EXAMPLE, *tls, **PASSWORD)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert f"TLS with Kafka at {broker.tls_address} failed" in line


def test_who_may_not_create_topics_is_told_what_is_missing(broker, site):
    allow(site, "WRITE")
    done = run(site, broker.sasl_address, "submit", EXAMPLE, *SASL, **PASSWORD)
    assert done.returncode == 1
    assert f"--create --topic {site.topics.waves} --partitions 6 --config" in done.stderr


def test_listing_dead_letters_needs_only_the_right_to_read(broker, site):
    site.cluster.ensure_topics(site.topics.specs(site.topics.waves, site.topics.dead_letters))
    site.send(site.topics.dead_letters, **dead_letter(site.send(site.topics.waves, b"x"), "the cause"))
    denied = run(site, broker.sasl_address, "dead-letters", *SASL, **PASSWORD)
    assert denied.returncode == 1
    assert "authorization failed" in denied.stderr
    allow(site, "READ")
    assert "the cause" in run(site, broker.sasl_address, "dead-letters", *SASL, **PASSWORD).stdout


def test_an_outage_is_logged_once_and_so_is_its_end(broker, caplog):
    cluster = Cluster(KafkaSettings(broker.address))
    cluster.probe(60)
    broker.kill()
    with caplog.at_level(logging.INFO, "pickwave"):
        for _ in range(3):
            with pytest.raises(BrokerUnavailable, match="cannot reach Kafka"):
                cluster.probe(0.5)
        broker.start()
        cluster.probe(60)
    assert [record.levelname for record in caplog.records] == ["ERROR", "INFO"]
