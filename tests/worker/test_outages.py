"""A broker or a registry that is away, and credentials that are wrong."""

import signal

from pickwave.engine.generate.waves import field_wave
from pickwave.schemas.events import WAVE
from pickwave.streams import Cluster, KafkaSettings, TopicSpec
from tests.support.kafka import SASL_PASSWORD, SASL_USER, MockRegistry, Site
from tests.support.workers import assert_exactly_once, submit


def sasl(broker, password):
    settings = ["security.protocol=SASL_PLAINTEXT", "sasl.mechanism=PLAIN", f"sasl.username={SASL_USER}"]
    pairs = [*settings, f"sasl.password={password}"]
    return ["--bootstrap-servers", broker.sasl_address, *(f"-X{pair}" for pair in pairs)]


def await_unready(worker, text):
    worker.until(lambda: text in worker.get("/readyz")[1], text)
    assert (worker.get("/readyz")[0], worker.get("/healthz")[0]) == (503, 200)


def test_workers_with_sasl_ride_out_a_broker_crash(own_broker, start_worker):
    broker = own_broker(sasl=True)
    site = Site(broker.address)
    refused = start_worker(site, *sasl(broker, "not-the-password"))
    early = start_worker(site, *sasl(broker, SASL_PASSWORD), "--hang-seconds=600").await_ready()
    await_unready(refused, "refused the credentials")

    waves = [field_wave(200, seed) for seed in range(7)]
    submit(site, waves[0])
    early.await_log("Published")  # so that its clients have coordinators to forget
    early.signal_solvers(signal.SIGSTOP)
    for partition, wave in enumerate(waves[1:]):
        submit(site, wave, partition=partition)
    early.await_log("Solving", 2)
    assert refused.terminate() == 0
    assert len(refused.logged(level="error")) == 1
    broker.kill()
    early.signal_solvers(signal.SIGCONT)
    late, leaving = (start_worker(site) for _ in range(2))
    for worker in (early, late, leaving):
        await_unready(worker, "cannot reach Kafka")
    assert leaving.terminate() == 0

    broker.start()
    assert_exactly_once(site, waves)
    for worker in (early, late):
        worker.await_ready()
        assert len(worker.logged(level="error")) == len(worker.logged("answers again")) == 1
    assert "not-the-password" not in "".join(refused.lines)
    assert SASL_PASSWORD not in "".join(early.lines)


def test_a_registry_outage_delays_waves_and_condemns_none(site, start_worker):
    with MockRegistry() as mock:
        registry = Cluster(
            KafkaSettings(site.address, site.prefix, {"schema.registry.url": mock.url})
        ).registry
        framed, behind, elsewhere = (field_wave(200, seed) for seed in range(3))
        value = WAVE.encode(framed, registry, site.topics.waves)
        mock.failure = 503
        worker = start_worker(site, "--schema-registry-url", mock.url)
        await_unready(worker, "did not register")
        mock.failure = None
        worker.await_ready()

        mock.failure = 503
        site.send(site.topics.waves, value, partition=0)
        submit(site, behind, partition=0)
        await_unready(worker, "did not give schema")
        submit(site, elsewhere, partition=1)
        assert worker.await_log("Published")["wave_id"] == elsewhere.wave_id
        mock.failure = None
        assert_exactly_once(site, [framed, behind, elsewhere], registry=registry)
        worker.await_ready()
        assert len(worker.logged("did not give schema")) == 1


def test_a_topic_that_would_lose_routes_ends_the_worker_with_the_cause(site, start_worker):
    site.cluster.ensure_topics([TopicSpec(site.topics.assignments, 1, {"cleanup.policy": "compact"})])
    worker = start_worker(site)
    assert worker.process.wait(180) == 1
    worker.until(lambda: "needs cleanup.policy=delete" in "".join(worker.lines))
