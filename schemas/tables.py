"""Finds a table's header in a CSV file or a workbook, and reads the columns below it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from ..engine.model import InputError
from ..engine.validate import MAX_STOCK_ROWS
from .cells import BLANKS, CellError, Marks, is_blank, marks_of
from .headers import Meanings, claims, fold
from .sheets import Cell, Sheet, open_sheets
from .text import printable, quoted

_T = TypeVar("_T")
_HEADER_WITHIN = 50
_MOST_ROWS = MAX_STOCK_ROWS
TOTALS = ("total", "totals", "totales", "grandtotal", "totalgeneral", "sum", "suma")


class MissingColumns(InputError):
    """A table has no column for these `fields`."""

    def __init__(self, message: str, fields: list[str]) -> None:
        super().__init__(message)
        self.fields = fields


class Kind(NamedTuple):
    """A kind of table: what its sheet may be called, its fields, and the sets of them that are enough."""

    titles: tuple[str, ...]
    fields: tuple[str, ...]
    enough: tuple[tuple[str, ...], ...]
    local: Meanings
    """Headers that only this kind knows."""
    also_enough: tuple[tuple[str, ...], ...] = ()
    """Smaller sets of fields. They count only if no sheet has one of the larger sets."""


class Column(NamedTuple):
    header: str
    unit: str
    cells: list[Cell]


@dataclass(frozen=True)
class Table:
    name: str
    delimiter: str
    """Empty for a workbook."""
    columns: dict[str, Column]
    unused_headers: list[str]
    rows: list[int]
    """The number that a spreadsheet shows beside each row."""

    def read(self, field: str, convert: Callable[[Cell], _T]) -> list[_T]:
        """A column's values. Each distinct cell is converted once."""
        header, _, cells = self.columns[field]
        values: dict[Cell, _T] = {}
        for cell in dict.fromkeys(cells):
            try:
                values[cell] = convert(cell)
            except CellError as error:
                raise InputError(f"{self.at(cells.index(cell))}: {printable(header)} {error}") from None
        return [values[cell] for cell in cells]

    def at(self, index: int) -> str:
        return f"{self.name}, row {self.rows[index]}"

    def only(self, indexes: Sequence[int]) -> "Table":
        """The table with just these rows."""
        columns = {
            field: column._replace(cells=[column.cells[index] for index in indexes])
            for field, column in self.columns.items()
        }
        return replace(self, columns=columns, rows=[self.rows[index] for index in indexes])

    def marks(self, numeric: Collection[str], decimal: str | None, *, whole: bool) -> Marks:
        """The marks that the `numeric` columns show, unless the user has named the `decimal` mark.

        In a comma-separated file a weight of 1.234 has a decimal point, but a count of 1.000 is in doubt.
        """
        if decimal:
            return Marks("." if decimal == "point" else ",", grouping=True, stated=True)
        numbers = (column.cells for field, column in self.columns.items() if field in numeric)
        shown = marks_of(set(chain.from_iterable(numbers)))
        return shown or Marks("." if self.delimiter == "," and not whole else "")


class _Header(NamedTuple):
    sheet: Sheet
    row: int
    cells: list[Cell]
    claims: dict[str, list[tuple[int, str]]]
    missing: list[str]

    def text(self, column: int) -> str:
        return str(self.cells[column]).strip(BLANKS)

    @property
    def where(self) -> str:
        return f"{self.sheet.name}, row {self.row}"


def read_table(path: str, kind: Kind, stated: Meanings) -> Table:
    header = _find_header(open_sheets(path), kind, stated)
    places = {field: _only_column(header, field) for field in header.claims}
    columns = {field: Column(header.text(at), unit, []) for field, (at, unit) in places.items()}
    used = {at: columns[field].cells for field, (at, _) in places.items()}
    numbers = []
    for number, row in _body(header, list(used)):
        numbers.append(number)
        for at, cells in used.items():
            cells.append(row[at])
    unused = [
        header.text(at) for at, cell in enumerate(header.cells) if at not in used and not is_blank(cell)
    ]
    return Table(header.sheet.name, header.sheet.delimiter, columns, unused, numbers)


def _find_header(sheets: list[Sheet], kind: Kind, stated: Meanings) -> _Header:
    best = [header for sheet in sheets if (header := _likeliest_header(sheet, kind, stated))]
    if not best:
        raise InputError(f"{sheets[0].name}: it is empty")
    whole = [header for header in best if not header.missing]
    if not whole and kind.also_enough:
        return _find_header(sheets, kind._replace(enough=kind.also_enough, also_enough=()), stated)
    named = [header for header in whole if fold(header.sheet.title) in kind.titles] or whole
    if len(named) > 1 and named[0].sheet.title:
        raise InputError(
            f"{named[0].sheet.name} and sheet {quoted(named[1].sheet.title)} could both be the "
            f"{kind.titles[0]}: name one after the file, as in book.xlsx#Sheet1"
        )
    header = max(named or best, key=_likelihood)
    if header.missing:
        seen = [quoted(str(cell), 30) for cell in header.cells[:20] if not is_blank(cell)]
        raise MissingColumns(
            f"{header.where}: the {kind.titles[0]} table has no column for {' or '.join(header.missing)} "
            f"among {', '.join(seen)}: add a header, or name it with --column {header.missing[0]}=HEADER",
            header.missing,
        )
    return header


def _likeliest_header(sheet: Sheet, kind: Kind, stated: Meanings) -> _Header | None:
    """The first row with enough fields, or else the one nearest to that."""
    headers = []
    for number, row in enumerate(islice(sheet.rows(0), _HEADER_WITHIN), 1):
        if all(map(is_blank, row)):
            continue
        found = {field: at for field, at in claims(row, stated, kind.local).items() if field in kind.fields}
        missing = min(([name for name in fields if name not in found] for fields in kind.enough), key=len)
        headers.append(_Header(sheet, number, row, found, missing))
        if not missing:
            return headers[-1]
    return max(headers, key=_likelihood, default=None)


def _likelihood(header: _Header) -> tuple[int, int]:
    return len(header.claims), sum(not is_blank(cell) for cell in header.cells)


def _only_column(header: _Header, field: str) -> tuple[int, str]:
    first, *others = header.claims[field]
    if others:
        one, other = header.text(first[0]), header.text(others[0][0])
        name = f"{field}_{first[1]}".rstrip("_")
        fix = "rename one" if fold(one) == fold(other) else f"choose with --column {quoted(f'{name}={one}')}"
        raise InputError(
            f"{header.where}: {quoted(one)} and {quoted(other)} could both be the {field}: {fix}"
        )
    return first


def _body(header: _Header, used: list[int]) -> Iterator[tuple[int, list[Cell]]]:
    """The rows of data, as wide as the header: not the empty ones, repeats of the header, or totals."""
    width, kept, usual_width = len(header.cells), 0, 0
    for number, row in enumerate(header.sheet.rows(header.row), header.row + 1):
        if kept > _MOST_ROWS or number > 3 * _MOST_ROWS:
            raise InputError(f"{header.sheet.name}: it passes the limit of {_MOST_ROWS:,} rows")
        if all(map(is_blank, row)) or row == header.cells:
            continue
        usual_width = usual_width or len(row)
        if header.sheet.delimiter and _is_too_wide(row, width, usual_width, header.sheet.delimiter):
            raise InputError(
                f"{header.sheet.name}, row {number}: it has {len(row)} cells where the header has {width}: "
                f"a value with {header.sheet.delimiter!r} in it needs quotation marks"
            )
        row += [""] * (width - len(row))
        if "" not in row or not _is_total(row, used):
            kept += 1
            yield number, row


def _is_too_wide(row: list[Cell], width: int, usual_width: int, delimiter: str) -> bool:
    """Empty cells at the end are harmless, unless they may be what a decimal comma pushed there."""
    pushed = delimiter == "," and len(row) > usual_width
    return len(row) > width and (pushed or not all(map(is_blank, row[width:])))


def _is_total(row: list[Cell], used: list[int]) -> bool:
    words = [cell for cell in row if isinstance(cell, str) and any(map(str.isalpha, cell))]
    return len(words) == 1 and fold(words[0]) in TOTALS and any(is_blank(row[at]) for at in used)
