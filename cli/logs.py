"""Logs on standard error, as text or JSON. Whatever is passed as `extra` becomes a field."""

import json
import logging
from datetime import UTC, datetime
from enum import StrEnum
from typing import Annotated, Any

import typer

from ..schemas.text import printable


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


class Level(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


LogFormat = Annotated[
    Format, typer.Option("--log-format", envvar="PICKWAVE_LOG_FORMAT", help="JSON is one object a line.")
]
LogLevel = Annotated[
    Level,
    typer.Option("--log-level", envvar="PICKWAVE_LOG_LEVEL", case_sensitive=False, help="The least to log."),
]

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}
_LONGEST = 4_000


def set_up_logs(form: Format = Format.TEXT, level: Level = Level.INFO) -> None:
    """Libraries log only warnings: at lower levels HTTP clients print URLs, which may hold credentials."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter() if form == Format.JSON else TextFormatter())
    logging.basicConfig(handlers=[handler], level="ERROR" if level == Level.ERROR else "WARNING", force=True)
    logging.getLogger("pickwave").setLevel(level.upper())
    logging.captureWarnings(True)


class TextFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = "".join(f" {name}={_quoted(str(value))}" for name, value in _extras(record).items())
        lines = [f"{_time(record)} {record.levelname:<7} {_cut(record.getMessage())}{fields}"]
        if record.exc_info:  # indented, so that no line of it can pass for an entry
            lines += [f"    {line}" for line in self.formatException(record.exc_info).split("\n")]
        return "\n".join(map(printable, lines))


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": _time(record),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _cut(record.getMessage()),
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        extras = {name: value for name, value in _extras(record).items() if name not in entry}
        return json.dumps(entry | extras, default=str)


def _extras(record: logging.LogRecord) -> dict[str, Any]:
    return {
        name: _cut(value) if isinstance(value, str) else value
        for name, value in vars(record).items()
        if name not in _STANDARD and value is not None
    }


def _time(record: logging.LogRecord) -> str:
    return datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")[:-6] + "Z"


def _quoted(text: str) -> str:
    return text if text and not set(text) & set(' ="') else json.dumps(text, ensure_ascii=False)


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}... ({len(text):,} characters)"
