"""Turns librdkafka's stream of connection errors into one message for each outage."""

import logging
import re

from confluent_kafka import KafkaError

from .msk import TokenSource
from .settings import KafkaSettings

log = logging.getLogger("pickwave.streams")

_ADVICE = {
    KafkaError._AUTHENTICATION: "Kafka at {} refused the credentials; check sasl.mechanism, sasl.username "
    "and sasl.password",
    KafkaError._SSL: "TLS with Kafka at {} failed; check security.protocol and ssl.ca.location",
    KafkaError._RESOLVE: "cannot reach Kafka at {}; check the host name",
    KafkaError._TRANSPORT: "cannot reach Kafka at {}; check the address and security.protocol",
}
"""The most telling first."""
_NO_IAM_TOKEN = "cannot sign in to Kafka at {}; check this process's AWS credentials"
_IAM_REFUSED = (
    "Kafka at {} refused the IAM sign-in; check that this AWS identity is allowed kafka-cluster:Connect, "
    "and that the cluster is in"
)
_NOISE = re.compile(r" ?\(after \d+ms in state .*")


class Health:
    """Shared by the clients of one cluster. They report to it when they are polled."""

    def __init__(self, settings: KafkaSettings, tokens: TokenSource | None = None) -> None:
        self._settings, self._tokens = settings, tokens
        self._causes: dict[int, str] = {}
        self._announced: int | None = None
        self.announce = True
        """Whether to log outages. A command that exits with the same message turns it off."""

    @property
    def problem(self) -> str:
        """The best explanation there is of why no broker answers."""
        advice, cause = _ADVICE[self._worst], self._causes.get(self._worst, "no answer")
        if self._tokens and self._tokens.failure:
            advice, cause = _NO_IAM_TOKEN, self._tokens.failure
        elif self._tokens and self._worst == KafkaError._AUTHENTICATION:
            advice = f"{_IAM_REFUSED} {self._tokens.region}"
        return self._settings.redact(f"{advice.format(self._settings.bootstrap_servers)} ({cause})")

    @property
    def _worst(self) -> int:
        return next((code for code in _ADVICE if code in self._causes), KafkaError._TRANSPORT)

    @property
    def refused(self) -> bool:
        """Whether a broker answered and the handshake failed, so that waiting will not help."""
        return KafkaError._AUTHENTICATION in self._causes or KafkaError._SSL in self._causes

    def on_error(self, error: KafkaError) -> None:
        if error.code() in _ADVICE:
            self._causes[error.code()] = _NOISE.sub("", error.str())
        elif error.code() != KafkaError._ALL_BROKERS_DOWN:
            level = logging.ERROR if error.fatal() else logging.DEBUG
            log.log(level, "Kafka: %s", self._settings.redact(error.str()))

    def down(self) -> None:
        """Log the outage, unless that has been done and no more telling cause has come up since."""
        if self.announce and self._announced != self._worst:
            log.error("%s", self.problem)
        self._announced = self._worst

    def up(self) -> None:
        if self.announce and self._announced:
            log.info("Kafka at %s answers again", self._settings.bootstrap_servers)
        self._announced = None
        self._causes.clear()


class ClientLog(logging.Logger):
    """librdkafka's own log, without secrets. It repeats itself, so it shows at debug level or `-X debug=`."""

    def __init__(self, settings: KafkaSettings) -> None:
        super().__init__("librdkafka", logging.DEBUG)
        self._settings = settings
        self._shown_as = logging.INFO if "debug" in settings.properties else logging.DEBUG

    def isEnabledFor(self, level: int) -> bool:
        return log.isEnabledFor(self._shown_as)

    def handle(self, record: logging.LogRecord) -> None:
        log.log(self._shown_as, "%s", self._settings.redact(record.getMessage()))
