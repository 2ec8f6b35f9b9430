"""Transactions that really hang, on three brokers: on the group's offsets, on waves, and on picks."""

import signal
import time
from contextlib import ExitStack

import pytest
from confluent_kafka import IsolationLevel
from confluent_kafka.admin import (
    AclBinding,
    AclBindingFilter,
    AclOperation,
    AclPermissionType,
    ResourcePatternType,
    ResourceType,
)

from pickwave.engine.generate.waves import field_wave
from pickwave.schemas.events import WAVE
from pickwave.streams.hanging import find_hanging
from pickwave.streams.stalls import GROUP_OFFSETS, end_offsets
from pickwave.worker.background import in_background
from tests.dispatch.support import ZONE, Running, make_route, progress, publish
from tests.support.gated import Gate, await_pause
from tests.support.kafka import SASL_PASSWORD, SASL_USER
from tests.support.kafka.faults import await_skip, cluster_for_faults, open_transaction, placed_site
from tests.support.workers import assert_exactly_once, run_mend, submit, until

pytestmark = [pytest.mark.kafka, pytest.mark.timeout(600)]

STOPPED, OF_OFFSETS, SPARED = 1, 2, 3
WITH_RIGHTS = {
    "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
    "allow.everyone.if.no.acl.found": "true",
    "super.users": "User:ANONYMOUS",
}


@pytest.fixture(scope="module")
def three_brokers():
    """One cluster serves the whole file."""
    with cluster_for_faults(SPARED, offsets=(OF_OFFSETS, 1), config=WITH_RIGHTS, sasl=True) as cluster:
        yield cluster


@pytest.fixture
def brokers(three_brokers):
    return three_brokers.start()


@pytest.fixture
def gate():
    gate = Gate()
    yield gate
    gate.disarm()


def denial(kind, *resource):
    literal, everything = ResourcePatternType.LITERAL, AclOperation.ALL
    return kind(*resource, literal, f"User:{SASL_USER}", "*", everything, AclPermissionType.DENY)


def signed_in(brokers):
    address = ",".join(broker.sasl_address for broker in brokers.brokers.values())
    user = [f"-Xsasl.username={SASL_USER}", f"-Xsasl.password={SASL_PASSWORD}"]
    return [
        "--bootstrap-servers",
        address,
        "-Xsecurity.protocol=SASL_PLAINTEXT",
        "-Xsasl.mechanism=PLAIN",
        *user,
    ]


def test_offsets_that_hang_show_as_lag_and_are_finished_without_the_right_to_see_them(
    brokers, gate, start_worker
):
    site = placed_site(brokers, 1, {}, SPARED)
    waves = [field_wave(200, seed) for seed in range(2)]
    old = start_worker(site, "-Xtransaction.timeout.ms=60000", gate=gate).await_ready()
    gate.pause_before_commit(site.topics.results)
    submit(site, waves[0], partition=0)
    await_pause(old.process)
    brokers.brokers[OF_OFFSETS].stop()
    old.wake()
    await_skip(brokers, GROUP_OFFSETS)
    old.kill()
    brokers.start()
    submit(site, waves[1], partition=0)

    (hanging,) = until(lambda: find_hanging(site.cluster))
    assert (hanging.topic, hanging.partition, hanging.automatic) == (GROUP_OFFSETS, 0, True)
    assert hanging.owner.startswith(f"{site.prefix}.worker-")

    # The worker may not see Kafka's own topic, as on a managed cluster, nor at first the producer.
    admin, producer = site.cluster.admin, (ResourceType.TRANSACTIONAL_ID, hanging.owner)
    rules = [denial(AclBinding, ResourceType.TOPIC, GROUP_OFFSETS), denial(AclBinding, *producer)]
    for created in admin.create_acls(rules).values():
        created.result(60)
    new = start_worker(site, *signed_in(brokers))
    new.until(lambda: new.metric("consumer_lag") == 2, "lag")
    assert new.metric("oldest_wave_age_seconds") > 10
    assert "waiting for the committed offsets" in new.get("/readyz")[1]
    assert "run `pickwave mend`" in new.await_log("hangs on", topic=GROUP_OFFSETS)["message"]
    assert new.metric("hanging_transaction", topic=GROUP_OFFSETS) == 1

    for deleted in admin.delete_acls([denial(AclBindingFilter, *producer)]).values():
        deleted.result(60)
    new.await_log("Sent the lost commit marker", topic=GROUP_OFFSETS)
    assert_exactly_once(site, waves)
    assert new.metric("waves_total", outcome="duplicate") == 0, "the first wave's offset must have committed"


def test_a_senders_hanging_transaction_is_named_and_one_command_ends_it(brokers, start_worker):
    site = placed_site(brokers, 1, {"waves": STOPPED}, SPARED)
    waves = [field_wave(200, seed) for seed in range(2)]
    sender = open_transaction(site, f"erp-{site.prefix}", (site.topics.waves, WAVE.encode(waves[0])))
    sent = time.monotonic()
    brokers.brokers[STOPPED].stop()
    sender.commit_transaction(120)
    await_skip(brokers, site.topics.waves)
    partitions = [(site.topics.waves, 0), (site.topics.results, 0)]
    ends = end_offsets(site.cluster.admin, partitions, IsolationLevel.READ_COMMITTED)
    assert partitions[0] not in ends, "a partition without a leader has no known end"
    brokers.start()
    submit(site, waves[1], partition=0)

    worker = start_worker(site)
    assert "pickwave mend --others" in worker.await_log("hangs on", level="error")["message"]
    assert worker.metric("hanging_transaction", topic=site.topics.waves, partition="0") == 1
    worker.until(lambda: worker.metric("consumer_lag") == 2)
    waited = time.monotonic() - sent
    assert worker.metric("oldest_wave_age_seconds") > waited - 5
    refused = run_mend(site)
    assert refused.returncode == 1
    assert f"{site.topics.waves} partition 0" in refused.stderr
    assert site.read(site.topics.results) == []

    assert run_mend(site, "--others", "commit").returncode == 0
    site.read(site.topics.results, 2)
    submit(site, waves[0], partition=0)  # a marker at a partition's end would count as an uncommitted wave
    assert_exactly_once(site, waves)
    worker.until(lambda: worker.metric("hanging_transactions") == worker.metric("consumer_lag") == 0)


class Station:
    """A dispatcher with one route, and a station that has claimed it."""

    def __init__(self, brokers, gate, stack, folder):
        self.brokers, self.gate, self.stack, self.folder = brokers, gate, stack, folder
        self.site = placed_site(brokers, 1, {"progress": STOPPED}, SPARED)
        publish(self.site, [make_route("a")])
        self.start_dispatcher("first.log")
        self.claim_id = self.dispatcher.client.post("/v1/claims", station_id="s", **ZONE)[1]["claim_id"]

    def start_dispatcher(self, log):
        self.dispatcher = self.stack.enter_context(
            Running(self.site, self.folder / log, gate=self.gate)
        ).ready()

    def pick(self, index):
        return self.dispatcher.client.post(f"/v1/claims/{self.claim_id}/picks", index=index, quantity=2)

    def pick_up_to_the_commit(self, index):
        self.gate.pause_before_commit(self.site.topics.progress)
        answer = in_background(self.pick, index)
        await_pause(self.dispatcher.process)
        return answer

    def pick_and_lose_the_marker(self):
        """The pick is acknowledged, and the dispatcher then stays frozen until the broker is back."""
        answer = self.pick_up_to_the_commit(0)
        self.brokers.brokers[STOPPED].stop()
        self.dispatcher.process.send_signal(signal.SIGCONT)
        assert answer.result()[0] == 200
        self.dispatcher.process.send_signal(signal.SIGSTOP)
        await_skip(self.brokers, self.site.topics.progress)
        self.brokers.start()
        assert self.picks_for_readers() == []

    def picks_for_readers(self):
        return [event.pick.index for event in progress(self.site) if event.pick]


@pytest.fixture
def station(brokers, gate, tmp_path):
    with ExitStack() as stack:
        yield Station(brokers, gate, stack, tmp_path)


def test_an_acknowledged_pick_outlives_the_abort_of_the_next_transaction(station):
    station.pick_and_lose_the_marker()
    station.gate.pause_before_commit(station.site.topics.progress)
    answer = in_background(station.pick, 1)
    station.dispatcher.process.send_signal(signal.SIGCONT)
    until(lambda: not station.gate.armed)
    await_pause(station.dispatcher.process)
    station.dispatcher.kill()
    assert answer.result()[0] != 200

    station.start_dispatcher("second.log")
    assert station.pick(1)[0] == 200
    assert station.pick(2)[1]["status"] == "completed"
    until(lambda: 2 in station.picks_for_readers())
    assert station.picks_for_readers() == [0, 1, 2]


def test_an_idle_dispatcher_sends_the_lost_marker_of_a_pick_again(station):
    station.pick_and_lose_the_marker()
    station.dispatcher.process.send_signal(signal.SIGCONT)
    until(lambda: station.picks_for_readers() == [0], timeout=60)
    assert f"hangs on {station.site.topics.progress} partition 0" in station.dispatcher.log
    assert "progress events again" not in station.dispatcher.log
