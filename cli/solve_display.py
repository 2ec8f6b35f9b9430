"""What a person sees and can do while `solve` runs: a progress bar, and Ctrl-C."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from types import FrameType

from ..engine.model import Zone
from ..engine.tasks import Progress
from ..report.figures import counted, metres

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def stop_on_signal() -> Iterator[Callable[[], bool]]:
    """Yields whether Ctrl-C or SIGTERM has come. A second one ends the process at once."""
    heard: list[int] = []

    def hear(number: int, frame: FrameType | None) -> None:
        heard.append(number)
        signal.signal(number, signal.SIG_DFL)

    before = {number: signal.signal(number, hear) for number in _STOP_SIGNALS}
    try:
        yield lambda: bool(heard)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def progress_bar(time_limit: float, stopping: Callable[[], bool]) -> Iterator[Progress | None]:
    """Shows time and best distance on a terminal. Yields the solver's `progress`, or None elsewhere."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    best: dict[Zone, float] = {}
    started = monotonic()

    def draw() -> Table:
        elapsed, zones = monotonic() - started, list(best.values())
        scope = f" in {counted(len(zones), 'zone')}" if len(zones) > 1 else ""
        line = Table.grid(padding=(0, 2))
        line.add_row(
            ProgressBar(total=time_limit, completed=elapsed, width=20),
            f"{elapsed:.1f} of {time_limit:g} s",
            f"[bold]{metres(sum(zones))}[/]{scope}" if zones else "",
            "[dim]stopping" if stopping() else "[dim]Ctrl-C keeps the best so far",
        )
        return line

    console = Console(stderr=True)
    with Live(console=console, get_renderable=draw, transient=True, redirect_stdout=False):
        console.show_cursor()  # a second Ctrl-C leaves no time to bring it back
        yield best.__setitem__
