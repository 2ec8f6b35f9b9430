"""Amazon MSK's IAM sign-in: SASL/OAUTHBEARER with a token that AWS's own library signs."""

import os
import re
import time
from functools import cache
from importlib.util import find_spec
from threading import Lock
from typing import Any

from ..engine.model import InputError
from ..schemas.text import quoted
from .settings import MSK_IAM, KafkaSettings

_REGION = re.compile(r"[a-z]+(-[a-z]+)+-\d+")
_REGION_OF_BROKER = re.compile(rf"\.({_REGION.pattern})\.amazonaws\.com")
_RETRY_SECONDS = 10


class TokenSource:
    """Signs with the credentials that AWS's SDK finds: in the environment, a profile, or a role.

    One AWS session serves the whole process. A new session would assume its role under a new name, and a
    broker refuses a connection whose principal changes when it signs in again.
    """

    def __init__(self, region: str) -> None:
        self.region = region
        self.failure: str | None = None
        """Why the last token could not be signed."""
        self._lock = Lock()
        self._credentials: Any = None

    def token(self, _config: str | None = None) -> tuple[str, float]:
        """A token and the time at which it expires, as librdkafka's `oauth_cb`.

        If this raised, no client could be made while AWS does not answer. A failure therefore gives a
        short-lived token that brokers refuse, and is waited out like any other refusal of the credentials.
        """
        with self._lock:
            try:
                token, expiry_ms = self._sign()
            except Exception as error:
                self.failure = str(error) or type(error).__name__
                return "unsigned", time.time() + _RETRY_SECONDS
            self.failure = None
            return token, expiry_ms / 1000

    def _sign(self) -> tuple[str, int]:
        from aws_msk_iam_sasl_signer.MSKAuthTokenProvider import generate_auth_token_from_credentials_provider
        from botocore.credentials import CredentialProvider
        from botocore.session import Session

        self._credentials = self._credentials or Session().get_credentials()
        if self._credentials is None:
            raise LookupError("no AWS credentials were found")
        provider = CredentialProvider()
        provider.load = self._credentials.get_frozen_credentials  # This renews them when they near their end.
        token, expiry_ms = generate_auth_token_from_credentials_provider(self.region, provider)
        return token, expiry_ms


def token_source(settings: KafkaSettings) -> TokenSource | None:
    """None unless the settings ask for this sign-in."""
    if not settings.uses_msk_iam:
        return None
    if not find_spec("aws_msk_iam_sasl_signer"):
        raise InputError(f"sasl.mechanism={MSK_IAM} needs Pickwave's msk extra: pip install '.[msk]'")
    return _shared_source(_region(settings))


@cache
def _shared_source(region: str) -> TokenSource:
    return TokenSource(region)


def _region(settings: KafkaSettings) -> str:
    """The cluster's own, which need not be the one that this process runs in."""
    named = _REGION_OF_BROKER.search(settings.bootstrap_servers)
    region = (
        settings.scoped("aws").get("region")
        or (named and named[1])
        or os.environ.get("AWS_REGION")
        or os.environ.get("AWS_DEFAULT_REGION")
    )
    if not region:
        raise InputError(f"sasl.mechanism={MSK_IAM} needs the cluster's region: set aws.region or AWS_REGION")
    if not _REGION.fullmatch(region):
        raise InputError(f"{quoted(region)} is not the name of an AWS region, such as eu-west-1")
    return region
