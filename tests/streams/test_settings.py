import codecs
import logging

import pytest

from pickwave.engine import InputError
from pickwave.streams import Cluster, KafkaSettings, TopicSpec
from pickwave.streams.settings import load_settings


def test_flags_beat_the_environment_which_beats_the_file(tmp_path):
    file = tmp_path / "kafka.properties"
    file.write_text("# ours\nbootstrap.servers=file:1\nacks = all\nclient.id=file\nclient.rack=file\n")
    environment = {
        "PICKWAVE_X_CLIENT_ID": "environment",
        "PICKWAVE_X_CLIENT_RACK": "environment",
        "HOME": "/",
    }
    settings = load_settings(None, "p", ["client.rack=a=b"], file, environment=environment)
    assert settings.bootstrap_servers == "file:1"
    assert settings.properties == {"acks": "all", "client.id": "environment", "client.rack": "a=b"}
    assert load_settings("flag:1", "p", file=file).bootstrap_servers == "flag:1"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    file = tmp_path / "kafka.properties"
    file.write_bytes(codecs.encode("sasl.password=añejo#1 \r\n\r\n! note\r\n", encoding))
    assert load_settings("b:1", "p", file=file).properties == {"sasl.password": "añejo#1"}


def test_quotation_marks_stay_in_a_value_and_draw_a_warning(tmp_path, caplog):
    file = tmp_path / "kafka.properties"
    file.write_text('client.id=o\'clock\nsasl.password="hunter2"\n')
    assert load_settings("b:1", "p", file=file).properties["sasl.password"] == '"hunter2"'
    (warning,) = caplog.messages
    assert "line 2: the quotation marks around the value of sasl.password" in warning
    assert "hunter2" not in warning


def test_scopes_reach_only_their_client():
    pairs = ["client.id=all", "consumer.client.id=own", "basic.auth.user.info=u:p", "create.partitions=3"]
    settings = load_settings("b:1", "p", pairs, schema_registry_url="http://r")
    assert settings.for_client("producer") == {"client.id": "all"}
    assert settings.for_client("consumer") == {"client.id": "own"}
    assert settings.scoped("schema.registry") == {"url": "http://r", "basic.auth.user.info": "u:p"}


@pytest.mark.parametrize(
    ("servers", "prefix", "pairs", "cause"),
    [
        (None, "p", [], "--bootstrap-servers"),
        ("b:1", "a b", [], "topic prefix 'a b'"),
        ("b:1", "p", ["a=b", "sasl.password hunter2"], "-X number 2: expected key=value"),
        ("b:1", "p", ["sasl.jaas.config=Login password='hunter2';"], "set sasl.username"),
    ],
)
def test_mistakes_are_named_without_quoting_secrets(servers, prefix, pairs, cause):
    with pytest.raises(InputError, match=cause) as caught:
        load_settings(servers, prefix, pairs)
    assert "hunter2" not in str(caught.value)


def test_secrets_are_redacted():
    settings = KafkaSettings(
        "b:1", "p", {"sasl.password": "hunter2", "ssl.key.pem": "KEY", "client.id": "me"}
    )
    assert settings.redact("me: hunter2, KEY, https://u:p@ss@r/x") == "me: ***, ***, https://***@r/x"
    assert "hunter2" not in repr(settings)


def test_a_setting_that_librdkafka_lacks_is_bad_input():
    with pytest.raises(InputError, match=r"No such configuration property.*sasl\.pasword"):
        Cluster(KafkaSettings("127.0.0.1:1", "p", {"sasl.pasword": "hunter2"})).producer()


def test_no_setting_can_switch_off_a_guarantee(site, caplog):
    settings = KafkaSettings(site.address, site.prefix, {"isolation.level": "read_uncommitted"})
    with caplog.at_level(logging.WARNING):
        Cluster(settings).consumer({"group.id": site.prefix}).close()
    assert "isolation.level is ignored" in caplog.text


def test_creation_settings_leave_alone_what_a_topic_needs():
    given = {"partitions": "12", "replication.factor": "3", "cleanup.policy": "delete", "segment.ms": "5"}
    assert TopicSpec("t", 6).overridden(given).partitions == 12
    log = TopicSpec("t", 1, {"cleanup.policy": "compact"}).overridden(given)
    assert log == TopicSpec("t", 1, {"cleanup.policy": "compact", "segment.ms": "5"}, replicas=3)
    with pytest.raises(InputError, match="whole numbers"):
        log.overridden({"partitions": "many"})
    with pytest.raises(InputError, match="is 0, and must be at least 1"):
        log.overridden({"replication.factor": "0"})
