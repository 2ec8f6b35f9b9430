"""What the dispatcher needs of the place where it keeps its state."""

from typing import Protocol

from ..schemas.progress import Progress
from .ledger import Ledger
from .state import Arrival


class Outage(Exception):
    """The store failed, and a commit under way may or may not have gone through. Recover anew."""


class Fenced(Exception):
    """A newer dispatcher has taken over. Stop for good."""


class Store(Protocol):
    """Every call blocks for a bounded time. `poll` and `commit` may run side by side."""

    def recover(self) -> Ledger:
        """Fence every earlier dispatcher, and rebuild the state that it left."""

    def poll(self) -> list[Arrival]:
        """Return the routes published since the last call, after a short wait if there are none."""

    def commit(self, events: list[Progress], snapshot: bytes | None) -> None:
        """Write all or nothing. Even with nothing to write, success proves that nobody has taken over."""

    def close(self) -> None:
        """Drop the connections. `recover` opens new ones."""
