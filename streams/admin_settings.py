"""Translates a site's connection settings from librdkafka's names to those of kafka-python."""

import ssl
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kafka.net.sasl.oauth import AbstractTokenProvider

from .errors import StreamError
from .msk import TokenSource, token_source
from .settings import KafkaSettings

_WITH_PASSWORD = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512")
_KEYS_NOT_IN_FILES = ("ssl.keystore.location", "ssl.key.pem", "ssl.certificate.pem")


class _Tokens(AbstractTokenProvider):  # type: ignore[misc]
    def __init__(self, source: TokenSource) -> None:
        self._source = source

    def token(self) -> str:
        return self._source.token()[0]


def admin_settings(settings: KafkaSettings) -> dict[str, Any]:
    """The arguments of `KafkaAdminClient`. Raises `StreamError` for a sign-in that it cannot do."""
    given = settings.for_client("producer")
    protocol = given.get("security.protocol", "plaintext").upper()
    servers = [server.strip().rpartition("://")[2] for server in settings.bootstrap_servers.split(",")]
    arguments: dict[str, Any] = {
        "bootstrap_servers": [server for server in servers if server],
        "client_id": given.get("client.id", "pickwave"),
        "security_protocol": protocol,
    }
    if protocol.endswith("SSL"):
        arguments["ssl_context"] = _tls(given)
    if source := token_source(settings):
        arguments |= {"sasl_mechanism": "OAUTHBEARER", "sasl_oauth_token_provider": _Tokens(source)}
    elif protocol.startswith("SASL"):
        arguments |= _sasl(given)
    return arguments


def _tls(given: Mapping[str, str]) -> ssl.SSLContext:
    for key in _KEYS_NOT_IN_FILES:
        if key in given:
            raise _unsupported(key)
    authority = given.get("ssl.ca.location", "probe")
    folder = authority if authority != "probe" and Path(authority).is_dir() else None
    file = None if folder or authority == "probe" else authority
    try:
        context = ssl.create_default_context(cafile=file, capath=folder, cadata=given.get("ssl.ca.pem"))
        if certificate := given.get("ssl.certificate.location"):
            key_file, password = given.get("ssl.key.location"), given.get("ssl.key.password", "")
            context.load_cert_chain(certificate, key_file, password)
    except OSError as error:
        raise StreamError(f"the TLS files cannot be read: {error}") from None
    verified = given.get("enable.ssl.certificate.verification", "true").lower() not in ("false", "f", "0")
    if not verified or given.get("ssl.endpoint.identification.algorithm", "https").lower() == "none":
        context.check_hostname = False
    if not verified:
        context.verify_mode = ssl.CERT_NONE
    return context


def _sasl(given: Mapping[str, str]) -> dict[str, Any]:
    mechanism = given.get("sasl.mechanism", given.get("sasl.mechanisms", "GSSAPI")).upper()
    if mechanism not in _WITH_PASSWORD:
        raise _unsupported(f"sasl.mechanism={mechanism}")
    return {
        "sasl_mechanism": mechanism,
        "sasl_plain_username": given.get("sasl.username"),
        "sasl_plain_password": given.get("sasl.password"),
    }


def _unsupported(setting: str) -> StreamError:
    return StreamError(
        f"the client that ends transactions cannot sign in with {setting}, only with PLAIN, SCRAM, MSK's "
        "IAM or a certificate in PEM files"
    )
