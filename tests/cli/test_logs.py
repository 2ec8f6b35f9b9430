import json
import logging
import sys

from pickwave.cli.logs import JsonFormatter, TextFormatter

FORGERY = "w\n2030-01-01T00:00:00.000Z INFO    forged \x1b[2J\u202e\u2028"


def entry(message, error=None, **extra):
    logger = logging.getLogger("pickwave.worker")
    return logger.makeRecord(logger.name, logging.INFO, "", 0, "%s", (message,), error, extra=extra)


def test_text_carries_the_waves_id():
    assert TextFormatter().format(entry("Published", wave_id="año-1")).endswith("Published wave_id=año-1")


def test_text_stays_on_one_line_whatever_it_quotes():
    assert TextFormatter().format(entry(FORGERY, wave_id=FORGERY)).isprintable()


def test_no_line_of_a_traceback_passes_for_an_entry():
    try:
        raise ValueError(FORGERY)
    except ValueError:
        _, *rest = TextFormatter().format(entry("Failed", sys.exc_info())).split("\n")
    assert "ValueError" in "".join(rest)
    assert all(line.startswith("    ") and line.isprintable() for line in rest)


def test_json_is_one_object_a_line_with_the_extras_as_fields():
    line = JsonFormatter().format(entry("Published", wave_id=FORGERY, routes=3, level="forged"))
    fields = json.loads(line)
    assert line.isprintable()
    assert (fields["level"], fields["wave_id"], fields["routes"]) == ("info", FORGERY, 3)


def test_an_enormous_id_is_cut():
    assert len(JsonFormatter().format(entry("x" * 10**6, wave_id="x" * 10**6))) < 10_000
