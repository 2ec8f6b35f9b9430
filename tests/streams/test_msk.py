"""MSK's IAM sign-in, with AWS's signer and made-up keys, on a real broker that checks the signature."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from aws_msk_iam_sasl_signer import MSKAuthTokenProvider

from pickwave.engine import InputError
from pickwave.schemas import read_wave
from pickwave.streams import Cluster, KafkaSettings, msk
from pickwave.streams.transaction_admin import transaction_admin
from tests.dispatch.support import Running, queued
from tests.support.access import allow
from tests.support.kafka import Site
from tests.support.workers import WorkerProcess, assert_exactly_once, until

EXAMPLE = Path(__file__).parents[2] / "examples/example.json"
IAM = {"sasl.mechanism": "AWS_MSK_IAM"}
TOKEN_START = "aHR0cHM6Ly9rYWZrYS"
"""How every token begins, being a URL in base64."""


@pytest.fixture(autouse=True)
def _made_up_credentials(monkeypatch, tmp_path):
    """With no profile, role or metadata service to try, the SDK never uses the network."""
    os.environ["AWS_EC2_METADATA_DISABLED"] = "true"  # This stays, as a client may outlive a failed test.
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE", "BOTO_CONFIG"):
        monkeypatch.setenv(name, str(tmp_path / "absent"))
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "MADEUP")
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "made-up-secret")
    msk._shared_source.cache_clear()


@pytest.fixture
def site(managed_broker):
    """Its `flags` sign in, while the test itself reads back over the plain listener."""
    site = Site(managed_broker.address)
    site.iam = {**IAM, "aws.region": "eu-west-1", "ssl.ca.location": str(managed_broker.ca_file)}
    site.flags = ["--bootstrap-servers", managed_broker.tls_address, "--topic-prefix", site.prefix]
    site.flags += [f"-X{key}={value}" for key, value in site.iam.items()]
    return site


def run(site, *arguments):
    command = [sys.executable, "-m", "pickwave.cli", *arguments[:1], *site.flags, *arguments[1:]]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.kafka
def test_every_service_and_command_signs_in_and_logs_no_token(site, managed_broker, tmp_path):
    with (
        WorkerProcess(*site.flags, "--time-limit=0.1", "--processes=1") as worker,
        Running(site, tmp_path / "dispatch.log") as dispatcher,
    ):
        sent = run(site, "submit", EXAMPLE, "-X", "debug=all")
        assert sent.returncode == 0, sent.stderr
        worker.await_ready()
        (plan,) = assert_exactly_once(site, [read_wave(EXAMPLE)]).values()
        until(lambda: queued(dispatcher.client) == len(plan.routes))
    with transaction_admin(KafkaSettings(managed_broker.tls_address, site.prefix, site.iam)) as admin:
        assert admin.transactions(prefix=site.topics.named("worker-"))
    assert run(site, "dead-letters", "replay", "--all").returncode == 0
    examined = run(site, "doctor")
    assert examined.returncode == 0, examined.stdout
    assert "OAUTHBEARER" in sent.stderr
    assert TOKEN_START not in sent.stderr
    assert "made-up-secret" not in sent.stderr


@pytest.mark.kafka
def test_doctor_words_a_missing_right_as_iam_actions(site):
    allow(site, "WRITE")  # A rule for another user shuts this one out.
    examined = run(site, "doctor", "--role=submit")
    assert examined.returncode == 1
    assert "allow kafka-cluster:DescribeTopic, kafka-cluster:WriteData on it" in examined.stdout


@pytest.mark.kafka
def test_a_token_for_another_region_gives_one_message(site):
    done = run(site, "submit", EXAMPLE, "-X", "aws.region=us-east-1")
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert "refused the IAM sign-in" in line
    assert "the cluster is in us-east-1" in line


@pytest.mark.kafka
def test_credentials_that_cannot_be_had_are_named_and_waited_for(site, managed_broker, monkeypatch):
    monkeypatch.delenv("AWS_SECRET_ACCESS_KEY")
    done = run(site, "submit", EXAMPLE)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert "check this process's AWS credentials" in line
    assert "AWS_SECRET_ACCESS_KEY" in line

    admin = Cluster(KafkaSettings(managed_broker.tls_address, site.prefix, site.iam)).admin
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "made-up-secret")
    assert len(admin.list_topics(timeout=120).brokers) == 1


@pytest.mark.kafka
def test_an_idle_client_renews_its_token(site, managed_broker, monkeypatch):
    monkeypatch.setattr(MSKAuthTokenProvider, "DEFAULT_TOKEN_EXPIRY_SECONDS", 3)
    tokens, sign = set(), msk.TokenSource.token

    def recorded(*arguments):
        token, expiry = sign(*arguments)
        tokens.add(token)
        return token, expiry

    monkeypatch.setattr(msk.TokenSource, "token", recorded)
    producer = Cluster(KafkaSettings(managed_broker.tls_address, site.prefix, site.iam)).producer()
    until(lambda: len(tokens) >= 3, "two renewals")
    assert all(token.startswith(TOKEN_START) for token in tokens)
    assert len(producer.list_topics(timeout=120).brokers) == 1


def test_the_region_is_the_setting_or_the_brokers_or_the_environments(monkeypatch):
    def region(servers, **properties):
        return msk.token_source(KafkaSettings(servers, "p", IAM | properties)).region

    broker = "b-1.site.abc123.c2.kafka.us-gov-west-1.amazonaws.com:9098"  # It is only read as text.
    with pytest.raises(InputError, match=r"set aws\.region or AWS_REGION"):
        region("127.0.0.1:1")
    monkeypatch.setenv("AWS_REGION", "eu-north-1")
    assert region("127.0.0.1:1") == "eu-north-1"
    assert region(broker) == "us-gov-west-1"
    assert region(broker, **{"aws.region": "eu-west-1"}) == "eu-west-1"
    with pytest.raises(InputError, match="'Ireland' is not the name of an AWS region"):
        region(broker, **{"aws.region": "Ireland"})


def test_without_the_extra_the_error_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "aws_msk_iam_sasl_signer", None)
    with pytest.raises(InputError, match="needs Pickwave's msk extra"):
        Cluster(KafkaSettings("127.0.0.1:1", "p", IAM))
