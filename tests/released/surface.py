"""Describes the names that outside programs use, as plain data.

The recorder stores a release's description, and the tests compare the same description of today's code.
"""

import enum
import inspect
import typing

import msgspec
import typer
from prometheus_client.parser import text_string_to_metric_families

import pickwave.engine
import pickwave.schemas
from pickwave.cli.app import app


def commands():
    """Each command's flags and arguments."""
    root = typer.main.get_command(app)
    return {name: _command(command) for name, command in {"pickwave": root, **root.commands}.items()}


def python_names():
    return {
        f"{package.__name__}.{name}": _python_object(getattr(package, name))
        for package in (pickwave.engine, pickwave.schemas)
        for name in package.__all__
    }


def metrics(scraped):
    """The type and the labels of each of Pickwave's metrics in the text of a scrape."""
    return {
        family.name: {
            "type": family.type,
            "labels": {label: True for sample in family.samples for label in sample.labels},
        }
        for family in text_string_to_metric_families(scraped)
        if family.name.startswith("pickwave_") and not family.name.endswith("_created")
    }


def http_api(openapi):
    """Each operation's parameters, and the fields of its request and of each of its answers."""

    def fields(schema):
        if "$ref" in schema:
            return fields(openapi["components"]["schemas"][schema["$ref"].rpartition("/")[2]])
        found = {name: fields(part) for name, part in schema.get("properties", {}).items()}
        for part in [*schema.get("anyOf", ()), schema.get("items")]:
            found |= fields(part) if part else {}
        return found

    def body(message):
        return fields(message.get("content", {}).get("application/json", {}).get("schema", {}))

    return {
        f"{method.upper()} {path}": {
            "parameters": {
                parameter["name"]: parameter["in"] for parameter in operation.get("parameters", ())
            },
            "request": body(operation.get("requestBody", {})),
            "answers": {status: body(answer) for status, answer in operation["responses"].items()},
        }
        for path, operations in openapi["paths"].items()
        for method, operation in operations.items()
    }


def _command(command):
    options = [parameter for parameter in command.params if parameter.param_type_name == "option"]
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    return {
        "flags": {
            name: _parameter(option) for option in options for name in option.opts + option.secondary_opts
        },
        "arguments": {str(place): _parameter(argument) for place, argument in enumerate(arguments)},
    }


def _parameter(parameter):
    """Only what a caller can rely on: a parameter may cease to be required, or gain a default or a twin."""
    facts = {
        "optional": not parameter.required,
        "repeatable": parameter.multiple or parameter.nargs == -1,
        "choices": dict.fromkeys(_choices(parameter.type_descriptor.annotation), True),
        "twin": parameter.envvar,
    }
    default = (
        {} if parameter.default is None else {"default": msgspec.to_builtins(parameter.default, enc_hook=str)}
    )
    takes_value = not getattr(parameter, "is_flag", False)
    return {name: fact for name, fact in facts.items() if fact} | default | {"takes_value": takes_value}


def _choices(annotation):
    if isinstance(annotation, enum.EnumType):
        return [member.value for member in annotation]
    return typing.get_args(annotation) if typing.get_origin(annotation) is typing.Literal else ()


def _python_object(thing):
    if not isinstance(thing, type):
        return {"parameters": _parameters(thing)}
    if issubclass(thing, enum.Enum):
        return {"members": {member.name: member.value for member in thing}}
    if issubclass(thing, Exception):
        return {"bases": {base.__name__: True for base in thing.__mro__}}
    attributes = {name: True for name in dir(thing) if not name.startswith("_")}
    return {"parameters": _parameters(thing), "attributes": attributes}


def _parameters(function):
    described = {}
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        facts = described[parameter.name] = {"by_name": parameter.kind != parameter.POSITIONAL_ONLY}
        if parameter.kind != parameter.KEYWORD_ONLY:
            facts["position"] = place
        if parameter.default is not parameter.empty:
            facts["optional"] = True
            if isinstance(parameter.default, str | int | float | None):
                facts["default"] = msgspec.to_builtins(parameter.default)
    return described
