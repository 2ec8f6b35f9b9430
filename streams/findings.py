"""What a check has to say about a site."""

from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    PROBLEM = "problem"
    """The site does not work, or can lose events."""
    WARNING = "warning"
    """The site works within a limit, or something could not be checked."""


class Check(StrEnum):
    CONNECTION = "connection"
    TOPICS = "topics"
    RIGHTS = "rights"
    REPLICAS = "replicas"
    SIZE = "size limits"
    CLEANUP = "clean-up policies"
    TRANSACTIONS = "hanging transactions"
    WAVES = "waves and their routes"


@dataclass(frozen=True)
class Finding:
    check: Check
    severity: Severity
    what: str
    remedy: str
    """A command in it stands between backticks."""

    def __str__(self) -> str:
        return f"{self.what}: {self.remedy}"
