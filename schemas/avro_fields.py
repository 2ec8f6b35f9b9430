"""The fields of one of Pickwave's own Avro schemas, by path, for comparing it with another schema.

A path joins field names with dots, and passes through arrays and unions: `layouts.cart.fill`.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import fastavro

NO_DEFAULT = object()


class Field(NamedTuple):
    types: dict[str, Any]
    """What the field or its items may hold: each type's name, such as `string` or `enum`, and its schema."""
    default: Any


def fields_by_path(schema: Any) -> dict[str, Field]:
    """Every field at any depth. The schema must be a record that is not recursive and holds no map."""
    named: dict[str, Any] = {}
    return dict(_fields(fastavro.parse_schema(schema, named), "", named))


def path_to(parent: str, name: str) -> str:
    return f"{parent}.{name}" if parent else name


def _fields(record: Any, parent: str, named: dict[str, Any]) -> Iterator[tuple[str, Field]]:
    for field in record["fields"]:
        path, types = path_to(parent, field["name"]), list(_types(field["type"], named))
        yield path, Field({schema["type"]: schema for schema in types}, field.get("default", NO_DEFAULT))
        for schema in types:
            if schema["type"] == "record":
                yield from _fields(schema, path, named)


def _types(schema: Any, named: dict[str, Any]) -> Iterator[Any]:
    if isinstance(schema, str):
        yield named.get(schema, {"type": schema})
    elif isinstance(schema, list):
        for branch in schema:
            yield from _types(branch, named)
    elif schema["type"] == "array":
        yield from _types(schema["items"], named)
    elif schema["type"] == "map":
        raise TypeError("a path cannot pass through a map: use an array of records in the schema")
    else:
        yield schema
