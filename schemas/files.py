"""Waves and plans in files. Files may be gzipped, and `-` is standard input or output."""

import os
from collections.abc import Sequence
from typing import Any

import msgspec

from ..engine.model import Layout, Plan, Wave
from .documents import plan_document, wave_document
from .output import write_bytes
from .pick_list import pick_list
from .plan_json import parse_plan_json
from .text import name_of, naming, read_bytes
from .wave_json import decode_wave_json

FilePath = str | os.PathLike[str]


def read_wave(path: FilePath, layouts: Sequence[Layout] = ()) -> Wave:
    """A checked wave from JSON. `layouts` serve the zones that it has none of its own for."""
    path = os.fspath(path)
    data = read_bytes(path)
    with naming(name_of(path)):
        return decode_wave_json(data, layouts)


def read_plan(path: FilePath) -> Plan:
    """A plan from JSON. Whether it is valid is the verifier's question."""
    path = os.fspath(path)
    data = read_bytes(path)
    with naming(name_of(path)):
        return parse_plan_json(data)


def write_wave(wave: Wave, path: FilePath | None = None) -> None:
    """Write JSON, to standard output if there is no path."""
    write_bytes(_json(wave_document(wave)), None if path is None else os.fspath(path))


def write_plan(plan: Plan, path: FilePath | None = None) -> None:
    """Write JSON, to standard output if there is no path; or the pick list if the path ends in `.csv`."""
    path = None if path is None else os.fspath(path)
    as_table = path is not None and path.lower().removesuffix(".gz").endswith(".csv")
    write_bytes(pick_list(plan) if as_table else _json(plan_document(plan)), path)


def _json(document: dict[str, Any]) -> bytes:
    """One row or route a line: easy to read, grep and diff, and hardly longer than one line for all."""
    fields = []
    for name, value in document.items():
        if isinstance(value, list) and value:
            encoded = b"[\n  " + b",\n  ".join(map(msgspec.json.encode, value)) + b"\n ]"
        else:
            encoded = msgspec.json.encode(value)
        fields.append(b' "%s": %s' % (name.encode(), encoded))
    return b"{\n" + b",\n".join(fields) + b"\n}\n"
