"""Today's structs and schemas as a later release might extend them."""

import json
import shutil
from pathlib import Path
from typing import Union

import msgspec

import pickwave.schemas

SCHEMAS = Path(pickwave.schemas.__file__).parent


def with_field(struct, owner, field):
    """A copy of the type `struct`, in which the struct named `owner` starts with `field`, at any depth."""

    def extended(annotation):
        if isinstance(annotation, type) and issubclass(annotation, msgspec.Struct):
            return with_field(annotation, owner, field)
        parts = tuple(map(extended, getattr(annotation, "__args__", ())))
        if not parts:
            return annotation
        return annotation.__origin__[parts] if hasattr(annotation, "__origin__") else Union[parts]  # noqa: UP007

    fields = [
        (
            old.name,
            extended(old.type),
            msgspec.field(default=old.default, default_factory=old.default_factory),
        )
        for old in msgspec.structs.fields(struct)
        if (struct.__name__, old.name) != (owner, field[0])
    ]
    return msgspec.defstruct(
        struct.__name__,
        [field, *fields] if struct.__name__ == owner else fields,
        kw_only=True,
        frozen=True,
        omit_defaults=struct.__struct_config__.omit_defaults,
    )


def add_version(folder, name, owner, change):
    """Make the next version of a schema in `folder`. `change` edits the record or enum named `owner`."""
    newest = folder / f"{name}.avsc"
    if not newest.exists():
        for path in SCHEMAS.glob(f"{name}.*avsc"):
            shutil.copy(path, folder)
    shutil.copy(newest, folder / f"{name}.v{len(list(folder.glob(f'{name}.*avsc')))}.avsc")

    def visit(node):
        if node.get("name") == owner and node["type"] in ("record", "enum"):
            change(node)
        return node

    newest.write_text(json.dumps(json.loads(newest.read_text(), object_hook=visit)))


def records_in(data, path):
    """The dicts at a dotted path of decoded JSON, through any lists."""
    found = [data]
    for name in filter(None, path.split(".")):
        values = [record.get(name) for record in found]
        found = [one for value in values for one in (value if isinstance(value, list) else [value]) if one]
    return found
