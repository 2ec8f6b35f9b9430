"""Schema Registry, through confluent-kafka's client."""

from confluent_kafka.schema_registry import Schema, SchemaRegistryClient
from confluent_kafka.schema_registry.error import SchemaRegistryError

from ..engine.model import InputError
from ..schemas.avro import RegistryUnavailable
from .settings import KafkaSettings

_SCHEMA_NOT_FOUND = 40403
_NUMBERS = ("timeout", "max.retries", "retries.wait.ms", "retries.max.wait.ms", "cache.capacity")


class SchemaRegistry:
    """Answers are kept for good, so an outage only holds up schemas not seen before.

    A call makes one short try: callers have loops of their own, which must not stall.
    """

    def __init__(self, settings: KafkaSettings) -> None:
        self._settings = settings
        self._ids: dict[tuple[str, str], int] = {}
        given = settings.scoped("schema.registry")
        given.pop("basic.auth.credentials.source", None)  # Java's; this client tells by what is set
        try:
            numbers = {key: float(given[key]) for key in _NUMBERS if key in given}
            self._client = SchemaRegistryClient({"timeout": 3, "max.retries": 0, **given, **numbers})
        except (ValueError, TypeError, OSError) as error:
            raise InputError(settings.redact(f"Schema Registry settings: {error}")) from None

    def register(self, topic: str, schema: str) -> int:
        if (topic, schema) not in self._ids:
            try:
                self._ids[topic, schema] = self._register(f"{topic}-value", Schema(schema, "AVRO"))
            except Exception as error:
                raise self._unavailable(f"register the schema of {topic}-value", error) from None
        return self._ids[topic, schema]

    def schema(self, schema_id: int) -> str:
        if not 0 < schema_id < 2**31:  # a registry answers these with a bare 404, which looks like an outage
            raise InputError(f"unknown schema: {schema_id} cannot be a Schema Registry's id")
        try:
            found = self._client.get_schema(schema_id)
        except Exception as error:  # only the registry's own "no such schema" may condemn an event
            if isinstance(error, SchemaRegistryError) and error.error_code == _SCHEMA_NOT_FOUND:
                raise InputError(f"unknown schema: the Schema Registry has no id {schema_id}") from None
            raise self._unavailable(f"give schema {schema_id}", error) from None
        if not found.schema_str:
            self._client.clear_caches()  # type: ignore[no-untyped-call]
            raise self._unavailable(f"give schema {schema_id}", ValueError("its answer holds no schema"))
        if found.schema_type not in (None, "AVRO") or found.references:
            raise InputError(f"unknown schema: id {schema_id} is not a self-contained Avro schema")
        return found.schema_str

    def _register(self, subject: str, schema: Schema) -> int:
        schema_id: int | None
        try:
            schema_id = self._client.register_schema(subject, schema)
        except SchemaRegistryError as error:  # a user who may only read can use what is registered
            if error.http_status_code != 403:
                raise
            schema_id = self._client.lookup_schema(subject, schema).schema_id
        if schema_id is None:
            self._client.clear_caches()  # type: ignore[no-untyped-call]
            raise ValueError("its answer holds no id")
        return schema_id

    def _unavailable(self, doing: str, error: Exception) -> RegistryUnavailable:
        url = self._settings.properties["schema.registry.url"]
        cause = str(error)[:300] or type(error).__name__
        return RegistryUnavailable(
            self._settings.redact(f"the Schema Registry at {url} did not {doing}: {cause}")
        )
