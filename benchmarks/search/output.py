"""Markdown tables, printed and kept."""

from collections.abc import Sequence
from pathlib import Path


def publish(path: Path, header: Sequence[str], rows: list[Sequence[str]]) -> None:
    lines = (header, ["---", *["--:"] * (len(header) - 1)], *rows)
    table = "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
    path.write_text(table, encoding="utf-8")
    print(table)


def over(value: float, base: float) -> str:
    """How much `value` exceeds `base`."""
    return f"{value / base - 1:.2%}" if base else ""


def ratio(value: float, base: float | None) -> str:
    return f"{value / base:.3f}" if base else ""
