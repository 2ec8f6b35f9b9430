"""One codec for every event: Avro's single-object encoding, or Confluent's framing with a Schema Registry."""

import json
from collections.abc import Mapping
from functools import cached_property, lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

import fastavro
import msgspec
from fastavro.schema import SchemaParseException, UnknownType, fingerprint, to_parsing_canonical_form

from ..engine.model import InputError
from .avro_reader import BoundedReader, Rows
from .json_errors import explain_mismatch
from .text import check_size

T = TypeVar("T")

SINGLE_OBJECT = b"\xc3\x01"
CONFLUENT = b"\x00"
_FOLDER = Path(__file__).parent


class RegistryUnavailable(Exception):
    """The Schema Registry gave no usable answer. The event is not at fault: try it again later."""


class Registry(Protocol):
    """Both methods raise `RegistryUnavailable`."""

    def register(self, topic: str, schema: str) -> int:
        """The id of this schema for the topic's values."""

    def schema(self, schema_id: int) -> str:
        """The schema with this id, or `InputError` if there is none."""


def single_object_header(schema: Any) -> bytes:
    return SINGLE_OBJECT + bytes.fromhex(fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO"))


class Codec(Generic[T]):
    """Between a msgspec struct and the events of `<name>.avsc`.

    It also reads what was written with an earlier version, kept as `<name>.v<n>.avsc`, or with any schema in
    the registry: fields match by name, unknown ones are dropped, and missing ones take the struct's defaults.
    """

    def __init__(
        self, name: str, struct: type[T], rows: Mapping[str, Rows] | None = None, folder: Path = _FOLDER
    ) -> None:
        self.name = name
        self._struct = struct
        self._rows = rows or {}
        self._folder = folder
        self._reader = lru_cache(maxsize=32)(self._new_reader)

    @cached_property
    def schema_text(self) -> str:
        return (self._folder / f"{self.name}.avsc").read_text(encoding="utf-8")

    def encode(self, value: T, registry: Registry | None = None, topic: str = "") -> bytes:
        """With a registry, the schema is registered under `topic`, which may raise `RegistryUnavailable`."""
        stream = BytesIO()
        if registry is None:
            stream.write(self._header)
        else:
            stream.write(CONFLUENT + registry.register(topic, self.schema_text).to_bytes(4))
        try:
            fastavro.schemaless_writer(stream, self._parsed, msgspec.to_builtins(value))
        except UnicodeEncodeError:
            raise InputError(f"the {self.name} holds text that is not valid Unicode") from None
        return stream.getvalue()

    def decode(self, data: bytes | None, registry: Registry | None = None) -> T:
        """Raises `InputError` with the cause if the event is bad, or `RegistryUnavailable`."""
        data = usable_value(data, self.name)
        schema, start = self._writer_schema(data, registry)
        try:
            return msgspec.convert(self._reader(schema).read(data, start), self._struct)
        except msgspec.ValidationError as error:
            raise InputError(
                f"the Avro value is not a {self.name}: {explain_mismatch(error, 'it')}"
            ) from None

    @cached_property
    def _parsed(self) -> Any:
        return fastavro.parse_schema(json.loads(self.schema_text))

    @cached_property
    def _header(self) -> bytes:
        return single_object_header(self._parsed)

    @cached_property
    def _known(self) -> dict[bytes, str]:
        history = self._folder.glob(f"{self.name}.v*.avsc")
        texts = [*(path.read_text(encoding="utf-8") for path in history), self.schema_text]
        return {single_object_header(json.loads(text)): text for text in texts}

    def _writer_schema(self, data: bytes, registry: Registry | None) -> tuple[str, int]:
        """The schema that the header names, and where the value starts."""
        if not data.startswith((SINGLE_OBJECT, CONFLUENT)):
            raise InputError(
                f"the value starts with {data[:4].hex(' ')}: neither Avro's single-object marker (c3 01) "
                "nor Confluent's (00)"
            )
        start = 10 if data.startswith(SINGLE_OBJECT) else 5
        if len(data) < start:
            raise InputError("the Avro value is truncated in its header")
        if data.startswith(CONFLUENT):
            schema_id = int.from_bytes(data[1:start])
            if registry is None:
                raise InputError(f"unknown schema: id {schema_id} needs a Schema Registry, and none is set")
            return registry.schema(schema_id), start
        if data[:start] not in self._known:
            raise InputError(
                f"unknown schema: fingerprint {data[2:start].hex()} is no known version of {self.name}.avsc "
                f"(now {self._header[2:].hex()})"
            )
        return self._known[data[:start]], start

    def _new_reader(self, schema: str) -> BoundedReader:
        try:
            return BoundedReader(json.loads(schema), self._rows)
        except InputError:
            raise
        except (
            SchemaParseException,
            UnknownType,
            ValueError,
            AttributeError,
            LookupError,
            TypeError,
            RecursionError,
        ) as error:
            raise InputError(f"the writer's schema cannot be used: {str(error)[:200]}") from None


def usable_value(data: bytes | None, name: str) -> bytes:
    if data is None:
        raise InputError(f"the message is a tombstone: it has no value, so no {name}")
    if not data:
        raise InputError("the message's value is empty")
    check_size(len(data))
    return data
