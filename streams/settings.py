"""Client settings from a properties file, the environment and `-X`; each overrides the one before."""

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..engine.model import InputError
from ..schemas.text import decode_text, name_of, read_bytes

log = logging.getLogger("pickwave.streams")

ENVIRONMENT_PREFIX = "PICKWAVE_X_"
MSK_IAM = "AWS_MSK_IAM"
"""The name that Java clients give MSK's IAM sign-in. To librdkafka it is OAUTHBEARER."""
_MECHANISM_KEYS = ("sasl.mechanism", "sasl.mechanisms")
_SCOPES = ("consumer.", "producer.", "create.", "schema.registry.", "aws.")
_REGISTRY_KEYS = ("basic.auth.", "bearer.auth.")
_SECRET = re.compile(r"password|secret|passphrase|token$|key\.pem|jaas|user\.info|oauthbearer\.config")
_URL_PASSWORD = re.compile(r"(?<=://)[^/\s]*@")
_KEY = re.compile(r"[A-Za-z][\w-]*(\.[\w-]+)*")


@dataclass(frozen=True)
class KafkaSettings:
    bootstrap_servers: str
    topic_prefix: str = "pickwave"
    properties: Mapping[str, str] = field(default_factory=dict, repr=False)
    """librdkafka's settings, for every client unless they start with one of the scopes."""

    def __post_init__(self) -> None:
        if not self.bootstrap_servers.strip():
            raise InputError("no broker given: pass --bootstrap-servers or set PICKWAVE_BOOTSTRAP_SERVERS")
        if not re.fullmatch(r"[A-Za-z0-9._-]{1,200}", self.topic_prefix):
            raise InputError(
                f"the topic prefix {self.topic_prefix!r} must be 1 to 200 letters, digits, dots, dashes "
                "or underscores"
            )

    def scoped(self, scope: str) -> dict[str, str]:
        """The settings that start with `scope.`, without it."""
        start = f"{scope}."
        return {key[len(start) :]: value for key, value in self.properties.items() if key.startswith(start)}

    @property
    def uses_msk_iam(self) -> bool:
        return any(self.properties.get(key, "").upper() == MSK_IAM for key in _MECHANISM_KEYS)

    def for_client(self, role: str) -> dict[str, str]:
        shared = {key: value for key, value in self.properties.items() if not key.startswith(_SCOPES)}
        if self.uses_msk_iam:
            mechanism = {key: "OAUTHBEARER" for key in _MECHANISM_KEYS if key in shared}
            shared = {"security.protocol": "SASL_SSL"} | shared | mechanism
        return shared | self.scoped(role)

    def redact(self, text: str) -> str:
        """The text without any secret of these settings."""
        secrets = [value for key, value in self.properties.items() if value and _SECRET.search(key)]
        for secret in sorted(secrets, key=len, reverse=True):
            text = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", "***", text)
        return _URL_PASSWORD.sub("***@", text)


def load_settings(
    bootstrap_servers: str | None,
    topic_prefix: str,
    pairs: Sequence[str] = (),
    file: Path | None = None,
    schema_registry_url: str | None = None,
    environment: Mapping[str, str] | None = None,
) -> KafkaSettings:
    given = [
        *(_from_file(file) if file else ()),
        *_from_environment(environment or {}),
        *(_pair(text, f"-X number {number}") for number, text in enumerate(pairs, 1)),
    ]
    properties = {_full_name(key): value for key, value in given}
    if schema_registry_url:
        properties["schema.registry.url"] = schema_registry_url
    servers = properties.pop("bootstrap.servers", "")
    return KafkaSettings(bootstrap_servers or servers, topic_prefix, properties)


def _full_name(key: str) -> str:
    """Confluent's own properties files leave the registry's credentials unprefixed."""
    return f"schema.registry.{key}" if key.startswith(_REGISTRY_KEYS) else key


def _from_environment(environment: Mapping[str, str]) -> list[tuple[str, str]]:
    return [
        (name.removeprefix(ENVIRONMENT_PREFIX).lower().replace("_", "."), value)
        for name, value in environment.items()
        if name.startswith(ENVIRONMENT_PREFIX)
    ]


def _from_file(path: Path) -> list[tuple[str, str]]:
    name = name_of(str(path))
    text = decode_text(read_bytes(str(path)), name)
    lines = enumerate(map(str.strip, re.split(r"\r\n|\r|\n", text)), 1)
    return [_pair(line, f"{name}, line {number}") for number, line in lines if line and line[0] not in "#!"]


def _pair(text: str, where: str) -> tuple[str, str]:
    """The error quotes none of the text, which may be a secret."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not _KEY.fullmatch(key):
        raise InputError(f"{where}: expected key=value")
    if key == "sasl.jaas.config":
        raise InputError(
            f"{where}: sasl.jaas.config is for Java clients; set sasl.username and sasl.password"
        )
    if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'":
        log.warning("%s: the quotation marks around the value of %s are taken as part of it", where, key)
    return key, value
