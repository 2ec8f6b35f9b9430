"""Reads what releases wrote. Each `v<n>` folder here is one format version, and must never be edited.

docs/compatibility.md says what the folders hold and how to add one.
"""

import base64
import json
from pathlib import Path
from types import SimpleNamespace

import pytest

FOLDERS = sorted(Path(__file__).parent.glob("v[0-9]*"))
RELEASES = [folder for folder in FOLDERS if (folder / "inputs").exists()]
"""A version that is not yet recorded has only its samples."""
SITES = [release / framing for release in RELEASES for framing in ("single-object", "confluent")]

every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
every_site = pytest.mark.parametrize("stored", SITES, ids=lambda path: f"{path.parent.name}-{path.name}")


def load(path):
    return json.loads(path.read_bytes())


def records(stored, topic):
    """One topic's records from a stored site, each with its key, value, headers, partition and offset."""
    found = map(json.loads, (stored / "topics.jsonl").read_bytes().splitlines())
    return [
        SimpleNamespace(**record | {"value": base64.b64decode(record["value"])})
        for record in found
        if record["topic"] == topic
    ]


def registered_schemas(stored):
    """The texts in a stored site's Schema Registry, by id from 1. None for a site that had no registry."""
    path = stored / "registry.json"
    return [json.dumps(schema) for schema in load(path)] if path.exists() else None


def losses(then, now, path="$"):
    """What was in `then` and is missing or different in `now`. A dict may have gained keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [
            loss
            for key, value in then.items()
            for loss in (
                losses(value, now[key], f"{path}.{key}") if key in now else [f"{path}.{key} is gone"]
            )
        ]
    if isinstance(then, list) and isinstance(now, list | tuple) and len(then) == len(now):
        return [
            loss for index, value in enumerate(then) for loss in losses(value, now[index], f"{path}[{index}]")
        ]
    return [] if then == now else [f"{path} was {then!r} and is {now!r}"]
