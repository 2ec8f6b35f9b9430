"""The client that ends transactions signs in with the site's own settings."""

import threading

import pytest

from pickwave.streams import KafkaSettings, StreamError
from pickwave.streams.admin_settings import admin_settings
from pickwave.streams.transaction_admin import transaction_admin
from tests.support.kafka import SASL_PASSWORD, SASL_USER

SIGN_IN = {"sasl.mechanism": "PLAIN", "sasl.username": SASL_USER, "sasl.password": SASL_PASSWORD}


def listed(address, properties):
    with transaction_admin(KafkaSettings(address, properties=properties)) as admin:
        return admin.transactions()


def test_it_signs_in_over_tls_and_refuses_a_wrong_password_or_an_unknown_certificate(own_broker):
    broker = own_broker(tls=True)
    untrusting = SIGN_IN | {"security.protocol": "sasl_ssl"}
    right = untrusting | {"ssl.ca.location": str(broker.ca_file)}
    threads = set(threading.enumerate())
    assert listed(broker.tls_address, right) == {}
    for wrong in (right | {"sasl.password": "not-the-password"}, untrusting):
        with pytest.raises(StreamError) as refusal:
            listed(broker.tls_address, wrong)
        assert "not-the-password" not in str(refusal.value)
    assert set(threading.enumerate()) <= threads


@pytest.mark.parametrize(
    ("properties", "cause"),
    [
        ({"security.protocol": "SASL_PLAINTEXT", "sasl.mechanism": "GSSAPI"}, "sasl.mechanism=GSSAPI"),
        ({"security.protocol": "SSL", "ssl.keystore.location": "store.p12"}, "ssl.keystore.location"),
        ({"security.protocol": "SSL", "ssl.ca.location": "missing.pem"}, "TLS files cannot be read"),
    ],
)
def test_a_sign_in_that_it_cannot_do_is_named(properties, cause):
    with pytest.raises(StreamError, match=cause):
        admin_settings(KafkaSettings("127.0.0.1:1", properties=properties))
