"""`pickwave doctor`."""

import json
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..engine.model import InputError
from ..schemas.text import printable
from . import kafka_flags as flags
from .logs import set_up_logs

if TYPE_CHECKING:
    from ..streams import KafkaSettings
    from ..streams.doctor import Diagnosis

_LONGEST_TIMEOUT = 3600
_MOST_HOURS = 365 * 24
_INDENT = " " * 9


class RoleName(StrEnum):
    """The values of `streams.rights.Role`. Importing that would make every command load the Kafka client."""

    WORKER = "worker"
    DISPATCH = "dispatch"
    SUBMIT = "submit"


def command(
    bootstrap_servers: flags.BootstrapServers = None,
    topic_prefix: flags.TopicPrefix = flags.DEFAULT_PREFIX,
    properties: flags.KafkaProperties = None,
    kafka_config: flags.KafkaConfig = None,
    schema_registry_url: flags.SchemaRegistryUrl = None,
    roles: Annotated[
        list[RoleName] | None,
        typer.Option("--role", help="Check only the rights that this needs; repeatable.", show_default="all"),
    ] = None,
    timeout: Annotated[
        float,
        typer.Option("--timeout", metavar="S", help="How long to wait for an answer about the cluster."),
    ] = 15.0,
    hours: Annotated[
        float, typer.Option("--hours", metavar="H", help="Check the waves of the last so many hours.")
    ] = 24.0,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Say what is wrong with a site, and the remedy. Changes nothing; exits 1 if it finds a problem."""
    from ..streams.doctor import Doctor
    from ..streams.findings import Severity
    from ..streams.rights import Role

    set_up_logs()
    for flag, value, most in (("--timeout", timeout, _LONGEST_TIMEOUT), ("--hours", hours, _MOST_HOURS)):
        if not 0 < value <= most:
            raise InputError(f"{flag} is {value:g}, and must be above 0 and at most {most}")
    settings = flags.kafka_settings(
        bootstrap_servers, topic_prefix, properties, kafka_config, schema_registry_url
    )
    with flags.one_off(settings) as cluster:
        diagnosis = Doctor(cluster, [Role(role) for role in roles or Role], timeout, hours).examine()
    report = _report(settings, diagnosis)
    print(json.dumps(report) if as_json else "\n".join(map(printable, _lines(report))))
    raise typer.Exit(1 if diagnosis.count(Severity.PROBLEM) else 0)


def _report(settings: "KafkaSettings", diagnosis: "Diagnosis") -> dict[str, Any]:
    from ..streams.findings import Check, Severity

    def findings(check: Check) -> list[dict[str, str]]:
        return [
            {
                "severity": one.severity,
                "what": settings.redact(one.what),
                "remedy": settings.redact(one.remedy),
            }
            for one in diagnosis.findings
            if one.check == check
        ]

    return {
        "topic_prefix": settings.topic_prefix,
        "bootstrap_servers": settings.redact(settings.bootstrap_servers),
        "problems": diagnosis.count(Severity.PROBLEM),
        "warnings": diagnosis.count(Severity.WARNING),
        "checks": [
            {"check": check, "status": diagnosis.status(check), "findings": findings(check)}
            for check in Check
        ],
    }


def _lines(report: dict[str, Any]) -> list[str]:
    lines = [f"Site {report['topic_prefix']} on Kafka at {report['bootstrap_servers']}", ""]
    for check in report["checks"]:
        lines.append(f"{check['status']:<{len(_INDENT)}}{check['check']}")
        for finding in check["findings"]:
            lines.append(f"{_INDENT}- {finding['severity'].title()}: {finding['what']}.")
            lines.append(f"{_INDENT}  Remedy: {finding['remedy']}.")
    counts = [
        f"{report[f'{noun}s']} {noun}{'s' * (report[f'{noun}s'] != 1)}" for noun in ("problem", "warning")
    ]
    return [*lines, "", f"{', '.join(counts)}."]
