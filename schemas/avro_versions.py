"""The versions of one Avro schema, and which of them can hold an event."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fastavro
from fastavro.schema import fingerprint, to_parsing_canonical_form

from .avro_fields import fields_by_path

SINGLE_OBJECT = b"\xc3\x01"


def single_object_header(schema: Any) -> bytes:
    return SINGLE_OBJECT + bytes.fromhex(fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO"))


class Version:
    """One version of a schema, as its file spells it."""

    def __init__(self, path: Path) -> None:
        self.text = path.read_text(encoding="utf-8")
        self.parsed = fastavro.parse_schema(json.loads(self.text))
        self.header = single_object_header(self.parsed)
        self.fields = fields_by_path(json.loads(self.text))

    def holds(self, record: dict[str, Any], newest: "Version") -> bool:
        """Whether a reader of the `newest` version gets the whole record back if it is written in this one.

        Each field that this version lacks must be at its default. Each other value must be of a type that
        this version allows, which rules out a later enum symbol, or a null in a field that was required.
        """
        for path, field in newest.fields.items():
            if path not in self.fields and any(
                value != field.default for value in _values_at(record, path.split("."))
            ):
                return False
        return fastavro.validate(record, self.parsed, raise_errors=False)


def read_versions(folder: Path, name: str) -> list[Version]:
    """Oldest first: `<name>.v1.avsc`, `<name>.v2.avsc` and so on, and last `<name>.avsc`."""
    earlier = sorted(folder.glob(f"{name}.v*.avsc"), key=lambda path: int(path.stem.rpartition(".v")[2]))
    return [Version(path) for path in (*earlier, folder / f"{name}.avsc")]


def _values_at(value: Any, names: list[str]) -> Iterator[Any]:
    """A struct may leave out a field that is at its default, and such a field yields nothing."""
    if not names:
        yield list(value) if isinstance(value, tuple) else value
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _values_at(item, names)
    elif isinstance(value, dict) and names[0] in value:
        yield from _values_at(value[names[0]], names[1:])
